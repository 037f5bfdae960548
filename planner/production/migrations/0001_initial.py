import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('orders', '0001_initial'),
        ('plant', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Casting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(db_index=True)),
                ('ready_date', models.DateField(db_index=True)),
                ('stripped_on', models.DateField(db_index=True, null=True)),
                ('capacity_mm', models.PositiveIntegerField()),
                ('cure_days', models.PositiveSmallIntegerField()),
                ('gap_mm', models.PositiveIntegerField()),
                ('beams_mm', models.PositiveIntegerField()),
                ('beam_count', models.PositiveIntegerField()),
                ('as_planned', models.BooleanField(default=False)),
                ('recorded_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('form', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='castings', to='plant.form')),
                ('movements', models.ManyToManyField(related_name='castings', to='orders.movement')),
                ('recorded_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('section', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.section')),
            ],
            options={
                'verbose_name': 'Casting',
            },
        ),
        migrations.CreateModel(
            name='CastBatch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('count', models.PositiveIntegerField()),
                ('scrapped', models.PositiveIntegerField(default=0)),
                ('beam_type', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.beamtype')),
                ('line', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='cast_batches', to='orders.orderline')),
                ('casting', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='batches', to='production.casting')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddIndex(
            model_name='castbatch',
            index=models.Index(condition=models.Q(('scrapped__gt', 0)), fields=['casting'], name='with_scrap'),
        ),
        migrations.AddConstraint(
            model_name='casting',
            constraint=models.UniqueConstraint(models.F('form'), models.F('date'), name='one_casting_a_form_and_day'),
        ),
    ]
