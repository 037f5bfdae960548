"""Answers "when can we deliver without making anyone later?" with a plan that proves it."""

from datetime import date

from django.utils.translation import gettext as _

from orders import book
from orders.history import Actor
from orders.locking import factory_lock
from orders.models import Order
from orders.refusal import Refusal
from planner.plans import drift, planning, standing
from planner.plans.models import Plan
from planner.plant.inventory import usable_forms


@factory_lock()
def ask(user: Actor, enquiry: Order, *, use_slack: bool = False) -> Plan:
    enquiry.refresh_from_db()
    if enquiry.status != Order.Status.ENQUIRY:
        raise Refusal(_("This order is not an enquiry any more."))
    schedule = Plan.schedule()
    # A date that was promised but is not released yet has to be kept as well.
    promised = Plan.objects.filter(adopted=True, released_at=None, follows=schedule).first()
    plan = planning.successor(schedule)
    plan.enquiry, plan.use_slack = enquiry, use_slack
    orders = [*standing.open_orders(), enquiry]
    return planning.request_plan(user, plan, orders, usable_forms(), promised or schedule)


def promised_date(plan: Plan) -> date:
    """When the enquiry is ready: at once, where stock covers it."""
    return plan.orders.get(order=plan.enquiry).ready_date or plan.start_date


@factory_lock()
def adopt(user: Actor, plan: Plan) -> None:
    """Accept the order for the promised date, or for a later one that the customer asked for."""
    plan.refresh_from_db()
    if not (plan.enquiry and plan.is_draft):
        raise Refusal(_("This plan is not the answer to an enquiry."))
    if drift.changes(plan):
        raise Refusal(_("The factory has changed since this date was worked out. Ask again."))
    due_date = standing.latest(promised_date(plan), plan.enquiry.due_date)
    book.open_order(user, plan.enquiry, due_date)
    plan.orders.filter(order=plan.enquiry).update(due_date=due_date, cause=None)
    plan.figures["late_orders"] = sum(order.days_late > 0 for order in plan.orders.all())
    plan.adopted = True
    plan.save()
