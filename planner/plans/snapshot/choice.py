"""Which orders and forms a new plan gets: all of them, less those that a person unticked."""

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from orders.book import open_orders
from orders.models import Order, OrderLine
from planner import engine
from planner.plans import wording
from planner.plans.models import Plan
from planner.plant.inventory import longest_beams, usable_forms
from planner.plant.models import Form
from planner.production import owed

FITS_NO_FORM = gettext_noop("Order {order} is left out, because it has a beam that fits no form.")


def ticked_orders(plan: Plan) -> QuerySet[Order]:
    return open_orders().exclude(pk__in=plan.orders_left_out)


def ticked_forms(plan: Plan) -> QuerySet[Form]:
    """All the active forms, if no ticked one is active any more."""
    return usable_forms().exclude(pk__in=plan.forms_left_out) or usable_forms()


def castable_orders(plan: Plan) -> list[Order]:
    """The ticked orders, less those with a beam that fits no form, which the plan's notes name.

    One typing error must not stop every replan and every date promise.
    """
    orders = ticked_orders(plan)
    unfit_ids = orders_that_fit_no_form(orders, plan)

    castable = []
    for order in orders:
        if order.pk in unfit_ids:
            plan.notes.append(wording.stored(engine.Message(FITS_NO_FORM, {"order": order.number})))
        else:
            castable.append(order)
    return castable


def orders_that_fit_no_form(orders: QuerySet[Order], plan: Plan) -> set[int]:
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
        in_stock = line.beam_type__free if plan.use_stock else 0
        if owed_by_line[line.pk] > in_stock:
            unfit_ids.add(line.order_id)
    return unfit_ids
