"""The ways in which a plan comes to be, and goes."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders.models import Order, OrderLine
from planner import engine
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans import wording
from planner.plans.models import Plan
from planner.plans.schedule import order_progress
from planner.plans.schedule.blocked_pours import hindered
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import unpack
from planner.plans.snapshot.take import take_snapshot
from planner.plans.worker import jobs
from planner.plant.inventory import longest_beams, usable_forms
from planner.plant.models import Form


@factory_lock()
def request_plan(
    user: Actor,
    plan: Plan,
    orders: Collection[Order],
    forms: Collection[Form],
    source: Plan | None = None,
) -> Plan:
    """Take the snapshot for an unsaved `plan`, with the pins of `source`, and queue it."""
    if not forms:
        raise Refusal(_("There is no active form to cast in. An admin can add one under Forms."))
    if not orders and not Plan.schedule():  # an empty plan is how a schedule is cleared
        raise Refusal(_("There is no open order to plan."))
    plan.created_by = user
    take_snapshot(plan, orders, forms, source, every_pour=plan.enquiry_id is not None).save()
    jobs.send(plan)
    return plan


@factory_lock()
def replan(user: Actor) -> Plan:
    """Plan all that is still owed on every active form, keeping the schedule's goal and pins."""
    schedule = Plan.schedule()
    plan = successor(schedule)
    # With no order left, the engine's reason says more than an empty plan would.
    if not (orders := castable_orders(plan)):
        orders, plan.notes = list(order_progress.open_orders()), []
    return request_plan(user, plan, orders, usable_forms(), schedule)


@factory_lock()
def solve_again(user: Actor, source: Plan) -> Plan:
    """Solve the same orders on the same forms and limits again, around the pins."""
    return request_plan(user, copy_of(source), orders_of(source), forms_of(source), source)


@factory_lock()
def revise(user: Actor) -> Plan:
    """A draft equal to what is left of the schedule, for edits by hand."""
    if not (schedule := Plan.schedule()):
        raise Refusal(_("No plan is released yet."))
    plan = successor(schedule)
    plan.created_by = user
    snapshot = take_snapshot(
        plan, orders_of(schedule), forms_of(schedule), schedule, every_pour=True
    )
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
    if not Plan.objects.filter(pk=plan.pk, released_at=None).delete()[0]:
        raise Refusal(_("A released plan is the record of production, and cannot be deleted."))


def first_free_date() -> date:
    """Today, unless today's casting is over."""
    today, schedule = timezone.localdate(), Plan.schedule()
    if (
        schedule is None
        or not order_progress.cast_pours().filter(date=today, ready_date__gte=today).exists()
    ):
        return today
    left = schedule.pours.filter(date=today, cast_at=None).exclude(hindered(schedule))
    return today if left.exists() else today + timedelta(1)


def successor(schedule: Plan | None) -> Plan:
    """An unsaved plan to follow the schedule. A horizon and loss limits would not fit it."""
    plan = Plan(start_date=first_free_date())
    if schedule:
        plan.goal, plan.time_limit = schedule.goal, schedule.time_limit
        plan.use_stock, plan.fill_stock = schedule.use_stock, schedule.fill_stock
    return plan


def copy_of(source: Plan) -> Plan:
    """An unsaved plan with the same settings, less the days that have passed."""
    plan = successor(source)
    plan.start_date = max(plan.start_date, source.start_date)
    passed = source.day_of(plan.start_date) - 1
    plan.method, plan.max_loss_mm = source.method, source.max_loss_mm[passed:]
    if source.horizon_days and source.horizon_days > passed:
        plan.horizon_days = source.horizon_days - passed
    return plan


def castable_orders(plan: Plan) -> list[Order]:
    """The open orders, less those with a beam that fits no form, which the plan's notes name.

    One typing error must not stop every replan and every date promise.
    """
    orders, longest = order_progress.open_orders(), longest_beams()
    lines = OrderLine.objects.filter(order__in=orders, archived=False)
    too_long = [
        (pk, order, free if plan.use_stock else 0)
        for pk, order, section, length_mm, free in lines.values_list(
            "pk", "order", "beam_type__section__name", "beam_type__length_mm", "beam_type__free"
        )
        if length_mm > longest[section]
    ]
    standings = order_progress.of_lines(orders.filter(pk__in=[line[1] for line in too_long]))
    unfit = {order for pk, order, free in too_long if standings[order][pk].owed > free}
    text = gettext_noop("Order {order} is left out, because it has a beam that fits no form.")
    notes = (engine.Message(text, {"order": order.number}) for order in orders if order.pk in unfit)
    plan.notes += map(wording.stored, notes)
    return [order for order in orders if order.pk not in unfit]


def orders_of(plan: Plan) -> QuerySet[Order]:
    return order_progress.open_orders().filter(pk__in=plan.orders.values("order"))


def forms_of(plan: Plan) -> QuerySet[Form]:
    return usable_forms().filter(pk__in=plan.forms.values("form"))
