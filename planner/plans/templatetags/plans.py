"""Plans in templates. Also lets an order's page show its standing, without `orders` knowing."""

from typing import Any

from django import template
from django.utils.html import format_html, json_script
from django.utils.translation import gettext as _

from orders import lengths
from orders.models import Order
from planner.plans import standing, wording
from planner.plans.layouts import Layout, Use
from planner.plans.models import Plan

register = template.Library()
register.filter(wording.verdict)
register.filter(wording.readiness)
register.filter(wording.say)
register.filter(wording.ready_against)


@register.filter
def form_use(plan: Plan) -> float:
    """The share of the poured forms that beams fill, in per cent. Never rounded up to 100."""
    poured_mm = plan.figures["poured_mm"]
    return 1000 * (poured_mm - plan.empty_mm) // poured_mm / 10 if poured_mm else 0


@register.filter
def contents(layout: Layout) -> str:
    """Such as "3 × 2.35 (1041 Hall), 1 × 1.22 (Stock)"."""
    parts = []
    for run in layout.runs:
        owner = f"{run.order} {run.mark}".strip() or _("Stock")
        parts.append(
            f"{run.number}\N{NBSP}×\N{NBSP}{lengths.metres(run.length_mm)}\N{NBSP}({owner})"
        )
    return ", ".join(parts)


@register.filter
def loss_cell(cell: int | Use | None) -> str:
    if isinstance(cell, int):
        return lengths.metres(cell)
    return "–" if cell is None else _("Down") if cell == Use.DOWN else _("Curing")


@register.simple_tag
def standing_of(order: Order, lines: list[Any]) -> dict[str, Any]:
    schedule = Plan.schedule()
    alone = Order.objects.filter(pk=order.pk)
    by_line = standing.of_lines(alone, standing.coming_pours(schedule, alone))[order.pk]
    return {
        "rows": [(line, by_line[line.pk]) for line in lines],
        "total": standing.total(by_line.values()),
        "schedule": schedule,
        "quote": Plan.objects.filter(enquiry=order).first(),
    }


@register.simple_tag
def chart(figure: dict[str, Any], label: str) -> str:
    """A place for static/js/charts.js to draw in, as tall as the chart will be."""
    return format_html(
        '<figure class="chart" aria-label="{}" style="min-height: {}px">{}</figure>',
        label,
        str(figure["layout"]["height"]),
        json_script(figure),
    )
