"""Lets the order pages flag beams that fit no form, without `orders` importing the plant."""

from django import template

from orders.models import BeamType
from planner.plant import inventory

register = template.Library()
register.simple_tag(inventory.longest_beams)


@register.filter
def fits_no_form(beam_type: BeamType, longest: dict[str, int]) -> bool:
    return beam_type.length_mm > longest[beam_type.section.name]
