"""The plant in templates. Order pages flag beams that fit no form, without importing it."""

from django import template
from django.utils.dates import WEEKDAYS

from orders.models import BeamType
from planner.plant import inventory

register = template.Library()
register.simple_tag(inventory.longest_beams)


@register.filter
def fits_no_form(beam_type: BeamType, longest: dict[str, int]) -> bool:
    return beam_type.length_mm > longest[beam_type.section.name]


@register.filter
def weekday_name(weekday: int) -> str:
    return str(WEEKDAYS[weekday])
