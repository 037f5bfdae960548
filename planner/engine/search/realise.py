"""Turn a solution of the rough cut into pours."""

from collections import defaultdict
from collections.abc import Sequence

from ..problem import Pour, Section
from .clock import Clock
from .dispatch import dispatch, fill_slots
from .expedite import expedite
from .incumbent import Incumbent
from .linear import Values
from .recut import recut
from .roughcut import RoughCut
from .tidy import tidy
from .workload import Calendar, Deadlines, Slot, Workload

SPARE_COST = 110  # per cent, for a free form that the rough cut did not choose


def realise(rough: RoughCut, values: Values, clock: Clock) -> Incumbent:
    """Fill the slots, and mend what the waste that the rough cut ignores has made late."""
    work, targets = rough.work, rough.deadlines(values)
    draft = Incumbent(work)
    draft.offer(_fill(rough, values, clock.share(0.8)))
    last_day = max(start.ready_day for start, pours in rough.starts.items() if values[pours])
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


def _fill(rough: RoughCut, values: Values, clock: Clock) -> list[Pour]:
    """Fill each section's slots: greedily if that will do, and otherwise by cutting."""
    work, deadlines = rough.work, rough.deadlines(values)
    calendar = Calendar(work)
    slots: dict[Section, list[Slot]] = defaultdict(list)
    for start, booked in rough.slots(values).items():
        slots[start.section] += booked
        for slot in booked:
            calendar.take(*slot)
    finish = max((slot.ready_day for group in slots.values() for slot in group), default=0)
    pours = []
    for index, (section, own) in enumerate(slots.items()):
        filled = fill_slots(work, own, deadlines)
        if _missed(work, section, filled, deadlines):
            spare = calendar.book_all(work.forms_for[section], section, range(1, finish + 1))
            budget = sum(slot.form.capacity_mm for slot in own)
            costs = [(slot, slot.form.capacity_mm) for slot in own]
            costs += [(slot, slot.form.capacity_mm * SPARE_COST // 100) for slot in spare]
            own = own + spare
            share = clock.share(1 / (len(slots) - index))
            cut = recut(work, costs, deadlines, filled, budget, 1, share) or []
            filled = min(cut, filled, key=lambda some: _missed(work, section, some, deadlines))
        for slot in own:
            calendar.vacate(*slot)
        for pour in filled:
            calendar.take(*work.slot_of(pour))
        pours += filled
    return pours + dispatch(work.after(pours), deadlines, clock)


def _missed(work: Workload, section: Section, pours: Sequence[Pour], deadlines: Deadlines) -> int:
    """The size of the section's beams that these pours do not make in time."""
    missed = sum(line.size * line.quantity for line in work.lines[section])
    for pour in pours:
        for name, count in pour.beams:
            line = work.line_by_id[name]
            if pour.day + section.cure_days - 1 <= line.deadline(deadlines):
                missed -= line.size * count
    return missed
