import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0003_extra_bars"),
    ]

    operations = [
        migrations.CreateModel(
            name="SteelKind",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="Name")),
                ("key", models.TextField(editable=False, unique=True)),
                ("archived", models.BooleanField(default=False, editable=False)),
                (
                    "diameter_mm",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        error_messages={
                            "unique": "Another kind has this diameter, perhaps in the archive."
                        },
                        max_digits=4,
                        null=True,
                        unique=True,
                        verbose_name="Bar diameter (mm)",
                    ),
                ),
                ("bought_mm", models.JSONField(editable=False)),
                ("kerf_mm", models.PositiveIntegerField(default=0, verbose_name="Kerf (m)")),
                (
                    "min_offcut_mm",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="Shortest offcut to keep (m)"
                    ),
                ),
            ],
            options={
                "verbose_name": "Kind of steel",
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="section",
            name="truss_allowance_mm",
            field=models.IntegerField(default=0, verbose_name="Truss allowance (m)"),
        ),
        migrations.AlterField(
            model_name="change",
            name="action",
            field=models.CharField(
                choices=[
                    ("created", "Created"),
                    ("imported", "Imported"),
                    ("edited", "Edited"),
                    ("accepted", "Accepted"),
                    ("cancelled", "Cancelled"),
                    ("archived", "Archived"),
                    ("restored", "Restored"),
                    ("deleted", "Deleted"),
                    ("released", "Released"),
                    ("cast", "Casting recorded"),
                    ("uncast", "Casting undone"),
                    ("scrapped", "Scrap"),
                    ("returned", "Return recorded"),
                    ("unreturned", "Return undone"),
                    ("cut", "Steel cut"),
                    ("uncut", "Cutting undone"),
                    ("counted", "Rack counted"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="section",
            name="truss",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sections",
                to="orders.steelkind",
                verbose_name="Truss",
            ),
        ),
    ]
