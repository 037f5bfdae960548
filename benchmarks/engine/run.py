"""One method on one problem."""

import sys
import time
from collections.abc import Iterable
from typing import NamedTuple

from planner.engine import InvalidPlan, Plan, Problem, Status, measure, verify

from .first_fit import first_fit_decreasing

METHODS = ("default", "paper", "first-fit")


class Row(NamedTuple):
    """What one run achieved, as the table prints it."""

    status: str
    levels: str
    bounds: str
    seconds_to_first_plan: str
    seconds: str
    peak_megabytes: str


def run(problem: Problem, method: str, time_limit: float) -> Row:
    report_seconds: list[float] = []
    if method == "first-fit":
        plan = _by_first_fit(problem)
    else:
        from planner.engine.solver import solve  # here, so that first fit's memory is without it

        plan = solve(
            problem,
            method=method,
            time_limit=time_limit,
            on_progress=lambda report: report_seconds.append(report.seconds),
        )

    levels = "-"
    bounds = "-"
    if plan.found:
        levels = _spaced(measure(problem, plan.pours).score(problem))
        if plan.bounds:
            bounds = _spaced(plan.bounds[level] for level in problem.levels)

    return Row(
        status=plan.status,
        levels=levels,
        bounds=bounds,
        seconds_to_first_plan=f"{report_seconds[0]:.2f}" if report_seconds else "-",
        seconds=f"{plan.seconds:.2f}",
        peak_megabytes=f"{_peak_bytes() / 2**20:.0f}",
    )


def _spaced(numbers: Iterable[int]) -> str:
    return " ".join(str(number) for number in numbers)


def _by_first_fit(problem: Problem) -> Plan:
    started = time.monotonic()
    pours = first_fit_decreasing(problem)

    try:
        verify(problem, pours)
    except InvalidPlan:
        return Plan(Status.UNKNOWN, seconds=time.monotonic() - started)
    return Plan(Status.FEASIBLE, tuple(pours), seconds=time.monotonic() - started)


def _peak_bytes() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset

    import resource  # which Windows lacks

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if sys.platform == "darwin":
        return peak
    return peak * 1024  # Linux counts in kilobytes
