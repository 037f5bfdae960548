"""A replan mends the schedule, and rearranges it only for a gain that it can name.

The engine's levels keep the steady days. Past them, it would move every pour and every order's
date for the smallest gain.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from planner import engine
from planner.engine import solver
from planner.engine.messages import gettext_noop, say

LEAST_MENDING_SECONDS = 2  # a large plan gets as long as its search took

# The share by which a figure has to fall before anyone on the floor would notice.
NOTICED = {
    "finish_day": 0.0,
    "open_order_days": 0.10,
    "occupied_mm_days": 0.01,
    "idle_mm": 0.10,
    "lead_days": 0.05,
    "yard_beam_days": 0.10,
}
NOTICED_STOCK = 0.25  # the share by which the stock beams have to rise

GAINS = {
    "lateness": gettext_noop("The schedule is rearranged so that orders are less late."),
    "slip": gettext_noop(
        "The schedule is rearranged, as only adding the missing beams would delay its orders more."
    ),
    "finish_day": gettext_noop("The schedule is rearranged to finish earlier."),
    "open_order_days": gettext_noop("The schedule is rearranged for {share} fewer days open."),
    "occupied_mm_days": gettext_noop("The schedule is rearranged for {share} less form time."),
    "idle_mm": gettext_noop("The schedule is rearranged for {share} less idle length."),
    "lead_days": gettext_noop("The schedule is rearranged for {share} less lead time."),
    "yard_beam_days": gettext_noop("The schedule is rearranged for {share} less yard stock."),
    "stock_beams": gettext_noop("The schedule is rearranged to make more beams for stock."),
}

Pours = tuple[engine.Pour, ...]


def or_the_schedule(
    problem: engine.Problem, answer: engine.Plan, should_stop: Callable[[], bool] = solver.never
) -> engine.Plan:
    """The answer with a note of its gain or, if it has none, the schedule as little changed."""
    if not (answer.found and problem.previous_pours):
        return answer

    mended = _mended(problem, answer, should_stop)
    before = engine.measure(problem, mended)
    after = engine.measure(problem, answer.pours)
    if gain := _gain(problem, before, after):
        return replace(answer, notes=(*answer.notes, gain))

    # A level's bound holds among plans that tie on the levels before it, so later ones lapse.
    bounds = {}
    for level in problem.levels:
        bounds[level] = answer.bounds.get(level, 0)
        if getattr(before, level) != getattr(after, level):
            return replace(answer, pours=mended, bounds=bounds, status=engine.Status.FEASIBLE)
    return replace(answer, pours=mended)


def _mended(problem: engine.Problem, answer: engine.Plan, should_stop: Callable[[], bool]) -> Pours:
    """The previous pours, if they are still a whole plan. Else one that changes few of them."""
    previous = problem.previous_pours
    with suppress(engine.InvalidPlan):
        engine.verify(problem, previous)
        return previous

    # The answer has settled which steady pours stay. Now every other day is steady too.
    steady = {pour.identity for pour in previous if pour.day <= problem.steady_days}
    steady -= {pour.identity for pour in problem.pinned_pours}
    kept = [pour for pour in answer.pours if pour.identity in steady]
    all_steady = replace(
        problem,
        pinned_pours=(*problem.pinned_pours, *kept),
        steady_days=max(0, *(pour.day for pour in previous)),
    )
    plan = solver.solve(
        all_steady,
        time_limit=max(LEAST_MENDING_SECONDS, answer.seconds),
        start_from=answer.pours,
        stop_when_stalled=True,
        should_stop=should_stop,
    )
    return plan.pours if plan.found else answer.pours


def _gain(
    problem: engine.Problem, before: engine.Figures, after: engine.Figures
) -> engine.Message | None:
    """Lateness and the goal itself come first. No lesser gain is worth a later date."""
    if after.lateness != before.lateness:
        return say(GAINS["lateness"]) if after.lateness < before.lateness else None

    _lateness, the_goal, *lesser_levels = problem.goal.levels
    if gain := _saving([the_goal], before, after):
        return gain

    told = _days_told(problem)
    if days_saved := _days_slipped(before, told) - _days_slipped(after, told):
        return say(GAINS["slip"]) if days_saved > 0 else None

    if after.stock_beams > (1 + NOTICED_STOCK) * before.stock_beams:
        return say(GAINS["stock_beams"])
    return _saving(lesser_levels, before, after)


def _saving(
    levels: Iterable[str], before: engine.Figures, after: engine.Figures
) -> engine.Message | None:
    """The first of these levels that falls by enough to be noticed."""
    for level in levels:
        figure = getattr(before, level)
        saved = figure - getattr(after, level)
        if saved > NOTICED[level] * figure:
            return say(GAINS[level], share=f"{100 * saved // figure}%")
    return None


def _days_told(problem: engine.Problem) -> dict[str, int]:
    """When the schedule has each order ready. One that lacks only scrapped beams was ready."""
    told = {order.id: 0 for order in problem.orders if order.started}
    for pour in problem.previous_pours:
        for beam_id, _count in pour.beams:
            beam = problem.beam_by_id.get(beam_id)
            if beam and (order := problem.order_of(beam)):
                ready_day = pour.day + problem.section_by_id[beam.section].cure_days - 1
                told[order.id] = max(told.get(order.id, 0), ready_day)
    return told


def _days_slipped(figures: engine.Figures, told: dict[str, int]) -> int:
    slips = (figures.ready_days.get(order, 0) - day for order, day in told.items())
    return sum(days for days in slips if days > 0)
