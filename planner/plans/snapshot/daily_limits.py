"""The factory's daily limits in the engine's terms, and a plan's load in the factory's."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from planner import engine
from planner.plans.models import Plan, PlanSection
from planner.plant.models import DailyLimit
from planner.production.models import Casting

Kind = DailyLimit.Kind

# The engine counts in whole numbers, so each kind has a small unit of its own.
UNITS = {
    Kind.POURS: 1,
    Kind.METRES: 1000,  # millimetres
    Kind.CREW: 3600,  # seconds
    Kind.CONCRETE: 1_000_000,  # millilitres
}


class DayLoad(NamedTuple):
    """What one day uses of one limit, in the factory's unit."""

    kind: DailyLimit.Kind
    used: Decimal
    most: Decimal

    @property
    def percent(self) -> int:
        return int(100 * self.used / self.most) if self.most else 0


def copy_limits(plan: Plan, sections: Sequence[PlanSection], days: int) -> list[dict[str, Any]]:
    """The limits as they are now, for so many days from the plan's start."""
    limits = list(DailyLimit.objects.prefetch_related("dates"))
    if not limits:
        return []

    open_days = sorted(set(range(1, days + 1)) - set(plan.closed_days))
    cast = list(Casting.objects.filter(date__gte=plan.start_date))
    return [_copy(limit, plan, sections, open_days, cast) for limit in limits]


def _copy(
    limit: DailyLimit,
    plan: Plan,
    sections: Sequence[PlanSection],
    open_days: list[int],
    cast: list[Casting],
) -> dict[str, Any]:
    units = UNITS[Kind(limit.kind)]
    most = int(limit.most * units)
    per_pour = _per_pour(limit)
    rates = {section.section_id: _per_metre(limit, section) for section in sections}

    # What is cast already has taken its share of the day.
    taken: Counter[date] = Counter()
    for casting in cast:
        taken[casting.date] += (
            per_pour + rates.get(casting.section_id, 0) * casting.beams_mm // 1000
        )

    by_date = {other.date: other.most for other in limit.dates.all()}
    by_weekday = limit.weekdays
    most_on = {}
    for day in open_days:
        when = plan.date_of(day)
        value = by_date.get(when, by_weekday.get(when.weekday(), limit.most))
        left = max(0, int(value * units) - taken[when])
        if left != most:
            most_on[str(day)] = left

    return {
        "id": limit.kind,
        "most": most,
        "most_on": most_on,
        "per_pour": per_pour,
        "per_metre": {
            each.name: rates[each.section_id] for each in sections if rates[each.section_id]
        },
    }


def up_to(limits: list[dict[str, Any]], last_day: int) -> list[dict[str, Any]]:
    """Copied limits, without their values for later days."""
    trimmed = []
    for limit in limits:
        most_on = {day: most for day, most in limit["most_on"].items() if int(day) <= last_day}
        trimmed.append(limit | {"most_on": most_on})
    return trimmed


def for_the_engine(limit: dict[str, Any]) -> engine.DailyLimit:
    most_on = {int(day): most for day, most in limit["most_on"].items()}
    return engine.DailyLimit(
        limit["id"], limit["most"], most_on, limit["per_pour"], limit["per_metre"]
    )


def loads_on(plan: Plan, day: int) -> list[DayLoad]:
    """One day of a finished plan, against each of its limits."""
    loads = []
    for limit in plan.daily_limits:
        kind = Kind(limit["id"])
        by_day = plan.figures["daily_load"][kind]
        used = by_day[day - 1] if day <= len(by_day) else 0
        most = limit["most_on"].get(str(day), limit["most"])
        loads.append(DayLoad(kind, _in_factory_unit(used, kind), _in_factory_unit(most, kind)))
    return loads


def _in_factory_unit(amount: int, kind: DailyLimit.Kind) -> Decimal:
    decimals = 3 if kind == Kind.CONCRETE else 1
    return round(Decimal(amount) / UNITS[kind], decimals)


def _per_pour(limit: DailyLimit) -> int:
    match limit.kind:
        case Kind.POURS:
            return 1
        case Kind.CREW:
            return round(limit.minutes_per_pour * 60)
    return 0


def _per_metre(limit: DailyLimit, section: PlanSection) -> int:
    match limit.kind:
        case Kind.METRES:
            return 1000
        case Kind.CREW:
            return round(limit.minutes_per_metre * 60)
        case Kind.CONCRETE:
            return int(section.section.litres_per_metre * 1000)
    return 0
