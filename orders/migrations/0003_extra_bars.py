from django.db import migrations, models

import orders.extra_bars


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0002_returns_loads_and_count_sheets"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="beamtype",
            options={
                "ordering": ["section__key", "length_mm", "extra_bars"],
                "verbose_name": "Beam type",
            },
        ),
        migrations.RemoveConstraint(model_name="beamtype", name="one_type_a_length"),
        migrations.AddField(
            model_name="beamtype",
            name="extra_bars",
            field=orders.extra_bars.ExtraBarsColumn(
                blank=True, default=orders.extra_bars.ExtraBars, verbose_name="Extra bars"
            ),
        ),
        migrations.AddConstraint(
            model_name="beamtype",
            constraint=models.UniqueConstraint(
                fields=("section", "length_mm", "extra_bars"),
                name="one_type_a_length_and_bars",
                violation_error_message="This beam type already exists, perhaps in the archive.",
            ),
        ),
    ]
