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
            name='Plan',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(blank=True, max_length=100)),
                ('start_date', models.DateField()),
                ('method', models.CharField(choices=[('default', 'Castplan'), ('paper', "The paper's model (Eqs. 1–5)")], default='default', max_length=12)),
                ('goal', models.CharField(choices=[('finish', 'Finish earliest'), ('idle', 'Least idle form length'), ('lead_time', 'Shortest lead time per order'), ('just_in_time', 'Just in time')], default='finish', max_length=16)),
                ('time_limit', models.PositiveIntegerField(default=10)),
                ('horizon_days', models.PositiveIntegerField(null=True)),
                ('max_loss_mm', models.JSONField(default=list)),
                ('use_stock', models.BooleanField(default=True)),
                ('fill_stock', models.BooleanField(default=False)),
                ('use_slack', models.BooleanField(default=False)),
                ('adopted', models.BooleanField(default=False)),
                ('closed_days', models.JSONField(default=list)),
                ('orders_left_out', models.JSONField(default=list)),
                ('forms_left_out', models.JSONField(default=list)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('state', models.CharField(choices=[('queued', 'Queued'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed')], db_index=True, default='queued', max_length=8)),
                ('run', models.PositiveIntegerField(default=0)),
                ('retried', models.BooleanField(default=False)),
                ('stop_requested', models.BooleanField(default=False)),
                ('queued_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('started_at', models.DateTimeField(null=True)),
                ('heartbeat_at', models.DateTimeField(null=True)),
                ('status', models.CharField(blank=True, max_length=12)),
                ('reason', models.JSONField(null=True)),
                ('notes', models.JSONField(default=list)),
                ('figures', models.JSONField(default=dict)),
                ('bounds', models.JSONField(default=dict)),
                ('seconds', models.FloatField(null=True)),
                ('pinned_days', models.JSONField(default=list)),
                ('edits', models.PositiveIntegerField(default=0)),
                ('is_schedule', models.BooleanField(default=False)),
                ('released_at', models.DateTimeField(null=True)),
                ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('enquiry', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='promises', to='orders.order')),
                ('follows', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='plans.plan')),
                ('released_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'Plan',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Worker',
            fields=[
                ('name', models.CharField(max_length=300, primary_key=True, serialize=False)),
                ('queues', models.JSONField()),
                ('seen_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='Carryover',
            fields=[
                ('plan', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='carryover', serialize=False, to='plans.plan')),
                ('pinned_days', models.JSONField(default=list)),
                ('pinned_pours', models.JSONField(default=list)),
                ('loose_pours', models.JSONField(default=list)),
            ],
        ),
        migrations.CreateModel(
            name='PlanForm',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('capacity_mm', models.PositiveIntegerField()),
                ('sections', models.JSONField(null=True)),
                ('down_days', models.JSONField()),
                ('taken_days', models.JSONField()),
                ('form', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='plant.form')),
                ('plan', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='forms', to='plans.plan')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='PlanOrder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.CharField(max_length=40)),
                ('customer', models.CharField(max_length=100)),
                ('due_date', models.DateField(null=True)),
                ('release_date', models.DateField(null=True)),
                ('priority', models.PositiveSmallIntegerField(choices=[(1, 'Normal'), (3, 'High'), (10, 'Urgent')])),
                ('cured_date', models.DateField(null=True)),
                ('ready_date', models.DateField(null=True)),
                ('cause', models.JSONField(null=True)),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.order')),
                ('plan', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='orders', to='plans.plan')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='PlanSection',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('cure_days', models.PositiveSmallIntegerField()),
                ('gap_mm', models.PositiveIntegerField()),
                ('litres_per_metre', models.DecimalField(decimal_places=3, max_digits=8)),
                ('materials', models.JSONField()),
                ('plan', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='sections', to='plans.plan')),
                ('section', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.section')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='PlanLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('length_mm', models.PositiveIntegerField()),
                ('mark', models.CharField(blank=True, max_length=100)),
                ('ordered', models.PositiveIntegerField(default=0)),
                ('made', models.PositiveIntegerField(default=0)),
                ('from_stock', models.PositiveIntegerField(default=0)),
                ('to_cast', models.PositiveIntegerField()),
                ('free_stock', models.PositiveIntegerField(default=0)),
                ('beam_type', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.beamtype')),
                ('line', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.orderline')),
                ('plan', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lines', to='plans.plan')),
                ('order', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='lines', to='plans.planorder')),
                ('section', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='plans.plansection')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Pour',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('ready_date', models.DateField()),
                ('beams_mm', models.PositiveIntegerField()),
                ('beam_count', models.PositiveIntegerField()),
                ('pinned', models.BooleanField(default=False)),
                ('state', models.CharField(choices=[('planned', 'Planned'), ('cast', 'Cast'), ('stripped', 'Stripped')], default='planned', max_length=8)),
                ('cast_at', models.DateTimeField(null=True)),
                ('stripped_on', models.DateField(db_index=True, null=True)),
                ('cast_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('form', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='pours', to='plans.planform')),
                ('movements', models.ManyToManyField(related_name='+', to='orders.movement')),
                ('plan', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='pours', to='plans.plan')),
                ('section', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='plans.plansection')),
            ],
        ),
        migrations.CreateModel(
            name='Batch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('count', models.PositiveIntegerField()),
                ('scrapped', models.PositiveIntegerField(default=0)),
                ('line', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='batches', to='plans.planline')),
                ('pour', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='batches', to='plans.pour')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddConstraint(
            model_name='plan',
            constraint=models.UniqueConstraint(condition=models.Q(('is_schedule', True)), fields=('is_schedule',), name='one_schedule'),
        ),
        migrations.AddIndex(
            model_name='pour',
            index=models.Index(fields=['plan', 'date'], name='plans_pour_plan_id_cf4311_idx'),
        ),
        migrations.AddIndex(
            model_name='pour',
            index=models.Index(fields=['state', 'ready_date'], name='plans_pour_state_73ad6b_idx'),
        ),
    ]
