"""Solve a linear model in fractions with GLOP, and draw a safe bound from that."""

import math
from collections.abc import Container, Mapping

from ..clock import Clock
from ..or_tools import last_solution, new_glop
from .linear import LinearModel, Sum, Variable, divide_up

SCALE = 2**64  # turns duals into whole numbers


class Relaxation:
    """A model whose variables may take fractions. Those `left_out` are zero."""

    def __init__(
        self, model: LinearModel, clock: Clock, left_out: Container[Variable] = ()
    ) -> None:
        self.model = model
        self.clock = clock
        self.lp = new_glop(rows=len(model.rows), dual=True)

        self.variables = {
            variable: self.lp.NumVar(0, most, "")
            for variable, most in enumerate(model.highest)
            if variable not in left_out
        }

        for terms, least, is_exact in model.rows:
            clock.check()
            most = least if is_exact else math.inf
            row = self.lp.Constraint(least, most)
            for variable, factor in terms:
                if variable in self.variables:
                    row.SetCoefficient(self.variables[variable], factor)

    def set_costs(self, costs: Mapping[Variable, float]) -> None:
        objective = self.lp.Objective()
        objective.Clear()
        for variable in costs.keys() & self.variables.keys():
            objective.SetCoefficient(self.variables[variable], costs[variable])

    def fix(self, variable: Variable, value: int) -> None:
        self.confine(variable, value, value)

    def confine(self, variable: Variable, least: int, most: int) -> None:
        self.variables[variable].SetBounds(least, most)

    def solve(self, *, is_quick: bool = False) -> float:
        """The least cost, or infinity if GLOP did not reach it for whatever reason."""
        if self.clock.expired:
            return math.inf

        if is_quick:  # a thread would take longer than the solve
            self.lp.SetTimeLimit(math.ceil(1000 * self.clock.left) + 1)
            status = self.lp.Solve()
        else:
            status = self.clock.watch(self.lp.Solve, self.lp.InterruptSolve)

        if status != self.lp.OPTIMAL:
            return math.inf
        return self.lp.Objective().Value()

    def values(self) -> dict[Variable, float]:
        return dict(zip(self.variables, last_solution(self.lp).variable_value, strict=True))

    def reduced_costs(self) -> dict[Variable, float]:
        return dict(zip(self.variables, last_solution(self.lp).reduced_cost, strict=True))

    def bound(self, objective: Sum) -> int:
        """A lower bound that rounding errors cannot make false (Neumaier and Shcherbina).

        Take any multiple of each row away from the objective; for an inequality, any that is not
        negative. The objective is then at least the same multiples of the rows' right-hand sides,
        plus the least that its remaining terms can be. So GLOP's duals only suggest the multiples,
        and the bound itself is worked out in whole numbers.
        """
        self.set_costs(dict(objective.terms))
        if self.solve() == math.inf:
            return objective.constant

        remaining = [0] * self.model.size  # each variable's factor
        for variable, factor in objective.terms:
            remaining[variable] += factor * SCALE

        total = 0
        duals = last_solution(self.lp).dual_value
        for row, dual in zip(self.model.rows, duals, strict=True):
            multiple = int(dual * SCALE)
            if multiple > 0 or (multiple < 0 and row.is_exact):
                total += multiple * row.least
                for variable, factor in row.terms:
                    remaining[variable] -= multiple * factor

        for factor, most in zip(remaining, self.model.highest, strict=True):
            if factor < 0:
                total += factor * most

        return objective.constant + max(0, divide_up(total, SCALE))
