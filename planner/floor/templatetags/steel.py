"""Steel in templates."""

from django import template
from django.utils.html import format_html, format_html_join

from planner.floor import steel_wording
from planner.floor.templatetags.floor import RUN, run_label
from planner.plans.charts.style import TINTS
from planner.production.patterns import Lengths, Pattern, Patterns, in_words, to_stored

register = template.Library()
register.filter(to_stored)
register.filter(steel_wording.moved_pieces)
register.filter(steel_wording.totals)
register.filter(steel_wording.source)
register.filter(steel_wording.pieces_from_each)
register.filter(steel_wording.remainder)

KEPT = '<span class="kept" style="left:{}%;right:0"></span>'


@register.filter
def unbroken(text: str) -> str:
    """So that a narrow screen never parts a number from its length."""
    return text.replace(" × ", "\N{NBSP}×\N{NBSP}").replace(" m", "\N{NBSP}m")


@register.filter(name="in_words")
def in_unbroken_words(lengths: Lengths) -> str:
    return unbroken(in_words(lengths))


@register.simple_tag
def drawn_bars(patterns: Patterns) -> list[tuple[Pattern, str]]:
    """Each pattern with its bar in plain markup, all to one scale. Equal pieces share a tint."""
    lengths = sorted(patterns.pieces, reverse=True)
    tints = {length_mm: TINTS[place % len(TINTS)] for place, length_mm in enumerate(lengths)}
    longest_mm = patterns.longest_mm
    return [(pattern, _drawing(pattern, longest_mm, tints)) for pattern in patterns.groups]


def _drawing(pattern: Pattern, longest_mm: int, tints: dict[int, str]) -> str:
    runs = []
    for start_mm, step_mm, length_mm, number in pattern.runs():
        span_mm = number * step_mm
        label = run_label(number, length_mm, share=span_mm / longest_mm)
        left = _percent(start_mm, pattern.bar_mm)
        runs.append((left, _percent(span_mm, pattern.bar_mm), number, tints[length_mm], label))

    spans = format_html_join("", RUN, runs)
    if pattern.keep:
        spans += format_html(KEPT, _percent(pattern.bar_mm - pattern.remainder_mm, pattern.bar_mm))

    width = _percent(pattern.bar_mm, longest_mm)
    return format_html(
        '<div class="drawing" style="width:{}%" aria-hidden="true">{}</div>', width, spans
    )


def _percent(part_mm: int, whole_mm: int) -> float:
    return round(100 * part_mm / whole_mm, 2)
