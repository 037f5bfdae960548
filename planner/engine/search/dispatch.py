"""Greedy plans: form after form takes the most urgent beams that fill it best."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ..problem import Pour, Section
from .clock import Clock
from .knapsack import SubsetSum
from .workload import NEVER, Beams, Calendar, Deadlines, Line, Slot, Workload

LOOKAHEAD = 48  # lines that may share a form with the most urgent one
HURRIED_LOOKAHEAD = 2  # once time is up: a plan is still owed


class Queue:
    """The beams of one section that wait for a form, most urgent first."""

    def __init__(self, entries: Iterable[tuple[Line, int, int]], unit: int) -> None:
        """An entry is a line, the day it joins the queue, and its deadline."""
        ranked = sorted(entries, key=lambda entry: (entry[2], *_precedence(entry[0])))
        self.unit = unit
        self.lines = [line for line, _, _ in ranked]
        self.deadlines = [deadline for _, _, deadline in ranked]
        self.sizes = [line.size // unit for line in self.lines]
        self.left = [line.quantity for line in self.lines]
        self.due: Counter[int] = Counter()  # the size waiting, by deadline
        self._coming = sorted(((e[1], rank) for rank, e in enumerate(ranked)), reverse=True)
        self._by_rank: list[int] = []
        self._by_size: list[tuple[int, int]] = []
        self._repeats: dict[tuple[int, int], tuple[dict[int, int], Beams]] = {}

    def __bool__(self) -> bool:
        return bool(self._by_rank or self._coming)

    def admit(self, day: int) -> None:
        while self._coming and self._coming[-1][0] <= day:
            _, rank = self._coming.pop()
            insort(self._by_rank, rank)
            insort(self._by_size, (self.sizes[rank], -rank))
            self.due[self.deadlines[rank]] += self.lines[rank].size * self.left[rank]
            self._repeats.clear()

    def head(self, room: int) -> int | None:
        """The line that a form with this room would start with."""
        room //= self.unit
        for rank in self._by_rank[:LOOKAHEAD]:
            if self.sizes[rank] <= room:
                return rank
        return self._longest_within(room)

    def take(self, room: int, head: int, urgent: int = 0, lookahead: int = LOOKAHEAD) -> Beams:
        """Fill a form, giving at least `urgent` of its room to beams as urgent as the head."""
        counts, beams = self._repeats.get((room, urgent), ({}, ()))
        if beams and all(self.left[rank] >= count for rank, count in counts.items()):
            for rank, count in counts.items():
                self._remove(rank, count)
            return beams
        counts = self._fill(room // self.unit, head, urgent // self.unit, lookahead)
        beams = tuple((self.lines[rank].id, count) for rank, count in counts.items())
        if all(self.left[rank] for rank in counts):
            self._repeats[room, urgent] = counts, beams
        return beams

    def _fill(self, room: int, head: int, urgent: int, lookahead: int) -> dict[int, int]:
        # One of the head goes in whatever it wastes, or an awkward length would wait for ever.
        counts = {head: 1}
        self._remove(head, 1)
        sums = SubsetSum(room - self.sizes[head])
        urgent -= self.sizes[head]
        ranks = self._by_rank[:lookahead]
        for rank in ranks:
            if urgent > 0 and self.deadlines[rank] > self.deadlines[head]:
                sums.insist_on(urgent)
                urgent = 0
            if sums.offer(self.sizes[rank], self.left[rank]):
                break
        for rank, count in zip(ranks, sums.counts(), strict=False):
            if count:
                counts[rank] = counts.get(rank, 0) + count
                self._remove(rank, count)
        room = sums.room - sums.best
        while (filler := self._longest_within(room)) is not None:
            count = min(self.left[filler], room // self.sizes[filler])
            counts[filler] = counts.get(filler, 0) + count
            self._remove(filler, count)
            room -= self.sizes[filler] * count
        return counts

    def _longest_within(self, room: int) -> int | None:
        index = bisect_right(self._by_size, (room, 0))
        return -self._by_size[index - 1][1] if index else None

    def _remove(self, rank: int, count: int) -> None:
        self.left[rank] -= count
        self.due[self.deadlines[rank]] -= self.lines[rank].size * count
        if not self.left[rank]:
            del self._by_rank[bisect_left(self._by_rank, rank)]
            del self._by_size[bisect_left(self._by_size, (self.sizes[rank], -rank))]
            self._repeats.clear()


def _precedence(line: Line) -> tuple[int, str, int]:
    """Among equal deadlines: heavy orders first, each kept together, long beams first."""
    return (-line.order.weight, line.order.id, -line.size) if line.order else (0, "", -line.size)


def _queue(work: Workload, section: Section, deadlines: Deadlines) -> Queue:
    entries = ((line, line.release_day, line.deadline(deadlines)) for line in work.lines[section])
    return Queue(entries, work.units[section])


def dispatch(work: Workload, deadlines: Deadlines, clock: Clock) -> list[Pour]:
    """Pour every free form, day after day, until no beam is left. Loss limits are ignored."""
    calendar = Calendar(work)
    queues = {section: _queue(work, section, deadlines) for section in work.lines}
    # A form that takes few sections chooses first, as the others have more to fall back on.
    choices = [(form, [q for q in queues.items() if form.accepts(q[0].id)]) for form in work.forms]
    choices.sort(key=lambda choice: len(choice[1]))
    pours = []
    for day in calendar.open_days(1):
        if not any(queues.values()):
            break
        lookahead = HURRIED_LOOKAHEAD if clock.expired else LOOKAHEAD
        for queue in queues.values():
            queue.admit(day)
        for form, accepted in choices:
            heads = [
                (queue.deadlines[head] - section.cure_days, index, head)
                for index, (section, queue) in enumerate(accepted)
                if calendar.is_free(form, day, section)
                and (head := queue.head(form.capacity_mm + section.gap_mm)) is not None
            ]
            if heads:
                _, index, head = min(heads)
                section, queue = accepted[index]
                beams = queue.take(form.capacity_mm + section.gap_mm, head, 0, lookahead)
                calendar.take(form, day, section)
                pours.append(Pour(form.id, day, beams))
    return pours


def fill_slots(work: Workload, slots: Sequence[Slot], deadlines: Deadlines) -> list[Pour]:
    """Fill the slots of one section. Beams may be left over, or be late."""
    slots = sorted(slots, key=lambda slot: (slot.day, slot.room))
    queue = _queue(work, slots[0].section, deadlines)
    ready_days = [slot.ready_day for slot in slots]
    room_before = [0, *accumulate(slot.room for slot in slots)]
    pours = []
    for index, slot in enumerate(slots):
        queue.admit(slot.day)
        if (head := queue.head(slot.room)) is None:
            continue
        # Beams that could wait make a better fill, but may use only what urgent ones can spare.
        deadline, urgent = queue.deadlines[head], 0
        if deadline < NEVER:
            supply = room_before[bisect_right(ready_days, deadline)] - room_before[index]
            urgent = slot.room * queue.due[deadline] // max(supply, queue.due[deadline])
        pours.append(Pour(slot.form.id, slot.day, queue.take(slot.room, head, urgent)))
    return pours


def dispatch_backwards(work: Workload, deadlines: Deadlines, clock: Clock) -> list[Pour] | None:
    """Pour the beams that have a deadline as late as it allows. None if they do not all fit."""
    calendar = Calendar(work)
    queues = {}
    for section, lines in work.lines.items():
        # With the days negated a deadline admits a line, and its release day makes it urgent.
        dated = (line for line in lines if line.deadline(deadlines) < NEVER)
        entries = ((line, -line.deadline(deadlines), -line.release_day) for line in dated)
        queues[section] = Queue(entries, work.units[section])
    pours = []
    for ready_day in range(max(deadlines.values(), default=0), 0, -1):
        if clock.expired:
            return None
        for queue in queues.values():
            queue.admit(-ready_day)
        for form in work.forms:
            for section in sorted(queues, key=lambda s: -queues[s].due.total()):
                queue, slot = (
                    queues[section],
                    Slot(form, ready_day - section.cure_days + 1, section),
                )
                if not form.accepts(section.id) or slot.day in calendar.shut:
                    continue
                if (head := queue.head(slot.room)) is not None and calendar.is_free(*slot):
                    beams = queue.take(slot.room, head)
                    if any(work.line_by_id[name].release_day > slot.day for name, _ in beams):
                        return None
                    calendar.take(*slot)
                    pours.append(Pour(form.id, slot.day, beams))
    return None if any(queues.values()) else pours
