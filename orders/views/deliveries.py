"""Record the delivery of one order or a load of several, list deliveries, and undo them."""

from collections import Counter

from django.contrib import messages
from django.db.models import F, IntegerField, Q, QuerySet, Sum
from django.db.models.functions import Least
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import book, stock
from orders.forms import DeliveryForm
from orders.models import Delivery, Load, Movement, Order
from orders.views.later_counts import warning_of_later_counts
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.addresses import as_id
from planner.common.views.listing import listing

SEARCHED = ["pk", "order__key", "order__customer__key", "customer", "note"]
SORTS = {"list": "pk", "date": "date", "number": "order__key", "customer": "order__customer__key"}


def delivery_list(request: HttpRequest) -> HttpResponse:
    deliveries = Delivery.objects.select_related("order").order_by("-date", "-pk")
    page = listing(request, deliveries, search=SEARCHED, sorts=SORTS)

    # Summed for the page alone: annotating the list would sum the whole ledger.
    went_out = Movement.objects.filter(kind=Movement.Kind.DELIVERY, undoes=None)
    came_back = Movement.objects.filter(kind=Movement.Kind.CAME_BACK)
    sent = _held_by("delivery", went_out, list(page))
    returned = _held_by("customer_return__delivery", came_back, list(page))

    rows = [(delivery, -sent[delivery.pk], returned[delivery.pk]) for delivery in page]
    return render(request, "orders/deliveries.html", {"page": page, "rows": rows})


def _held_by(link: str, movements: QuerySet[Movement], deliveries: list[Delivery]) -> Counter[int]:
    """The change to held beams, by the id of the delivery that `link` leads to."""
    linked = movements.filter(Q((f"{link}__in", deliveries))).order_by()
    return Counter(dict(linked.values_list(link).annotate(change=Sum("held"))))


@once
def deliver(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    offers = stock.offers([order])
    form = DeliveryForm(offers, request.POST or None)

    if delivered := _deliver(request, form):
        return redirect(delivered)

    context = {"order": order, "form": form, "has_beams": any(offer.most for offer in offers)}
    return render(request, "orders/deliver.html", context)


@once
def new_load(request: HttpRequest) -> HttpResponse:
    """Choose the orders of one truck, and then their beams."""
    chosen_ids = [pk for pk in map(as_id, request.GET.getlist("order")) if pk]
    chosen = list(Order.objects.filter(pk__in=chosen_ids).select_related("customer"))
    form = DeliveryForm(stock.offers(chosen), request.POST or None)

    closed = [order for order in chosen if order.status != Order.Status.OPEN]
    if closed and form.is_bound:
        text = _("Order %(order)s is no longer open. Choose the orders again.")
        form.add_error(None, text % {"order": closed[0]})

    if delivered := _deliver(request, form):
        return redirect(delivered)

    chosen_first = sorted(_orders_with_beams_to_load(), key=lambda order: order not in chosen)
    context = {"form": form, "chosen_ids": chosen_ids, "orders": chosen_first}
    return render(request, "orders/load_entry.html", context)


def _orders_with_beams_to_load() -> QuerySet[Order]:
    """Each with the beams that it is `owed`, and those of them that are `in_yard`."""
    undelivered = F("lines__quantity") - F("lines__delivered")
    held_or_free = F("lines__ready") + F("lines__beam_type__free")
    in_yard = Least(undelivered, held_or_free, output_field=IntegerField())

    orders = book.open_orders().filter(lines__archived=False)
    summed = orders.annotate(owed=Sum(undelivered), in_yard=Sum(in_yard))
    return summed.filter(in_yard__gt=0).order_by(F("due_date").asc(nulls_last=True), "pk")


def _deliver(request: HttpRequest, form: DeliveryForm) -> Delivery | Load | None:
    """Send out what the form holds, or leave in it the reason why not."""
    if not form.is_valid():
        return None

    quantities = form.quantities()
    note = form.cleaned_data["note"]
    when = form.cleaned_data["date"]
    orders = list(Order.objects.filter(lines__in=quantities).distinct())
    try:
        if len(orders) == 1:
            return stock.deliver(request.user, orders[0], quantities, note, when)
        return stock.deliver_load(request.user, quantities, note, when)
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return None


@require_POST
@once
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    with warning_of_later_counts(request, delivery.movements.all()):
        stock.undo_delivery(request.user, delivery)
    messages.success(request, _("The delivery is undone, and its beams are back in the yard."))
    return redirect(delivery.order)


@require_POST
@once
def undo_load(request: HttpRequest, pk: int) -> HttpResponse:
    load = get_object_or_404(Load, pk=pk)
    with warning_of_later_counts(request, Movement.objects.filter(delivery__load=load)):
        stock.undo_load(request.user, load)
    messages.success(request, _("The load is undone, and its beams are back in the yard."))
    return redirect(load)
