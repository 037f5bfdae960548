"""Builds a factory for a test, through the product's own functions."""

from datetime import timedelta
from unittest.mock import patch

from django.contrib.messages import get_messages
from django.utils import timezone

from orders import book, stock
from orders.book import open_orders
from orders.extra_bars import parse_extra_bars
from orders.models import BeamType, Section, SteelKind
from planner.plans import planning
from planner.plans.board import edits
from planner.plans.board.spots import Move, Spot
from planner.plans.models import CuttingPlan, Plan
from planner.plans.schedule import release
from planner.plans.steel import cutting_plans as steel_plans
from planner.plans.steel import forecast
from planner.plant.inventory import usable_forms
from planner.plant.models import Form
from planner.site.models import User

PASSWORD = "lattice girder 42"
SECTION = "TR 08645"


def day(offset):
    return timezone.localdate() + timedelta(offset)


def user(name, **roles):
    person = User(username=name, **roles)
    person.set_password(PASSWORD)
    person.save()
    return person


def section(name=SECTION, **fields):
    return Section.objects.create(name=name, **fields)


def steel(name="Truss 8", bought_mm=(12_000,), min_offcut_mm=1000, **fields):
    return SteelKind.objects.create(
        name=name, bought_mm=list(bought_mm), min_offcut_mm=min_offcut_mm, **fields
    )


def forms(how_many, length_mm=12_000):
    first = Form.objects.count() + 1
    return [
        Form.objects.create(name=f"F{number}", length_mm=length_mm)
        for number in range(first, first + how_many)
    ]


def order(
    beams, *, number=None, due=None, section=SECTION, customer="Site A", mark="", bars="", **fields
):
    """`beams` maps lengths in millimetres to quantities; `due` is in days from today."""
    extra_bars = parse_extra_bars(bars)
    lines = [
        book.LineDraft(section, length, count, mark, extra_bars) for length, count in beams.items()
    ]
    due_date = None if due is None else day(due)
    draft = book.OrderDraft(number or book.next_number(), customer, lines, due_date, **fields)
    return book.save_order(None, draft)


def in_stock(length_mm, count, section=SECTION, bars=""):
    kind = Section.objects.get(name=section)
    beam_type, _ = BeamType.objects.get_or_create(
        section=kind, length_mm=length_mm, extra_bars=parse_extra_bars(bars)
    )
    stock.count(None, beam_type, count)
    beam_type.refresh_from_db()
    return beam_type


def queued(orders=None, forms=None, **settings):
    plan = Plan(**{"start_date": day(0), "time_limit": 5} | settings)
    return planning.request_plan(None, plan, orders or open_orders(), forms or usable_forms())


def solve(plan):
    """Do the worker's part in this process."""
    from planner.plans.worker import solving

    # The watcher's own connection cannot see into a test's transaction, and would stop the solve.
    with patch.object(solving.Watcher, "_watch"):
        solving.run(plan.pk)
    return Plan.objects.get(pk=plan.pk)


def plan(*args, **settings):
    return solve(queued(*args, **settings))


def released(draft=None):
    draft = draft or plan()
    release.release_plan(None, draft, release.review(draft).seal)
    return draft


def move_pour(pour, form, when):
    plan = Plan.objects.get(pk=pour.plan_id)
    edits.move(plan, plan.revision, Move(Spot(pour.date, pour.form_id), Spot(when, form.pk)))


def cutting_plans(when):
    """That day's open plans, after the worker's part was done in this process."""
    from planner.plans.steel import solving

    steel_plans.ask_for(when)
    solving.make_cutting_plans()
    return list(CuttingPlan.objects.open().filter(date=when))


def cut_steel(when, person=None):
    for cutting_plan in cutting_plans(when):
        steel_plans.record(person, cutting_plan.pk)


def bars_to_buy(plan):
    from planner.plans.steel import solving

    forecast.ask_for(plan)
    solving.forecast()
    return forecast.bars_to_buy(plan)


def said(response):
    """The messages that a request left for the next page."""
    return [str(message) for message in get_messages(response.wsgi_request)]
