"""The beams that wait for a form, and the choice of those that fill the next one."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..workload import NEVER, Beams, Line
from .knapsack import SubsetSum

LOOKAHEAD = 48  # lines that may share a form with the most urgent one
RESERVE_POURS = 2  # of room kept in hand for a deadline, as its last beams pack badly

# For a deadline, the room in this form and in all others that are still to be ready by then.
Supply = Callable[[int], int]
AMPLE = NEVER  # a supply that is enough for anything

Rank = int  # a line's place in the queue: 0 is the most urgent


class Entry(NamedTuple):
    line: Line
    first_day: int  # on which it joins the queue
    deadline: int


class _Fill(NamedTuple):
    counts: dict[Rank, int]
    beams: Beams


class BeamQueue:
    """The lines of one section, by deadline. Those with equal deadlines keep their order.

    Knapsacks count in multiples of `unit`, the common divisor of the sizes. With a `reach`, a form
    takes only lines whose deadline is at most so much later than the most urgent one.
    """

    def __init__(self, entries: Iterable[Entry], unit: int, reach: int | None = None) -> None:
        ranked = sorted(entries, key=lambda entry: entry.deadline)
        self.unit = unit
        self.reach = reach
        self.lookahead = LOOKAHEAD
        self.backlog = 0  # the size of the beams that have joined and are not yet taken

        # By rank.
        self.lines = [entry.line for entry in ranked]
        self.deadlines = [entry.deadline for entry in ranked]
        self._first_days = [entry.first_day for entry in ranked]
        self._sizes = [line.size // unit for line in self.lines]  # in units
        self._left = [line.quantity for line in self.lines]

        self._size_by_deadline: Counter[int] = Counter()  # still to be made
        for line, _, deadline in ranked:
            self._size_by_deadline[deadline] += line.size * line.quantity

        # The lines that have yet to join, with the next at the end.
        self._coming = sorted(range(len(ranked)), key=self._first_days.__getitem__)[::-1]
        # The lines that have joined, in two orders. Of equal sizes, the most urgent comes last.
        self._by_rank: list[Rank] = []
        self._by_size: list[tuple[int, int]] = []  # size and negated rank
        # By room, a fill that can be repeated until a line joins or leaves.
        self._repeats: dict[int, _Fill] = {}

    def __bool__(self) -> bool:
        """Whether any beam is left, whether or not it has joined."""
        return bool(self._by_rank or self._coming)

    def admit(self, day: int) -> None:
        """Let the lines join whose first day has come."""
        while self._coming and self._first_days[self._coming[-1]] <= day:
            self._join(self._coming.pop())

    def admit_early(self, deadline: int) -> None:
        """Let the lines with this deadline join now, whatever their first day."""
        for rank in range(
            bisect_left(self.deadlines, deadline), bisect_right(self.deadlines, deadline)
        ):
            self._coming.remove(rank)
            self._join(rank)

    def _join(self, rank: Rank) -> None:
        insort(self._by_rank, rank)
        insort(self._by_size, (self._sizes[rank], -rank))
        self.backlog += self.lines[rank].size * self._left[rank]
        self._repeats.clear()

    @property
    def next_deadline(self) -> int:
        """That of the most urgent line that has joined."""
        return self.deadlines[self._by_rank[0]]

    def size_left(self, deadline: int) -> int:
        return self._size_by_deadline[deadline]

    def head(self, room: int) -> Rank | None:
        """The line that a form with this room would start with. None if no beam fits."""
        room //= self.unit
        for rank in self._most_urgent(LOOKAHEAD):
            if self._sizes[rank] <= room:
                return rank
        return self._longest_within(room)

    def _most_urgent(self, most: int) -> list[Rank]:
        urgent = self._by_rank[:most]
        if self.reach is None or not urgent:
            return urgent
        return [rank for rank in urgent if self.deadlines[rank] <= self.next_deadline + self.reach]

    def head_that_fills(self, room: int) -> Rank | None:
        """The most urgent line with which a form can be filled as well as with any."""
        room //= self.unit
        urgent = self._by_rank[:LOOKAHEAD]

        sums = SubsetSum(room)
        for rank in urgent:
            sums.offer(self._sizes[rank], self._left[rank])

        for rank in urgent:
            rest = sums.best - self._sizes[rank]
            if rest >= 0 and sums.best_within(rest) == rest:
                return rank
        return self._longest_within(room)

    def take(self, room: int, head: Rank, supply: Supply, *, must_fill: bool = False) -> Beams:
        """Fill a form. Less urgent beams may improve the fill, as far as the supply allows.

        With `must_fill` they may do so whatever the supply.
        """
        repeat = self._repeats.get(room)
        if repeat and all(self._left[rank] >= count for rank, count in repeat.counts.items()):
            for rank, count in repeat.counts.items():
                self._remove(rank, count)
            return repeat.beams

        counts = self._fill(room, head, supply, must_fill)
        beams = tuple((self.lines[rank].id, count) for rank, count in counts.items())

        deadline = self.deadlines[head]
        if all(self._left[rank] and self.deadlines[rank] == deadline for rank in counts):
            self._repeats[room] = _Fill(counts, beams)
        return beams

    def _fill(self, room: int, head: Rank, supply: Supply, must_fill: bool) -> dict[Rank, int]:
        urgent = self._most_urgent(self.lookahead + 1)

        # One of the head goes in whatever it wastes, or an awkward length would wait for ever.
        counts = {head: 1}
        self._remove(head, 1)

        # The most urgent lines fill the rest as well as they can.
        urgent = [rank for rank in urgent if self._left[rank]][: self.lookahead]
        sums = self._sums_beside(head, urgent, room, supply)
        if must_fill and sums.best < sums.room:
            freely = self._sums_beside(head, urgent, room, supply=lambda deadline: AMPLE)
            sums = max(sums, freely, key=lambda each: each.best)

        for rank, count in zip(urgent, sums.counts(), strict=False):
            if count:
                counts[rank] = counts.get(rank, 0) + count
                self._remove(rank, count)

        # Any line at all may use what they leave.
        free = sums.room - sums.best
        while (filler := self._longest_within(free)) is not None:
            count = min(self._left[filler], free // self._sizes[filler])
            counts[filler] = counts.get(filler, 0) + count
            self._remove(filler, count)
            free -= self._sizes[filler] * count

        return counts

    def _sums_beside(self, head: Rank, ranks: list[Rank], room: int, supply: Supply) -> SubsetSum:
        """Offer lines until the room is full. Each deadline gets its share before the next."""
        head_size = self._sizes[head]
        sums = SubsetSum(room // self.unit - head_size)

        deadline = self.deadlines[head]
        for rank in ranks:
            if self.deadlines[rank] > deadline:
                share = self._fair_share(room, deadline, supply(deadline))
                sums.insist_on(share // self.unit - head_size)
                deadline = self.deadlines[rank]

            if sums.offer(self._sizes[rank], self._left[rank]):
                break

        return sums

    def _fair_share(self, room: int, deadline: int, supply: int) -> int:
        """How much of this room must go to beams with the deadline, for the rest to meet it."""
        if supply == AMPLE:
            return 0

        due = sum(size for day, size in self._size_by_deadline.items() if day <= deadline)
        due += RESERVE_POURS * room
        return room * due // max(due, supply)

    def _longest_within(self, room: int) -> Rank | None:
        """The longest of all lines that fits. None with a reach, as it may be any order's."""
        fitting = bisect_right(self._by_size, (room, 0))
        if not fitting or self.reach is not None:
            return None

        _, negated_rank = self._by_size[fitting - 1]
        return -negated_rank

    def _remove(self, rank: Rank, count: int) -> None:
        size = self.lines[rank].size * count
        self._left[rank] -= count
        self._size_by_deadline[self.deadlines[rank]] -= size
        self.backlog -= size

        if not self._left[rank]:
            del self._by_rank[bisect_left(self._by_rank, rank)]
            del self._by_size[bisect_left(self._by_size, (self._sizes[rank], -rank))]
            self._repeats.clear()
