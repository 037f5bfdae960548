"""One method on one problem."""

import resource
import sys
import time

from planner.engine import InvalidPlan, Plan, Problem, Status, measure, verify

from .first_fit import first_fit_decreasing

METHODS = ("default", "paper", "first-fit")


def run(problem: Problem, method: str, time_limit: float) -> tuple[str, ...]:
    """Status, the goal's levels, their bounds, seconds to the first and last plan, and peak MB."""
    reports: list[float] = []
    if method == "first-fit":
        plan = _by_first_fit(problem)
    else:
        from planner.engine.solver import solve  # here, so that first fit's memory is without it

        plan = solve(
            problem,
            method=method,
            time_limit=time_limit,
            on_progress=lambda report: reports.append(report.seconds),
        )
    levels = measure(problem, plan.pours).score(problem.goal) if plan.found else ()
    bounds = [plan.bounds[level] for level in problem.goal.levels if plan.found and plan.bounds]
    return (
        plan.status,
        " ".join(map(str, levels)) or "-",
        " ".join(map(str, bounds)) or "-",
        f"{reports[0]:.2f}" if reports else "-",
        f"{plan.seconds:.2f}",
        f"{_peak_bytes() / 2**20:.0f}",
    )


def _by_first_fit(problem: Problem) -> Plan:
    started = time.monotonic()
    pours = first_fit_decreasing(problem)
    try:
        verify(problem, pours)
    except InvalidPlan:
        return Plan(Status.UNKNOWN, seconds=time.monotonic() - started)
    return Plan(Status.FEASIBLE, tuple(pours), seconds=time.monotonic() - started)


def _peak_bytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
