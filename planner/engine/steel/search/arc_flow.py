"""An exact model of cutting within a budget: Valério de Carvalho's arc flow.

A node is a place along a bar, and an arc is a piece that starts there. A path from the bar's start
is a layout. Prices show that most layouts waste more than the budget allows, so their arcs are
left out.
"""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...search.clock import Abandoned, Clock
from ...search.models.linear import LinearModel, Outcome, Sum, Terms, Values, Variable, added
from ...search.packing.cutting_stock import Column
from ...search.packing.diving import Packing
from .bar_mix import Prices
from .job import Job

MAX_CELLS = 5_000_000
MAX_ARCS = 40_000


class _Arc(NamedTuple):
    start: int
    item: int


class _End(NamedTuple):
    """A layout of this size goes into this bin."""

    size: int
    bin: int


class ArcFlow:
    """Holds every packing that costs no more than the budget."""

    def __init__(self, job: Job, prices: Prices, budget: int) -> None:
        self.job = job
        arcs, ends = _affordable_arcs(job, prices, budget)
        if len(arcs) + len(ends) > MAX_ARCS:
            raise Abandoned

        self.linear = LinearModel()
        self.arcs = {arc: self.linear.variable(most=job.counts[arc.item]) for arc in arcs}
        self.ends = {end: self.linear.variable(most=job.bins[end.bin].count) for end in ends}

        self._conserve_flow()
        self._cut_every_piece()
        self.cost = self._count_bins()
        self.linear.limit(self.cost, budget)

    def solve(self, clock: Clock) -> tuple[Packing | None, float]:
        """The best packing found, and a bound on those within the budget."""
        outcome: Outcome = self.linear.minimise(self.cost, clock)
        if outcome.values is None:
            return None, outcome.bound
        return self._packing(outcome.values), outcome.bound

    def _conserve_flow(self) -> None:
        flows: dict[int, Terms] = defaultdict(list)  # into each node, less out of it
        for arc, variable in self.arcs.items():
            flows[arc.start].append((variable, -1))
            flows[arc.start + self.job.sizes[arc.item]].append((variable, 1))
        for end, variable in self.ends.items():
            flows[end.size].append((variable, -1))

        for node, terms in flows.items():
            if node:
                self.linear.exactly(terms, 0)

    def _cut_every_piece(self) -> None:
        by_item: dict[int, list[Variable]] = defaultdict(list)
        for arc, variable in self.arcs.items():
            by_item[arc.item].append(variable)

        for item, count in enumerate(self.job.counts):
            self.linear.exactly(added(by_item[item]), count)

    def _count_bins(self) -> Sum:
        """A variable for each bin's total gives the solver something worth branching on."""
        by_bin: dict[int, list[Variable]] = defaultdict(list)
        for end, variable in self.ends.items():
            by_bin[end.bin].append(variable)

        cost = Sum()
        for bin, variables in by_bin.items():
            total = self.linear.variable(most=self.job.bins[bin].count)
            self.linear.exactly([*added(variables), (total, -1)], 0)
            cost.add(total, self.job.bins[bin].cost)
        return cost

    def _packing(self, values: Values) -> Packing:
        """Walk each unit of flow back from its end to the bar's start."""
        arriving: dict[int, Counter[int]] = defaultdict(Counter)  # by node, the items
        for arc, variable in self.arcs.items():
            arriving[arc.start + self.job.sizes[arc.item]][arc.item] = values[variable]

        packing: Packing = Counter()
        for end, variable in self.ends.items():
            for _ in range(values[variable]):
                layout: Counter[int] = Counter()
                node = end.size
                while node:
                    [(item, _flow)] = arriving[node].most_common(1)
                    arriving[node][item] -= 1
                    layout[item] += 1
                    node -= self.job.sizes[item]

                packing[Column(end.bin, tuple(sorted(layout.items())))] += 1
        return packing


def _affordable_arcs(job: Job, prices: Prices, budget: int) -> tuple[list[_Arc], list[_End]]:
    """The arcs and ends of the layouts, longest piece first, that the budget leaves room for."""
    room = job.longest_room
    pieces = []
    for item, size in enumerate(job.sizes):
        pieces += [item] * min(job.counts[item], room // size)
    if len(pieces) * room > MAX_CELLS:
        raise Abandoned

    # Entry [k, r] is the most that some of the first k pieces are worth if they end exactly at r.
    worth_before = np.full((len(pieces) + 1, room + 1), -math.inf)
    worth_before[:, 0] = 0
    for row, item in enumerate(pieces):
        size = job.sizes[item]
        with_piece = worth_before[row, :-size] + prices.item[item]
        worth_before[row + 1] = worth_before[row]
        np.maximum(worth_before[row, size:], with_piece, out=worth_before[row + 1, size:])

    ends = []
    needed: NDArray[np.float64] = np.full(room + 1, math.inf)  # the worth, on reaching each node
    for bin, least_worth in enumerate(_least_worths(job, prices, budget)):
        nodes = slice(job.bins[bin].room + 1)
        needed[nodes] = np.minimum(needed[nodes], least_worth)
        sizes = np.flatnonzero(worth_before[-1, nodes] >= least_worth)
        ends += [_End(int(size), bin) for size in sizes if size]

    arcs: set[_Arc] = set()
    for row, item in reversed(list(enumerate(pieces))):
        size = job.sizes[item]
        needed_at_start = needed[size:] - prices.item[item]
        starts = np.flatnonzero(worth_before[row, :-size] >= needed_at_start)
        arcs.update(_Arc(int(start), item) for start in starts)
        needed[:-size] = np.minimum(needed[:-size], needed_at_start)

    return sorted(arcs), ends


def _least_worths(job: Job, prices: Prices, budget: int) -> list[int]:
    """For each bin, what its layout must be worth in any packing within the budget.

    At the best rate of any bar, the budget buys only so much worth beyond that of the pieces.
    No single layout can fall short of its bin's worth at that rate by more.
    """
    rates = (Fraction(prices.bin[bin], job.bins[bin].cost) for bin in job.bar_bins)
    rate = max(rates, default=Fraction(0))
    to_spare = rate * budget - prices.left_for_bars(job)

    least_worths = []
    for bin, worth in zip(job.bins, prices.bin, strict=True):
        full_worth = rate * bin.cost if bin.cost else worth
        least_worths.append(math.ceil(full_worth - to_spare))
    return least_worths
