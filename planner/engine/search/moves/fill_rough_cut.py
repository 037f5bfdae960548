"""Turn a solution of the rough cut into pours."""

import random
from collections import defaultdict
from collections.abc import Sequence

from ...problem import Pour, Section
from ..allowance import UNLIMITED
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..models.linear import Values
from ..models.plan_model import PlanModel
from ..packing.beam_queue import LOOKAHEAD
from ..packing.greedy import dispatch, fill_slots
from ..packing.slot_cutting import CostedSlot, cut_into_slots
from ..workload import Deadlines, Slot, Workload
from .cut_loss import cut_loss
from .expedite import expedite
from .tidy import tidy

POURS_PER_LINE = 50  # beyond this, cutting is quicker than filling pour by pour
LEAST_FILL = 0.3  # of a form, below which a daily limit makes its pour not worth while
SPARE_COST = 110  # per cent, for a free form that the rough cut did not choose


def fill_rough_cut(rough: PlanModel, values: Values, rng: random.Random, clock: Clock) -> Incumbent:
    """Fill the solution's slots. Waste that it ignored may make beams late, so expedite those."""
    work = rough.work
    draft = Incumbent(work)
    draft.offer(_fill_sections(rough, values, rng, clock.share(0.8)))

    targets = rough.deadlines(values)
    last_day = rough.last_day(values)
    _catch_up(draft, targets, last_day, clock)

    # If some targets are out of reach, those that lateness depends on come first.
    due_targets = {order: max(due, targets.get(order, 0)) for order, due in work.due_days.items()}
    if any(due_targets.get(order) != day for order, day in targets.items()):
        _catch_up(draft, due_targets, last_day, clock)

    if not draft.is_valid:
        cut_loss(draft, rng, clock)
    if not draft.is_valid:
        tidy(draft, clock)  # idle space that moves to later days may leave the limited ones
    return draft


def _catch_up(draft: Incumbent, deadlines: Deadlines, last_day: int, clock: Clock) -> None:
    """Expedite the beams that miss their deadline or the last day, if there are any."""
    ready_days = draft.figures.ready_days
    misses_a_deadline = any(ready_days.get(order, 0) > day for order, day in deadlines.items())
    if not misses_a_deadline and draft.figures.finish_day <= last_day:
        return

    if pours := expedite(draft.work, draft.pours, deadlines, last_day, clock, may_slip=True):
        draft.offer(pours)


def _fill_sections(
    rough: PlanModel, values: Values, rng: random.Random, clock: Clock
) -> list[Pour]:
    """Fill one section after another, and dispatch any beams that are left over."""
    work = rough.work
    deadlines = rough.deadlines(values)
    days = range(1, rough.last_day(values) + 1)

    calendar = Calendar(work)
    slots = _book_within_limits(rough, values, calendar)

    pours = []
    for done, (section, own) in enumerate(slots.items()):
        spare = calendar.book_all(work.forms_for[section], section, days)
        share = clock.share(1 / (len(slots) - done))
        filled = _fill_section(work, own, spare, deadlines, rng, share)
        pours += filled

        # The next sections may have the slots that this one left empty.
        used = {(pour.form, pour.day) for pour in filled}
        for slot in own + spare:
            if (slot.form.id, slot.day) not in used:
                calendar.vacate(slot)

    rest = work.after(pours)
    if rest.lines:
        pours += dispatch(rest, deadlines, clock)
    return pours


def _book_within_limits(
    rough: PlanModel, values: Values, calendar: Calendar
) -> dict[Section, list[Slot]]:
    """Take the solution's slots, with no more room each day than it casts of their section."""
    to_cast_mm = {
        (section, day): values[length]
        for section, by_day in rough.cast_mm.items()
        for day, length in by_day.items()
    }

    planned = [slot for booked in rough.book_slots(values).values() for slot in booked]
    if to_cast_mm:
        planned.sort(key=lambda slot: (slot.day, -slot.section.cure_days, -slot.form.capacity_mm))

    slots = defaultdict(list)
    for slot in planned:
        key = (slot.section, slot.day)
        limited = calendar.within_limits(slot)
        if limited and to_cast_mm.get(key, UNLIMITED) >= LEAST_FILL * slot.form.capacity_mm:
            calendar.take(limited)
            slots[slot.section].append(limited)
            if key in to_cast_mm:
                to_cast_mm[key] -= limited.usable_mm

    return slots


def _fill_section(
    work: Workload,
    own: list[Slot],
    spare: list[Slot],
    deadlines: Deadlines,
    rng: random.Random,
    clock: Clock,
) -> list[Pour]:
    """Fill the section's own slots greedily if that will do. Otherwise cut, spare slots and all."""
    section = own[0].section

    def missed(pours: Sequence[Pour]) -> int:
        return _size_missed(work, section, pours, deadlines)

    greedy = []
    if len(own) <= POURS_PER_LINE * len(work.lines[section]):
        greedy = fill_slots(work, own, deadlines, clock)
        if not missed(greedy) or _needs_full_forms(work, own):
            return greedy

    budget = sum(slot.form.capacity_mm for slot in own)
    costed = [CostedSlot(slot, slot.form.capacity_mm) for slot in own]
    costed += [CostedSlot(slot, slot.form.capacity_mm * SPARE_COST // 100) for slot in spare]
    cut = cut_into_slots(work, costed, deadlines, greedy, budget, rng, clock) or []

    if greedy:
        return min(cut, greedy, key=missed)
    return cut or fill_slots(work, own, deadlines, clock)


def _needs_full_forms(work: Workload, slots: list[Slot]) -> bool:
    """Cutting ignores loss limits. Greedy filling can meet them, given many lengths."""
    has_choice = len(work.lines[slots[0].section]) >= LOOKAHEAD
    return has_choice and any(work.has_loss_limit(slot) for slot in slots)


def _size_missed(
    work: Workload, section: Section, pours: Sequence[Pour], deadlines: Deadlines
) -> int:
    """The size of the section's beams that these pours do not make in time."""
    missed = sum(line.size * line.quantity for line in work.lines[section])
    for pour in pours:
        ready_day = pour.day + section.cure_days - 1
        for name, count in pour.beams:
            line = work.line_by_id[name]
            if ready_day <= line.deadline(deadlines):
                missed -= line.size * count
    return missed
