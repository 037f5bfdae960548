"""Prices for a section's beams, from which every bound on material follows.

Whatever the prices, no pour is worth more than its form's best layout. The pours of a plan must
therefore be numerous enough to be worth as much as the beams.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import gcd

from ...problem import Pour, Section
from ..clock import Clock
from ..packing.cutting_stock import Bin, CuttingStock, is_affordable
from ..packing.knapsack import Knapsack, SubsetSum
from ..workload import Line, Workload

RESOLUTION = 2**22  # the price of the longest form. Sums of such whole numbers are exact in floats
MAX_SIZES_SUMMED = 1000  # with more than this, any room can be taken as fillable


@dataclass(frozen=True)
class Prices:
    section: Section
    beam: Mapping[int, int]  # by size
    pour: Mapping[int, int]  # the most that a pour can be worth, by its form's capacity

    def worth(self, lines: Iterable[Line]) -> int:
        return sum(self.beam[line.size] * line.quantity for line in lines)

    def least_capacity(self, lines: Iterable[Line]) -> int:
        """A lower bound on the total capacity of the pours that hold these lines."""
        worth, step = self.worth(lines), gcd(*self.pour)
        steps = (-(-worth * c // (most * step)) for c, most in self.pour.items() if most)
        return step * min(steps, default=0)

    def rules_out(self, lines: Iterable[Line], pours: Mapping[int, int]) -> bool:
        """Whether so many pours of each capacity are provably too few."""
        return sum(self.pour[c] * n for c, n in pours.items()) < self.worth(lines)


def quantities(work: Workload, section: Section) -> Counter[int]:
    """The section's beams by size, longest first."""
    counts: Counter[int] = Counter()
    for line in work.lines[section]:
        counts[line.size] += line.quantity
    return counts


def _rooms(work: Workload, section: Section) -> dict[int, int]:
    """By capacity, in the section's units."""
    capacities = (form.capacity_mm for form in work.forms_for[section])
    return {c: (c + section.gap_mm) // work.units[section] for c in capacities}


def by_length(work: Workload, section: Section) -> Prices:
    """A beam is worth its size."""
    counts, unit, rooms = quantities(work, section), work.units[section], _rooms(work, section)
    if len(counts) <= MAX_SIZES_SUMMED:
        sums = SubsetSum(max(rooms.values()))
        for size, count in counts.items():
            sums.offer(size // unit, count)
        rooms = {capacity: sums.best_within(room) for capacity, room in rooms.items()}
    return Prices(section, {size: size for size in counts}, {c: r * unit for c, r in rooms.items()})


def by_layouts(
    work: Workload,
    section: Section,
    examples: Iterable[Pour],
    clock: Clock,
    pours: Mapping[int, int] | None = None,
) -> Prices | None:
    """The duals of the cutting-stock relaxation, which charge for lengths that combine badly.

    With a number of `pours` of each capacity, the prices show it if those are too few.
    """
    by_size, unit, rooms = quantities(work, section), work.units[section], _rooms(work, section)
    sizes, counts = [size // unit for size in by_size], list(by_size.values())
    supply = dict.fromkeys(rooms, by_size.total()) if pours is None else pours
    bins = [Bin(room, capacity, supply.get(capacity, 0)) for capacity, room in rooms.items()]
    if not is_affordable(sizes, counts, bins, clock.left):
        return None
    item = {size: index for index, size in enumerate(by_size)}
    seeds = work.layouts_of(examples, lambda line: item[line.size])
    stock = CuttingStock(sizes, counts, bins, seeds)
    if stock.relax(clock) is None:
        return None
    rates = stock.prices / sizes
    if rates.max() - rates.min() <= 1e-4 * rates.max():
        return None  # prices by length, with rounding errors that would only trouble the LPs
    prices = [int(price * RESOLUTION) for price in stock.prices]
    knapsack = Knapsack(max(rooms.values()), sizes, counts, prices)
    most = {capacity: int(knapsack.worth(room)) for capacity, room in rooms.items()}
    return Prices(section, dict(zip(by_size, prices, strict=True)), most)
