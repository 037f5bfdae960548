from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('username', models.CharField(max_length=60, unique=True, verbose_name='User name')),
                ('is_planner', models.BooleanField(default=False, help_text='Keeps orders and makes plans.', verbose_name='Planner')),
                ('is_manager', models.BooleanField(default=False, help_text='Releases plans, and records production, stock and deliveries.', verbose_name='Manager')),
                ('is_admin', models.BooleanField(default=False, help_text='Keeps forms, sections, materials, the calendar and users.', verbose_name='Admin')),
                ('is_active', models.BooleanField(default=True, verbose_name='May sign in')),
            ],
            options={
                'verbose_name': 'User',
                'ordering': ['username'],
            },
        ),
    ]
