"""Solve a rough cut that is too large for CP-SAT: relax it, and round it day after day."""

import math
from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

from ...problem import Order, Section
from ..clock import Clock
from ..levels import BREACH
from .linear import Values, Variable
from .plan_model import PlanModel
from .pools import Pool
from .relaxation import Relaxation

TOLERANCE = 1e-5
DAYS_KEPT = 6  # of an order's possible ready days
FEW_POURS = 12
LEVEL_RATIO = 100  # how much more each level weighs than the next
NEGLIGIBLE = 0.01  # a rounding that costs no more is taken without trying the other way
LEVELS_IN_MM = (BREACH, "idle_mm", "occupied_mm_days")
ORDER_DATE_LEVELS = ("lateness", "lead_days", "yard_beam_days")
UNSEEN_LEVELS = ("changed_pours", "open_order_days")  # the rough cut does not count them

Fractions = Mapping[Variable, float]


class Margin(NamedTuple):
    """Caution against the waste that a rough cut ignores."""

    allowance_mm: int  # kept idle in every pour
    buffer_days: float  # what a pour made ahead of need is worth, in days of one order's delay


MARGINS = (
    Margin(allowance_mm=0, buffer_days=0),
    Margin(allowance_mm=30, buffer_days=0.1),
    Margin(allowance_mm=80, buffer_days=0.5),
    Margin(allowance_mm=200, buffer_days=3),
    Margin(allowance_mm=500, buffer_days=10),
    Margin(allowance_mm=1200, buffer_days=10),
)


class _Rounding(NamedTuple):
    """What came of fixing one variable at a whole number."""

    cost: float
    whole: int
    values: Fractions


def round_off(
    rough: PlanModel, buffer_days: float, clock: Clock, weights: Mapping[Order, float] | None = None
) -> Values | None:
    """Whole pours and ready days near the relaxation's optimum. None if that was not found.

    The `weights` multiply the cost of some orders' delays.
    """
    if not rough.starts:
        return None

    costs = _blend_levels(rough, buffer_days)
    for order, weight in (weights or {}).items():
        for chosen in rough.ready[order].values():
            costs[chosen] *= weight

    relaxation = Relaxation(rough.linear, clock)
    relaxation.set_costs(costs)
    if relaxation.solve() == math.inf:
        return None
    values = relaxation.values()

    # Every step of the dive pays for every variable, so it is worth starting again with fewer.
    hopeless = _hopeless_ready_days(rough, values, relaxation.reduced_costs())
    if hopeless:
        relaxation = Relaxation(rough.linear, clock, left_out=hopeless)
        relaxation.set_costs(costs)

    rounded = _dive(relaxation, _stages(rough, values))
    return _round_the_rest(rough, rounded or values)


def _blend_levels(rough: PlanModel, buffer_days: float) -> dict[Variable, float]:
    """The goal's levels as one objective, with lengths counted in pours of the longest form."""
    levels = [level for level in (BREACH, *rough.work.problem.levels) if level not in UNSEEN_LEVELS]
    weights = {level: LEVEL_RATIO**rank for rank, level in enumerate(reversed(levels))}
    pour_mm = max(start.pool.capacity_mm for start in rough.starts)

    costs: dict[Variable, float] = defaultdict(float)
    for level, weight in weights.items():
        unit = pour_mm if level in LEVELS_IN_MM else 1
        for variable, factor in rough.figures[level].terms:
            costs[variable] += weight * factor / unit

    if "yard_beam_days" in weights:
        _favour_late_pours(rough, costs, weights["yard_beam_days"])
    else:
        _favour_early_pours(rough, costs, pour_mm)

    date_weight = min(weights[level] for level in ORDER_DATE_LEVELS if level in weights)
    for buffer in rough.buffers:
        costs[buffer] -= buffer_days * date_weight / max(1, rough.linear.highest[buffer])

    return costs


def _favour_late_pours(rough: PlanModel, costs: dict[Variable, float], weight: int) -> None:
    """Due days are given, so each day that a pour is earlier is a day in the yard for its beams."""
    last_day = max(start.ready_day for start in rough.starts)
    mean_size = {
        section: fmean(line.size for line in lines) for section, lines in rough.work.lines.items()
    }

    for start, pours in rough.starts.items():
        beams = start.pool.capacity_mm / mean_size[start.section]
        costs[pours] += weight / 100 * beams * (last_day - start.ready_day)


def _favour_early_pours(rough: PlanModel, costs: dict[Variable, float], pour_mm: int) -> None:
    """This only breaks ties: on the last day a pour costs a tenth of a pour more."""
    last_day = max(start.ready_day for start in rough.starts)
    for start, pours in rough.starts.items():
        costs[pours] += start.day / last_day / 10 * start.pool.capacity_mm / pour_mm


