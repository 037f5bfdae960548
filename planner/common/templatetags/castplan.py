"""Filters and tags that every template has."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.apps import apps
from django.template.defaultfilters import floatformat
from django.template.loader_tags import BLOCK_CONTEXT_KEY
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.html import format_html

from planner.common import history_wording, lengths
from planner.common.dates import day_name
from planner.common.quantities import amount_text, count_text

register = template.Library()
register.filter(history_wording.stored_subject)
register.filter(history_wording.stored_label)
register.filter(history_wording.stored_value)
register.filter(history_wording.plan_name)


@register.filter
def metres(length_mm: int | None) -> str:
    if length_mm is None:
        return ""
    return lengths.metres(int(length_mm or 0))  # a variable that a template lacks arrives as ""


@register.filter
def count(number: int | None) -> str:
    return count_text(number or 0)


@register.filter
def amount(quantity: Decimal) -> str:
    return amount_text(quantity)


@register.filter
def decimal(number: Decimal) -> str:
    """With as many decimals as it has."""
    return number_format(Decimal(f"{number.normalize():f}"), force_grouping=True)


@register.filter
def percent(share: float | None) -> str:
    return "–" if share is None else f"{floatformat(share, 1)}%"


@register.filter
def day(value: date | None) -> str:
    return day_name(value) if value else "–"


@register.filter
def moment(value: datetime) -> str:
    local = timezone.localtime(value)
    return f"{day_name(local.date())}, {local:%H:%M}"


@register.filter
def model_name(label: str) -> str:
    return str(apps.get_model(label)._meta.verbose_name)


@register.inclusion_tag("parts/sort.html", takes_context=True)
def sort_header(context: Any, key: str, label: str, css: str = "") -> dict[str, Any]:
    """A column's heading, as a link that sorts by it or reverses the order."""
    request = context["request"]
    directions = {key: "ascending", f"-{key}": "descending"}
    order = directions.get(request.GET.get("sort", ""))
    following = f"-{key}" if order == "ascending" else key
    return {"request": request, "label": label, "css": css, "order": order, "following": following}


@register.simple_tag(takes_context=True)
def page_title(context: Any) -> str:
    """The page's `title` block again, for its heading. Django lets a block appear only once."""
    blocks = context.render_context[BLOCK_CONTEXT_KEY]
    return blocks.get_block("title").render(context)


@register.simple_tag
def figure(label: str, value: object, note: str = "") -> str:
    """One box of a <dl class="figures">."""
    return format_html("<div><dt>{}</dt><dd>{}<small>{}</small></dd></div>", label, value, note)
