"""Why a problem has no plan, and what to change."""

from dataclasses import replace

from ..capacity import Capacity
from ..messages import Message, gettext_noop, say
from ..problem import Goal, Problem
from ..verify import InvalidPlan, verify_part
from .clock import Clock
from .incumbent import Incumbent
from .steps import Search
from .workload import loss_over_limits

EXPLAIN_SECONDS = 1.5  # or a sixth of the time left, if that is more


def obstacle(problem: Problem) -> Message | None:
    """A cause that shows without any search."""
    try:
        verify_part(problem, problem.pinned_pours)
    except InvalidPlan as error:
        return error.message
    return _beam_without_form(problem) or _too_few_beams(problem)


def _beam_without_form(problem: Problem) -> Message | None:
    longest = Capacity(problem).longest_form_mm
    misfits = [d for d in problem.demands if d.quantity and d.length_mm > longest[d.section]]
    if not misfits:
        return None
    beam = max(misfits, key=lambda demand: (demand.length_mm, demand.section, demand.order or ""))
    values: dict[str, str | int] = {"section": beam.section}
    if not longest[beam.section]:
        text = gettext_noop("No form accepts section {section}. Add it to a form, or add a form.")
        return Message(text, values)
    values |= {"length_mm": beam.length_mm, "capacity_mm": longest[beam.section]}
    if beam.order:
        values["order"] = beam.order
        text = gettext_noop(
            "Order {order} needs {section} beams of {length_mm}, but the longest form for that "
            "section holds {capacity_mm}. Correct the length or add a longer form."
        )
    else:
        text = gettext_noop(
            "The plan needs {section} beams of {length_mm}, but the longest form for that "
            "section holds {capacity_mm}. Correct the length or add a longer form."
        )
    return Message(text, values)


def _too_few_beams(problem: Problem) -> Message | None:
    """Even if every beam lay in a form on a limited day, the limits would want more."""
    sections = problem.section_by_id
    spare = sum(d.length_mm * d.quantity * sections[d.section].cure_days for d in problem.demands)
    for day, needed in loss_over_limits(problem, ()).items():
        limit = problem.max_loss_mm[day - 1] or 0
        if problem.horizon_days and day > problem.horizon_days:
            text = gettext_noop(
                "The plan must end by {last_day}, so the forms stand empty on {day} and cannot "
                "meet its loss limit. Clear that limit or allow more days."
            )
            return say(text, day=day, last_day=problem.horizon_days)
        if needed > spare:
            text = gettext_noop(
                "There are too few beams to keep the loss on {day} within {limit_mm}. "
                "Raise or clear that limit."
            )
            return say(text, day=day, limit_mm=limit)
        spare -= needed
    return None


def explain(best: Incumbent, clock: Clock) -> Message:
    """Tell the horizon from the loss limits as the cause, by planning again with fewer of them."""
    problem, clock = best.work.problem, clock.at_most(max(EXPLAIN_SECONDS, clock.left / 6))
    undated = tuple(replace(order, due_day=None) for order in problem.orders)
    problem = replace(problem, orders=undated, goal=Goal.FINISH)
    limited = list(best.work.shortfalls)
    if horizon := problem.horizon_days:
        needed = 0 if limited else max(horizon + 1, best.bound("finish_day"))
        if not clock.expired:
            search = Search(replace(problem, horizon_days=None, max_loss_mm=()), clock)
            search.run(clock.share(0.5), until=lambda plan: "finish_day" not in plan.open_levels)
            needed = max(needed, search.best.bound("finish_day"))
        if needed > horizon:
            text = gettext_noop(
                "The beams cannot all be ready before {ready_day}, but the plan must end by "
                "{last_day}. Allow more days, add forms or leave out an order."
            )
            return say(text, ready_day=needed, last_day=horizon)

    # Bisect for the first limit that cannot be met along with those before it.
    low, high = 0, len(limited) - 1
    while low < high and not clock.expired:
        middle = (low + high) // 2
        search = Search(replace(problem, max_loss_mm=problem.max_loss_mm[: limited[middle]]), clock)
        search.run(clock.share(0.7), until=lambda plan: plan.is_valid)
        low, high = (low, middle) if search.best.is_impossible else (middle + 1, high)
    day = limited[high]
    values = {"day": day, "limit_mm": problem.max_loss_mm[day - 1] or 0}
    if horizon:
        values["last_day"] = horizon
        text = gettext_noop(
            "No plan that ends by {last_day} keeps the loss on {day} within {limit_mm} and also "
            "meets any limits before it. Raise that limit or an earlier one."
        )
    else:
        text = gettext_noop(
            "No plan keeps the loss on {day} within {limit_mm} and also "
            "meets any limits before it. Raise that limit or an earlier one."
        )
    return Message(text, values)


def nearest_miss(best: Incumbent) -> Message:
    """What the best draft still breaks when time runs out."""
    problem, finish_day = best.work.problem, best.figures.finish_day
    if over := loss_over_limits(problem, [*best.work.fixed, *best.pours]):
        day = min(over)
        limit = problem.max_loss_mm[day - 1] or 0
        text = gettext_noop(
            "No plan within the loss limits was found in time. The nearest loses {loss_mm} on "
            "{day}, against a limit of {limit_mm}. Raise that limit or the time limit."
        )
        return say(text, day=day, limit_mm=limit, loss_mm=limit + over[day])
    text = gettext_noop(
        "No plan that ends by {last_day} was found in time. The nearest ends on {ready_day}. "
        "Allow more days or raise the time limit."
    )
    return say(text, last_day=problem.horizon_days or 0, ready_day=finish_day)
