"""Answers "when can we deliver without making anyone later?" with a plan that proves it."""

from datetime import date

from django.db.models import F
from django.utils.translation import gettext as _

from orders import book
from orders.models import Order
from planner.common.dates import latest
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans import planning
from planner.plans.models import Plan
from planner.plans.schedule import order_progress
from planner.plans.snapshot import changes_since, results
from planner.plant.inventory import usable_forms


@factory_lock()
def ask(user: Actor, enquiry: Order, *, use_slack: bool = False) -> Plan:
    """Queue a plan that fits the enquiry in around what is already promised."""
    enquiry.refresh_from_db()
    if enquiry.status != Order.Status.ENQUIRY:
        raise Refusal(_("This order is not an enquiry any more."))

    # A date that was promised but is not released yet has to be kept as well.
    schedule = Plan.schedule()
    adopted = Plan.objects.filter(adopted=True, released_at=None, follows=schedule)
    promised = adopted.filter(enquiry__status=Order.Status.OPEN).first()
    source = promised or schedule

    plan = planning.successor(schedule)
    plan.enquiry = enquiry
    plan.use_slack = use_slack
    orders = [*planning.castable_orders(plan), enquiry]
    return planning.request_plan(user, plan, orders, usable_forms(), source)


def promised_date(plan: Plan) -> date:
    """When the enquiry is ready: at once, where stock covers it."""
    return plan.orders.get(order=plan.enquiry).ready_date or plan.start_date


def late_for_want_of_a_replan(plan: Plan) -> list[str]:
    """The accepted orders that the schedule does not cover, and that are late in this answer."""
    late = plan.orders.filter(ready_date__gt=F("due_date")).exclude(order=plan.enquiry)
    orders = order_progress.open_orders().filter(pk__in=late.values("order"))

    coming = order_progress.coming_pours(Plan.schedule(), orders)
    progress = order_progress.of_orders(orders, coming)
    return [order.number for order in orders if progress[order.pk].unplanned]


@factory_lock()
def adopt(user: Actor, plan: Plan) -> None:
    """Accept the order for the promised date, or for a later one that the customer asked for."""
    plan.refresh_from_db()
    if not (plan.enquiry and plan.is_draft):
        raise Refusal(_("This plan is not the answer to an enquiry."))
    if changes_since.changes(plan):
        raise Refusal(_("The factory has changed since this date was worked out. Ask again."))

    due_date = latest(promised_date(plan), plan.enquiry.due_date)
    book.open_order(user, plan.enquiry, due_date)

    plan.orders.filter(order=plan.enquiry).update(due_date=due_date, cause=None)
    ready_dates = [(order, order.ready_date) for order in plan.orders.all()]
    plan.figures |= results.lateness(ready_dates)
    plan.adopted = True
    plan.save()
