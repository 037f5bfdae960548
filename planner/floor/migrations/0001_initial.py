from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Printout',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('kind', models.CharField(choices=[('sheet', 'Day sheet'), ('labels', 'Labels')], max_length=8)),
                ('printed_at', models.DateTimeField(auto_now=True)),
                ('pours', models.JSONField(default=dict)),
            ],
            options={
                'ordering': ['date', '-kind'],
                'constraints': [models.UniqueConstraint(models.F('date'), models.F('kind'), name='one_printout_of_a_kind')],
            },
        ),
    ]
