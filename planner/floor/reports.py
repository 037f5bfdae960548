"""How the factory did over a period, from what was recorded and not from what was planned."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, fields
from datetime import date, timedelta

from django.db.models import Count, Exists, F, Min, OuterRef, Q, Sum
from django.utils import timezone

from orders.models import Movement, Order, OrderLine
from planner.common.quantities import percent_of
from planner.plans.models import Plan
from planner.plant import calendar
from planner.plant.models import Form
from planner.production.models import CastBatch, Casting, castings_during

LONGEST_BY_DAY = 45
LONGEST_BY_WEEK = 200


@dataclass
class Tally:
    form_days: int = 0  # working days of the forms that were in use then, less their downtime
    used_days: int = 0  # those of them on which the form held a casting
    castings: int = 0
    as_planned: int = 0
    poured_mm: int = 0  # the capacity of the forms that were filled
    produced_mm: int = 0
    produced: int = 0
    scrapped: int = 0
    on_time: int = 0
    late: int = 0

    def add(self, other: "Tally") -> None:
        for figure in fields(self):
            setattr(self, figure.name, getattr(self, figure.name) + getattr(other, figure.name))

    @property
    def is_empty(self) -> bool:
        return not (self.castings or self.scrapped or self.on_time or self.late)

    @property
    def idle_mm(self) -> int:
        return self.poured_mm - self.produced_mm

    @property
    def form_use(self) -> float | None:
        return percent_of(self.used_days, self.form_days)

    @property
    def idle_share(self) -> float | None:
        return percent_of(self.idle_mm, self.poured_mm)

    @property
    def as_planned_share(self) -> float | None:
        return percent_of(self.as_planned, self.castings)

    @property
    def scrap_share(self) -> float | None:
        return percent_of(self.scrapped, self.produced)

    @property
    def on_time_share(self) -> float | None:
        return percent_of(self.on_time, self.on_time + self.late)


@dataclass
class Report:
    """A period's total, and its steps by their first days."""

    first: date
    last: date
    total: Tally = field(default_factory=Tally)
    steps: dict[date, Tally] = field(default_factory=lambda: defaultdict(Tally))

    @property
    def step(self) -> str:
        days = (self.last - self.first).days
        if days <= LONGEST_BY_DAY:
            return "day"
        if days <= LONGEST_BY_WEEK:
            return "week"
        return "month"

    def add(self, day: date, tally: Tally) -> None:
        self.total.add(tally)
        self.steps[self._first_of_step(day)].add(tally)

    def _first_of_step(self, day: date) -> date:
        if self.step == "week":
            return day - timedelta(day.weekday())
        if self.step == "month":
            return day.replace(day=1)
        return day


def report(first: date, last: date) -> Report:
    found = Report(first, last)
    _add_castings(found)
    _add_form_use(found)
    _add_scrap(found)
    _add_delivered_orders(found)
    _add_overdue_orders(found)
    return found


def _add_castings(found: Report) -> None:
    castings = Casting.objects.filter(date__range=(found.first, found.last))
    days = castings.values("date").annotate(
        castings=Count("pk"),
        planned=Count("pk", filter=Q(as_planned=True)),
        poured_mm=Sum("capacity_mm"),
        produced_mm=Sum("beams_mm"),
        produced=Sum("beam_count"),
    )
    for day in days:
        tally = Tally(
            castings=day["castings"],
            as_planned=day["planned"],
            poured_mm=day["poured_mm"],
            produced_mm=day["produced_mm"],
            produced=day["produced"],
        )
        found.add(day["date"], tally)


def _add_form_use(found: Report) -> None:
    first = max(found.first, _first_day_of_work())
    available = _forms_available(first, found.last)
    closed = calendar.closed_dates(first, found.last)

    used: Counter[date] = Counter()
    poured_days = set()
    spans = castings_during(first, found.last).values_list("date", "ready_date")
    for cast_on, ready_date, forms in spans.annotate(forms=Count("pk")):
        poured_days.add(cast_on)
        for day in calendar.dates(cast_on, ready_date):
            used[day] += forms

    for day in calendar.dates(first, found.last):
        # A day on which the crew cast was worked, and a form that it filled was there.
        if day not in closed or day in poured_days:
            found.add(day, Tally(form_days=max(available[day], used[day]), used_days=used[day]))


def _first_day_of_work() -> date:
    """The days before it were not idle: nobody recorded them."""
    today = timezone.localdate()
    released = Plan.objects.exclude(released_at=None)
    first_scheduled = released.aggregate(day=Min("start_date", default=today))["day"]
    first_cast = Casting.objects.aggregate(day=Min("date", default=today))["day"]
    return min(first_scheduled, first_cast)


def _forms_available(first: date, last: date) -> Counter[date]:
    """How many forms the factory had on each day that were neither switched off nor down."""
    down = calendar.down_dates(first, last)
    inactive = calendar.inactive_dates(first, last)
    period = list(calendar.dates(first, last))

    available: Counter[date] = Counter()
    for form_id, added_on in Form.objects.values_list("pk", "added_on"):
        days_before = max(0, (added_on - first).days) if added_on else 0
        available.update(set(period[days_before:]) - down[form_id] - inactive[form_id])
    return available


def _add_scrap(found: Report) -> None:
    period = (found.first, found.last)

    in_forms = CastBatch.objects.filter(scrapped__gt=0, casting__date__range=period).order_by()
    for day, beams in in_forms.values_list("casting__date").annotate(beams=Sum("scrapped")):
        found.add(day, Tally(scrapped=beams))

    # The ledger repeats a casting's scrap when its form is stripped.
    in_yard = Movement.objects.filter(kind=Movement.Kind.SCRAP, date__range=period, castings=None)
    by_day = in_yard.order_by().values_list("date")
    for day, change in by_day.annotate(change=Sum(F("free") + F("held"))):
        found.add(day, Tally(scrapped=-change))


def _add_delivered_orders(found: Report) -> None:
    delivered = Order.objects.filter(delivered_on__range=(found.first, found.last))
    by_day = delivered.exclude(due_date=None).values_list("delivered_on")
    is_late = Q(delivered_on__gt=F("due_date"))

    for day, orders, late in by_day.annotate(orders=Count("pk"), late=Count("pk", filter=is_late)):
        if day:
            found.add(day, Tally(on_time=orders - late, late=late))


def _add_overdue_orders(found: Report) -> None:
    """An order that is overdue at the period's end is late, however long its delivery waits."""
    last_overdue = min(found.last, timezone.localdate() - timedelta(1))
    undelivered = Q(status=Order.Status.OPEN) | Q(delivered_on__gt=found.last)
    has_lines = Exists(OrderLine.objects.filter(order=OuterRef("pk"), archived=False))
    overdue = Order.objects.filter(undelivered, has_lines, due_date__lte=last_overdue)

    for due_date, orders in overdue.values_list("due_date").annotate(orders=Count("pk")):
        if due_date:
            found.add(max(due_date, found.first), Tally(late=orders))
