"""Whole layouts from the cutting-stock relaxation: fix a few, solve again, and go on."""

import math
import random
from collections import Counter
from dataclasses import dataclass

from ..clock import Clock
from .cutting_stock import TOLERANCE, Column, CuttingStock

CANDIDATES = 5  # layouts tried at each step before the dive counts as lost

Step = list[tuple[Column, int]]  # columns, and how many times each is used


@dataclass(frozen=True)
class Packing:
    leftover: int  # the size of the beams in no bin
    cost: int
    columns: Counter[Column]


def pack(stock: CuttingStock, budget: int, rng: random.Random, clock: Clock) -> Packing | None:
    """Look for a packing of every beam within the budget, or else return the nearest miss."""
    dive = _Dive(stock, budget, clock)
    if (promising := dive.is_promising()) is None:
        return None
    dive.descend(rng=None)
    dive.force_an_end()
    nearest = dive.packing()
    # More lengths give more ways to go wrong, and so deserve more attempts.
    for attempt in range(1 + len(stock.sizes) // 3 if promising else 0):
        if dive.has_won() or clock.expired:
            break
        # The mistake may have been made in the last few steps, or in the first.
        dive.back_up(to=int(dive.sound_steps * rng.random()) if attempt % 3 == 0 else 0)
        dive.descend(rng)
    return dive.packing() if dive.has_won() else nearest


class _Dive:
    def __init__(self, stock: CuttingStock, budget: int, clock: Clock) -> None:
        self.stock, self.budget, self.clock = stock, budget, clock
        self.steps: list[Step] = []
        self.sound_steps = 0  # after which the relaxation was still within the budget
        self.cost = 0

    def has_won(self) -> bool:
        return not self.stock.wanted.any() and self.cost <= self.budget

    def packing(self) -> Packing:
        columns: Counter[Column] = Counter()
        for step in self.steps:
            columns.update(dict(step))
        return Packing(int(self.stock.wanted @ self.stock.sizes), self.cost, columns)

    def is_promising(self) -> bool | None:
        """Whether the relaxation can still keep to the budget. None if it was cut short."""
        if not self.stock.wanted.any():
            return self.has_won()
        if (rest := self.stock.relax(self.clock)) is None:
            return None
        slack = self.budget + 10 * TOLERANCE * self.stock.scale - self.cost - rest
        return slack >= 0 and not self.stock.has_leftovers()

    def descend(self, rng: random.Random | None) -> None:
        """Take steps for as long as one keeps the relaxation within the budget."""
        promising = self.is_promising()
        while promising and self.stock.wanted.any():
            promising = any(self._try(step) for step in self._candidates(rng))
        self.sound_steps = len(self.steps)

    def force_an_end(self) -> None:
        """Go on whatever it costs, so that there is a packing to fall back on."""
        while self.stock.wanted.any() and self.stock.relax(self.clock) is not None:
            if not (candidates := self._candidates(rng=None)):
                return
            self._take(candidates[0])

    def back_up(self, to: int) -> None:
        while len(self.steps) > to:
            for column, times in self.steps.pop():
                self._use(column, -times)

    def _candidates(self, rng: random.Random | None) -> list[Step]:
        """All the whole layouts of the solution at once, then single ones rounded up."""
        used = [(x, c) for x, c in self.stock.solution() if self.stock.times_possible(c)]
        whole = [(column, math.floor(x + TOLERANCE)) for x, column in used if x > 1 - TOLERANCE]
        if rng:
            used.sort(key=lambda each: -each[0] * rng.random())
        single = [[(column, max(1, int(x)))] for x, column in used[:CANDIDATES]]
        return [whole, *single] if whole else single

    def _try(self, step: Step) -> bool:
        self._take(step)
        if self.is_promising():
            return True
        self.back_up(to=len(self.steps) - 1)
        return False

    def _take(self, step: Step) -> None:
        taken = []
        for column, times in step:
            if times := min(times, self.stock.times_possible(column)):
                self._use(column, times)
                taken.append((column, times))
        self.steps.append(taken)

    def _use(self, column: Column, times: int) -> None:
        self.stock.commit(column, times)
        self.cost += self.stock.bins[column[0]].cost * times
