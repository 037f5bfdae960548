"""The floor in templates."""

from collections import defaultdict

from django import template
from django.utils.html import format_html, format_html_join

from planner.common.lengths import metres
from planner.floor.models import Printout
from planner.plans.charts.style import tint_of_type
from planner.plans.layouts import Layout
from planner.plans.schedule.pour_changes import DayChange

register = template.Library()

RUN = '<span style="left:{}%;width:{}%;--beams:{};--tint:{}"><b>{}</b></span>'
LEAST_LABELLED_SHARE = 0.09  # of the form's length; a shorter run has no room for its label


@register.simple_tag
def with_printouts(days: list[DayChange]) -> list[tuple[DayChange, list[Printout]]]:
    """For the review of a draft: each day that changes, with the paper printed for it."""
    printed = defaultdict(list)
    for printout in Printout.objects.all():
        printed[printout.date].append(printout)
    return [(day, printed[day.date]) for day in days]


@register.filter
def drawing(layout: Layout) -> str:
    """The form to scale, in plain markup. The card says the same in words."""
    runs = []
    start_mm = 0
    for run in layout.runs:
        span_mm = run.number * (run.length_mm + layout.gap_mm)
        share = span_mm / layout.capacity_mm
        left = round(100 * start_mm / layout.capacity_mm, 2)
        tint = tint_of_type(run.beam_type_id)

        label = run_label(run.number, run.length_mm, share)
        if run.extra_bars:
            label += " +"

        runs.append((left, round(100 * share, 2), run.number, tint, label))
        start_mm += span_mm

    spans = format_html_join("", RUN, runs)
    return format_html('<div class="drawing" aria-hidden="true">{}</div>', spans)


def run_label(number: int, length_mm: int, share: float) -> str:
    """As much of "3 × 2.35" as fits a run that takes this share of the drawing."""
    if number > 1 and share >= 2 * LEAST_LABELLED_SHARE:
        return f"{number} × {metres(length_mm)}"
    if share >= LEAST_LABELLED_SHARE:
        return metres(length_mm)
    return ""
