"""Keep a plan's first days, and plan the rest afresh from a rough cut.

One rounding of the rough cut is a matter of luck. Each try here has another first day, margin and
weighting of the orders, and is only filled if its dates promise a gain.
"""

import random
from collections.abc import Sequence
from dataclasses import replace

from ..clock import Clock
from ..incumbent import Incumbent
from ..levels import DATE_LEVELS
from ..models.prices import Prices
from ..models.rough_cut import build_rough_cut
from ..models.rounding import round_off
from ..models.span import Span
from .fill_rough_cut import fill_rough_cut

ALLOWANCE_RANGE = (0.5, 1.1)  # as shares of the idle length of the plan's average pour
BUFFER_DAYS = (0.1, 0.3, 1)
WEIGHT_SPREAD = 0.6  # an order's weight is doubled or halved up to so many times

# The rounding has to pass through worse plans, so it may be this many times as late as the best.
LATENESS_LEEWAY = 2


def redo_the_rest(
    prices: Sequence[Prices], best: Incumbent, rng: random.Random, clock: Clock
) -> None:
    first_day = rng.choice((1, rng.choice(best.pours).day))
    kept = [pour for pour in best.pours if pour.day < first_day]
    part = best.work.after(kept)

    ceilings = {level: LATENESS_LEEWAY * most for level, most in best.lateness_ceiling().items()}
    span = Span.of_all_plans(best, ceilings)
    span = replace(span, days=[day for day in span.days if day >= first_day])
    if not span.days:
        return

    own_prices = [each for each in prices if each.section in part.lines]
    allowance_mm = int(rng.uniform(*ALLOWANCE_RANGE) * best.figures.idle_mm / best.figures.pours)
    rough = build_rough_cut(part, own_prices, span, ceilings, clock, allowance_mm)

    weights = {order: 2 ** rng.uniform(-WEIGHT_SPREAD, WEIGHT_SPREAD) for order in rough.ready}
    values = round_off(rough, rng.choice(BUFFER_DAYS), clock, weights)
    if values is None:
        return

    date_levels = [level for level in best.levels if level in DATE_LEVELS]
    planned = [rough.figures[level].at(values) for level in date_levels]
    if not best.is_valid or planned < [best.score[level] for level in date_levels]:
        draft = fill_rough_cut(rough, values, rng, clock)
        best.offer(kept + draft.pours)
