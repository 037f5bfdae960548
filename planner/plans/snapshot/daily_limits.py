"""The factory's daily limits in the engine's terms, and a plan's load in the factory's."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import ROUND_DOWN, ROUND_UP, Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from planner import engine
from planner.common.dates import day_name
from planner.common.templatetags.castplan import decimal
from planner.engine.problem import MM_PER_METRE
from planner.engine.verify import overloads as overloads_in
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
SHOWN = Decimal("0.01")


class DayLoad(NamedTuple):
    """What one day uses of one limit, in the factory's unit."""

    kind: DailyLimit.Kind
    used: Decimal
    most: Decimal

    @property
    def percent(self) -> int:
        return int(100 * self.used / self.most) if self.most else 0


class Overload(NamedTuple):
    """A day whose pours need more than a limit leaves, after what is cast already."""

    date: date
    load: DayLoad

    def __str__(self) -> str:
        text = _("The pours of %(date)s need %(used)s, but the limit “%(limit)s” leaves %(most)s.")
        figures = {"used": decimal(self.load.used), "most": decimal(self.load.most)}
        return text % {"date": day_name(self.date), "limit": self.load.kind.label, **figures}


def copy_limits(plan: Plan, sections: Sequence[PlanSection], days: int) -> list[dict[str, Any]]:
    """The limits as they are now, for so many days from the plan's start."""
    limits = list(DailyLimit.objects.prefetch_related("dates"))
    if not limits:
        return []

    open_days = sorted(set(range(1, days + 1)) - set(plan.closed_days))
    cast = list(Casting.objects.filter(date__range=(plan.start_date, plan.date_of(days))))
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


def overloads(plan: Plan, problem: engine.Problem, pours: Sequence[engine.Pour]) -> list[Overload]:
    """In order of date."""
    found = []
    for limit, day, used in overloads_in(problem, pours):
        kind = Kind(limit.id)
        unit = MM_PER_METRE * UNITS[kind]
        # Rounded apart, so that a slight overload does not show as two equal figures.
        needed = (Decimal(used) / unit).quantize(SHOWN, ROUND_UP)
        left = (Decimal(limit.allowed_on(day)) / unit).quantize(SHOWN, ROUND_DOWN)
        found.append(Overload(plan.date_of(day), DayLoad(kind, needed, left)))
    return found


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
