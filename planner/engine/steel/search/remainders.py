"""Among packings of equal new steel, prefer little scrap, a small rack and few patterns.

The pieces of two bars are pooled and shared out again, for as long as that pays.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import prod
from operator import mul
from typing import NamedTuple

from ...search.clock import Clock
from ...search.packing.cutting_stock import Column
from ...search.packing.diving import Packing
from ...search.packing.knapsack import fullest
from ...search.packing.layouts import Layout
from .job import Job

PATTERN_MM = 50  # one more way of cutting is as much trouble as this much scrap
RACK_SHARE = 0.5  # an offcut on the rack is as bad as scrapping this share of the shortest kept
MAX_SHARES = 100  # with more ways than this to share out two bars' pieces, only two are tried
MAX_PAIRS = 4000  # so that a long list does not wait for its last few millimetres

Pair = tuple[Column, Column]


class _Score(NamedTuple):
    """Lower is better."""

    new_mm: int
    trouble_mm: int
    spread: int  # free length that is gathered in few bars can become an offcut later


def tidy_remainders(job: Job, packing: Packing, clock: Clock) -> Packing:
    if clock.expired:
        return packing

    tidier = _Tidier(job, packing)
    tried: set[tuple[Pair, int]] = set()

    has_changed = True
    while has_changed:
        has_changed = False
        for pair in tidier.pairs():
            if clock.expired or len(tried) >= MAX_PAIRS:
                return tidier.packing

            times = tidier.times_available(pair)
            if times and (pair, times) not in tried:
                tried.add((pair, times))
                has_changed |= tidier.share_again(pair, times)

    return tidier.packing


class _Tidier:
    """An offcut that is still on the rack counts as a column with an empty layout."""

    def __init__(self, job: Job, packing: Packing) -> None:
        self.job = job
        self.rack_mm = int(RACK_SHARE * (job.steel.min_offcut_mm or 0))

        self.columns = packing.copy()
        for bin in job.offcut_bins:
            self.columns[Column(bin, ())] = job.bins[bin].count
        for column, times in packing.items():
            self.columns[Column(column.bin, ())] -= times
        self.columns = +self.columns

    @property
    def packing(self) -> Packing:
        return Counter({column: times for column, times in self.columns.items() if column.layout})

    def pairs(self) -> Iterator[Pair]:
        """The most troublesome first. Only a remainder or an offcut gives anything to gain."""
        columns = sorted(self.columns, key=lambda column: -self._score(column).trouble_mm)
        can_keep = self.job.steel.min_offcut_mm is not None

        for first, second in combinations_with_replacement(columns, 2):
            has_offcut = not (self.job.bins[first.bin].cost and self.job.bins[second.bin].cost)
            is_repeated = self.columns[first] > 1 or self.columns[second] > 1
            if (first.layout or second.layout) and (can_keep or has_offcut or is_repeated):
                yield first, second

    def times_available(self, pair: Pair) -> int:
        first, second = pair
        if first == second:
            return self.columns[first] // 2
        return min(self.columns[first], self.columns[second])

    def share_again(self, pair: Pair, times: int) -> bool:
        """Share out the pair's pieces in the best way, so many times. Return whether it changed."""
        self._add(pair, -times)
        best = min((pair, *self._shares(pair)), key=lambda share: self._pair_score(share, times))
        self._add(best, times)
        return best != pair

    def _add(self, pair: Pair, times: int) -> None:
        for column in pair:
            if column.layout or not self.job.bins[column.bin].cost:
                self.columns[column] += times
                if not self.columns[column]:
                    del self.columns[column]

    def _shares(self, pair: Pair) -> Iterator[Pair]:
        """The ways in which the two bins can hold the pieces of both."""
        job = self.job
        first, second = pair
        pooled = sorted((Counter(dict(first.layout)) + Counter(dict(second.layout))).items())
        sizes = [job.sizes[item] for item, _ in pooled]

        most = job.bins[first.bin].room
        least = job.size_of(tuple(pooled)) - job.bins[second.bin].room

        for counts in self._counts_for_first(pair, pooled):
            if least <= sum(map(mul, sizes, counts)) <= most:
                taken = _layout(pooled, counts)
                rest = _layout(pooled, _others(pooled, counts))
                yield Column(first.bin, taken), Column(second.bin, rest)

    def _counts_for_first(
        self, pair: Pair, pooled: list[tuple[int, int]]
    ) -> Iterator[Sequence[int]]:
        """Every choice of the pooled pieces or, if those are many, the two that fill one bin."""
        if prod(count + 1 for _, count in pooled) <= MAX_SHARES:
            yield from product(*(range(count + 1) for _, count in pooled))
            return

        offers = [(self.job.sizes[item], count) for item, count in pooled]
        for column in pair:
            counts = fullest(self.job.bins[column.bin].room, offers)
            counts += [0] * (len(pooled) - len(counts))
            yield counts if column is pair[0] else _others(pooled, counts)

    def _pair_score(self, pair: Pair, times: int) -> _Score:
        first, second = map(self._score, pair)
        new_patterns = {column for column in pair if column.layout and column not in self.columns}
        return _Score(
            new_mm=first.new_mm + second.new_mm,
            trouble_mm=(first.trouble_mm + second.trouble_mm) * times
            + PATTERN_MM * len(new_patterns),
            spread=first.spread + second.spread,
        )

    def _score(self, column: Column) -> _Score:
        cost = self.job.bins[column.bin].cost
        if not column.layout:
            return _Score(new_mm=0, trouble_mm=0 if cost else self.rack_mm, spread=0)

        remainder_mm = self.job.remainder_mm(column.bin, self.job.size_of(column.layout))
        is_kept = self.job.steel.is_worth_keeping(remainder_mm)
        return _Score(cost, self.rack_mm if is_kept else remainder_mm, spread=-(remainder_mm**2))


def _layout(pooled: list[tuple[int, int]], counts: Sequence[int]) -> Layout:
    return tuple((item, count) for (item, _), count in zip(pooled, counts, strict=True) if count)


def _others(pooled: list[tuple[int, int]], counts: Sequence[int]) -> list[int]:
    return [total - count for (_, total), count in zip(pooled, counts, strict=True)]
