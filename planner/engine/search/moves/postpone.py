"""Just in time: pour beams as late as their due days allow."""

from collections.abc import Container

from ...problem import Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..packing.greedy import Queue, dispatch
from ..workload import NEVER, Deadlines, Slot, Workload


def postpone(best: Incumbent, clock: Clock) -> None:
    """Redo all sections together, then each alone: one that is short of forms holds up no other."""
    sections = list(best.work.lines)
    _redo(best, sections, clock)
    for section in sections if len(sections) > 1 else ():
        _redo(best, [section], clock)


def _redo(best: Incumbent, sections: Container[Section], clock: Clock) -> None:
    """Keep the sections' first days, as few as will do, and plan the rest from the end."""
    work, pours = best.work, best.pours
    deadlines = work.deadlines_keeping(best.figures)
    days_kept, low, high = 0, 0, best.figures.finish_day
    while low < high and not clock.expired:
        kept = [
            p for p in pours if p.day <= days_kept or work.problem.section_of(p) not in sections
        ]
        late = _dispatch_backwards(work.after(kept), deadlines, clock)
        if late is None:
            low = days_kept + 1
        else:
            best.offer(kept + late + dispatch(work.after(kept + late), deadlines, clock))
            high = days_kept
        days_kept = (low + high) // 2


def _dispatch_backwards(work: Workload, deadlines: Deadlines, clock: Clock) -> list[Pour] | None:
    """Pour the beams that have a deadline as late as it allows. None if they do not all fit."""
    calendar = Calendar(work)
    queues = {}
    for section, lines in work.lines.items():
        # With the days negated a deadline admits a line, and its release day makes it urgent.
        # Short beams go first, as more of them are then made late.
        dated = (line for line in reversed(lines) if line.deadline(deadlines) < NEVER)
        entries = ((line, -line.deadline(deadlines), -line.release_day) for line in dated)
        queues[section] = Queue(entries, work.units[section])
    last_day = work.within_horizon(max(deadlines.values(), default=0))
    pours = []
    for ready_day in range(last_day, 0, -1):
        if clock.expired:
            return None
        for queue in queues.values():
            queue.admit(-ready_day)
        if not any(queue.backlog for queue in queues.values()):
            continue
        for form in work.forms:
            for section, queue in sorted(queues.items(), key=lambda each: -each[1].backlog):
                slot = Slot(form, ready_day - section.cure_days + 1, section)
                if not form.accepts(section.id) or slot.day in calendar.shut:
                    continue
                if (head := queue.head(slot.room)) is not None and calendar.is_free(*slot):
                    beams = queue.take(slot.room, head, lambda _: 0)
                    if not work.is_released(beams, slot.day):
                        return None
                    calendar.take(*slot)
                    pours.append(Pour(form.id, slot.day, beams))
    return None if any(queues.values()) else pours
