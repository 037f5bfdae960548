"""Turn a solution of the rough cut into pours."""

from collections import defaultdict
from collections.abc import Sequence

from ..problem import Pour, Section
from .clock import Clock
from .dispatch import dispatch, fill_slots
from .linear import Values
from .recut import recut
from .roughcut import RoughCut
from .workload import Calendar, Deadlines, Slot, Workload


def realise(rough: RoughCut, values: Values, clock: Clock) -> list[Pour]:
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
            own = own + spare
            share = clock.share(1 / (len(slots) - index))
            cut = recut(work, own, deadlines, filled, budget, 1, share) or []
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
