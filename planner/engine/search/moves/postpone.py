"""Just in time: pour beams as late as their due days allow."""

from collections.abc import Container

from ...problem import Form, Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..packing.beam_queue import BeamQueue, Entry
from ..packing.greedy import dispatch
from ..workload import NEVER, Deadlines, Workload


def postpone(best: Incumbent, clock: Clock) -> None:
    """Postpone all sections together, then each alone, in case one holds the others back."""
    sections = list(best.work.lines)
    _postpone_sections(best, sections, clock)

    if len(sections) > 1:
        for section in sections:
            _postpone_sections(best, [section], clock)


def _postpone_sections(best: Incumbent, sections: Container[Section], clock: Clock) -> None:
    """Keep the sections' first days and plan the rest from the end. Bisect for the fewest days."""
    work = best.work
    pours = best.pours
    deadlines = work.deadlines_keeping(best.figures)

    low = 0
    high = best.figures.finish_day
    days_kept = 0  # the first try is the boldest
    while low < high and not clock.expired:
        kept = [
            pour
            for pour in pours
            if pour.day <= days_kept or work.problem.section_of(pour) not in sections
        ]
        postponed = _dispatch_backwards(work.after(kept), deadlines, clock)

        if postponed is None:
            low = days_kept + 1
        else:
            undated = dispatch(work.after(kept + postponed), deadlines, clock)
            best.offer(kept + postponed + undated)
            high = days_kept
        days_kept = (low + high) // 2


def _dispatch_backwards(work: Workload, deadlines: Deadlines, clock: Clock) -> list[Pour] | None:
    """Pour the beams that have a deadline as late as it allows. None if they do not all fit."""
    calendar = Calendar(work)
    queues = {section: _backward_queue(work, section, deadlines) for section in work.lines}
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
            for section, queue in sorted(queues.items(), key=_backlog, reverse=True):
                day = ready_day - section.cure_days + 1
                pour = _pour_if_free(form, day, section, queue, calendar)
                if pour is None:
                    continue

                if not work.is_released(pour.beams, day):
                    return None
                pours.append(pour)

    if any(queues.values()):
        return None
    return pours


def _backward_queue(work: Workload, section: Section, deadlines: Deadlines) -> BeamQueue:
    """With the days negated, a line joins at its deadline and its release day makes it urgent."""
    entries = []
    for line in reversed(work.lines[section]):  # short first, as more beams are then made late
        deadline = line.deadline(deadlines)
        if deadline < NEVER:
            entries.append(Entry(line, first_day=-deadline, deadline=-line.release_day))

    return BeamQueue(entries, work.units[section])


def _pour_if_free(
    form: Form, day: int, section: Section, queue: BeamQueue, calendar: Calendar
) -> Pour | None:
    """Book the form and take beams for it. None if it is not to be had, or no beam fits."""
    if not form.accepts(section.id) or day in calendar.shut_days or day < 1:
        return None

    slot = calendar.free_slot(form, day, section)
    if slot is None or (head := queue.head(slot.room)) is None:
        return None

    beams = queue.take(slot.room, head, supply=lambda deadline: 0)  # urgent beams come first
    pour = Pour(form.id, day, beams)
    calendar.add(pour)
    return pour


def _backlog(section_and_queue: tuple[Section, BeamQueue]) -> int:
    _, queue = section_and_queue
    return queue.backlog
