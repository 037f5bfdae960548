"""The cutting-stock problem: its linear relaxation, by column generation."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import pywraplp

from ..clock import Clock
from ..or_tools import last_solution, new_glop
from .knapsack import Knapsack, Layout, table_rows

MAX_ITEMS = 400
MAX_CELLS = 20_000_000  # in one knapsack
LEFTOVER_COST = 10  # a beam in no bin costs this many times its share of one
LAYOUTS_PER_ROUND = 40
SMOOTHING = 0.8
TOLERANCE = 1e-6

Column = tuple[int, Layout]  # a bin and its layout


@dataclass(frozen=True)
class Bin:
    """Slots that are all the same to the beams."""

    room: int
    cost: int
    count: int
    barred: frozenset[int] = frozenset()  # items that are not released yet, or would be late


def is_affordable(
    sizes: Sequence[int], counts: Sequence[int], bins: Sequence[Bin], seconds: float
) -> bool:
    """Whether a dive is likely to end in time, by a rough count of its rounds of pricing."""
    room = max(bin.room for bin in bins)
    rows = table_rows(room, sizes, counts)
    stages = len({bin.barred for bin in bins})
    rounds = len(sizes) * math.sqrt(stages)
    one_round = stages * rows * (2e-6 + room * 1e-9) + len(sizes) * 1e-5
    return len(sizes) <= MAX_ITEMS and rows * room <= MAX_CELLS and rounds * one_round <= seconds


class CuttingStock:
    """Gilmore and Gomory's linear program: a row per item and per bin, a column per layout."""

    def __init__(
        self,
        sizes: Sequence[int],
        counts: Sequence[int],
        bins: Sequence[Bin],
        seeds: Iterable[Layout] = (),
    ) -> None:
        self.sizes, self.bins = sizes, bins
        self.wanted = np.array(counts)
        self.spare = [bin.count for bin in bins]
        self.prices = np.zeros(len(sizes))
        self.scale = max(bin.cost for bin in bins)
        self.by_length = np.array(sizes) * min(bin.cost / bin.room for bin in bins) / self.scale
        self.stages: dict[frozenset[int], list[int]] = {}
        for index, bin in enumerate(bins):
            self.stages.setdefault(bin.barred, []).append(index)

        self.lp = new_glop(1000 + 10 * (len(sizes) + len(bins)))
        self.item_rows = [self.lp.Constraint(count, math.inf) for count in counts]
        self.bin_rows = [self.lp.Constraint(-math.inf, bin.count) for bin in bins]
        self.leftovers = [self._variable(LEFTOVER_COST * price) for price in self.by_length]
        for row, leftover in zip(self.item_rows, self.leftovers, strict=True):
            row.SetCoefficient(leftover, 1)
        self.columns: dict[Column, pywraplp.Variable] = {}
        self.matrix = np.zeros((64, len(sizes)), dtype=np.int32)
        self.usable = np.ones(64, dtype=bool)
        for layout in seeds:
            self._seed(layout)

    def relax(self, clock: Clock) -> float | None:
        """The least cost of what is still wanted, in fractions of layouts. None if cut short."""
        self._drop_surplus_columns()
        centre = self.by_length
        floor = float(centre @ self.wanted)
        while not clock.expired and self.lp.Solve() == self.lp.OPTIMAL:
            cost = self.lp.Objective().Value()
            self.prices = np.array([row.dual_value() for row in self.item_rows]).clip(0)
            if cost <= floor + TOLERANCE:
                return cost * self.scale
            rents = [row.dual_value() for row in self.bin_rows]
            hurdles = [b.cost / self.scale - rent for b, rent in zip(self.bins, rents, strict=True)]
            # Raw duals swing wildly. Smoothed ones find the layouts that matter much sooner.
            centre = SMOOTHING * centre + (1 - SMOOTHING) * self.prices
            if not self._generate(centre, hurdles) and not self._generate(self.prices, hurdles):
                return cost * self.scale
        return None

    def solution(self) -> list[tuple[float, Column]]:
        """The columns in use, most used first."""
        values = np.array(last_solution(self.lp).variable_value)[len(self.leftovers) :]
        columns = list(self.columns)
        used = np.flatnonzero(values > TOLERANCE)
        return sorted(((float(values[i]), columns[i]) for i in used), reverse=True)

    def has_leftovers(self) -> bool:
        return any(leftover.solution_value() > TOLERANCE for leftover in self.leftovers)

    def times_possible(self, column: Column) -> int:
        bin, layout = column
        return min(self.spare[bin], *(int(self.wanted[item]) // n for item, n in layout))

    def commit(self, column: Column, times: int) -> None:
        """Use a column, or with negative `times` give it back."""
        bin, layout = column
        self.spare[bin] -= times
        self.bin_rows[bin].SetUb(self.spare[bin])
        for item, count in layout:
            self.wanted[item] -= count * times
            self.item_rows[item].SetLb(int(self.wanted[item]))

    def _drop_surplus_columns(self) -> None:
        """A layout with more of a beam than is still wanted would weaken the bound."""
        known = len(self.columns)
        usable = np.all(self.matrix[:known] <= self.wanted, axis=1)
        variables = list(self.columns.values())
        for index in np.flatnonzero(usable != self.usable[:known]):
            variables[index].SetUb(math.inf if usable[index] else 0)
        self.usable[:known] = usable

    def _generate(self, prices: np.ndarray, hurdles: list[float]) -> bool:
        """Add layouts that are good at these prices and pay at the true ones."""
        known = len(self.columns)
        guide, true = prices.tolist(), self.prices.tolist()
        most = max(2, LAYOUTS_PER_ROUND // len(self.bins))
        fresh = []
        for barred, members in self.stages.items():
            if not (members := [index for index in members if self.spare[index]]):
                continue
            counts = [0 if i in barred else n for i, n in enumerate(self.wanted.tolist())]
            room = max(self.bins[index].room for index in members)
            knapsack = Knapsack(room, self.sizes, counts, guide)
            for index in members:
                above = hurdles[index] + TOLERANCE / 10
                lenient = above if prices is self.prices else 0
                for layout in knapsack.layouts(self.bins[index].room, lenient, most):
                    if sum(true[item] * n for item, n in layout) > above:
                        fresh.append((index, layout))
        for column in fresh:
            self._add(column)
        return len(self.columns) > known

    def _seed(self, layout: Layout) -> None:
        size = sum(self.sizes[item] * n for item, n in layout)
        for barred, members in self.stages.items():
            fitting = [index for index in members if self.bins[index].room >= size]
            if fitting and barred.isdisjoint(item for item, _ in layout):
                self._add((min(fitting, key=lambda index: self.bins[index].cost), layout))

    def _add(self, column: Column) -> None:
        if column in self.columns:
            return
        bin, layout = column
        index = len(self.columns)
        if index == len(self.matrix):
            self.matrix = np.vstack([self.matrix, np.zeros_like(self.matrix)])
            self.usable = np.append(self.usable, np.ones_like(self.usable))
        variable = self.columns[column] = self._variable(self.bins[bin].cost / self.scale)
        self.bin_rows[bin].SetCoefficient(variable, 1)
        for item, count in layout:
            self.item_rows[item].SetCoefficient(variable, count)
            self.matrix[index, item] = count

    def _variable(self, cost: float) -> pywraplp.Variable:
        variable = self.lp.NumVar(0, math.inf, "")
        self.lp.Objective().SetCoefficient(variable, cost)
        return variable
