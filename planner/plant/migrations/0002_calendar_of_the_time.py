import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('plant', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='ExtraWorkday',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(unique=True, verbose_name='Date')),
                ('reason', models.CharField(blank=True, max_length=200, verbose_name='Reason')),
            ],
            options={
                'verbose_name': 'Extra working day',
                'ordering': ['date'],
            },
        ),
        migrations.CreateModel(
            name='FormerWeek',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('workdays', models.JSONField()),
                ('last_day', models.DateField(unique=True)),
            ],
        ),
        migrations.AddField(
            model_name='downtime',
            name='entered_on',
            field=models.DateField(default=django.utils.timezone.localdate, editable=False, null=True),
        ),
        migrations.AddField(
            model_name='factory',
            name='yard_days',
            field=models.PositiveSmallIntegerField(default=0, help_text='Calendar days that beams rest after stripping, before they can leave.', validators=[django.core.validators.MaxValueValidator(90)], verbose_name='Days in the yard'),
        ),
        migrations.AddField(
            model_name='form',
            name='added_on',
            field=models.DateField(default=django.utils.timezone.localdate, editable=False, null=True),
        ),
        migrations.CreateModel(
            name='InactivePeriod',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first_day', models.DateField()),
                ('last_day', models.DateField(null=True)),
                ('form', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='inactive_periods', to='plant.form')),
            ],
        ),
    ]
