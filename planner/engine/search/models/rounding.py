"""Plans from a rough cut that is too large for CP-SAT, by rounding it day after day."""

import math
import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from ...problem import Section
from ..clock import Clock
from ..incumbent import BREACH, DATE_LEVELS, Incumbent
from ..moves.fill_rough_cut import realise
from .linear import Relaxation, Values
from .prices import Prices
from .rough_cut import Pool, RoughCut, Span

TOLERANCE = 1e-5
DAYS_KEPT = 6  # of an order's possible ready days
LEVEL_RATIO = 100
NEGLIGIBLE = 0.01  # a rounding that costs no more is taken without trying the other way


class Margin(NamedTuple):
    """Caution against the waste that a rough cut ignores."""

    allowance_mm: int  # kept idle in every pour
    buffer_days: float  # what a pour made ahead of need is worth, in days of one order's delay


MARGINS = (
    Margin(0, 0),
    Margin(30, 0.1),
    Margin(80, 0.5),
    Margin(200, 3),
    Margin(500, 10),
    Margin(1200, 10),
)


def try_margin(
    best: Incumbent, prices: Sequence[Prices], margin: Margin, rng: random.Random, clock: Clock
) -> bool:
    """Offer the plan that this margin leads to. Return False if it was too thin for its dates."""
    last = best.figures.finish_day
    if "yard_beam_days" in best.levels:
        last = max([last, *best.work.due_days.values()])
    reach = {"lateness": best.score["lateness"]} if best.is_valid else {}
    span = Span.whole(best, reach, last)
    rough = RoughCut(best.work, prices, span, reach, clock, margin.allowance_mm)
    if (values := _round_off(rough, margin.buffer_days, clock.share(0.7))) is None:
        return True  # so wide that even the best plan's lateness is out of reach
    draft = realise(rough, values, rng, clock.share(0.8))
    best.adopt(draft)
    dates = [level for level in best.levels if level in DATE_LEVELS]
    planned = [rough.figures[level].at(values) for level in dates]
    return draft.is_valid and [draft.score[level] for level in dates] <= planned


def _round_off(rough: RoughCut, buffer_days: float, clock: Clock) -> Values | None:
    costs = _blend(rough, buffer_days)
    relaxation = Relaxation(rough.model, clock)
    relaxation.aim(costs)
    if relaxation.solve() == math.inf:
        return None
    values = relaxation.values()
    # Every step of the dive pays for every variable, and most ready days are hopeless.
    reduced_costs = relaxation.reduced_costs()
    hopeless = {
        chosen
        for days in rough.ready.values()
        for chosen in sorted(list(days.values())[:-1], key=reduced_costs.__getitem__)[DAYS_KEPT:]
        if values[chosen] < TOLERANCE
    }
    if hopeless:
        relaxation = Relaxation(rough.model, clock, hopeless)
        relaxation.aim(costs)
    return _settle(rough, _dive(relaxation, _stages(rough)) or values)


def _blend(rough: RoughCut, buffer_days: float) -> dict[int, float]:
    """The goal's levels as one objective, in which early pours break ties."""
    pour_mm = max(start.pool.capacity_mm for start in rough.starts)
    levels = (BREACH, *rough.work.problem.goal.levels)
    weights = {level: LEVEL_RATIO**rank for rank, level in enumerate(reversed(levels))}
    costs: dict[int, float] = defaultdict(float)
    for level, weight in weights.items():
        unit = pour_mm if level in (BREACH, "idle_mm", "occupied_mm_days") else 1
        for variable, factor in rough.figures[level].terms:
            costs[variable] += weight * factor / unit
    last = max(start.ready_day for start in rough.starts)
    beam_mm = {section: fmean(x.size for x in lines) for section, lines in rough.work.lines.items()}
    for start, variable in rough.starts.items():
        if "yard_beam_days" in weights:
            # Due days are given, so every day that a pour is earlier is a day in the yard.
            beams = start.pool.capacity_mm / beam_mm[start.section]
            costs[variable] += weights["yard_beam_days"] / 100 * beams * (last - start.ready_day)
        else:
            costs[variable] += start.day / last / 10 * start.pool.capacity_mm / pour_mm
    date_weight = min(
        weights.get(level, math.inf) for level in ("lateness", "lead_days", "yard_beam_days")
    )
    for variable in rough.buffers:
        costs[variable] -= buffer_days * date_weight / max(1, rough.model.highest[variable])
    return costs


def _stages(rough: RoughCut) -> list[list[int]]:
    """First the finish day. Then, for each day, the orders that it ends and its pours."""
    stages = defaultdict(list, {(0, 0): list(rough.running.values())})
    for days in rough.ready.values():
        for day, chosen in days.items():
            stages[day, 0].append(chosen)
    for start, variable in rough.starts.items():
        stages[start.day, 1].append(variable)
    return [stages[key] for key in sorted(stages)]


def _dive(relaxation: Relaxation, stages: list[list[int]]) -> dict[int, float] | None:
    """Round each variable the cheaper way. Fractions remain at a dead end, or if time runs out."""
    if (cost := relaxation.solve()) == math.inf:
        return None
    values = relaxation.values()
    for stage in stages:
        stage = [variable for variable in stage if variable in values]
        while fractions := [v for v in stage if TOLERANCE < values[v] % 1 < 1 - TOLERANCE]:
            variable = max(fractions, key=lambda v: values[v] % 1)
            trials = []
            for whole in (math.ceil(values[variable]), math.floor(values[variable])):
                relaxation.fix(variable, whole)
                if (trial := relaxation.solve()) < math.inf:
                    trials.append((trial, whole, relaxation.values()))
                if trial <= cost + NEGLIGIBLE:
                    break
            if not trials:
                return values
            cost, whole, values = min(trials)
            relaxation.fix(variable, whole)
        for variable in stage:
            relaxation.fix(variable, round(values[variable]))
    return values


def _settle(rough: RoughCut, values: Mapping[int, float]) -> Values:
    """Round any fractions that remain. What one day's pours lack, the next day's make up."""
    fractions = [values.get(variable, 0) for variable in range(len(rough.model.highest))]
    whole = [math.ceil(fraction - TOLERANCE) for fraction in fractions]
    owed: dict[tuple[Section, Pool], float] = defaultdict(float)
    for start, variable in rough.starts.items():
        if whole[variable]:
            key = start.section, start.pool
            whole[variable] = max(0, round(fractions[variable] + owed[key]))
            owed[key] += fractions[variable] - whole[variable]
    for days in rough.ready.values():
        likeliest = max(days.values(), key=fractions.__getitem__)
        for chosen in days.values():
            whole[chosen] = int(chosen == likeliest)
    return whole
