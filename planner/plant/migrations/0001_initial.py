import django.db.models.deletion
import planner.plant.models
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('orders', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Factory',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(default='Castplan', max_length=100, verbose_name='Factory name')),
                ('time_zone', models.CharField(default='UTC', max_length=64, verbose_name='Time zone')),
                ('workdays', models.JSONField(default=planner.plant.models.every_day, verbose_name='Working days')),
            ],
            options={
                'verbose_name': 'Factory',
            },
        ),
        migrations.CreateModel(
            name='Holiday',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='Name')),
                ('first_day', models.DateField(verbose_name='First day')),
                ('last_day', models.DateField(verbose_name='Last day')),
            ],
            options={
                'verbose_name': 'Holiday',
                'ordering': ['first_day'],
            },
        ),
        migrations.CreateModel(
            name='Acceptance',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('section', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='orders.section')),
            ],
        ),
        migrations.CreateModel(
            name='Form',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='Name')),
                ('key', models.TextField(editable=False, unique=True)),
                ('archived', models.BooleanField(default=False, editable=False)),
                ('length_mm', models.PositiveIntegerField(verbose_name='Length (m)')),
                ('residual_mm', models.PositiveIntegerField(default=50, verbose_name='Residual space (m)')),
                ('active', models.BooleanField(default=True, help_text='Only active forms are offered for new plans.', verbose_name='Active')),
                ('sections', models.ManyToManyField(blank=True, through='plant.Acceptance', to='orders.section', verbose_name='Accepted sections')),
            ],
            options={
                'verbose_name': 'Form',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Downtime',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first_day', models.DateField(verbose_name='First day')),
                ('last_day', models.DateField(verbose_name='Last day')),
                ('reason', models.CharField(blank=True, max_length=200, verbose_name='Reason')),
                ('form', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='downtime', to='plant.form', verbose_name='Form')),
            ],
            options={
                'verbose_name': 'Downtime',
                'ordering': ['first_day', 'pk'],
            },
        ),
        migrations.AddField(
            model_name='acceptance',
            name='form',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to='plant.form'),
        ),
        migrations.AddConstraint(
            model_name='acceptance',
            constraint=models.UniqueConstraint(models.F('form'), models.F('section'), name='accepted_once'),
        ),
    ]
