"""List deliveries, and undo them."""

from collections import Counter

from django.contrib import messages
from django.db.models import Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import stock
from orders.models import Delivery, Load, Movement
from planner.common.views.actions import once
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


@require_POST
@once
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    stock.undo_delivery(request.user, delivery)
    messages.success(request, _("The delivery is undone, and its beams are back in the yard."))
    return redirect(delivery.order)


@require_POST
@once
def undo_load(request: HttpRequest, pk: int) -> HttpResponse:
    load = get_object_or_404(Load, pk=pk)
    stock.undo_load(request.user, load)
    messages.success(request, _("The load is undone, and its beams are back in the yard."))
    return redirect(load)
