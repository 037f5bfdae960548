"""Linear models in whole numbers, kept as plain lists that both CP-SAT and GLOP can read."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ortools.sat.python import cp_model

from ..clock import Clock
from ..or_tools import run_cp_sat

Variable = int  # its index in the model
Terms = list[tuple[Variable, int]]  # each variable with its factor
Values = Sequence[int]  # a solution, by variable


def added(variables: Iterable[Variable]) -> Terms:
    return [(variable, 1) for variable in variables]


def subtracted(variables: Iterable[Variable]) -> Terms:
    return [(variable, -1) for variable in variables]


def negated(terms: Terms) -> Terms:
    return [(variable, -factor) for variable, factor in terms]


def divide_up(dividend: int, divisor: int) -> int:
    """Divide and round up, with no floats on the way."""
    return -(-dividend // divisor)


@dataclass
class Sum:
    """A figure of the plan. No term of it is ever negative."""

    constant: int = 0
    terms: Terms = field(default_factory=list)

    def add(self, variable: Variable, factor: int = 1) -> None:
        self.terms.append((variable, factor))

    def at(self, values: Values) -> int:
        return self.constant + sum(values[variable] * factor for variable, factor in self.terms)


class Row(NamedTuple):
    """A constraint: the terms add up to `least` or, unless it is exact, to more."""

    terms: Terms
    least: int
    is_exact: bool


@dataclass(frozen=True)
class Outcome:
    values: Values | None  # the best solution found
    bound: float  # on the objective; infinite if there is no solution


class LinearModel:
    def __init__(self) -> None:
        self.highest: list[int] = []  # each variable's upper bound
        self.rows: list[Row] = []

    @property
    def size(self) -> int:
        """The number of variables."""
        return len(self.highest)

    def variable(self, most: int) -> Variable:
        """A new whole number from zero to `most`."""
        self.highest.append(most)
        return len(self.highest) - 1

    def yes_or_no(self) -> Variable:
        return self.variable(most=1)

    def at_least(self, terms: Terms, least: int) -> None:
        self.rows.append(Row(terms, least, is_exact=False))

    def at_most(self, terms: Terms, most: int) -> None:
        self.at_least(negated(terms), -most)

    def exactly(self, terms: Terms, total: int) -> None:
        self.rows.append(Row(terms, total, is_exact=True))

    def limit(self, figure: Sum, most: int) -> None:
        self.at_most(figure.terms, most - figure.constant)

    def minimise(
        self,
        objective: Sum,
        clock: Clock,
        on_solution: Callable[[Values], object] | None = None,
    ) -> Outcome:
        """Solve with CP-SAT. `on_solution` gets each better solution, from another thread."""
        model = self._for_cp_sat(objective)
        solver = _new_solver(clock.workers)
        listener = _Listener(on_solution) if on_solution else None
        status = run_cp_sat(solver, model, clock, listener)

        if status == cp_model.INFEASIBLE:
            return Outcome(values=None, bound=math.inf)

        values = None
        if status != cp_model.UNKNOWN:
            values = list(solver.response_proto.solution)
        if values and status == cp_model.OPTIMAL:
            return Outcome(values, bound=objective.at(values))

        least_terms = max(0, int(solver.best_objective_bound))
        return Outcome(values, bound=objective.constant + least_terms)

    def _for_cp_sat(self, objective: Sum) -> cp_model.CpModel:
        """Write the proto directly, which is far quicker than building expressions."""
        model = cp_model.CpModel()
        proto = model.proto

        for most in self.highest:
            proto.variables.add().domain.extend((0, most))

        for terms, least, is_exact in self.rows:
            most = least if is_exact else cp_model.INT_MAX
            row = proto.constraints.add().linear
            row.vars.extend([variable for variable, _ in terms])
            row.coeffs.extend([factor for _, factor in terms])
            row.domain.extend((least, most))

        if objective.terms:
            proto.objective.vars.extend([variable for variable, _ in objective.terms])
            proto.objective.coeffs.extend([factor for _, factor in objective.terms])

        return model


def _new_solver(workers: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_presolve = False  # it would remove the totals that proofs need

    if workers == 2:  # by default the second would only look for solutions
        solver.parameters.subsolvers.extend(["max_lp", "pseudo_costs"])
        solver.parameters.num_full_subsolvers = 2

    return solver


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self.on_solution = on_solution

    def on_solution_callback(self) -> None:
        self.on_solution(list(self.response_proto.solution))
