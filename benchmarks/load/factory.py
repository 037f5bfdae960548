"""Builds a large factory with a past: one month is really worked, and then copied back in time."""

from datetime import date, timedelta
from random import Random
from typing import Any

import time_machine
from django.apps import apps
from django.db import connection, models, transaction
from django.db.models import Max
from django.utils import timezone

from orders import book, stock
from orders.book import open_orders
from orders.models import Order
from planner.floor import recording
from planner.plans import planning
from planner.plans.models import Plan
from planner.plans.schedule import release
from planner.plans.worker import solving
from planner.plant.inventory import usable_forms
from planner.plant.models import Factory, Form
from planner.production import stripping
from planner.site.examples.recipes import add_section

NAME = "Load test"
BEAMS = 10_000
MONTHS = 24
MONTH = timedelta(30)
FORMS = {12_000: 40, 6_000: 6, 30_000: 30, 60_000: 10}
SECTIONS = {"TR 08645": 5, "TR 12645": 3, "TR 16745": 2}  # with their shares of the orders
# Every month adds to these tables.
GROWING = [
    *("orders.Order", "orders.OrderLine", "orders.Delivery", "orders.Movement", "orders.Change"),
    *("plans.Plan", "plans.PlanSection", "plans.PlanForm", "plans.PlanOrder", "plans.PlanLine"),
    *(
        "plans.Carryover",
        "plans.Pour",
        "plans.Batch",
        "production.Casting",
        "production.CastBatch",
        "production.Casting_movements",
    ),
]


def build(history: int, book_size: int) -> None:
    """`history` times two years of it, and a schedule of `book_size` times 10,000 beams."""
    dice = Random(1)
    Factory.objects.create(pk=1, name=NAME)
    for name in SECTIONS:
        add_section(name, *((2, 10) if name == "TR 16745" else ()))
    _add_forms()
    with time_machine.travel(timezone.now() - timedelta(45)) as clock:
        _add_orders(dice, BEAMS)
        schedule = _released(_solved())
        while schedule.pours.filter(casting__stripped_on=None).exists():
            stripping.strip_all(None, timezone.localdate())
            recording.cast_day(None, timezone.localdate())
            clock.shift(timedelta(1))
        for order in list(open_orders()):
            stock.deliver(None, order, {line.pk: line.ready for line in order.current_lines()})
    Plan.objects.update(is_schedule=False)
    _repeat_the_past(MONTHS * history - 1)

    for _ in range(book_size // 2 - 1):  # half the growth in forms, half in days
        _add_forms()
    with time_machine.travel(timezone.now() - timedelta(1)):
        _add_orders(dice, BEAMS * book_size)
        _released(_solved())
        recording.cast_day(None, timezone.localdate())
    _solved()  # a draft to review
    book.save_order(None, order_draft(dice, None, enquiry=True))


def _add_forms() -> None:
    for length_mm, how_many in FORMS.items():
        for _ in range(how_many):
            Form.objects.create(name=f"F{Form.objects.count() + 1}", length_mm=length_mm)


def order_draft(dice: Random, due_date: date | None, enquiry: bool = False) -> book.OrderDraft:
    section = dice.choices(list(SECTIONS), list(SECTIONS.values()))[0]
    lines = [
        book.LineDraft(section, dice.randrange(1200, 7000, 50), dice.randint(4, 20), f"L{slab}")
        for slab in range(dice.randint(3, 8))
    ]
    number, customer = str(dice.randrange(10**8)), f"Customer {dice.randrange(200)}"
    return book.OrderDraft(number, customer, lines, due_date, enquiry=enquiry)


def _add_orders(dice: Random, beams: int) -> None:
    drafts, days = [], 30 if beams == BEAMS else 60
    while beams > 0:
        drafts.append(order_draft(dice, timezone.localdate() + timedelta(dice.randint(3, days))))
        beams -= sum(line.quantity for line in drafts[-1].lines)
    book.add_orders(None, drafts)


def _solved() -> Plan:
    orders = open_orders()
    plan = Plan(start_date=timezone.localdate(), time_limit=max(2, orders.count() // 80))
    solving.run(planning.request_plan(None, plan, orders, usable_forms()).pk)
    return Plan.objects.get(pk=plan.pk)


def _released(plan: Plan) -> Plan:
    release.release_plan(None, plan, release.review(plan).seal)
    return plan


@transaction.atomic
def _repeat_the_past(times: int) -> None:
    """Copy the growing tables in SQL: working twenty years through the ORM would take hours."""
    tables = [apps.get_model(label) for label in GROWING]
    rows = {table: table.objects.aggregate(last=Max("pk", default=0))["last"] for table in tables}
    with connection.cursor() as cursor:
        for copy in range(1, times + 1):
            for table in tables:
                fields = table._meta.concrete_fields
                columns = ", ".join(f'"{field.column}"' for field in fields)
                values = ", ".join(_copied(field, copy, rows) for field in fields)
                name, pk = table._meta.db_table, table._meta.pk.column
                cursor.execute(
                    f"INSERT INTO {name} ({columns}) "
                    f"SELECT {values} FROM {name} WHERE {pk} <= {rows[table]}"
                )


def _copied(field: Any, copy: int, rows: dict[Any, int]) -> str:
    column, earlier = f'"{field.column}"', f"'-{copy * MONTH.days} days'"
    owner = field.related_model or (field.model if field.primary_key else None)
    if owner in rows:
        return f"{column} + {copy * rows[owner]}"
    if field.name == "subject_id":
        return f"{column} + {copy * rows[Order]}"
    if isinstance(field, models.DateTimeField):
        return f"datetime({column}, {earlier})"
    if isinstance(field, models.DateField):
        return f"date({column}, {earlier})"
    return f"{column} || 'x{copy}'" if field.name in ("key", "number") else column
