import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='BeamType',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('length_mm', models.PositiveIntegerField(verbose_name='Length (m)')),
                ('stock_target', models.PositiveIntegerField(default=0, help_text='Plans may fill idle space with this beam until this many are free in stock.', validators=[django.core.validators.MaxValueValidator(10000)], verbose_name='Stock target')),
                ('free', models.PositiveIntegerField(default=0, editable=False)),
                ('archived', models.BooleanField(default=False, editable=False)),
            ],
            options={
                'verbose_name': 'Beam type',
                'ordering': ['section__key', 'length_mm'],
            },
        ),
        migrations.CreateModel(
            name='Customer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='Name')),
                ('key', models.TextField(editable=False, unique=True)),
                ('archived', models.BooleanField(default=False, editable=False)),
                ('contact', models.TextField(blank=True, max_length=1000, verbose_name='Address and contact')),
            ],
            options={
                'verbose_name': 'Customer',
                'ordering': ['key'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Material',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='Name')),
                ('key', models.TextField(editable=False, unique=True)),
                ('archived', models.BooleanField(default=False, editable=False)),
                ('unit', models.CharField(help_text='Such as kg, m³ or L.', max_length=12, verbose_name='Unit')),
            ],
            options={
                'verbose_name': 'Material',
                'ordering': ['key'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Section',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='Name')),
                ('key', models.TextField(editable=False, unique=True)),
                ('archived', models.BooleanField(default=False, editable=False)),
                ('cure_days', models.PositiveSmallIntegerField(default=1, help_text='How long a pour keeps its form. With 1, the form is free the next day.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(60)], verbose_name='Curing days')),
                ('gap_mm', models.PositiveIntegerField(default=0, verbose_name='Separator gap (m)')),
                ('litres_per_metre', models.DecimalField(decimal_places=3, default=Decimal('0'), max_digits=8, validators=[django.core.validators.MinValueValidator(0)], verbose_name='Concrete (litres per metre)')),
            ],
            options={
                'verbose_name': 'Section',
                'ordering': ['key'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('digest', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('location', models.TextField()),
                ('at', models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name='Order',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.CharField(max_length=40, verbose_name='Order number')),
                ('key', models.TextField(editable=False, unique=True)),
                ('status', models.CharField(choices=[('enquiry', 'Enquiry'), ('open', 'Open'), ('delivered', 'Delivered'), ('cancelled', 'Cancelled')], db_index=True, default='open', max_length=12)),
                ('accepted', models.BooleanField(default=True)),
                ('due_date', models.DateField(blank=True, null=True, verbose_name='Due date')),
                ('release_date', models.DateField(blank=True, null=True, verbose_name='Earliest casting date')),
                ('priority', models.PositiveSmallIntegerField(choices=[(1, 'Normal'), (3, 'High'), (10, 'Urgent')], default=1, verbose_name='Priority')),
                ('notes', models.TextField(blank=True, verbose_name='Notes')),
                ('version', models.PositiveIntegerField(default=1)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('delivered_on', models.DateField(blank=True, db_index=True, null=True)),
                ('customer', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='orders', to='orders.customer')),
            ],
            options={
                'verbose_name': 'Order',
            },
        ),
        migrations.CreateModel(
            name='Delivery',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('customer', models.CharField(max_length=100)),
                ('address', models.TextField(blank=True)),
                ('date', models.DateField()),
                ('note', models.CharField(blank=True, max_length=200)),
                ('undone', models.BooleanField(default=False)),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deliveries', to='orders.order')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='OrderLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('quantity', models.PositiveIntegerField()),
                ('mark', models.CharField(blank=True, max_length=100)),
                ('position', models.PositiveIntegerField(default=0)),
                ('archived', models.BooleanField(default=False)),
                ('ready', models.PositiveIntegerField(default=0)),
                ('delivered', models.PositiveIntegerField(default=0)),
                ('beam_type', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='orders.beamtype')),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lines', to='orders.order')),
            ],
            options={
                'ordering': ['position', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Movement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('count', 'Count'), ('production', 'Production'), ('scrap', 'Scrap'), ('reservation', 'Reserved for an order'), ('return', 'Returned to free stock'), ('delivery', 'Delivery')], max_length=12)),
                ('free', models.IntegerField(default=0)),
                ('held', models.IntegerField(default=0)),
                ('note', models.CharField(blank=True, max_length=200)),
                ('typed', models.BooleanField(default=False)),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('date', models.DateField(default=django.utils.timezone.localdate)),
                ('beam_type', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='orders.beamtype')),
                ('delivery', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='orders.delivery')),
                ('undoes', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='undo', to='orders.movement')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('line', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='orders.orderline')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='MaterialUse',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('per_metre', models.DecimalField(decimal_places=6, max_digits=12)),
                ('material', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uses', to='orders.material')),
                ('section', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='uses', to='orders.section')),
            ],
        ),
        migrations.AddField(
            model_name='beamtype',
            name='section',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='beam_types', to='orders.section', verbose_name='Section'),
        ),
        migrations.CreateModel(
            name='Change',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('model', models.CharField(max_length=40)),
                ('subject_id', models.PositiveBigIntegerField()),
                ('subject', models.TextField()),
                ('action', models.CharField(choices=[('created', 'Created'), ('imported', 'Imported'), ('edited', 'Edited'), ('accepted', 'Accepted'), ('cancelled', 'Cancelled'), ('archived', 'Archived'), ('restored', 'Restored'), ('deleted', 'Deleted'), ('released', 'Released'), ('cast', 'Casting recorded'), ('uncast', 'Casting undone'), ('scrapped', 'Scrap')], max_length=12)),
                ('details', models.JSONField(default=list)),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
                'indexes': [models.Index(fields=['model', 'subject_id'], name='orders_chan_model_e25a84_idx')],
            },
        ),
        migrations.AddIndex(
            model_name='orderline',
            index=models.Index(condition=models.Q(('ready__gt', 0)), fields=['beam_type'], name='in_the_yard'),
        ),
        migrations.AddIndex(
            model_name='movement',
            index=models.Index(fields=['kind', 'date', 'free', 'held'], name='orders_move_kind_5a522d_idx'),
        ),
        migrations.AddConstraint(
            model_name='materialuse',
            constraint=models.UniqueConstraint(models.F('section'), models.F('material'), name='one_use_a_material'),
        ),
        migrations.AddConstraint(
            model_name='beamtype',
            constraint=models.UniqueConstraint(fields=('section', 'length_mm'), name='one_type_a_length', violation_error_message='This beam type already exists, perhaps in the archive.'),
        ),
    ]
