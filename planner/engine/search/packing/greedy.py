"""Greedy plans: form after form takes the most urgent beams that fill it best."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate

from ...problem import Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..workload import NEVER, Beams, Deadlines, Line, Slot, Workload
from .knapsack import SubsetSum

LOOKAHEAD = 48  # lines that may share a form with the most urgent one
HURRIED_LOOKAHEAD = 2  # once time is up: a plan is still owed
PRESSING_DAYS = 3
RESERVE_POURS = 2  # of room kept in hand for a deadline, as its last beams pack badly

# For a deadline, the room in this form and in all others that are still to be ready by then.
Supply = Callable[[int], int]


class Queue:
    """The beams of one section that wait for a form, most urgent first."""

    def __init__(self, entries: Iterable[tuple[Line, int, int]], unit: int) -> None:
        """An entry is a line, the day it joins the queue, and its deadline. Ties keep order."""
        ranked = sorted(entries, key=lambda entry: entry[2])
        self.unit = unit
        self.lookahead = LOOKAHEAD
        self.lines = [line for line, _, _ in ranked]
        self.deadlines = [deadline for _, _, deadline in ranked]
        self.backlog = 0  # the size of the beams that have joined
        self._sizes = [line.size // unit for line in self.lines]
        self._left = [line.quantity for line in self.lines]
        self._due: Counter[int] = Counter()  # the size still to be made, by deadline
        for line, _, deadline in ranked:
            self._due[deadline] += line.size * line.quantity
        self._coming = sorted(((e[1], rank) for rank, e in enumerate(ranked)), reverse=True)
        self._by_rank: list[int] = []
        self._by_size: list[tuple[int, int]] = []
        self._repeats: dict[int, tuple[dict[int, int], Beams]] = {}  # by room

    def __bool__(self) -> bool:
        return bool(self._by_rank or self._coming)

    def admit(self, day: int) -> None:
        while self._coming and self._coming[-1][0] <= day:
            _, rank = self._coming.pop()
            insort(self._by_rank, rank)
            insort(self._by_size, (self._sizes[rank], -rank))
            self.backlog += self.lines[rank].size * self._left[rank]
            self._repeats.clear()

    def head(self, room: int) -> int | None:
        """The line that a form with this room would start with."""
        room //= self.unit
        for rank in self._by_rank[:LOOKAHEAD]:
            if self._sizes[rank] <= room:
                return rank
        return self._longest_within(room)

    def take(self, room: int, head: int, supply: Supply = lambda _: NEVER) -> Beams:
        """Fill a form. Less urgent beams may improve the fill, as far as the supply allows."""
        counts, beams = self._repeats.get(room, ({}, ()))
        if beams and all(self._left[rank] >= count for rank, count in counts.items()):
            for rank, count in counts.items():
                self._remove(rank, count)
            return beams
        counts = self._fill(room, head, supply)
        beams = tuple((self.lines[rank].id, count) for rank, count in counts.items())
        if all(self._left[r] and self.deadlines[r] == self.deadlines[head] for r in counts):
            self._repeats[room] = counts, beams
        return beams

    def _fill(self, room: int, head: int, supply: Supply) -> dict[int, int]:
        # One of the head goes in whatever it wastes, or an awkward length would wait for ever.
        counts = {head: 1}
        self._remove(head, 1)
        sums = SubsetSum(room // self.unit - self._sizes[head])
        ranks, deadline = self._by_rank[: self.lookahead], self.deadlines[head]
        for rank in ranks:
            if self.deadlines[rank] > deadline:
                share = self._fair_share(room, deadline, supply(deadline))
                sums.insist_on(share // self.unit - self._sizes[head])
                deadline = self.deadlines[rank]
            if sums.offer(self._sizes[rank], self._left[rank]):
                break
        for rank, count in zip(ranks, sums.counts(), strict=False):
            if count:
                counts[rank] = counts.get(rank, 0) + count
                self._remove(rank, count)
        free = sums.room - sums.best
        while (filler := self._longest_within(free)) is not None:
            count = min(self._left[filler], free // self._sizes[filler])
            counts[filler] = counts.get(filler, 0) + count
            self._remove(filler, count)
            free -= self._sizes[filler] * count
        return counts

    def _fair_share(self, room: int, deadline: int, supply: int) -> int:
        """How much of this room must go to beams with the deadline, for the rest to meet it."""
        if supply == NEVER:
            return 0
        due = sum(size for day, size in self._due.items() if day <= deadline)
        due += RESERVE_POURS * room
        return room * due // max(due, supply)

    def _longest_within(self, room: int) -> int | None:
        index = bisect_right(self._by_size, (room, 0))
        return -self._by_size[index - 1][1] if index else None

    def _remove(self, rank: int, count: int) -> None:
        size = self.lines[rank].size * count
        self._left[rank] -= count
        self._due[self.deadlines[rank]] -= size
        self.backlog -= size
        if not self._left[rank]:
            del self._by_rank[bisect_left(self._by_rank, rank)]
            del self._by_size[bisect_left(self._by_size, (self._sizes[rank], -rank))]
            self._repeats.clear()


def _precedence(line: Line) -> tuple[int, str, int]:
    """Among equal deadlines: heavy orders first, each kept together, long beams first."""
    return (-line.order.weight, line.order.id, -line.size) if line.order else (0, "", -line.size)


def _queue(work: Workload, section: Section, deadlines: Deadlines) -> Queue:
    lines = sorted(work.lines[section], key=_precedence)
    entries = ((line, line.release_day, line.deadline(deadlines)) for line in lines)
    return Queue(entries, work.units[section])


def dispatch(work: Workload, deadlines: Deadlines, clock: Clock) -> list[Pour]:
    """Pour every free form, day after day, until no beam is left. Loss limits are ignored."""
    calendar = Calendar(work)
    queues = {section: _queue(work, section, deadlines) for section in work.lines}
    # A form that takes few sections chooses first, as the others have more to fall back on.
    choices = [(form, [q for q in queues.items() if form.accepts(q[0].id)]) for form in work.forms]
    choices = sorted((choice for choice in choices if choice[1]), key=lambda c: len(c[1]))
    pours = []
    for day in calendar.open_days(1):
        if not any(queues.values()):
            break
        for queue in queues.values():
            queue.admit(day)
            queue.lookahead = HURRIED_LOOKAHEAD if clock.expired else LOOKAHEAD
        for form, accepted in choices if any(queue.backlog for queue in queues.values()) else ():
            heads = [
                (queue.deadlines[head] - section.cure_days, index, head)
                for index, (section, queue) in enumerate(accepted)
                if calendar.is_free(form, day, section)
                and (head := queue.head(form.capacity_mm + section.gap_mm)) is not None
            ]
            if heads:
                _, index, head = min(heads)
                section, queue = accepted[index]
                supply = partial(_guess_supply, day + section.cure_days - 1)
                beams = queue.take(form.capacity_mm + section.gap_mm, head, supply)
                calendar.take(form, day, section)
                pours.append(Pour(form.id, day, beams))
    return pours


def _guess_supply(ready_day: int, deadline: int) -> int:
    """Which forms the section will get is not yet known: none to spare if it presses, else many."""
    return 0 if deadline <= ready_day + PRESSING_DAYS else NEVER


def fill_slots(
    work: Workload, slots: Sequence[Slot], deadlines: Deadlines, clock: Clock
) -> list[Pour]:
    """Fill the slots of one section. Beams may be left over, or be late."""
    # Short forms are the hardest to fill, so each day they get the widest choice.
    slots = sorted(slots, key=lambda slot: (slot.day, slot.form.capacity_mm))
    queue = _queue(work, slots[0].section, deadlines)
    ready_days = [slot.ready_day for slot in slots]
    room_before = [0, *accumulate(slot.room for slot in slots)]

    def supply(index: int, deadline: int) -> int:
        return room_before[bisect_right(ready_days, deadline)] - room_before[index]

    pours = []
    for index, slot in enumerate(slots):
        clock.check()
        queue.admit(slot.day)
        if (head := queue.head(slot.room)) is not None:
            beams = queue.take(slot.room, head, partial(supply, index))
            pours.append(Pour(slot.form.id, slot.day, beams))
    return pours
