"""A made-up factory in mid-season: two weeks of recorded work, a schedule and fresh orders."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random

from django.utils import timezone
from django.utils.translation import gettext as _

from orders import book, stock
from orders.book import open_orders
from orders.models import BeamType, Movement, Order, RoomSettings
from orders.rooms import Room, lines_of
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.engine import solver
from planner.floor import recording
from planner.plans.models import Plan
from planner.plans.schedule import release, scheduled_pours
from planner.plans.snapshot import results
from planner.plans.snapshot.take import take_snapshot
from planner.plant import calendar
from planner.plant.inventory import usable_forms
from planner.plant.models import DailyLimit, Downtime, Factory, Form, Holiday
from planner.production import castings, stripping
from planner.production.models import Casting, Cutting
from planner.site.examples import steel
from planner.site.examples.recipes import add_section

SECTIONS = ("TR 08645", "TR 12645", "TR 16745")
FORM_LENGTHS_MM = [12_000] * 8 + [6_000] + [24_000] * 3
WEEK = timedelta(7)

# What goes wrong, by the number of the working day.
SCRAP_DAYS = (2, 6)
SHORT_POUR_DAY = 5


def load() -> None:
    dice = Random(7)
    today = timezone.localdate()
    start = today - 2 * WEEK

    with factory_lock():
        _build_plant(today, since=start)
        for number in range(30):
            _order(dice, start + timedelta(8 + number), 1001 + number)

    _release(Plan(name=_("First week"), start_date=start))
    _play_days(dice, start, last_day=today - timedelta(1))

    _count_stock(dice)
    _release(Plan(name=_("This week's schedule"), start_date=today, fill_stock=True), seconds=2)
    steel.plan_day(today)
    _room_order(today + timedelta(9), 1031)
    _order(dice, None, 1032, enquiry=True)


def _play_days(dice: Random, first_day: date, last_day: date) -> None:
    """Work each day as its manager would, who replans on the morning that beams are found owed."""
    closed = calendar.closed_dates(first_day, last_day)
    days = [day for day in calendar.dates(first_day, last_day) if day not in closed]

    for number, day in enumerate(days):
        began = timezone.now()
        _strip(dice, day, with_scrap=number in SCRAP_DAYS)
        if number in SCRAP_DAYS or number == SHORT_POUR_DAY + 1:
            _release(Plan(name=_("Replan"), start_date=day))

        _cast_and_deliver(day, with_short_pour=number == SHORT_POUR_DAY)
        _date_back(day, since=began)


def _build_plant(today: date, since: date) -> None:
    workdays = sorted({0, 1, 2, 3, 4, today.weekday()})  # a newcomer should find work to record
    settings = {"name": _("Made-up example factory"), "workdays": workdays}
    Factory.objects.update_or_create(pk=1, defaults=settings)

    light = [add_section(name) for name in SECTIONS[:2]]
    add_section(SECTIONS[2], cure_days=2, gap_mm=10)
    steel.add_kinds()

    for number, length_mm in enumerate(FORM_LENGTHS_MM, start=1):
        form = Form.objects.create(name=f"F{number}", length_mm=length_mm, added_on=since)
        if number <= 5:
            form.sections.set(light)

    DailyLimit.objects.create(kind=DailyLimit.Kind.POURS, most=11)
    DailyLimit.objects.create(kind=DailyLimit.Kind.CONCRETE, most=Decimal("0.65"))

    repair = today + timedelta(2)
    Downtime.objects.create(
        form=Form.objects.get(name="F3"),
        first_day=repair,
        last_day=repair + timedelta(2),
        reason=_("New side rail"),
    )
    holiday = today + timedelta(11)
    Holiday.objects.create(name=_("Made-up holiday"), first_day=holiday, last_day=holiday)


def _count_stock(dice: Random) -> None:
    short_beams = BeamType.objects.filter(section__name=SECTIONS[0], length_mm__lte=3000)
    for beam_type in short_beams[:6]:
        beam_type.stock_target = 12
        beam_type.save(update_fields=["stock_target"])
        stock.count(None, beam_type, dice.randint(2, 8))


def _order(dice: Random, due_date: date | None, number: int, enquiry: bool = False) -> None:
    customers = [
        _("Example Housing"),
        _("Sample Schools"),
        _("Demo Warehouses"),
        _("Made-up Builders"),
        _("Specimen Homes"),
    ]
    rooms = [_("Living room"), _("Kitchen"), _("Bedroom"), _("Garage"), _("Porch")]

    section = dice.choices(SECTIONS, weights=[5, 3, 2])[0]
    lines = [
        _line(section, dice.randrange(1500, 5600, 50), dice.randint(4, 11), room)
        for room in dice.sample(rooms, dice.randint(3, 5))
    ]

    customer = dice.choice(customers)
    book.save_order(None, book.OrderDraft(str(number), customer, lines, due_date, enquiry=enquiry))


def _room_order(due_date: date, number: int) -> None:
    """An urgent house, taken as rooms. Its porch is skewed."""
    house = [
        Room(_("Living room"), SECTIONS[1], 4_600, 5_200, extra_bars=steel.extra_bars_for(4_600)),
        Room(_("Kitchen"), SECTIONS[1], 3_100, 3_400),
        Room(_("Porch"), SECTIONS[1], 2_600, 3_000, other_span_mm=1_900),
    ]
    lines = [line for room in house for line in lines_of(room, RoomSettings.get())]

    customer = _("Specimen Homes")
    draft = book.OrderDraft(str(number), customer, lines, due_date, priority=Order.Priority.URGENT)
    book.save_order(None, draft)


def _line(section: str, length_mm: int, quantity: int, room: str) -> book.LineDraft:
    return book.LineDraft(section, length_mm, quantity, room, steel.extra_bars_for(length_mm))


def _release(plan: Plan, seconds: float = 1) -> None:
    schedule = Plan.schedule()
    plan.from_schedule = schedule is not None
    snapshot = take_snapshot(plan, open_orders(), usable_forms(), schedule)
    problem = snapshot.problem()
    answer = solver.solve(problem, time_limit=seconds)

    with factory_lock():
        snapshot.save()
        results.store(snapshot, problem, answer)
        notes = Plan.objects.get(pk=plan.pk).notes
        release.release_plan(None, plan, release.review(plan).seal)

        # A release leaves past days out and notes so, but these days are still to be played.
        scheduled_pours.waiting().filter(date__gte=plan.start_date).update(scheduled=False)
        plan.pours.update(scheduled=True)
        Plan.objects.filter(pk=plan.pk).update(notes=notes)


@factory_lock()
def _strip(dice: Random, day: date, with_scrap: bool) -> None:
    cured = list(stripping.cured_before(day))
    if with_scrap and cured:
        casting = dice.choice(cured)
        castings.set_scrap(None, casting, {casting.batches.earliest("pk").pk: 1})

    stripping.strip_all(None, day)


@factory_lock()
def _cast_and_deliver(day: date, with_short_pour: bool) -> None:
    steel.record_day(day)

    if with_short_pour:
        pour = scheduled_pours.waiting().filter(date=day).latest("form__capacity_mm", "pk")
        planned = recording.draft_of(pour)
        *others, last = planned.beams
        laid = [*others, replace(last, count=last.count - 1)]
        recording.record(None, replace(planned, beams=laid), pour)
    recording.cast_day(None, day)

    for order in open_orders():
        lines = list(order.current_lines())
        if not any(line.lacking for line in lines):
            stock.deliver(None, order, {line.pk: line.ready for line in lines}, when=day)


@factory_lock()
def _date_back(day: date, since: datetime) -> None:
    """Make what was just recorded look as if it had been recorded on that day."""
    noon = timezone.make_aware(datetime.combine(day, time(12)))
    Movement.objects.filter(at__gte=since).update(at=noon, happened_at=noon)
    Change.objects.filter(at__gte=since).update(at=noon)
    Casting.objects.filter(date=day).update(recorded_at=noon)
    Cutting.objects.filter(date=day).update(recorded_at=noon)
