"""Turn a solution of the rough cut into pours."""

import random
from collections import defaultdict
from collections.abc import Sequence

from ...problem import Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..models.linear import Values
from ..models.rough_cut import RoughCut
from ..packing.fill_slots import recut
from ..packing.greedy import dispatch, fill_slots
from ..workload import Deadlines, Slot, Workload
from .expedite import expedite
from .tidy import tidy

POURS_PER_LINE = 50  # beyond this, cutting is quicker than filling pour by pour
SPARE_COST = 110  # per cent, for a free form that the rough cut did not choose


def realise(rough: RoughCut, values: Values, rng: random.Random, clock: Clock) -> Incumbent:
    """Fill the slots, and mend what the waste that the rough cut ignores has made late."""
    work, targets = rough.work, rough.deadlines(values)
    draft = Incumbent(work)
    draft.offer(_fill(rough, values, rng, clock.share(0.8)))
    last_day = rough.last_day(values)
    # If some targets are out of reach, those that lateness depends on come first.
    dues = {order: max(due, targets.get(order, 0)) for order, due in work.due_days.items()}
    for deadlines in (targets,) if dues.items() >= targets.items() else (targets, dues):
        figures = draft.figures
        missed = any(figures.ready_days.get(order, 0) > day for order, day in deadlines.items())
        if missed or figures.finish_day > last_day:
            mended = expedite(work, draft.pours, deadlines, last_day, clock, may_slip=True)
            draft.offer(mended or draft.pours)
    if not draft.is_valid:
        tidy(draft, clock)  # idle space that moves to later days may leave the limited ones
    return draft


def _fill(rough: RoughCut, values: Values, rng: random.Random, clock: Clock) -> list[Pour]:
    work, deadlines = rough.work, rough.deadlines(values)
    calendar = Calendar(work)
    slots: dict[Section, list[Slot]] = defaultdict(list)
    for start, booked in rough.slots(values, calendar).items():
        slots[start.section] += booked
    days = range(1, rough.last_day(values) + 1)
    pours = []
    for index, (section, own) in enumerate(slots.items()):
        spare = calendar.book_all(work.forms_for[section], section, days)
        share = clock.share(1 / (len(slots) - index))
        filled = _fill_section(work, own, spare, deadlines, rng, share)
        used = {(pour.form, pour.day) for pour in filled}
        for slot in (*own, *spare):
            if (slot.form.id, slot.day) not in used:
                calendar.vacate(*slot)
        pours += filled
    rest = work.after(pours)
    return pours + dispatch(rest, deadlines, clock) if rest.lines else pours


def _fill_section(
    work: Workload,
    own: list[Slot],
    spare: list[Slot],
    deadlines: Deadlines,
    rng: random.Random,
    clock: Clock,
) -> list[Pour]:
    """Greedily if that will do, and otherwise by cutting."""
    section = own[0].section
    repetitive = len(own) > POURS_PER_LINE * len(work.lines[section])
    greedy = [] if repetitive else fill_slots(work, own, deadlines, clock)
    if not _missed(work, section, greedy, deadlines):
        return greedy
    costs = [(slot, slot.form.capacity_mm) for slot in own]
    budget = sum(cost for _, cost in costs)
    costs += [(slot, slot.form.capacity_mm * SPARE_COST // 100) for slot in spare]
    cut = recut(work, costs, deadlines, greedy, budget, rng, clock)
    if not greedy:
        return cut or fill_slots(work, own, deadlines, clock)
    return min(cut or [], greedy, key=lambda pours: _missed(work, section, pours, deadlines))


def _missed(work: Workload, section: Section, pours: Sequence[Pour], deadlines: Deadlines) -> int:
    """The size of the section's beams that these pours do not make in time."""
    missed = sum(line.size * line.quantity for line in work.lines[section])
    for pour in pours:
        for name, count in pour.beams:
            line = work.line_by_id[name]
            if pour.day + section.cure_days - 1 <= line.deadline(deadlines):
                missed -= line.size * count
    return missed
