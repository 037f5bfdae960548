"""Lower bounds that need no search in whole numbers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...capacity import Capacity
from ...figures import least_days
from ...problem import Demand, Order, Problem
from ..clock import Clock
from ..incumbent import Incumbent
from ..levels import BREACH, Ceilings, lateness, lead_days
from ..previous import keepable
from .linear import Sum
from .plan_model import PlanModel
from .prices import Prices
from .relaxation import Relaxation
from .rough_cut import build_rough_cut
from .span import Span


def prove_dates(best: Incumbent) -> None:
    """No order is ready before its release, the closed days and its curing allow."""
    work = best.work
    earliest = work.fixed_ready | work.earliest_ready

    best.prove("lateness", sum(lateness(order, day) for order, day in earliest.items()))
    best.prove("lead_days", sum(lead_days(order, day) for order, day in earliest.items()))
    best.prove("yard_beam_days", work.fixed_figures.yard_beam_days)

    # The plan also runs on every day whose loss limit needs beams in the forms.
    busy_days = (work.fixed_figures.finish_day, *earliest.values(), *work.shortfalls)
    best.prove("finish_day", max(least_days(work.problem), *busy_days))


def prove_changes(best: Incumbent) -> None:
    """A steady pour that is impossible by itself is changed in every plan."""
    work = best.work
    best.prove("changed_pours", work.fixed_figures.changed_pours - len(keepable(work)))


def prove_open_days(best: Incumbent, clock: Clock) -> None:
    """No order is made faster than an empty factory could, on the best days for it."""
    problem = best.work.problem
    capacity = Capacity(problem)
    given = best.ceilings("open_order_days")

    demands_by_order = defaultdict(list)
    for demand in problem.demands:
        if demand.order and demand.quantity:
            demands_by_order[problem.order_by_id[demand.order]].append(demand)

    total = 0
    for order, demands in demands_by_order.items():
        if clock.expired:
            total += _longest_cure(problem, demands)
        else:
            total += _fewest_open_days(capacity, order, demands, given["finish_day"])

    best.prove("open_order_days", total, given)


def _fewest_open_days(
    capacity: Capacity, order: Order, demands: list[Demand], finish_day: int
) -> int:
    if order.started:
        return capacity.earliest_ready(demands)

    cure_days = _longest_cure(capacity.problem, demands)
    fewest = finish_day
    for first_day in range(order.release_day, finish_day + 1):
        ready_day = capacity.earliest_ready(demands, first_day)
        if ready_day > finish_day or fewest == cure_days:
            break
        fewest = min(fewest, ready_day - first_day + 1)
    return fewest


def _longest_cure(problem: Problem, demands: list[Demand]) -> int:
    return max(problem.section_by_id[demand.section].cure_days for demand in demands)


def prove_material(best: Incumbent, prices: Iterable[Prices]) -> None:
    """Each section takes at least as much form as its beams are worth, at any of the prices."""
    work = best.work
    fixed = work.fixed_figures

    least_mm = dict.fromkeys(work.lines, 0)
    for section_prices in prices:
        section = section_prices.section
        capacity_mm = section_prices.least_capacity(work.lines[section])
        least_mm[section] = max(least_mm[section], capacity_mm)

    occupied = sum(section.cure_days * capacity_mm for section, capacity_mm in least_mm.items())
    best.prove("occupied_mm_days", fixed.occupied_mm_days + occupied)

    idle_mm = sum(least_mm.values()) - work.length_mm
    best.prove("idle_mm", fixed.idle_mm + idle_mm)


def prove_capacity(best: Incumbent, prices: Sequence[Prices], clock: Clock) -> None:
    """What the rough cut cannot do even with fractions of pours, no plan can."""
    given = best.lateness_ceiling()
    rough = build_rough_cut(best.work, prices, Span.of_all_plans(best, given), given, clock)
    relaxation = Relaxation(rough.linear, clock)

    # The best plan is within the ceiling, so the least lateness there is the least of all.
    first_level = "lateness" if best.is_valid else BREACH
    if first_level in best.open_levels:
        best.prove(first_level, relaxation.bound(rough.figures[first_level]))

    if "lead_days" in best.open_levels:
        best.prove("lead_days", relaxation.bound(rough.figures["lead_days"]), given)

    _prove_finish_day(best, rough, relaxation, given, clock)


def _prove_finish_day(
    best: Incumbent, rough: PlanModel, relaxation: Relaxation, given: Ceilings, clock: Clock
) -> None:
    """Bisect for the last day on which some fraction of the plan must still run.

    A real plan either runs on a day or does not, so it must then run on that one.
    """

    def must_run_on(day: int) -> bool:
        if day not in rough.running:
            return False
        return relaxation.bound(Sum(terms=[(rough.running[day], 1)])) > 0

    low = rough.figures["finish_day"].constant
    high = best.figures.finish_day
    while low < high and not clock.expired:
        day = (low + high + 1) // 2
        if must_run_on(day):
            best.prove("finish_day", day, given)
            low = day
        else:
            high = day - 1
