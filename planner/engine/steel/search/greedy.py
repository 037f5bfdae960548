"""Quick packings, for a list of any size. Pieces that find no bin are left out."""

from bisect import bisect_left
from collections import Counter

from ...search.clock import Clock
from ...search.packing.cutting_stock import Column
from ...search.packing.diving import Packing
from ...search.packing.knapsack import SubsetSum
from ...search.packing.layouts import Layout
from .job import Job


class _Pile:
    """The items that are still to be packed."""

    def __init__(self, job: Job) -> None:
        self.sizes = job.sizes
        self.wanted = list(job.counts)
        self.items = list(
            reversed(range(len(job.sizes)))
        )  # shortest first, so as to pop the longest

    def longest_first(self, room: int) -> Layout:
        """Fill the room with the longest pieces that still fit."""
        layout = []
        stop = len(self.items)
        while stop := bisect_left(self.items, room + 1, hi=stop, key=self.sizes.__getitem__):
            stop -= 1
            item = self.items[stop]
            count = min(self.wanted[item], room // self.sizes[item])
            layout.append((item, count))
            room -= count * self.sizes[item]

        return tuple(layout)

    def fullest(self, room: int) -> Layout:
        """Fill the room as far as can be, around the longest piece that fits."""
        stop = bisect_left(self.items, room + 1, key=self.sizes.__getitem__)
        if not stop:
            return ()

        longest = self.items[stop - 1]
        sums = SubsetSum(room - self.sizes[longest])
        offered = []
        for index in reversed(range(stop)):
            item = self.items[index]
            offered.append(item)
            if sums.offer(self.sizes[item], self.wanted[item] - (item == longest)):
                break

        counts = sums.counts()
        counts[0] += 1
        return tuple((item, count) for item, count in zip(offered, counts, strict=True) if count)

    def take(self, layout: Layout, most_times: int) -> int:
        """Take the layout as often as it can be, and return how often that is."""
        times = min(most_times, *(self.wanted[item] // count for item, count in layout))
        for item, count in layout:
            self.wanted[item] -= count * times
            if not self.wanted[item]:
                del self.items[
                    bisect_left(self.items, self.sizes[item], key=self.sizes.__getitem__)
                ]

        return times


def pack_greedily(job: Job, clock: Clock | None = None) -> Packing:
    """Fill the offcuts from the shortest, then bars. With a clock, as fully as its time allows."""
    pile = _Pile(job)
    packing: Packing = Counter()

    def fill(bin: int) -> Layout:
        if clock and not clock.expired:
            return pile.fullest(job.bins[bin].room)
        return pile.longest_first(job.bins[bin].room)

    for bin in job.offcut_bins:
        spare = job.bins[bin].count
        while spare and (layout := fill(bin)):
            times = pile.take(layout, spare)
            packing[Column(bin, layout)] += times
            spare -= times

    while job.bar_bins and (layout := fill(job.bar_bins[-1])):
        size = job.size_of(layout)
        shortest = next(bin for bin in job.bar_bins if job.bins[bin].room >= size)
        packing[Column(shortest, layout)] += pile.take(layout, job.bins[shortest].count)

    return packing
