"""Plans in templates."""

from typing import Any

from django import template
from django.utils.html import format_html, json_script
from django.utils.translation import gettext as _

from orders.models import SteelKind
from planner.common import lengths
from planner.plans import wording
from planner.plans.layouts import Day, Layout, Use
from planner.plans.models import Plan
from planner.plans.steel.pieces import Catalogue, PlainList

register = template.Library()
register.filter(wording.verdict)
register.filter(wording.outlook)
register.filter(wording.say)
register.filter(wording.leaves_against)
register.filter(wording.why_late)


@register.filter
def form_use(plan: Plan) -> float:
    """The share of the poured forms that beams fill, in per cent. Never rounded up to 100."""
    poured_mm = plan.figures["poured_mm"]
    if not poured_mm:
        return 0

    filled_mm = poured_mm - plan.empty_mm
    per_mille = 1000 * filled_mm // poured_mm
    return per_mille / 10


@register.filter
def contents(layout: Layout) -> str:
    """Such as "3 × 2.35 with 2 × 8 mm (1041 Hall), 1 × 1.22 (Stock)"."""
    parts = []
    for run in layout.runs:
        owner = f"{run.order} {run.mark}".strip() or _("Stock")
        beams = f"{run.number} × {lengths.metres(run.length_mm)}"
        if run.extra_bars:
            beams = _("%(beams)s with %(bars)s") % {"beams": beams, "bars": run.extra_bars}

        unbroken = beams.replace(" ", "\N{NBSP}")
        parts.append(f"{unbroken}\N{NBSP}({owner})")
    return ", ".join(parts)


@register.filter
def loss_cell(cell: int | Use | None) -> str:
    if isinstance(cell, int):
        return lengths.metres(cell)
    if cell is None:
        return "–"
    if cell == Use.DOWN:
        return _("Down")
    return _("Curing")


@register.simple_tag
def has_steel() -> bool:
    """Whether the factory has kinds of steel, and so gets cutting plans."""
    return SteelKind.objects.filter(archived=False).exists()


@register.simple_tag
def plain_lists(day: Day) -> list[PlainList]:
    return Catalogue().plain_lists(day)


@register.simple_tag
def chart(figure: dict[str, Any], label: str) -> str:
    """A place for static/js/charts.js to draw in, as tall as the chart will be."""
    return format_html(
        '<figure class="chart" aria-label="{}" style="min-height: {}px">{}</figure>',
        label,
        str(figure["layout"]["height"]),
        json_script(figure),
    )
