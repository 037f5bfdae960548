"""Turn a solution of the rough cut into pours."""

import random
from collections import defaultdict
from collections.abc import Sequence

from ...problem import Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..models.linear import Values
from ..models.plan_model import PlanModel
from ..packing.greedy import dispatch, fill_slots
from ..packing.slot_cutting import CostedSlot, cut_into_slots
from ..workload import Deadlines, Slot, Workload
from .expedite import expedite
from .tidy import tidy

POURS_PER_LINE = 50  # beyond this, cutting is quicker than filling pour by pour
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
    slots: dict[Section, list[Slot]] = defaultdict(list)
    for start, booked in rough.book_slots(values, calendar).items():
        slots[start.section] += booked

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
        if not missed(greedy):
            return greedy

    budget = sum(slot.form.capacity_mm for slot in own)
    costed = [CostedSlot(slot, slot.form.capacity_mm) for slot in own]
    costed += [CostedSlot(slot, slot.form.capacity_mm * SPARE_COST // 100) for slot in spare]
    cut = cut_into_slots(work, costed, deadlines, greedy, budget, rng, clock) or []

    if greedy:
        return min(cut, greedy, key=missed)
    return cut or fill_slots(work, own, deadlines, clock)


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
