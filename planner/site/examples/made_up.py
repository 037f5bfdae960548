"""A made-up factory in mid-season: two weeks of recorded work, a schedule and fresh orders."""

from datetime import date, datetime, time, timedelta
from random import Random

from django.utils import timezone
from django.utils.translation import gettext as _

from orders import book, stock
from orders.book import open_orders
from orders.models import BeamType, Movement, Order
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.engine import solver
from planner.floor import recording
from planner.plans.models import Plan
from planner.plans.schedule import release
from planner.plans.snapshot import results
from planner.plans.snapshot.take import take_snapshot
from planner.plant import calendar
from planner.plant.inventory import usable_forms
from planner.plant.models import Downtime, Factory, Form, Holiday
from planner.production import castings, stripping
from planner.production.models import Casting, Cutting
from planner.site.examples import steel
from planner.site.examples.recipes import add_section

SECTIONS = ("TR 08645", "TR 12645", "TR 16745")
FORM_LENGTHS_MM = [12_000] * 8 + [6_000] + [24_000] * 3
SCRAP_CHANCE = 0.03
WEEK = timedelta(7)


def load() -> None:
    dice = Random(7)
    today = timezone.localdate()
    start = today - 2 * WEEK

    with factory_lock():
        _build_plant(today, since=start)
        for number in range(30):
            _order(dice, start + timedelta(7 + number), 1001 + number)

    for name, first in ((_("First week"), start), (_("Second week"), start + WEEK)):
        _release(Plan(name=name, start_date=first))
        for day in calendar.dates(first, first + WEEK - timedelta(1)):
            steel.plan_day(day)
            _work(dice, day)

    _count_stock(dice)
    _release(Plan(name=_("This week's schedule"), start_date=today, fill_stock=True))
    steel.plan_day(today)
    _order(dice, today + timedelta(9), 1031, priority=Order.Priority.URGENT)
    _order(dice, None, 1032, enquiry=True)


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


def _order(
    dice: Random, due_date: date | None, number: int, priority: int = 1, enquiry: bool = False
) -> None:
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
    draft = book.OrderDraft(
        str(number), customer, lines, due_date, priority=priority, enquiry=enquiry
    )
    book.save_order(None, draft)


def _line(section: str, length_mm: int, quantity: int, room: str) -> book.LineDraft:
    return book.LineDraft(section, length_mm, quantity, room, steel.extra_bars_for(length_mm))


def _release(plan: Plan) -> None:
    snapshot = take_snapshot(plan, open_orders(), usable_forms())
    problem = snapshot.problem()
    answer = solver.solve(problem, time_limit=1)

    with factory_lock():
        snapshot.save()
        results.store(snapshot, problem, answer)
        release.release_plan(None, plan, release.review(plan).seal)


@factory_lock()
def _work(dice: Random, day: date) -> None:
    """Record a past day as its manager would have, then date the records back to it."""
    if calendar.closed_dates(day, day):
        return
    began = timezone.now()

    for casting in stripping.cured_before(day):
        if dice.random() < SCRAP_CHANCE:
            castings.set_scrap(None, casting, {casting.batches.earliest("pk").pk: 1})
    stripping.strip_all(None, day)
    steel.record_day(day)
    recording.cast_day(None, day)

    for order in open_orders():
        lines = list(order.current_lines())
        if not any(line.lacking for line in lines):
            stock.deliver(None, order, {line.pk: line.ready for line in lines}, when=day)

    noon = timezone.make_aware(datetime.combine(day, time(12)))
    Movement.objects.filter(at__gte=began).update(at=noon)
    Change.objects.filter(at__gte=began).update(at=noon)
    Casting.objects.filter(date=day).update(recorded_at=noon)
    Cutting.objects.filter(date=day).update(recorded_at=noon)
