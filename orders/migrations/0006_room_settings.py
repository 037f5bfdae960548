from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0005_customers_reference"),
    ]

    operations = [
        migrations.CreateModel(
            name="RoomSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "spacing_mm",
                    models.PositiveIntegerField(default=420, verbose_name="Spacing (m)"),
                ),
                (
                    "bearing_mm",
                    models.PositiveIntegerField(
                        default=100, verbose_name="Bearing at each end (m)"
                    ),
                ),
                (
                    "rounding_mm",
                    models.PositiveIntegerField(default=50, verbose_name="Round lengths up to (m)"),
                ),
                (
                    "counting",
                    models.CharField(
                        choices=[
                            ("down", "Width ÷ spacing, rounded down"),
                            ("up", "Width ÷ spacing, rounded up"),
                            ("down+1", "Width ÷ spacing, rounded down, plus one"),
                        ],
                        default="up",
                        max_length=10,
                        verbose_name="Number of joists",
                    ),
                ),
            ],
            options={
                "verbose_name": "Room settings",
            },
        ),
    ]
