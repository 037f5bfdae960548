"""Build a large factory with a past: one month is really worked, and then copied back in time."""

from datetime import date, timedelta
from random import Random

import time_machine
from django.utils import timezone

from benchmarks.load.history import add_earlier_months
from orders import book, stock
from orders.models import SteelKind
from planner.floor import recording
from planner.plans import planning
from planner.plans.models import Plan
from planner.plans.schedule import release
from planner.plans.steel import forecast
from planner.plans.steel import solving as steel_solving
from planner.plans.worker import solving
from planner.plant.inventory import usable_forms
from planner.plant.models import Factory, Form
from planner.production import rack, stripping
from planner.site.examples import steel
from planner.site.examples.recipes import add_section

NAME = "Load test"
BEAMS = 10_000  # a month's work
MONTHS = 24
FORMS_BY_LENGTH_MM = {12_000: 40, 6_000: 6, 30_000: 30, 60_000: 10}
SECTION_SHARES = {"TR 08645": 5, "TR 12645": 3, "TR 16745": 2}


def build(*, history: int, book_size: int) -> None:
    """Make `history` times two years of past, and `book_size` times 10,000 open beams."""
    dice = Random(1)

    Factory.objects.create(pk=1, name=NAME)
    add_section("TR 08645")
    add_section("TR 12645")
    add_section("TR 16745", cure_days=2, gap_mm=10)
    steel.add_kinds()
    _add_forms()

    _work_a_month(dice)
    add_earlier_months(MONTHS * history - 1)

    for _ in range(book_size // 2 - 1):  # half the growth in forms, half in days
        _add_forms()
    _start_the_open_book(dice, BEAMS * book_size)
    steel.plan_day(timezone.localdate())

    draft = _plan_open_orders()  # to review
    forecast.ask_for(draft)
    steel_solving.forecast()
    book.save_order(None, _random_order(dice, due_date=None, enquiry=True))


def _add_forms() -> None:
    for length_mm, how_many in FORMS_BY_LENGTH_MM.items():
        for _ in range(how_many):
            Form.objects.create(name=f"F{Form.objects.count() + 1}", length_mm=length_mm)


def _work_a_month(dice: Random) -> None:
    """Plan, cut, cast, strip and deliver a month's orders, starting 45 days ago."""
    with time_machine.travel(timezone.now() - timedelta(days=45)) as clock:
        _add_orders(dice, BEAMS)
        schedule = _release_a_plan()

        while schedule.pours.filter(casting__stripped_on=None).exists():
            stripping.strip_all(None, timezone.localdate())
            _cut_and_cast()
            clock.shift(timedelta(days=1))

        for order in list(book.open_orders()):
            ready = {line.pk: line.ready for line in order.current_lines()}
            stock.deliver(None, order, ready)

        # Or else each copy of the month would leave its offcuts on today's rack.
        for kind in SteelKind.objects.all():
            rack.count(None, kind, dict.fromkeys(rack.offcuts()[kind.pk], 0))

    Plan.objects.update(is_schedule=False)


def _start_the_open_book(dice: Random, beams: int) -> None:
    """Leave a schedule whose first day was cast yesterday."""
    with time_machine.travel(timezone.now() - timedelta(days=1)):
        _add_orders(dice, beams)
        _release_a_plan()
        _cut_and_cast()


def _cut_and_cast() -> None:
    today = timezone.localdate()
    steel.plan_day(today)
    steel.record_day(today)
    recording.cast_day(None, today)


def _add_orders(dice: Random, beams: int) -> None:
    latest_due_day = 30 if beams == BEAMS else 60

    drafts = []
    while beams > 0:
        due_date = timezone.localdate() + timedelta(days=dice.randint(3, latest_due_day))
        draft = _random_order(dice, due_date=due_date)
        drafts.append(draft)
        beams -= sum(line.quantity for line in draft.lines)

    book.add_orders(None, drafts)


def _random_order(dice: Random, *, due_date: date | None, enquiry: bool = False) -> book.OrderDraft:
    [section] = dice.choices(list(SECTION_SHARES), weights=list(SECTION_SHARES.values()))

    lines = []
    for slab in range(dice.randint(3, 8)):
        length_mm = dice.randrange(1200, 7000, 50)
        quantity = dice.randint(4, 20)
        extra_bars = steel.extra_bars_for(length_mm)
        lines.append(book.LineDraft(section, length_mm, quantity, f"L{slab}", extra_bars))

    number = str(dice.randrange(10**8))
    customer = f"Customer {dice.randrange(200)}"
    return book.OrderDraft(number, customer, lines, due_date, enquiry=enquiry)


def _plan_open_orders() -> Plan:
    orders = book.open_orders()
    time_limit = max(2, orders.count() // 80)
    plan = Plan(start_date=timezone.localdate(), time_limit=time_limit)

    planning.request_plan(None, plan, orders, usable_forms())
    solving.run(plan.pk)
    return Plan.objects.get(pk=plan.pk)


def _release_a_plan() -> Plan:
    plan = _plan_open_orders()
    release.release_plan(None, plan, release.review(plan).seal)
    return plan
