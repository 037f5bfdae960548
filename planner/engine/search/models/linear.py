"""Integer linear models, written once and then solved by CP-SAT or relaxed by GLOP."""

import math
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field

from ortools.sat.python import cp_model

from ..clock import Clock
from ..or_tools import last_solution, new_glop, run_cp_sat

Terms = list[tuple[int, int]]  # variable and coefficient
Values = Sequence[int]


@dataclass
class Sum:
    """A figure of the plan. No term of it is ever negative."""

    constant: int = 0
    terms: Terms = field(default_factory=list)

    def at(self, values: Values) -> int:
        return self.constant + sum(values[variable] * factor for variable, factor in self.terms)


@dataclass(frozen=True)
class Outcome:
    values: Values | None  # the best solution found
    bound: float  # on the objective; infinite if there is no solution


def negated(terms: Terms) -> Terms:
    return [(variable, -factor) for variable, factor in terms]


class Model:
    def __init__(self) -> None:
        self.highest: list[int] = []
        self.rows: list[tuple[Terms, int, bool]] = []  # terms, their least sum, and if it is exact

    def variable(self, most: int) -> int:
        """A whole number from zero up."""
        self.highest.append(most)
        return len(self.highest) - 1

    def at_least(self, terms: Terms, least: int) -> None:
        self.rows.append((terms, least, False))

    def at_most(self, terms: Terms, most: int) -> None:
        self.rows.append((negated(terms), -most, False))

    def exactly(self, terms: Terms, total: int) -> None:
        self.rows.append((terms, total, True))

    def limit(self, figure: Sum, most: int) -> None:
        self.at_most(figure.terms, most - figure.constant)

    def minimise(
        self,
        objective: Sum,
        clock: Clock,
        on_solution: Callable[[Values], object] | None = None,
    ) -> Outcome:
        model = cp_model.CpModel()
        proto = model.proto
        for most in self.highest:
            proto.variables.add().domain.extend((0, most))
        for terms, least, exact in self.rows:
            row = proto.constraints.add().linear
            row.vars.extend([variable for variable, _ in terms])
            row.coeffs.extend([factor for _, factor in terms])
            row.domain.extend((least, least if exact else cp_model.INT_MAX))
        if objective.terms:
            proto.objective.vars.extend([variable for variable, _ in objective.terms])
            proto.objective.coeffs.extend([factor for _, factor in objective.terms])
        solver = cp_model.CpSolver()
        solver.parameters.linearization_level = 2
        solver.parameters.cp_model_presolve = False  # it would remove the totals that proofs need
        if clock.workers == 2:  # by default the second would only look for solutions
            solver.parameters.subsolvers.extend(["max_lp", "pseudo_costs"])
            solver.parameters.num_full_subsolvers = 2
        status = run_cp_sat(solver, model, clock, _Listener(on_solution) if on_solution else None)
        if status == cp_model.INFEASIBLE:
            return Outcome(None, math.inf)
        values = list(solver.response_proto.solution) if status != cp_model.UNKNOWN else None
        if values and status == cp_model.OPTIMAL:
            return Outcome(values, objective.at(values))
        return Outcome(values, objective.constant + max(0, int(solver.best_objective_bound)))


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self.on_solution = on_solution

    def on_solution_callback(self) -> None:
        self.on_solution(list(self.response_proto.solution))


class Relaxation:
    """A model whose variables may take fractions. Those `left_out` are zero."""

    def __init__(self, model: Model, clock: Clock, left_out: Container[int] = ()) -> None:
        self.model, self.clock = model, clock
        self.lp = new_glop(1000 + 10 * len(model.rows), dual=True)
        self.variables = {
            index: self.lp.NumVar(0, most, "")
            for index, most in enumerate(model.highest)
            if index not in left_out
        }
        for terms, least, exact in model.rows:
            clock.check()
            row = self.lp.Constraint(least, least if exact else math.inf)
            for variable, factor in terms:
                if variable in self.variables:
                    row.SetCoefficient(self.variables[variable], factor)

    def aim(self, costs: Mapping[int, float]) -> None:
        objective = self.lp.Objective()
        objective.Clear()
        for variable in costs.keys() & self.variables.keys():
            objective.SetCoefficient(self.variables[variable], costs[variable])

    def fix(self, variable: int, value: int) -> None:
        self.variables[variable].SetBounds(value, value)

    def solve(self) -> float:
        """The least cost, or infinity if GLOP did not reach it for whatever reason."""
        if self.clock.expired:
            return math.inf
        status = self.clock.watch(self.lp.Solve, self.lp.InterruptSolve)
        return self.lp.Objective().Value() if status == self.lp.OPTIMAL else math.inf

    def values(self) -> dict[int, float]:
        return dict(zip(self.variables, last_solution(self.lp).variable_value, strict=True))

    def reduced_costs(self) -> dict[int, float]:
        return dict(zip(self.variables, last_solution(self.lp).reduced_cost, strict=True))

    def bound(self, objective: Sum) -> int:
        """A lower bound that rounding errors cannot make false.

        Any multipliers of the rows give a bound (Neumaier and Shcherbina), so GLOP's duals are
        only a suggestion, and the bound itself is worked out in whole numbers.
        """
        self.aim(dict(objective.terms))
        if self.solve() == math.inf:
            return objective.constant
        scale = 2**64
        reduced = [0] * len(self.model.highest)
        for variable, factor in objective.terms:
            reduced[variable] += factor * scale
        total = 0
        duals = last_solution(self.lp).dual_value
        for (terms, least, exact), dual in zip(self.model.rows, duals, strict=True):
            if multiplier := int((dual if exact else max(dual, 0)) * scale):
                total += multiplier * least
                for variable, factor in terms:
                    reduced[variable] -= multiplier * factor
        total += sum(min(0, c) * most for c, most in zip(reduced, self.model.highest, strict=True))
        return objective.constant + max(0, -(-total // scale))
