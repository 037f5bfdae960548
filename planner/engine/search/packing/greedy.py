"""Greedy plans: form after form takes the most urgent beams that fill it best."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from ...problem import Form, Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..workload import NEVER, Deadlines, Line, Slot, Workload
from .beam_queue import AMPLE, LOOKAHEAD, BeamQueue, Entry

HURRIED_LOOKAHEAD = 2  # once time is up: a plan is still owed
PRESSING_DAYS = 3

Queues = list[tuple[Section, BeamQueue]]


class _Taker(NamedTuple):
    """A form, and the queues of the sections that it accepts."""

    form: Form
    queues: Queues


def dispatch(
    work: Workload, deadlines: Deadlines, clock: Clock, reach: int | None = None
) -> list[Pour]:
    """Pour every free form that the daily limits allow, day after day, until no beam is left.

    Loss limits are ignored. The `reach` is that of a BeamQueue.
    """
    calendar = Calendar(work)
    queues = {section: _new_queue(work, section, deadlines, reach) for section in work.lines}
    takers = _takers(work.forms, queues)

    pours = []
    for day in calendar.open_days(1):
        if not any(queues.values()):
            break

        clock.check_grace()
        for queue in queues.values():
            queue.admit(day)
            queue.lookahead = HURRIED_LOOKAHEAD if clock.expired else LOOKAHEAD
        if not any(queue.backlog for queue in queues.values()):
            continue  # all that is left waits for its release

        if work.problem.daily_limits:
            pours += _pour_within_limits(day, queues, calendar, clock)
            continue

        for form, accepted in takers:
            if day in calendar.blocked[form.id]:
                continue

            clock.check_grace()
            if pour := _pour_most_urgent(form, day, accepted, calendar):
                pours.append(pour)

    return pours


def _takers(forms: list[Form], queues: dict[Section, BeamQueue]) -> list[_Taker]:
    """A form that takes few sections chooses first, as the others have more to fall back on."""
    takers = []
    accepted: dict[frozenset[str] | None, Queues] = {}  # by a form's sections
    for form in forms:
        if form.sections not in accepted:
            accepted[form.sections] = [
                (section, queue) for section, queue in queues.items() if form.accepts(section.id)
            ]
        if accepted[form.sections]:
            takers.append(_Taker(form, accepted[form.sections]))

    return sorted(takers, key=lambda taker: len(taker.queues))


def _pour_most_urgent(form: Form, day: int, queues: Queues, calendar: Calendar) -> Pour | None:
    """Book the form for the section that must start soonest. None if it can take no beam today."""
    chosen = None
    soonest = NEVER
    for section, queue in queues:
        if not queue.backlog or queue.next_deadline - section.cure_days >= soonest:
            continue

        slot = calendar.free_slot(form, day, section)
        if slot is None:
            continue

        head = queue.head(slot.room)
        if head is None:
            continue

        start_by = queue.deadlines[head] - section.cure_days
        if start_by < soonest:
            chosen = (slot, queue, head)
            soonest = start_by

    if chosen is None:
        return None

    slot, queue, head = chosen
    beams = queue.take(slot.room, head, supply=partial(_guess_supply, slot.ready_day))
    pour = Pour(form.id, day, beams)
    calendar.add(pour)
    return pour


def _pour_within_limits(
    day: int, queues: dict[Section, BeamQueue], calendar: Calendar, clock: Clock
) -> list[Pour]:
    """When not every form can be poured, it is the most urgent section that chooses a form."""
    # Long forms make the most of a crew.
    forms = {section: calendar.work.forms_for[section][::-1] for section in queues}

    pours = []
    part_filled = []
    while waiting := [section for section in queues if forms[section] and queues[section].backlog]:
        clock.check_grace()
        section = min(waiting, key=lambda each: queues[each].next_deadline - each.cure_days)
        queue = queues[section]

        allowed_mm = calendar.allowance.length_allowed(day, section)
        form = _pop_longest_within(forms[section], min(queue.backlog, allowed_mm))
        if allowed_mm < min(queue.backlog, form.capacity_mm) and calendar.is_free(
            form, day, section
        ):
            part_filled.append(Slot(form, day, section))
            forms[section] = []
        elif pour := _pour_most_urgent(form, day, [(section, queue)], calendar):
            pours.append(pour)

    # What is left of the limits fills no form, so it goes where it takes the least of one.
    part_filled.sort(key=lambda slot: slot.form.capacity_mm * slot.section.cure_days)
    for slot in part_filled:
        own_queue = [(slot.section, queues[slot.section])]
        if pour := _pour_most_urgent(slot.form, day, own_queue, calendar):
            pours.append(pour)

    return pours


def _pop_longest_within(longest_first: list[Form], length_mm: int) -> Form:
    """Take the longest form that this length would fill, or else the shortest."""
    for index, form in enumerate(longest_first):
        if form.capacity_mm <= length_mm:
            return longest_first.pop(index)
    return longest_first.pop()


def _guess_supply(ready_day: int, deadline: int) -> int:
    """The section's later forms are not yet known, so assume none if the deadline presses."""
    if deadline <= ready_day + PRESSING_DAYS:
        return 0
    return AMPLE


def fill_slots(
    work: Workload, slots: Sequence[Slot], deadlines: Deadlines, clock: Clock
) -> list[Pour]:
    """Fill the given slots of one section. Beams may be left over, or be late."""
    # Short forms are the hardest to fill, so each day they get the widest choice.
    slots = sorted(slots, key=lambda slot: (slot.day, slot.form.capacity_mm))
    queue = _new_queue(work, slots[0].section, deadlines)

    ready_days = [slot.ready_day for slot in slots]
    room_before = [0, *accumulate(slot.room for slot in slots)]

    def supply_from(index: int, deadline: int) -> int:
        slots_in_time = bisect_right(ready_days, deadline)
        return room_before[slots_in_time] - room_before[index]

    pours = []
    for index, slot in enumerate(slots):
        clock.check()
        queue.admit(slot.day)

        must_fill = work.has_loss_limit(slot)
        head = queue.head_that_fills(slot.room) if must_fill else queue.head(slot.room)
        if head is not None:
            beams = queue.take(slot.room, head, partial(supply_from, index), must_fill=must_fill)
            pours.append(Pour(slot.form.id, slot.day, beams))

    return pours


def _new_queue(
    work: Workload, section: Section, deadlines: Deadlines, reach: int | None = None
) -> BeamQueue:
    lines = sorted(work.lines[section], key=_precedence)
    entries = (Entry(line, line.release_day, line.deadline(deadlines)) for line in lines)
    return BeamQueue(entries, work.units[section], reach)


def _precedence(line: Line) -> tuple[int, str, int]:
    """Among equal deadlines: heavy orders first, each kept together, long beams first."""
    weight = line.order.weight if line.order else 0
    return (-weight, line.order_id, -line.size)
