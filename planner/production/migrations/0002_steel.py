import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0004_steel"),
        ("production", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Cutting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(db_index=True)),
                ("cut_on", models.DateField(db_index=True)),
                ("bars", models.JSONField()),
                ("pieces", models.JSONField()),
                ("new_bars", models.PositiveIntegerField()),
                ("new_mm", models.PositiveBigIntegerField()),
                ("taken_mm", models.PositiveBigIntegerField()),
                ("kept_mm", models.PositiveBigIntegerField()),
                ("scrap_mm", models.PositiveBigIntegerField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "kind",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.steelkind",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "Steel cut",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="RackChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("length_mm", models.PositiveIntegerField()),
                ("change", models.IntegerField()),
                ("date", models.DateField()),
                (
                    "cutting",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rack_changes",
                        to="production.cutting",
                    ),
                ),
                (
                    "kind",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.steelkind",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["kind", "length_mm", "change"], name="rack")],
            },
        ),
    ]
