"""Two ways to fill one form: as full as possible, or as valuable as possible."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Layout = tuple[tuple[int, int], ...]  # item and count


def _bundles(count: int) -> Iterator[int]:
    """1, 2, 4, ... and a remainder: some of these add up to any number up to `count`."""
    bundle = 1
    while count > 0:
        yield min(bundle, count)
        count -= bundle
        bundle *= 2


class SubsetSum:
    """The totals that the beams offered so far can add up to, as the bits of one integer."""

    def __init__(self, room: int) -> None:
        self.room = room
        self.totals = 1
        self._mask = (2 << room) - 1
        self._offers: list[tuple[int, int]] = []

    @property
    def best(self) -> int:
        return self.totals.bit_length() - 1

    def best_within(self, room: int) -> int:
        return (self.totals & (2 << room) - 1).bit_length() - 1

    def offer(self, size: int, count: int) -> bool:
        """Return whether the room can now be filled exactly."""
        totals = self.totals
        self._offers.append((size, totals))
        for bundle in _bundles(min(count, self.room // size)):
            totals |= totals << size * bundle
        self.totals = totals & self._mask
        return self.totals.bit_length() > self.room

    def insist_on(self, total: int) -> None:
        """The beams offered so far must give this total, or as near to it as they can."""
        total = max(0, min(total, self.best))
        self.totals = self.totals >> total << total

    def counts(self) -> list[int]:
        """How many of each offer make the best total, sparing the later offers."""
        total, counts = self.best, []
        for size, before in reversed(self._offers):
            count = 0
            while not before >> total & 1:
                total -= size
                count += 1
            counts.append(count)
        return counts[::-1]


def fullest(room: int, offers: Iterable[tuple[int, int]]) -> list[int]:
    """Counts for the first offers of (size, count), or for all if the room is never filled."""
    sums = SubsetSum(room)
    for size, count in offers:
        if sums.offer(size, count):
            break
    return sums.counts()


def table_rows(room: int, sizes: Sequence[int], counts: Sequence[int]) -> int:
    """The rows of a Knapsack's table."""
    return sum(min(n, room // size).bit_length() for size, n in zip(sizes, counts, strict=True))


class Knapsack:
    """The most valuable layouts for every room up to `room`, by dynamic programming."""

    def __init__(
        self, room: int, sizes: Sequence[int], counts: Sequence[int], prices: Sequence[float]
    ) -> None:
        self.bundles = [
            (item, bundle, sizes[item] * bundle, prices[item] * bundle)
            for item in sorted(range(len(sizes)), key=sizes.__getitem__)
            if prices[item] > 0 and counts[item]
            for bundle in _bundles(min(counts[item], room // sizes[item]))
        ]
        # table[k, r] is the most that the first k bundles are worth in room r.
        self.table: NDArray[np.float64] = np.empty((len(self.bundles) + 1, room + 1))
        self.table[0] = 0
        before = self.table[0]
        for row, (_, _, size, price) in zip(self.table[1:], self.bundles, strict=True):
            row[:size] = before[:size]
            np.maximum(before[size:], before[:-size] + price, out=row[size:])
            before = row

    def worth(self, room: int) -> float:
        return float(self.table[-1, room])

    def layouts(self, room: int, above: float, most: int) -> Iterator[Layout]:
        """Layouts worth more than `above`, best first: for each bundle, the best that it ends."""
        if self.worth(room) <= above or not self.bundles:
            return
        _, _, sizes, prices = map(np.array, zip(*self.bundles, strict=True))
        rows = np.flatnonzero(sizes <= room)
        worths = self.table[rows, room - sizes[rows]] + prices[rows]
        for index in np.argsort(-worths, kind="stable")[:most]:
            if worths[index] > above:
                yield self._trace(int(rows[index]), room)

    def _trace(self, row: int, room: int) -> Layout:
        counts: dict[int, int] = {}
        while row >= 0:
            item, bundle, size, _ = self.bundles[row]
            counts[item] = counts.get(item, 0) + bundle
            room -= size
            column = self.table[: row + 1, room]
            row = int(column.searchsorted(column[-1])) - 1  # the bundle that last raised it
        return tuple(sorted(counts.items()))
