"""The rough cut's constraints for the daily limits.

A limit that counts metres needs the length that is really cast, as a pour may be far from full. So
each such section has a variable for every day's length, and those must make its beams in time.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from math import gcd

from ...problem import DailyLimit, Section
from .linear import Terms, Variable, added, subtracted
from .material import make_beams, worth_of_pours
from .plan_model import PlanModel
from .pools import Start
from .prices import Prices


def keep_daily_limits(model: PlanModel, allowance_mm: int) -> None:
    limits = model.work.problem.daily_limits
    for section in model.work.lines:
        if any(limit.per_metre.get(section.id) for limit in limits):
            _count_length_cast(model, section, allowance_mm)

    for limit in limits:
        _keep_limit(model, limit)


def _count_length_cast(model: PlanModel, section: Section, allowance_mm: int) -> None:
    """Each day's length fits in that day's pours, and together the days make the beams."""
    linear = model.linear
    lines = model.work.lines[section]
    total_mm = sum(line.length_mm * line.quantity for line in lines)
    lengths = Prices(
        section,
        beam={line.size: line.length_mm for line in lines},
        pour={form.capacity_mm: form.capacity_mm for form in model.work.forms_for[section]},
    )

    starts_by_day = defaultdict(list)
    for start in model.starts:
        if start.section is section:
            starts_by_day[start.day].append(start)

    cast_mm = {}
    for day, starts in starts_by_day.items():
        most_mm = total_mm
        if day != model.span.tail:
            most_mm = min(total_mm, model.calendar.allowance.length_allowed(day, section))

        cast_mm[day] = linear.variable(most_mm)
        held_mm = worth_of_pours(model, lengths, allowance_mm, starts)
        linear.at_least(held_mm + subtracted([cast_mm[day]]), 0)

    model.cast_mm[section] = cast_mm
    make_beams(model, lengths, partial(_length_of, cast_mm))


def _length_of(cast_mm: dict[int, Variable], starts: Iterable[Start]) -> Terms:
    return added(cast_mm[day] for day in sorted({start.day for start in starts}))


def _keep_limit(model: PlanModel, limit: DailyLimit) -> None:
    """Each day uses no more than the fixed pours leave of the limit. The tail has no limit."""
    used: dict[int, Terms] = defaultdict(list)  # by day
    if limit.per_pour:
        for start, pours in model.starts.items():
            used[start.day].append((pours, limit.used_by(start.section.id, length_mm=0)))

    for section, cast_mm in model.cast_mm.items():
        if per_mm := limit.per_metre.get(section.id):
            for day, length in cast_mm.items():
                used[day].append((length, per_mm))

    for day, terms in used.items():
        if day != model.span.tail:
            # The variables are whole, so the row may be divided and rounded down.
            step = gcd(*(amount for _, amount in terms))
            in_steps = [(variable, amount // step) for variable, amount in terms]
            model.linear.at_most(in_steps, model.calendar.allowance.spare(limit, day) // step)
