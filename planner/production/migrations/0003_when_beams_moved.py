"""Keep when offcuts really came and went, to hold that against the counts of the rack."""

from typing import Any

import django.utils.timezone
from django.db import migrations, models
from django.db.models.functions import Cast


def fill(apps: Any, schema_editor: Any) -> None:
    changes = apps.get_model("production", "RackChange").objects
    cutting = apps.get_model("production", "Cutting").objects.filter(pk=models.OuterRef("cutting"))
    changes.exclude(cutting=None).update(happened_at=cutting.values("recorded_at"))
    changes.filter(cutting=None).update(happened_at=Cast("date", models.DateTimeField()))


class Migration(migrations.Migration):

    dependencies = [
        ('production', '0002_steel'),
    ]

    operations = [
        migrations.AddField(
            model_name='rackchange',
            name='happened_at',
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
