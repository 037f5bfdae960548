"""Two ways to fill one form: as full as possible, or as valuable as possible."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .layouts import Layout


def _bundles(count: int) -> Iterator[int]:
    """1, 2, 4, ... and a remainder: some of these add up to any number up to `count`."""
    bundle = 1
    while count > 0:
        yield min(bundle, count)
        count -= bundle
        bundle *= 2


def _bits_up_to(total: int) -> int:
    return (2 << total) - 1


class SubsetSum:
    """The totals that the beams offered so far can add up to.

    They are the bits of one integer: bit t is set if some of the beams add up to t. To add a beam
    to every total is then a single shift.
    """

    def __init__(self, room: int) -> None:
        self.room = room
        self.totals = 1
        self._within_room = _bits_up_to(room)
        self._offers: list[tuple[int, int]] = []  # each size, and the totals before it came

    @property
    def best(self) -> int:
        return self.totals.bit_length() - 1

    def best_within(self, room: int) -> int:
        return (self.totals & _bits_up_to(room)).bit_length() - 1

    def offer(self, size: int, count: int) -> bool:
        """Add beams to choose from. Return whether the room can now be filled exactly."""
        totals = self.totals
        self._offers.append((size, totals))

        for bundle in _bundles(min(count, self.room // size)):
            totals |= totals << (size * bundle)

        self.totals = totals & self._within_room
        return self.totals.bit_length() > self.room

    def insist_on(self, total: int) -> None:
        """The beams offered so far must give at least this total, or as near to it as they can."""
        total = max(0, min(total, self.best))
        self.totals = (self.totals >> total) << total

    def counts(self) -> list[int]:
        """How many of each offer make the best total, sparing the later offers."""
        total = self.best
        counts = []
        for size, totals_before in reversed(self._offers):
            count = 0
            while not (totals_before >> total) & 1:
                total -= size
                count += 1
            counts.append(count)

        counts.reverse()
        return counts


def fullest(room: int, offers: Iterable[tuple[int, int]]) -> list[int]:
    """How many of each offer of (size, count) fill the room best.

    Once the room is filled exactly no more offers are read, so the list may be shorter than they.
    """
    sums = SubsetSum(room)
    for size, count in offers:
        if sums.offer(size, count):
            break
    return sums.counts()


def table_rows(room: int, sizes: Sequence[int], counts: Sequence[int]) -> int:
    """How many rows a Knapsack's table would have."""
    fitting = (min(count, room // size) for size, count in zip(sizes, counts, strict=True))
    return sum(count.bit_length() for count in fitting)


class Knapsack:
    """The most valuable layouts for every room up to `room`, by dynamic programming.

    Each item's beams are split into bundles, which are taken whole or not at all.
    """

    def __init__(
        self, room: int, sizes: Sequence[int], counts: Sequence[int], prices: Sequence[float]
    ) -> None:
        # One entry in each list for every bundle, short items first.
        self._items: list[int] = []
        self._counts: list[int] = []
        self._sizes: list[int] = []
        self._prices: list[float] = []

        for item in sorted(range(len(sizes)), key=sizes.__getitem__):
            if prices[item] > 0 and counts[item]:
                for count in _bundles(min(counts[item], room // sizes[item])):
                    self._items.append(item)
                    self._counts.append(count)
                    self._sizes.append(sizes[item] * count)
                    self._prices.append(prices[item] * count)

        self._table = self._tabulate(room)

    def _tabulate(self, room: int) -> NDArray[np.float64]:
        """Entry [k, r] is the most that the first k bundles are worth in room r."""
        table = np.empty((len(self._sizes) + 1, room + 1))
        table[0] = 0

        before = table[0]
        for row, size, price in zip(table[1:], self._sizes, self._prices, strict=True):
            row[:size] = before[:size]
            np.maximum(before[size:], before[:-size] + price, out=row[size:])
            before = row
        return table

    def worth(self, room: int) -> float:
        """The most that any layout in this room is worth."""
        return float(self._table[-1, room])

    def least_room_for(self, worth: float) -> int:
        """The least room in which a layout is worth so much. Past the largest, if none is."""
        return int(self._table[-1].searchsorted(worth))

    def layouts(self, room: int, above: float, most: int) -> Iterator[Layout]:
        """Up to `most` layouts worth more than `above`, best first.

        For variety, each bundle gives one: the best layout in which it is the last bundle.
        """
        if self.worth(room) <= above or not self._sizes:
            return

        sizes = np.array(self._sizes)
        prices = np.array(self._prices)
        bundles = np.flatnonzero(sizes <= room)
        worths = self._table[bundles, room - sizes[bundles]] + prices[bundles]

        for index in np.argsort(-worths, kind="stable")[:most]:
            if worths[index] > above:
                yield self._layout_ending_in(int(bundles[index]), room)

    def _layout_ending_in(self, bundle: int, room: int) -> Layout:
        counts: dict[int, int] = {}
        while bundle >= 0:
            item = self._items[bundle]
            counts[item] = counts.get(item, 0) + self._counts[bundle]
            room -= self._sizes[bundle]

            # Next comes the bundle that last raised the worth of the room that is left.
            worths = self._table[: bundle + 1, room]
            bundle = int(worths.searchsorted(worths[-1])) - 1

        return tuple(sorted(counts.items()))