def _hopeless_ready_days(
    rough: PlanModel, values: Fractions, reduced_costs: Fractions
) -> set[Variable]:
    """Each order's unused ready days, but for the cheapest few and the last, its way out."""
    hopeless: set[Variable] = set()
    for days in rough.ready.values():
        choices = list(days.values())[:-1]
        choices.sort(key=lambda chosen: reduced_costs[chosen])
        hopeless.update(chosen for chosen in choices[DAYS_KEPT:] if values[chosen] < TOLERANCE)
    return hopeless


def _stages(rough: PlanModel, values: Fractions) -> list[list[Variable]]:
    """The order of rounding: the finish, small totals, then each day's ready orders and pours."""
    endings = defaultdict(list)
    for days in rough.ready.values():
        for day, chosen in days.items():
            endings[day].append(chosen)

    daily_pours = defaultdict(list)
    for start, pours in rough.starts.items():
        daily_pours[start.day].append(pours)

    # A section of few pours cannot make up on a later day for what rounding took or gave.
    small_totals = [
        total
        for totals in rough.totals.values()
        if sum(values[total] for total in totals) <= FEW_POURS
        for total in totals
    ]

    stages = [list(rough.running.values()), small_totals]

    # Where orders compete, settle which are late while the pours can still follow in fractions.
    delays = rough.figures["lateness"].terms
    if any(values.get(chosen, 0) > TOLERANCE for chosen, _ in delays):
        stages += [endings.pop(day) for day in sorted(endings)]

    for day in sorted(endings.keys() | daily_pours.keys()):
        stages += [endings[day], daily_pours[day]]
    return stages


def _dive(relaxation: Relaxation, stages: list[list[Variable]]) -> Fractions | None:
    """Round and fix stage after stage. Fractions remain at a dead end, or if time runs out."""
    cost = relaxation.solve()
    if cost == math.inf:
        return None
    values: Fractions = relaxation.values()

    for stage in stages:
        variables = [variable for variable in stage if variable in values]
        # Without this, a fraction that is rounded away comes back in another of the stage.
        for each in variables:
            value = values[each]
            relaxation.confine(each, math.floor(value + TOLERANCE), math.ceil(value - TOLERANCE))

        while (variable := _largest_fraction(variables, values)) is not None:
            rounding = _round_the_cheaper_way(relaxation, variable, values[variable], cost)
            if rounding is None:
                return values

            relaxation.fix(variable, rounding.whole)
            cost = rounding.cost
            values = rounding.values

        for variable in variables:
            relaxation.fix(variable, round(values[variable]))

    return values


def _largest_fraction(variables: list[Variable], values: Fractions) -> Variable | None:
    """The variable that is nearest to its next whole number. None if all are whole."""
    fractional = [each for each in variables if TOLERANCE < values[each] % 1 < 1 - TOLERANCE]
    return max(fractional, key=lambda each: values[each] % 1, default=None)


def _round_the_cheaper_way(
    relaxation: Relaxation, variable: Variable, value: float, cost_before: float
) -> _Rounding | None:
    """Try the nearer whole number first. None if neither leaves a solution."""
    wholes = sorted((math.ceil(value), math.floor(value)), key=lambda whole: abs(whole - value))

    roundings = []
    for whole in wholes:
        relaxation.fix(variable, whole)
        cost = relaxation.solve(is_quick=True)
        if cost < math.inf:
            roundings.append(_Rounding(cost, whole, relaxation.values()))
        if cost <= cost_before + NEGLIGIBLE:
            break

    return min(roundings, key=lambda rounding: (rounding.cost, rounding.whole), default=None)


def _round_the_rest(rough: PlanModel, values: Fractions) -> Values:
    """Round any fractions that remain, without solving again."""
    fractions = [values.get(variable, 0) for variable in range(rough.linear.size)]
    whole = [math.ceil(fraction - TOLERANCE) for fraction in fractions]

    # What one day's pours lack, the next day's make up.
    owed: dict[tuple[Section, Pool], float] = defaultdict(float)
    for start, pours in rough.starts.items():
        if whole[pours]:
            key = (start.section, start.pool)
            whole[pours] = max(0, round(fractions[pours] + owed[key]))
            owed[key] += fractions[pours] - whole[pours]

    # Each order takes its likeliest ready day.
    for days in rough.ready.values():
        likeliest = max(days.values(), key=lambda chosen: fractions[chosen])
        for chosen in days.values():
            whole[chosen] = 0
        whole[likeliest] = 1

    return whole
