"""Keep when beams really moved, and all that a packing list prints."""

from typing import Any

import django.utils.timezone
from django.db import migrations, models


def fill(apps: Any, schema_editor: Any) -> None:
    Movement = apps.get_model("orders", "Movement")
    Delivery = apps.get_model("orders", "Delivery")
    Movement.objects.update(happened_at=models.F("at"))

    sent = Movement.objects.filter(kind="delivery", undoes=None).order_by("pk")
    movements = models.Prefetch("movements", sent.select_related("beam_type__section"))
    for delivery in Delivery.objects.select_related("order").prefetch_related(movements).iterator(500):
        delivery.order_number = delivery.order.number
        delivery.reference = delivery.order.reference
        delivery.sent = [packed_line(movement) for movement in delivery.movements.all()]
        delivery.save(update_fields=["order_number", "reference", "sent"])

    # An order whose beams all came back was left as delivered, and could not be cancelled.
    delivered = apps.get_model("orders", "Order").objects.filter(status="delivered")
    delivered.exclude(lines__archived=False).update(status="open", delivered_on=None)


def packed_line(movement: Any) -> dict[str, Any]:
    beam_type = movement.beam_type
    return {
        "mark": movement.note,
        "section": beam_type.section.name,
        "length_mm": beam_type.length_mm,
        "beams": -movement.held,
        "extra_bars": beam_type.extra_bars.code,
    }


class Migration(migrations.Migration):

    dependencies = [
        ('orders', '0007_movement_upholds'),
    ]

    operations = [
        migrations.AddField(
            model_name='delivery',
            name='order_number',
            field=models.CharField(default='', max_length=40),
        ),
        migrations.AddField(
            model_name='delivery',
            name='reference',
            field=models.CharField(blank=True, default='', max_length=100),
        ),
        migrations.AddField(
            model_name='delivery',
            name='sent',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='movement',
            name='happened_at',
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name='order',
            name='cancelled_after',
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
