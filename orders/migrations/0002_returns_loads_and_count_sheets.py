import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('orders', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='CountSheet',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Load',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='delivery',
            name='still_owed',
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name='change',
            name='action',
            field=models.CharField(choices=[('created', 'Created'), ('imported', 'Imported'), ('edited', 'Edited'), ('accepted', 'Accepted'), ('cancelled', 'Cancelled'), ('archived', 'Archived'), ('restored', 'Restored'), ('deleted', 'Deleted'), ('released', 'Released'), ('cast', 'Casting recorded'), ('uncast', 'Casting undone'), ('scrapped', 'Scrap'), ('returned', 'Return recorded'), ('unreturned', 'Return undone')], max_length=12),
        ),
        migrations.AlterField(
            model_name='movement',
            name='kind',
            field=models.CharField(choices=[('count', 'Count'), ('production', 'Production'), ('scrap', 'Scrap'), ('reservation', 'Reserved for an order'), ('return', 'Returned to free stock'), ('delivery', 'Delivery'), ('came_back', 'Returned by the customer')], max_length=12),
        ),
        migrations.AddField(
            model_name='movement',
            name='count_sheet',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='orders.countsheet'),
        ),
        migrations.CreateModel(
            name='CustomerReturn',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('is_scrap', models.BooleanField()),
                ('reduces_order', models.BooleanField()),
                ('date', models.DateField()),
                ('note', models.CharField(blank=True, max_length=200)),
                ('undone', models.BooleanField(default=False)),
                ('delivery', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='returns', to='orders.delivery')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='movement',
            name='customer_return',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='orders.customerreturn'),
        ),
        migrations.AddField(
            model_name='delivery',
            name='load',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='deliveries', to='orders.load'),
        ),
    ]
