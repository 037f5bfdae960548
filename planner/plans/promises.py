"""Answers "when can we deliver without making anyone later?" with a plan that proves it."""

from django.db.models import F
from django.utils.translation import gettext as _

from orders import book
from orders.models import Order
from planner.common.dates import latest
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.engine.verify import count_beams
from planner.plans import planning
from planner.plans.models import Plan
from planner.plans.schedule import release, scheduled_pours
from planner.plans.snapshot import changes_since, choice, results
from planner.plans.snapshot.bridge import unpack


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
    orders = [*choice.castable_orders(plan), enquiry]
    return planning.queue(user, plan, orders, source, every_pour=True)


def still_holds(answer: Plan) -> bool:
    """Whether the factory is as the answer took it to be, and its pours can still be cast."""
    pours = scheduled_pours.still_to_cast(answer)
    return not (changes_since.changes(answer) or release.why_not_castable(pours))


def late_for_want_of_a_replan(plan: Plan) -> list[str]:
    """The accepted orders that the schedule does not cover, and that are late in this answer."""
    late = plan.orders.filter(leave_date__gt=F("due_date")).exclude(order=plan.enquiry)
    lines = plan.lines.filter(order__in=late, to_cast__gt=0).select_related("order")
    if not lines:
        return []

    scheduled = count_beams(unpack(plan.carryover.pinned_pours + plan.carryover.loose_pours))
    uncovered = [line.order for line in lines if line.to_cast > scheduled[line.key]]
    return list(dict.fromkeys(order.number for order in uncovered if order))


@factory_lock()
def adopt(user: Actor, plan: Plan) -> None:
    """Accept the order for the promised date, or for a later one that the customer asked for."""
    plan.refresh_from_db()
    if not (plan.enquiry and plan.is_draft):
        raise Refusal(_("This plan is not the answer to an enquiry."))
    if not still_holds(plan):
        raise Refusal(_("The factory has changed since this date was worked out. Ask again."))

    due_date = latest(plan.promised_date(), plan.enquiry.due_date)
    book.open_order(user, plan.enquiry, due_date)

    plan.orders.filter(order=plan.enquiry).update(due_date=due_date, cause=None)
    leave_dates = [(order, order.leave_date) for order in plan.orders.all()]
    plan.figures |= results.lateness(leave_dates)
    plan.adopted = True
    plan.save()
