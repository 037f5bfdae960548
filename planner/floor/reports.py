"""How the factory did over a period, from what was recorded and not from what was planned."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import Count, F, Min, Q, Sum

from orders.models import Movement, Order
from planner.plans.models import Plan
from planner.plans.schedule import order_progress
from planner.plant import calendar
from planner.plant.inventory import usable_forms


@dataclass
class Tally:
    form_days: int = 0  # working days of the forms that are active now, less their downtime
    used_days: int = 0  # those of them on which the form held a pour
    poured_mm: int = 0
    idle_mm: int = 0
    produced: int = 0
    scrapped: int = 0
    on_time: int = 0
    late: int = 0

    @property
    def form_use(self) -> float | None:
        return percent(self.used_days, self.form_days)

    @property
    def idle_share(self) -> float | None:
        return percent(self.idle_mm, self.poured_mm)

    @property
    def scrap_share(self) -> float | None:
        return percent(self.scrapped, self.produced)

    @property
    def on_time_share(self) -> float | None:
        return percent(self.on_time, self.on_time + self.late)


def percent(part: int, whole: int) -> float | None:
    return round(100 * part / whole, 1) if whole else None


@dataclass
class Report:
    first: date
    last: date
    total: Tally = field(default_factory=Tally)
    steps: dict[date, Tally] = field(default_factory=lambda: defaultdict(Tally))

    @property
    def step(self) -> str:
        days = (self.last - self.first).days
        return "day" if days <= 45 else "week" if days <= 200 else "month"

    def add(self, day: date, **amounts: int) -> None:
        starts = {"day": day, "week": day - timedelta(day.weekday()), "month": day.replace(day=1)}
        for tally in (self.total, self.steps[starts[self.step]]):
            for name, amount in amounts.items():
                setattr(tally, name, getattr(tally, name) + amount)


def report(first: date, last: date) -> Report:
    found = Report(first, last)
    _add_forms(found)
    _add_scrap(found)
    is_late = Q(delivered_on__gt=F("due_date"))
    delivered = Order.objects.filter(delivered_on__range=(first, last)).exclude(due_date=None)
    by_day = delivered.values_list("delivered_on")
    for day, orders, late in by_day.annotate(all=Count("pk"), late=Count("pk", filter=is_late)):
        if day:
            found.add(day, on_time=orders - late, late=late)
    return found


def _add_forms(found: Report) -> None:
    first, last = found.first, found.last
    used: Counter[date] = Counter()
    pours = order_progress.cast_pours().filter(date__lte=last, ready_date__gte=first)
    sums = pours.values_list("date", "ready_date").annotate(
        forms=Count("pk"), poured=Sum("form__capacity_mm"), beams=Sum("beams_mm")
    )
    for day, ready, forms, poured_mm, beams_mm in sums:
        used.update(dict.fromkeys(calendar.dates(day, ready), forms))
        if day >= first:
            found.add(day, poured_mm=poured_mm, idle_mm=poured_mm - beams_mm)

    active = set(usable_forms().values_list("pk", flat=True))
    down = calendar.down_dates(first, last)
    lost = Counter(day for form in active for day in down[form])
    closed = calendar.closed_dates(first, last)
    # Days before the first schedule were not idle: nobody recorded them.
    began = Plan.objects.exclude(released_at=None).aggregate(day=Min("start_date", default=last))
    for day in calendar.dates(max(first, began["day"]), last):
        if day not in closed:
            # Forms that have been retired since still count on the days they were used.
            found.add(day, form_days=max(len(active) - lost[day], used[day]), used_days=used[day])


def _add_scrap(found: Report) -> None:
    period = Movement.objects.filter(date__range=(found.first, found.last)).order_by()
    for kind, name, sign in (
        (Movement.Kind.PRODUCTION, "produced", 1),
        (Movement.Kind.SCRAP, "scrapped", -1),
    ):
        by_day = period.filter(kind=kind).values_list("date")
        for day, beams in by_day.annotate(beams=Sum(F("free") + F("held"))):
            found.add(day, **{name: sign * beams})
