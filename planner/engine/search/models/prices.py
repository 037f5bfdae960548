"""Prices for a section's beams, from which every bound on material follows.

Whatever the prices, no pour is worth more than its form's best layout. A plan must therefore have
enough pours to be worth as much as the beams. Better prices only make that bound tighter.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import gcd

from ...problem import Pour, Section
from ..clock import Clock
from ..packing.cutting_stock import Bin, CuttingStock, is_affordable
from ..packing.knapsack import Knapsack, SubsetSum
from ..packing.layouts import layouts_of
from ..workload import Line, Workload
from .linear import divide_up

RESOLUTION = 2**22  # the price of the longest form. Sums of such whole numbers are exact in floats
MAX_SIZES_SUMMED = 1000  # with more than this, any room can be taken as fillable
MAX_STEPS = 5000  # of total capacity, up to which every mix of forms is tried
MAX_CAPACITIES = 8  # likewise
SAME_RATE = 1e-4  # prices for a millimetre that differ by less than this share are the same


@dataclass(frozen=True)
class Prices:
    section: Section
    beam: Mapping[int, int]  # by size
    pour: Mapping[int, int]  # the most that a pour can be worth, by its form's capacity

    def worth(self, lines: Iterable[Line]) -> int:
        return sum(self.beam[line.size] * line.quantity for line in lines)

    def least_capacity(self, lines: Iterable[Line]) -> int:
        """A lower bound on the total capacity of the pours that hold these lines.

        At best, all their worth lies in the forms that hold the most for their length. And any
        total is a multiple of the capacities' common divisor, so the bound is rounded up to one.
        """
        worth = self.worth(lines)
        step = gcd(*self.pour)

        steps_needed = [
            divide_up(worth * capacity, pour_worth * step)
            for capacity, pour_worth in self.pour.items()
            if pour_worth
        ]
        steps = min(steps_needed, default=0)
        if 0 < steps <= MAX_STEPS and 1 < len(self.pour) <= MAX_CAPACITIES:
            steps = self._steps_in_whole_forms(worth, steps, step)
        return step * steps

    def _steps_in_whole_forms(self, worth: int, least_steps: int, step: int) -> int:
        """With few pours it matters that each takes a whole form. A knapsack finds the best mix."""
        sizes = [capacity // step for capacity in self.pour]
        most_steps = least_steps + max(sizes)
        counts = [most_steps // size for size in sizes]
        return Knapsack(most_steps, sizes, counts, list(self.pour.values())).least_room_for(worth)

    def rules_out(self, lines: Iterable[Line], pours: Mapping[int, int]) -> bool:
        """Whether so many pours of each capacity are provably too few for these lines."""
        supply = sum(self.pour[capacity] * count for capacity, count in pours.items())
        return supply < self.worth(lines)


def prices_by_length(work: Workload, section: Section) -> Prices:
    """A beam is worth its size, and a pour as much of its room as the sizes can fill."""
    counts = work.counts_by_size(section)
    unit = work.units[section]
    rooms = _rooms(work, section)

    if len(counts) <= MAX_SIZES_SUMMED:
        sums = SubsetSum(max(rooms.values()))
        for size, count in counts.items():
            sums.offer(size // unit, count)
        rooms = {capacity: sums.best_within(room) for capacity, room in rooms.items()}

    return Prices(
        section,
        beam={size: size for size in counts},
        pour={capacity: room * unit for capacity, room in rooms.items()},
    )


def prices_by_layouts(
    work: Workload,
    section: Section,
    examples: Iterable[Pour],
    clock: Clock,
    pours: Mapping[int, int] | None = None,
) -> Prices | None:
    """The duals of the cutting-stock relaxation, which charge for lengths that combine badly.

    With a number of `pours` of each capacity, the prices show it if those are too few.
    None if they would take too long, or would say no more than prices by length.
    """
    by_size = work.counts_by_size(section)
    sizes = [size // work.units[section] for size in by_size]
    counts = list(by_size.values())

    rooms = _rooms(work, section)
    if pours is None:
        pours = dict.fromkeys(rooms, by_size.total())  # never too few: one for every beam
    bins = [
        Bin(room, cost=capacity, count=pours.get(capacity, 0)) for capacity, room in rooms.items()
    ]
    if not is_affordable(sizes, counts, bins, clock.left):
        return None

    item_of_size = {size: item for item, size in enumerate(by_size)}
    seeds = layouts_of(work, examples, lambda line: item_of_size[line.size])
    cutting = CuttingStock(sizes, counts, bins, seeds)
    if cutting.relax(clock) is None:
        return None

    rates = cutting.prices / sizes
    if rates.max() - rates.min() <= SAME_RATE * rates.max():
        return None  # prices by length, with rounding errors that would only trouble the LPs

    # The duals only suggest prices. What a pour is worth at them is worked out again, exactly.
    whole_prices = [int(price * RESOLUTION) for price in cutting.prices]
    knapsack = Knapsack(max(rooms.values()), sizes, counts, whole_prices)
    return Prices(
        section,
        beam=dict(zip(by_size, whole_prices, strict=True)),
        pour={capacity: int(knapsack.worth(room)) for capacity, room in rooms.items()},
    )


def _rooms(work: Workload, section: Section) -> dict[int, int]:
    """The room of each capacity of form, in the section's units."""
    unit = work.units[section]
    capacities = (form.capacity_mm for form in work.forms_for[section])
    return {capacity: (capacity + section.gap_mm) // unit for capacity in capacities}
