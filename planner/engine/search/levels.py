"""The levels by which the search compares drafts: the breach of any limits, then the goal's."""

from collections.abc import Mapping, Sequence

from ..figures import Figures
from ..problem import Demand, Order, Pour, Problem
from .allowance import Allowance

# A draft may run past the horizon or a limit. How far it does so is its first level.
BREACH = "breach"
BREACH_PER_DAY = 100_000  # a day past the horizon or over a daily limit, in millimetres of loss
DATE_LEVELS = {"lateness", "lead_days", "finish_day"}

Ceilings = Mapping[str, int]  # the most that some levels may be


def lateness(order: Order, ready_day: int) -> int:
    if order.due_day is None:
        return 0
    return order.weight * max(0, ready_day - order.due_day)


def lead_days(order: Order, ready_day: int) -> int:
    return ready_day - order.release_day + 1


def breach(problem: Problem, pours: Sequence[Pour], figures: Figures) -> int:
    """How far the pours are past the horizon and the limits. Zero for a valid plan."""
    days_over = len(Allowance(problem, pours).days_over())
    if problem.horizon_days:
        days_over += max(0, figures.finish_day - problem.horizon_days)

    loss_over = sum(loss_over_limits(problem, pours).values())
    return BREACH_PER_DAY * days_over + loss_over


def loss_over_limits(problem: Problem, pours: Sequence[Pour]) -> dict[int, int]:
    """For each day whose loss is over its limit, by how much. Stock beams do not help."""
    over = {
        day: problem.usable_mm(day) - limit
        for day, limit in enumerate(problem.max_loss_mm, start=1)
        if limit is not None
    }

    last_limited_day = len(problem.max_loss_mm)
    for pour in pours:
        if pour.day <= last_limited_day:
            length = _ordered_length(problem, pour)
            for day in over.keys() & problem.days_of(pour):
                over[day] -= length

    return {day: length for day, length in over.items() if length > 0}


def _ordered_length(problem: Problem, pour: Pour) -> int:
    length = 0
    for name, count in pour.beams:
        beam = problem.beam_by_id[name]
        if isinstance(beam, Demand):
            length += beam.length_mm * count
    return length
