"""Create, copy, replan and delete plans."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.book import open_orders
from orders.models import Order
from planner import engine
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.models import Plan
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plans.snapshot import choice, results
from planner.plans.snapshot.bridge import unpack
from planner.plans.snapshot.take import take_snapshot
from planner.plans.worker import jobs
from planner.plant.inventory import usable_forms
from planner.plant.models import Form
from planner.production.models import Casting

IMPROVING_SECONDS = 30


@factory_lock()
def request_plan(
    user: Actor,
    plan: Plan,
    orders: Collection[Order],
    forms: Collection[Form],
    source: Plan | None = None,
) -> Plan:
    """Queue an unsaved `plan` of the orders and forms that a person chose, with `source`'s pins."""
    plan.orders_left_out = _ids_not_chosen(open_orders(), orders)
    plan.forms_left_out = _ids_not_chosen(usable_forms(), forms)
    return queue(user, plan, orders, source)


def _ids_not_chosen(offered: QuerySet[Any], chosen: Collection[Any]) -> list[int]:
    return sorted(set(offered.values_list("pk", flat=True)) - {record.pk for record in chosen})


@factory_lock()
def queue(
    user: Actor,
    plan: Plan,
    orders: Collection[Order],
    source: Plan | None,
    *,
    every_pour: bool = False,
) -> Plan:
    """Queue an unsaved `plan`, with the pins of `source` or starting from its `every_pour`."""
    forms = choice.ticked_forms(plan)
    if not forms:
        raise Refusal(_("There is no active form to cast in. An admin can add one under Forms."))
    if not orders and not Plan.schedule():  # an empty plan is how a schedule is cleared
        raise Refusal(_("There is no open order to plan."))

    plan.created_by = user
    snapshot = take_snapshot(plan, orders, forms, source, every_pour=every_pour)
    snapshot.save()

    jobs.send(plan)
    return plan


@factory_lock()
def replan(user: Actor) -> Plan:
    """Plan all that is still owed, starting from the schedule and keeping its choices."""
    schedule = Plan.schedule()
    plan = successor(schedule)
    return queue(user, plan, _orders_to_solve(plan), schedule)


@factory_lock()
def solve_again(user: Actor, source: Plan) -> Plan:
    """Solve with the same settings again, around the pins. Newer orders and forms join."""
    plan = copy_of(source)
    return queue(user, plan, _orders_to_solve(plan), source)


@factory_lock()
def keep_improving(user: Actor, source: Plan) -> Plan:
    """Search for longer, starting from a draft's own pours."""
    if not source.is_editable:
        raise Refusal(_("Only a draft can be improved."))

    plan = copy_of(source)
    plan.stop_when_stalled = False
    plan.time_limit = max(IMPROVING_SECONDS, source.time_limit)
    return queue(user, plan, _orders_to_solve(plan), source, every_pour=True)


def _orders_to_solve(plan: Plan) -> list[Order]:
    if castable := choice.castable_orders(plan):
        return castable

    # The engine's reason says more than an empty plan would.
    plan.notes = []
    return list(choice.ticked_orders(plan))


@factory_lock()
def revise(user: Actor) -> Plan:
    """A draft equal to what is left of the schedule, for edits by hand."""
    schedule = Plan.schedule()
    if schedule is None:
        raise Refusal(_("No plan is released yet."))

    plan = successor(schedule)
    plan.created_by = user
    plan.orders_left_out = schedule.orders_left_out

    # Nothing is solved, so a newer order cannot join. The draft goes on warning of it.
    orders = open_orders().filter(pk__in=schedule.orders.values("order"))
    snapshot = take_snapshot(plan, orders, choice.ticked_forms(plan), schedule, every_pour=True)

    problem = snapshot.problem()
    pours = problem.pinned_pours + unpack(snapshot.carryover.loose_pours)
    try:
        engine.verify(problem, pours)
    except engine.InvalidPlan as error:
        text = _("The schedule no longer covers its orders. Replan, then edit the new plan.")
        raise Refusal(text) from error

    snapshot.save()
    results.store(snapshot, problem, engine.Plan(engine.Status.FEASIBLE, pours))
    return plan


@factory_lock()
def delete_plan(plan: Plan) -> None:
    deleted, _by_table = Plan.objects.filter(pk=plan.pk, released_at=None).delete()
    if not deleted:
        raise Refusal(_("A released plan is part of the history, and cannot be deleted."))


def first_free_date() -> date:
    """Today, unless today's casting is over."""
    today = timezone.localdate()
    if not Plan.schedule() or not Casting.objects.filter(date=today).exists():
        return today

    left = scheduled_pours.waiting().filter(date=today)
    if blocked_pours.castable(left).exists():
        return today
    return today + timedelta(days=1)


def successor(schedule: Plan | None) -> Plan:
    """An unsaved plan to follow the schedule. A horizon and loss limits would not fit it."""
    plan = Plan(start_date=first_free_date())
    if schedule:
        plan.from_schedule = True
        plan.goal = schedule.goal
        plan.time_limit = max(plan.time_limit, schedule.time_limit)
        plan.use_stock = schedule.use_stock
        plan.fill_stock = schedule.fill_stock
        plan.forms_left_out = schedule.forms_left_out
    return plan


def copy_of(source: Plan) -> Plan:
    """An unsaved plan with the same settings, less the days that have passed."""
    plan = successor(source)
    plan.start_date = max(plan.start_date, source.start_date)
    plan.orders_left_out = source.orders_left_out
    plan.method = source.method
    plan.from_schedule = source.from_schedule
    plan.time_limit = source.time_limit
    plan.stop_when_stalled = source.stop_when_stalled

    days_passed = source.day_of(plan.start_date) - 1
    plan.max_loss_mm = source.max_loss_mm[days_passed:]
    if source.horizon_days and source.horizon_days > days_passed:
        plan.horizon_days = source.horizon_days - days_passed
    return plan
