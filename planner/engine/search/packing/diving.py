"""Get whole layouts from the cutting-stock relaxation: fix a few, solve again, and go on."""

import math
import random
from collections import Counter

from ..clock import Clock
from .cutting_stock import TOLERANCE, Column, CuttingStock

CANDIDATES = 5  # layouts tried at each step before the dive counts as lost

Step = dict[Column, int]  # how many times to use each column
Packing = Counter[Column]  # the steps of a whole dive, added up


def pack(
    cutting: CuttingStock, budget: int, rng: random.Random, clock: Clock, retries: int | None = None
) -> Packing | None:
    """Look for a packing of every beam within the budget, or else return the first one found.

    None if there was no time to solve the relaxation even once.
    """
    dive = _Dive(cutting, budget, clock)
    promising = dive.is_promising()
    if promising is None:
        return None

    dive.descend(rng=None)
    dive.force_an_end()
    fallback = dive.packing()
    if not promising:
        return fallback

    if retries is None:
        retries = 1 + len(cutting.sizes) // 3  # more lengths give more ways to go wrong

    for attempt in range(retries):
        if dive.has_won() or clock.expired:
            break

        # The mistake may have been made in the last few steps, or in the first.
        if attempt % 3 == 0:
            dive.back_up(to=int(dive.sound_steps * rng.random()))
        else:
            dive.back_up(to=0)
        dive.descend(rng)

    return dive.packing() if dive.has_won() else fallback


class _Dive:
    def __init__(self, cutting: CuttingStock, budget: int, clock: Clock) -> None:
        self.cutting = cutting
        self.budget = budget
        self.clock = clock

        self.steps: list[Step] = []
        self.sound_steps = 0  # after which the relaxation was still within the budget
        self.cost = 0  # of the steps

    def has_beams_left(self) -> bool:
        return bool(self.cutting.wanted.any())

    def has_won(self) -> bool:
        return not self.has_beams_left() and self.cost <= self.budget

    def packing(self) -> Packing:
        packing: Packing = Counter()
        for step in self.steps:
            packing.update(step)
        return packing

    def is_promising(self) -> bool | None:
        """Whether the relaxation can still keep to the budget. None if it was cut short."""
        if not self.has_beams_left():
            return self.has_won()

        cost_of_rest = self.cutting.relax(self.clock)
        if cost_of_rest is None:
            return None

        rounding_error = 10 * TOLERANCE * self.cutting.scale
        slack = self.budget + rounding_error - self.cost - cost_of_rest
        return slack >= 0 and not self.cutting.has_leftovers()

    def descend(self, rng: random.Random | None) -> None:
        """Take steps for as long as one keeps the relaxation within the budget."""
        promising = self.is_promising()
        while promising and self.has_beams_left():
            promising = any(self._try(step) for step in self._candidates(rng))

        self.sound_steps = len(self.steps)

    def force_an_end(self) -> None:
        """Go on whatever it costs, so that there is a packing to fall back on."""
        while self.has_beams_left() and self.cutting.relax(self.clock) is not None:
            candidates = self._candidates(rng=None)
            if not candidates:
                return
            self._take(candidates[0])

    def back_up(self, to: int) -> None:
        """Undo all but the first so many steps."""
        while len(self.steps) > to:
            for column, times in self.steps.pop().items():
                self._use(column, -times)

    def _candidates(self, rng: random.Random | None) -> list[Step]:
        """First all the whole layouts of the solution at once, then single ones rounded up."""
        uses = [use for use in self.cutting.solution() if self.cutting.times_possible(use.column)]
        whole = {
            column: math.floor(times + TOLERANCE) for times, column in uses if times > 1 - TOLERANCE
        }

        if rng:
            uses.sort(key=lambda use: -use.times * rng.random())
        single = [{column: max(1, int(times))} for times, column in uses[:CANDIDATES]]

        return [whole, *single] if whole else single

    def _try(self, step: Step) -> bool:
        """Take the step, and take it back unless the dive is still promising."""
        self._take(step)
        if self.is_promising():
            return True

        self.back_up(to=len(self.steps) - 1)
        return False

    def _take(self, step: Step) -> None:
        taken = {}
        for column, wanted in step.items():
            times = min(wanted, self.cutting.times_possible(column))
            if times:
                self._use(column, times)
                taken[column] = times
        self.steps.append(taken)

    def _use(self, column: Column, times: int) -> None:
        self.cutting.commit(column, times)
        self.cost += self.cutting.bins[column.bin].cost * times
