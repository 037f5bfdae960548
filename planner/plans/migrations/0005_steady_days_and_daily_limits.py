from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('plans', '0004_pours_without_the_record'),
    ]

    operations = [
        migrations.AddField(
            model_name='carryover',
            name='previous_pours',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='plan',
            name='daily_limits',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='plan',
            name='from_schedule',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='plan',
            name='steady_days',
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name='plan',
            name='stop_when_stalled',
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name='planorder',
            name='started',
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name='plan',
            name='goal',
            field=models.CharField(choices=[('whole_orders', 'Finish earliest, one order after another'), ('finish', 'Finish earliest'), ('idle', 'Least idle form length'), ('lead_time', 'Shortest lead time per order'), ('just_in_time', 'Just in time')], default='whole_orders', max_length=16),
        ),
    ]
