"""Create, copy, replan and delete plans."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders.book import open_orders
from orders.models import Order, OrderLine
from planner import engine
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans import wording
from planner.plans.models import Plan
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import unpack
from planner.plans.snapshot.take import take_snapshot
from planner.plans.worker import jobs
from planner.plant.inventory import longest_beams, usable_forms
from planner.plant.models import Form
from planner.production import owed
from planner.production.models import Casting

IMPROVING_SECONDS = 30


@factory_lock()
def request_plan(
    user: Actor,
    plan: Plan,
    orders: Collection[Order],
    forms: Collection[Form],
    source: Plan | None = None,
    *,
    every_pour: bool = False,
) -> Plan:
    """Queue an unsaved `plan`, with the pins of `source` or starting from its `every_pour`."""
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

    orders = castable_orders(plan)
    if not orders:
        # The engine's reason says more than an empty plan would.
        orders = list(open_orders())
        plan.notes = []

    return request_plan(user, plan, orders, forms_after(schedule), schedule)


@factory_lock()
def solve_again(user: Actor, source: Plan) -> Plan:
    """Solve the same orders on the same forms and limits again, around the pins."""
    return request_plan(user, copy_of(source), orders_of(source), forms_of(source), source)


@factory_lock()
def keep_improving(user: Actor, source: Plan) -> Plan:
    """Search for longer, starting from a draft's own pours."""
    if not source.is_editable:
        raise Refusal(_("Only a draft can be improved."))

    plan = copy_of(source)
    plan.stop_when_stalled = False
    plan.time_limit = max(IMPROVING_SECONDS, source.time_limit)
    return request_plan(user, plan, orders_of(source), forms_of(source), source, every_pour=True)


@factory_lock()
def revise(user: Actor) -> Plan:
    """A draft equal to what is left of the schedule, for edits by hand."""
    schedule = Plan.schedule()
    if schedule is None:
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
    return plan


def copy_of(source: Plan) -> Plan:
    """An unsaved plan with the same settings, less the days that have passed."""
    plan = successor(source)
    plan.start_date = max(plan.start_date, source.start_date)
    plan.method = source.method
    plan.from_schedule = source.from_schedule
    plan.time_limit = source.time_limit
    plan.stop_when_stalled = source.stop_when_stalled

    days_passed = source.day_of(plan.start_date) - 1
    plan.max_loss_mm = source.max_loss_mm[days_passed:]
    if source.horizon_days and source.horizon_days > days_passed:
        plan.horizon_days = source.horizon_days - days_passed
    return plan


def castable_orders(plan: Plan) -> list[Order]:
    """The open orders, less those with a beam that fits no form, which the plan's notes name.

    One typing error must not stop every replan and every date promise.
    """
    orders = open_orders()
    unfit_ids = _orders_that_fit_no_form(orders, use_stock=plan.use_stock)

    castable = []
    for order in orders:
        if order.pk in unfit_ids:
            text = gettext_noop(
                "Order {order} is left out, because it has a beam that fits no form."
            )
            note = engine.Message(text, {"order": order.number})
            plan.notes.append(wording.stored(note))
        else:
            castable.append(order)
    return castable


def _orders_that_fit_no_form(orders: QuerySet[Order], *, use_stock: bool) -> set[int]:
    """The ids of those that are owed a beam which is too long to cast, and not in stock."""
    longest_mm = longest_beams()
    lines = OrderLine.objects.filter(order__in=orders, archived=False).values_list(
        "pk",
        "order_id",
        "beam_type__section__name",
        "beam_type__length_mm",
        "beam_type__free",
        named=True,
    )
    too_long = [
        line
        for line in lines
        if line.beam_type__length_mm > longest_mm[line.beam_type__section__name]
    ]
    accounts = owed.accounts(orders.filter(pk__in=[line.order_id for line in too_long]))
    owed_by_line = {account.line_id: account.owed for account in accounts}

    unfit_ids = set()
    for line in too_long:
        in_stock = line.beam_type__free if use_stock else 0
        if owed_by_line[line.pk] > in_stock:
            unfit_ids.add(line.order_id)
    return unfit_ids


def forms_after(schedule: Plan | None) -> QuerySet[Form]:
    """The active forms, less those that were left out of the schedule on purpose."""
    chosen = usable_forms().exclude(pk__in=schedule.forms_left_out if schedule else [])
    return chosen or usable_forms()


def orders_of(plan: Plan) -> QuerySet[Order]:
    """The plan's orders that are still open."""
    return open_orders().filter(pk__in=plan.orders.values("order"))


def forms_of(plan: Plan) -> QuerySet[Form]:
    """The plan's forms that are still usable."""
    return usable_forms().filter(pk__in=plan.forms.values("form"))
