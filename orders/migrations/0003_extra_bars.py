from django.db import migrations

import orders.extra_bars


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0002_returns_loads_and_count_sheets"),
    ]

    operations = [
        migrations.AddField(
            model_name="orderline",
            name="extra_bars",
            field=orders.extra_bars.ExtraBarsColumn(default=orders.extra_bars.ExtraBars),
        ),
    ]
