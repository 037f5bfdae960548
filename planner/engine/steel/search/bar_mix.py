"""How many bars of each length could be enough.

Whatever prices the pieces are given, no bar is worth more than its best layout. So the bars and
offcuts of any answer are together worth at least as much as the pieces. Each set of prices thus
rules out some mixes of bars, and the cheapest mix that none rules out is a bound on new steel.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...search.clock import Clock
from ...search.models.linear import LinearModel, Sum, divide_up
from ...search.packing.knapsack import Knapsack
from .job import Job

RESOLUTION = 2**28  # the highest price. Sums of such whole numbers are exact in floats

Mix = list[int]  # how many of each bin: all the offcuts, and some bars


@dataclass(frozen=True)
class Prices:
    item: Sequence[int]
    bin: Sequence[int]  # the most that each can be worth

    @classmethod
    def by_length(cls, job: Job) -> "Prices":
        return cls(job.sizes, [bin.room for bin in job.bins])

    @classmethod
    def from_duals(cls, job: Job, duals: Sequence[float]) -> "Prices":
        """The duals only suggest prices. What a bin is worth at them is worked out exactly."""
        highest = max(duals) or 1
        prices = [int(dual / highest * RESOLUTION) for dual in duals]

        knapsack = Knapsack(job.longest_room, job.sizes, job.counts, prices)
        return cls(prices, [int(knapsack.worth(bin.room)) for bin in job.bins])

    def left_for_bars(self, job: Job) -> int:
        """What the pieces are worth, less all that the offcuts could take."""
        pieces = sum(price * count for price, count in zip(self.item, job.counts, strict=True))
        offcuts = sum(self.bin[bin] * job.bins[bin].count for bin in job.offcut_bins)
        return pieces - offcuts

    def rules_out(self, job: Job, mix: Mix) -> bool:
        return sum(self.bin[bin] * mix[bin] for bin in job.bar_bins) < self.left_for_bars(job)

    def least_cost(self, job: Job) -> float:
        """At best, all that is left lies in the bars that hold the most for their length."""
        worth = self.left_for_bars(job)
        if worth <= 0:
            return 0

        step = _step(job)
        steps = [
            divide_up(worth * job.bins[bin].cost, self.bin[bin] * step)
            for bin in job.bar_bins
            if self.bin[bin]
        ]
        return step * min(steps) if steps else math.inf


def least_cost(job: Job, all_prices: Sequence[Prices], costs: range, clock: Clock) -> float:
    """A bound on the mixes with one of these costs that no prices rule out."""
    model, _, cost = _model(job, all_prices, costs)
    return model.minimise(cost, _on_one_core(clock)).bound * _step(job)


def nearest_mix(
    job: Job, all_prices: Sequence[Prices], cost: int, near: Sequence[float], clock: Clock
) -> Mix | None:
    """A mix of this cost that no prices rule out, as near as can be to some fractions."""
    model, bars, _ = _model(job, all_prices, range(cost, cost + 1))

    distance = Sum()
    for bin, count in bars.items():
        tenths = round(10 * near[bin])
        apart = model.variable(most=10 * job.bins[bin].count + tenths)
        model.at_least([(apart, 1), (count, -10)], -tenths)
        model.at_least([(apart, 1), (count, 10)], tenths)
        distance.add(apart)

    values = model.minimise(distance, _on_one_core(clock)).values
    if values is None:
        return None

    mix = [bin.count for bin in job.bins]
    for bin, count in bars.items():
        mix[bin] = values[count]
    return mix


def _model(
    job: Job, all_prices: Sequence[Prices], costs: range
) -> tuple[LinearModel, dict[int, int], Sum]:
    """A variable for each length of bar, and their cost in steps."""
    model = LinearModel()
    bars = {bin: model.variable(most=costs[-1] // job.bins[bin].cost) for bin in job.bar_bins}

    step = _step(job)
    cost = Sum(terms=[(count, job.bins[bin].cost // step) for bin, count in bars.items()])
    model.at_least(cost.terms, divide_up(costs[0], step))
    model.at_most(cost.terms, costs[-1] // step)

    for prices in all_prices:
        worth = [(count, prices.bin[bin]) for bin, count in bars.items()]
        model.at_least(worth, max(0, prices.left_for_bars(job)))

    return model, bars, cost


def _step(job: Job) -> int:
    """Every total of bars is a multiple of this length."""
    return math.gcd(*(bin.cost for bin in job.bins)) or 1


def _on_one_core(clock: Clock) -> Clock:
    """These models are solved sooner than a second thread starts."""
    return replace(clock, workers=1)
