"""Say why a problem has no plan, and what to change."""

from dataclasses import replace

from ..capacity import Capacity
from ..limits import MAX_FORM_DAYS
from ..messages import Message, gettext_noop, say
from ..problem import Goal, Problem
from ..verify import InvalidPlan, verify_part
from .allowance import Allowance
from .calendar import TooManyFormDays
from .clock import Abandoned, Clock
from .incumbent import Incumbent
from .levels import loss_over_limits
from .steps import Search

EXPLAIN_SECONDS = 1.5  # or a sixth of the time left, if that is more


def obstacle(problem: Problem) -> Message | None:
    """A cause that shows without any search."""
    try:
        verify_part(problem, problem.pinned_pours)
    except InvalidPlan as error:
        return error.message

    return _beam_without_form(problem) or _beam_over_a_limit(problem) or _too_few_beams(problem)


def _beam_without_form(problem: Problem) -> Message | None:
    """Name the longest beam that fits no form."""
    longest_form_mm = Capacity(problem).longest_form_mm
    misfits = [
        demand
        for demand in problem.demands
        if demand.quantity and demand.length_mm > longest_form_mm[demand.section]
    ]
    if not misfits:
        return None

    beam = max(misfits, key=lambda demand: (demand.length_mm, demand.section, demand.order or ""))
    capacity_mm = longest_form_mm[beam.section]
    if not capacity_mm:
        text = gettext_noop("No form accepts section {section}. Add it to a form, or add a form.")
        return say(text, section=beam.section)

    if beam.order:
        text = gettext_noop(
            "Order {order} needs {section} beams of {length_mm}, but the longest form for that "
            "section holds {capacity_mm}. Correct the length or add a longer form."
        )
        return say(
            text,
            section=beam.section,
            length_mm=beam.length_mm,
            capacity_mm=capacity_mm,
            order=beam.order,
        )

    text = gettext_noop(
        "The plan needs {section} beams of {length_mm}, but the longest form for that "
        "section holds {capacity_mm}. Correct the length or add a longer form."
    )
    return say(text, section=beam.section, length_mm=beam.length_mm, capacity_mm=capacity_mm)


def _beam_over_a_limit(problem: Problem) -> Message | None:
    """Name a beam that is too much for a daily limit, even alone and on the best of days."""
    for limit in problem.daily_limits:
        most = max([limit.usually_allowed, *map(limit.allowed_on, limit.most_on)])
        for demand in problem.demands:
            if demand.quantity and limit.used_by(demand.section, demand.length_mm) > most:
                text = gettext_noop(
                    "Even one {section} beam of {length_mm} is over the daily limit {limit}. "
                    "Raise that limit."
                )
                return say(text, section=demand.section, length_mm=demand.length_mm, limit=limit.id)

    return None


def _too_few_beams(problem: Problem) -> Message | None:
    """Name a loss limit that is missed even if every beam lies in a form on limited days only."""
    spare_mm = 0
    for demand in problem.demands:
        cure_days = problem.section_by_id[demand.section].cure_days
        spare_mm += demand.length_mm * demand.quantity * cure_days

    for day, needed_mm in loss_over_limits(problem, pours=()).items():
        if problem.horizon_days and day > problem.horizon_days:
            text = gettext_noop(
                "The plan must end by {last_day}, so the forms stand empty on {day} and cannot "
                "meet its loss limit. Clear that limit or allow more days."
            )
            return say(text, day=day, last_day=problem.horizon_days)

        if needed_mm > spare_mm:
            text = gettext_noop(
                "There are too few beams to keep the loss on {day} within {limit_mm}. "
                "Raise or clear that limit."
            )
            return say(text, day=day, limit_mm=_loss_limit(problem, day))

        spare_mm -= needed_mm

    return None


def explain(best: Incumbent, clock: Clock) -> Message:
    """For a problem that is proven impossible, name the horizon or a limit as the cause."""
    clock = clock.at_most(max(EXPLAIN_SECONDS, clock.left / 6))

    # Only rules make a problem impossible, and the search is quicker without the rest.
    undated = tuple(replace(order, due_day=None) for order in best.work.problem.orders)
    problem = replace(
        best.work.problem, orders=undated, goal=Goal.FINISH, previous_pours=(), steady_days=0
    )
    horizon = problem.horizon_days

    problem = _without_needless_limits(problem, clock.share(0.6))
    if problem.daily_limits:
        return _blame_daily_limit(problem, best, clock)

    if horizon:
        days_needed = _days_needed(problem, horizon, best, clock)
        if days_needed > horizon:
            text = gettext_noop(
                "The beams cannot all be ready before {ready_day}, but the plan must end by "
                "{last_day}. Allow more days, add forms or leave out an order."
            )
            return say(text, ready_day=days_needed, last_day=horizon)

    day = _first_impossible_day(problem, list(best.work.shortfalls), clock)
    limit_mm = _loss_limit(problem, day)
    if horizon:
        text = gettext_noop(
            "No plan that ends by {last_day} keeps the loss on {day} within {limit_mm} and also "
            "meets any limits before it. Raise that limit or an earlier one."
        )
        return say(text, day=day, limit_mm=limit_mm, last_day=horizon)

    text = gettext_noop(
        "No plan keeps the loss on {day} within {limit_mm} and also "
        "meets any limits before it. Raise that limit or an earlier one."
    )
    return say(text, day=day, limit_mm=limit_mm)


