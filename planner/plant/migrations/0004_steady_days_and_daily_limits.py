import django.core.validators
import django.db.models.deletion
from decimal import Decimal
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('plant', '0003_calendar_from_history'),
    ]

    operations = [
        migrations.CreateModel(
            name='DailyLimit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('pours', 'Pours a day'), ('metres', 'Metres of beam a day'), ('crew', 'Crew hours a day'), ('concrete', 'Concrete a day (m³)')], max_length=12, unique=True, verbose_name='Limit')),
                ('most', models.DecimalField(decimal_places=3, max_digits=8, verbose_name='At most')),
                ('by_weekday', models.JSONField(default=dict, editable=False)),
                ('minutes_per_pour', models.DecimalField(decimal_places=2, default=Decimal('0'), max_digits=6, verbose_name='Crew minutes for each pour')),
                ('minutes_per_metre', models.DecimalField(decimal_places=2, default=Decimal('0'), max_digits=6, verbose_name='Crew minutes for each metre of beam')),
            ],
            options={
                'verbose_name': 'Daily limit',
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='factory',
            name='steady_days',
            field=models.PositiveSmallIntegerField(default=3, help_text='A replan changes the pours of so many working days only to save an order from being late.', validators=[django.core.validators.MaxValueValidator(30)], verbose_name='Steady days'),
        ),
        migrations.CreateModel(
            name='LimitOnDate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='Date')),
                ('most', models.DecimalField(decimal_places=3, max_digits=8, verbose_name='At most')),
                ('limit', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='dates', to='plant.dailylimit', verbose_name='Limit')),
            ],
            options={
                'verbose_name': 'Limit for a date',
                'ordering': ['date'],
                'constraints': [models.UniqueConstraint(fields=('limit', 'date'), name='one_value_a_date', violation_error_message='This limit already has a value for that date.')],
            },
        ),
    ]
