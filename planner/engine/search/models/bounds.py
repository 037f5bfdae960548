"""Lower bounds that need no integer search."""

from collections.abc import Iterable, Sequence

from ...figures import least_days
from ..clock import Clock
from ..incumbent import BREACH, Incumbent
from ..workload import lateness, lead_days
from .linear import Relaxation, Sum
from .prices import Prices
from .rough_cut import RoughCut, Span


def prove_dates(best: Incumbent) -> None:
    """No order is ready before its release, the closed days and its curing allow."""
    work = best.work
    ready = work.fixed_ready | work.earliest_ready
    best.prove("lateness", sum(lateness(order, day) for order, day in ready.items()))
    best.prove("lead_days", sum(lead_days(order, day) for order, day in ready.items()))
    best.prove("yard_beam_days", work.fixed_figures.yard_beam_days)
    busy_days = (work.fixed_figures.finish_day, *ready.values(), *work.shortfalls)
    best.prove("finish_day", max(least_days(work.problem), *busy_days))


def prove_material(best: Incumbent, prices: Iterable[Prices]) -> None:
    """Each section takes at least as much form as its beams are worth."""
    work = best.work
    least = dict.fromkeys(work.lines, 0)
    for each in prices:
        least[each.section] = max(
            least[each.section], each.least_capacity(work.lines[each.section])
        )
    occupied = sum(section.cure_days * capacity for section, capacity in least.items())
    best.prove("occupied_mm_days", work.fixed_figures.occupied_mm_days + occupied)
    best.prove("idle_mm", work.fixed_figures.idle_mm + sum(least.values()) - work.length_mm)


def prove_capacity(best: Incumbent, prices: Sequence[Prices], clock: Clock) -> None:
    """What the rough cut cannot do with fractions of pours, no plan can."""
    given = {"lateness": best.score["lateness"]} if best.is_valid else {}
    rough = RoughCut(best.work, prices, Span.whole(best, given), given, clock)
    relaxation = Relaxation(rough.model, clock)
    # The plan itself is within the ceiling, so the least lateness there is the least of all.
    first = "lateness" if best.is_valid else BREACH
    if first in best.open_levels:
        best.prove(first, relaxation.bound(rough.figures[first]))
    if "lead_days" in best.open_levels:
        best.prove("lead_days", relaxation.bound(rough.figures["lead_days"]), given)
    low, high = rough.figures["finish_day"].constant, best.figures.finish_day
    while low < high and not clock.expired:
        day = (low + high + 1) // 2
        if day in rough.running and relaxation.bound(Sum(0, [(rough.running[day], 1)])):
            low = day
            best.prove("finish_day", day, given)
        else:
            high = day - 1