def _without_needless_limits(problem: Problem, clock: Clock) -> Problem:
    """Drop each daily limit without which the problem is still proven impossible."""
    for limit in problem.daily_limits:
        others = tuple(other for other in problem.daily_limits if other is not limit)
        relaxed = replace(problem, daily_limits=others)
        if _is_impossible(relaxed, clock.share(0.5)):
            problem = relaxed
    return problem


def _is_impossible(problem: Problem, clock: Clock) -> bool:
    search = Search(problem, clock)
    search.run(clock, until=lambda best: best.is_valid)
    return search.best.is_impossible


def _blame_daily_limit(problem: Problem, best: Incumbent, clock: Clock) -> Message:
    limit = problem.daily_limits[0]
    horizon = problem.horizon_days

    if horizon and _has_usual_days(problem):
        days_needed = _days_needed(problem, horizon, best, clock)
        if days_needed > horizon:
            text = gettext_noop(
                "Within the daily limit {limit} the beams cannot all be ready before {ready_day}, "
                "but the plan must end by {last_day}. Raise that limit or allow more days."
            )
            return say(text, limit=limit.id, ready_day=days_needed, last_day=horizon)

    text = gettext_noop(
        "No plan keeps the daily limit {limit} along with the other rules. Raise that limit."
    )
    return say(text, limit=limit.id)


def _has_usual_days(problem: Problem) -> bool:
    """Whether every beam may be cast on a usual day, so that more days always help."""
    return all(
        limit.used_by(demand.section, demand.length_mm) <= limit.usually_allowed
        for limit in problem.daily_limits
        for demand in problem.demands
    )


def _days_needed(problem: Problem, horizon: int, best: Incumbent, clock: Clock) -> int:
    """A proven bound on the finish day, were there no horizon and no loss limits."""
    needed = 0
    if not best.work.shortfalls:  # then only the horizon can be the cause
        needed = max(horizon + 1, best.bound("finish_day"))
    if clock.expired:
        return needed

    search = Search(replace(problem, horizon_days=None, max_loss_mm=()), clock)
    search.run(clock.share(0.5), until=lambda plan: "finish_day" not in plan.open_levels)
    return max(needed, search.best.bound("finish_day"))


def _first_impossible_day(problem: Problem, limited_days: list[int], clock: Clock) -> int:
    """Bisect for the first loss limit that provably cannot be met along with those before it."""
    low = 0
    high = len(limited_days) - 1

    while low < high and not clock.expired:
        middle = (low + high) // 2
        limits = problem.max_loss_mm[: limited_days[middle]]
        if _is_impossible(replace(problem, max_loss_mm=limits), clock.share(0.7)):
            high = middle
        else:
            low = middle + 1

    return limited_days[high]


def nearest_miss(best: Incumbent) -> Message:
    """Say what the best draft still breaks when time runs out."""
    problem = best.work.problem
    allowance = Allowance(problem, best.whole_plan)
    for limit in problem.daily_limits:
        if any(allowance.spare(limit, day) < 0 for day in allowance.days_over()):
            text = gettext_noop(
                "No plan within the daily limit {limit} was found in time. "
                "Raise that limit or the time limit."
            )
            return say(text, limit=limit.id)

    over = loss_over_limits(problem, best.whole_plan)
    if len(over) > 1:
        day = max(over, key=lambda day: over[day])
        limit_mm = _loss_limit(problem, day)
        text = gettext_noop(
            "No plan within the loss limits was found in time. The nearest is over them on {count} "
            "days, most of all on {day}, where it loses {loss_mm} against a limit of {limit_mm}. "
            "Raise the limits or the time limit."
        )
        return say(text, count=len(over), day=day, limit_mm=limit_mm, loss_mm=limit_mm + over[day])

    if over:
        day = min(over)
        limit_mm = _loss_limit(problem, day)
        text = gettext_noop(
            "No plan within the loss limits was found in time. The nearest loses {loss_mm} on "
            "{day}, against a limit of {limit_mm}. Raise that limit or the time limit."
        )
        return say(text, day=day, limit_mm=limit_mm, loss_mm=limit_mm + over[day])

    text = gettext_noop(
        "No plan that ends by {last_day} was found in time. The nearest ends on {ready_day}. "
        "Allow more days or raise the time limit."
    )
    return say(text, last_day=problem.horizon_days or 0, ready_day=best.figures.finish_day)


def too_large(error: Abandoned) -> Message:
    """Say why not even a first plan was made."""
    if isinstance(error, TooManyFormDays):
        text = gettext_noop(
            "The pours would take their forms for more than {most} days in all, which is too many "
            "to plan. Check the curing days, or plan fewer beams."
        )
        return say(text, most=MAX_FORM_DAYS)

    text = gettext_noop(
        "The problem is too large for even a first plan in this time. "
        "Raise the time limit, or plan fewer beams."
    )
    return say(text)


def _loss_limit(problem: Problem, limited_day: int) -> int:
    return problem.max_loss_mm[limited_day - 1] or 0
