"""The cutting-stock problem: its linear relaxation, by column generation.

It puts numbered items, each with a size and a count, into bins at the least cost.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from ..clock import Clock
from ..or_tools import last_solution, new_glop
from .knapsack import Knapsack, table_rows
from .layouts import Layout

MAX_ITEMS = 400
MAX_CELLS = 20_000_000  # in one knapsack
LEFTOVER_COST = 10  # a beam in no bin costs this many times its share of one
LAYOUTS_PER_ROUND = 40
SMOOTHING = 0.8
TOLERANCE = 1e-6

# About what the parts of one round of pricing take.
SECONDS_PER_ROW = 2e-6  # of a knapsack
SECONDS_PER_CELL = 1e-9
SECONDS_PER_ITEM = 1e-5  # in the linear program


@dataclass(frozen=True)
class Bin:
    """Slots that are all the same to the beams."""

    room: int
    cost: int
    count: int
    barred: frozenset[int] = frozenset()  # items that are not released yet, or would be late


class Column(NamedTuple):
    """One way to fill one bin."""

    bin: int
    layout: Layout


class Use(NamedTuple):
    """How often the relaxation uses a column."""

    times: float
    column: Column


def is_affordable(
    sizes: Sequence[int], counts: Sequence[int], bins: Sequence[Bin], seconds: float
) -> bool:
    """Whether a dive is likely to end in time, by a rough count of its rounds of pricing."""
    room = max(bin.room for bin in bins)
    rows = table_rows(room, sizes, counts)
    if len(sizes) > MAX_ITEMS or rows * room > MAX_CELLS:
        return False

    knapsacks = len({bin.barred for bin in bins})
    row_seconds = SECONDS_PER_ROW + room * SECONDS_PER_CELL
    round_seconds = knapsacks * rows * row_seconds + len(sizes) * SECONDS_PER_ITEM
    rounds = len(sizes) * math.sqrt(knapsacks)
    return rounds * round_seconds <= seconds


class CuttingStock:
    """Gilmore and Gomory's linear program: a row per item and per bin, a column per layout.

    Layouts are too many to list. So it starts with the `seeds`, and a knapsack finds those that
    would lower the cost at the current prices. Inside, costs are divided by `scale`.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        counts: Sequence[int],
        bins: Sequence[Bin],
        seeds: Iterable[Layout] = (),
        leftover_cost: int = LEFTOVER_COST,
    ) -> None:
        self.sizes = sizes
        self.bins = bins
        self.wanted = np.array(counts)  # by item, less what is committed
        self.spare = [bin.count for bin in bins]  # likewise by bin
        self.prices = np.zeros(len(sizes))  # the items' duals in the last solution
        self.scale = max(bin.cost for bin in bins) or 1

        cheapest_rate = min(bin.cost / bin.room for bin in bins)
        self._prices_by_length = np.array(sizes) * cheapest_rate / self.scale

        # Bins that bar the same items share a knapsack.
        self._bins_by_barred: dict[frozenset[int], list[int]] = {}
        for index, bin in enumerate(bins):
            self._bins_by_barred.setdefault(bin.barred, []).append(index)

        self._lp = new_glop(rows=len(sizes) + len(bins))
        self._item_rows = [self._lp.Constraint(count, math.inf) for count in counts]
        self._bin_rows = [self._lp.Constraint(-math.inf, bin.count) for bin in bins]
        self._leftovers = self._add_leftovers(leftover_cost)

        # The arrays have a line for each column, and grow by doubling.
        self._columns: dict[Column, pywraplp.Variable] = {}
        self._column_counts = np.zeros((64, len(sizes)), dtype=np.int32)
        self._is_usable = np.ones(64, dtype=bool)
        for layout in seeds:
            self._add_seed(layout)

    def relax(self, clock: Clock) -> float | None:
        """The least cost of what is still wanted, in fractions of layouts. None if cut short."""
        self._drop_surplus_columns()
        smoothed = self._prices_by_length
        cost_without_waste = float(smoothed @ self.wanted)

        while not clock.expired and self._lp.Solve() == self._lp.OPTIMAL:
            cost = self._lp.Objective().Value()
            self.prices = np.array([row.dual_value() for row in self._item_rows]).clip(0)
            if cost <= cost_without_waste + TOLERANCE:
                return cost * self.scale

            # Raw duals swing wildly. Smoothed ones find the layouts that matter much sooner.
            smoothed = SMOOTHING * smoothed + (1 - SMOOTHING) * self.prices
            hurdles = self._hurdles()
            if self._add_paying_columns(hurdles, guide=smoothed):
                continue
            if not self._add_paying_columns(hurdles):
                return cost * self.scale

        return None

    def solution(self) -> list[Use]:
        """The columns in use, most used first."""
        values = np.array(last_solution(self._lp).variable_value)[len(self._leftovers) :]
        columns = list(self._columns)

        used = np.flatnonzero(values > TOLERANCE)
        return sorted((Use(float(values[index]), columns[index]) for index in used), reverse=True)

    def has_leftovers(self) -> bool:
        return any(leftover.solution_value() > TOLERANCE for leftover in self._leftovers)

    def times_possible(self, column: Column) -> int:
        """How often the column can still be committed."""
        by_items = (int(self.wanted[item]) // count for item, count in column.layout)
        return min(self.spare[column.bin], *by_items)

    def commit(self, column: Column, times: int) -> None:
        """Use a column, or with negative `times` give it back."""
        self._set_spare(column.bin, self.spare[column.bin] - times)

        for item, count in column.layout:
            self.wanted[item] -= count * times
            self._item_rows[item].SetLb(int(self.wanted[item]))

    def start_again(self, counts: Sequence[int], bin_counts: Sequence[int]) -> None:
        """Want these items again, with so many bins. The layouts found so far stay."""
        for item, count in enumerate(counts):
            self.wanted[item] = count
            self._item_rows[item].SetLb(count)

        for bin, count in enumerate(bin_counts):
            self._set_spare(bin, count)

    def _set_spare(self, bin: int, count: int) -> None:
        self.spare[bin] = count
        self._bin_rows[bin].SetUb(count)

    def _drop_surplus_columns(self) -> None:
        """A layout with more of a beam than is still wanted would weaken the bound."""
        known = len(self._columns)
        is_usable = np.all(self._column_counts[:known] <= self.wanted, axis=1)

        variables = list(self._columns.values())
        for index in np.flatnonzero(is_usable != self._is_usable[:known]):
            variables[index].SetUb(math.inf if is_usable[index] else 0)
        self._is_usable[:known] = is_usable

    def _hurdles(self) -> list[float]:
        """For each bin, what a layout must be worth to pay: more where such bins are scarce."""
        return [
            bin.cost / self.scale - row.dual_value() + TOLERANCE / 10
            for bin, row in zip(self.bins, self._bin_rows, strict=True)
        ]

    def _add_paying_columns(self, hurdles: list[float], guide: np.ndarray | None = None) -> bool:
        """Add layouts that are worth more than their bin's hurdle. Return whether any is new.

        With a guide, the layouts that are best at its prices are the ones to be tried.
        """
        known = len(self._columns)
        prices = self.prices.tolist()
        search_prices = prices if guide is None else guide.tolist()
        most = max(2, LAYOUTS_PER_ROUND // len(self.bins))

        for barred, all_bins in self._bins_by_barred.items():
            bins = [index for index in all_bins if self.spare[index]]
            if not bins:
                continue

            knapsack = self._knapsack(bins, barred, search_prices)
            for index in bins:
                hurdle = hurdles[index]
                above = hurdle if guide is None else 0
                for layout in knapsack.layouts(self.bins[index].room, above, most):
                    if sum(prices[item] * count for item, count in layout) > hurdle:
                        self._add_column(Column(index, layout))

        return len(self._columns) > known

    def _knapsack(self, bins: list[int], barred: frozenset[int], prices: list[float]) -> Knapsack:
        counts = self.wanted.tolist()
        for item in barred:
            counts[item] = 0

        room = max(self.bins[index].room for index in bins)
        return Knapsack(room, self.sizes, counts, prices)

    def _add_leftovers(self, leftover_cost: int) -> list[pywraplp.Variable]:
        """Let beams stay in no bin at a high cost, so that there is always a solution."""
        rate = min((bin.cost / bin.room for bin in self.bins if bin.cost), default=1) / self.scale

        leftovers = []
        for row, size in zip(self._item_rows, self.sizes, strict=True):
            leftover = self._add_variable(leftover_cost * size * rate)
            row.SetCoefficient(leftover, 1)
            leftovers.append(leftover)
        return leftovers

    def _add_seed(self, layout: Layout) -> None:
        """Add the layout in the cheapest bin that takes it, of each group that does not bar it."""
        size = sum(self.sizes[item] * count for item, count in layout)

        for barred, bins in self._bins_by_barred.items():
            fitting = [index for index in bins if self.bins[index].room >= size]
            if fitting and barred.isdisjoint(item for item, _ in layout):
                cheapest = min(fitting, key=lambda index: self.bins[index].cost)
                self._add_column(Column(cheapest, layout))

    def _add_column(self, column: Column) -> None:
        if column in self._columns:
            return

        index = len(self._columns)
        if index == len(self._column_counts):
            more_lines = np.zeros_like(self._column_counts)
            self._column_counts = np.vstack([self._column_counts, more_lines])
            self._is_usable = np.append(self._is_usable, np.ones_like(self._is_usable))

        variable = self._add_variable(self.bins[column.bin].cost / self.scale)
        self._columns[column] = variable
        self._bin_rows[column.bin].SetCoefficient(variable, 1)
        for item, count in column.layout:
            self._item_rows[item].SetCoefficient(variable, count)
            self._column_counts[index, item] = count

    def _add_variable(self, cost: float) -> pywraplp.Variable:
        variable = self._lp.NumVar(0, math.inf, "")
        self._lp.Objective().SetCoefficient(variable, cost)
        return variable
