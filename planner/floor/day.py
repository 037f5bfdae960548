"""A day as it really is: what was cast, what the schedule still asks for, what is down."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from planner.floor.layouts import FloorLayouts
from planner.plans.layouts import Day, FormDay, Layout, Use
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plans.schedule.blocked_pours import Block
from planner.plant import calendar
from planner.production.models import castings_during


class BlockedPour(NamedTuple):
    layout: Layout
    block: Block


@dataclass(frozen=True)
class FloorDay:
    """Both mappings are by form id."""

    day: Day
    forms: dict[int, FormDay]
    blocked: dict[int, BlockedPour]  # the day's own pours that are not on its sheet


def excerpt_of_day(when: date, form_ids: Collection[int]) -> Day:
    """Only these forms. One that was switched off since its sheet was printed shows as down."""
    layouts = FloorLayouts()
    floor = day_on_the_floor(when, layouts)

    forms = [
        floor.forms.get(pk) or FormDay(form.name, form.capacity_mm, Use.DOWN)
        for pk, form in layouts.forms.items()
        if pk in form_ids
    ]
    return replace(floor.day, forms=forms, is_excerpt=True)


def day_on_the_floor(when: date, layouts: FloorLayouts | None = None) -> FloorDay:
    layouts = layouts or FloorLayouts()
    held, blocked = _planned(when, layouts)

    for layout in layouts.of_castings(castings_during(when, when)):
        held[layout.form_id] = layout

    down = calendar.down_dates(when, when)
    forms = {}
    for pk, form in layouts.forms.items():
        if pk in held:
            forms[pk] = FormDay.holding(held[pk], when)
        elif form.usable:
            forms[pk] = FormDay(form.name, form.capacity_mm, Use.DOWN if down[pk] else Use.EMPTY)

    closed = not layouts.leaving.is_open(when)
    return FloorDay(Day(when, closed, list(forms.values())), forms, blocked)


def _planned(when: date, layouts: FloorLayouts) -> tuple[dict[int, Layout], dict[int, BlockedPour]]:
    """The uncast pours that take a form on that day, and the day's own that cannot."""
    # A pour that was missed takes no form, but one that is still to come will.
    first = min(when, timezone.localdate())
    pours = scheduled_pours.waiting().filter(date__range=(first, when), ready_date__gte=when)
    blocks = blocked_pours.find(pours)

    held = {}
    blocked = {}
    for layout in layouts.of_pours(pours):
        block = blocks.get(layout.pour_id or 0)
        if block is None:
            held[layout.form_id] = layout
        elif layout.date == when:
            blocked[layout.form_id] = BlockedPour(layout, block)
    return held, blocked
