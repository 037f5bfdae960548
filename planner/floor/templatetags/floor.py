"""Lets an order's page show its progress, without `orders` importing the floor."""

from typing import Any

from django import template

from orders.models import Order
from planner.plans.models import Plan
from planner.plans.schedule import order_progress

register = template.Library()


@register.simple_tag
def progress_of(order: Order, lines: list[Any]) -> dict[str, Any]:
    schedule = Plan.schedule()
    alone = Order.objects.filter(pk=order.pk)
    by_line = order_progress.of_lines(alone, order_progress.coming_pours(schedule, alone))[order.pk]
    return {
        "rows": [(line, by_line[line.pk]) for line in lines],
        "total": order_progress.total(by_line.values()),
        "schedule": schedule,
        "quote": Plan.objects.filter(enquiry=order).first(),
    }
