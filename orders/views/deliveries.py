"""Record a delivery, show its packing list, and undo it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import stock
from orders.forms import DeliveryForm
from orders.models import Delivery, Order
from planner.common.refusal import Refusal
from planner.common.views.actions import once


@once
def deliver(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    lines = list(order.current_lines().filter(ready__gt=0))
    form = DeliveryForm(lines, request.POST or None)

    if form.is_valid():
        data = form.cleaned_data
        quantities = {line.pk: data[f"line_{line.pk}"] for line in lines}
        try:
            delivery = stock.deliver(request.user, order, quantities, data["note"], data["date"])
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("orders:packing-list", delivery.pk)

    context = {"order": order, "form": form, "has_beams": bool(lines)}
    return render(request, "orders/deliver.html", context)


def packing_list(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery.objects.select_related("order"), pk=pk)
    sent = delivery.movements.filter(undoes=None).select_related("beam_type__section")
    rows = [(movement, -movement.held) for movement in sent.order_by("pk")]

    context = {
        "delivery": delivery,
        "rows": rows,
        "beams": sum(quantity for _movement, quantity in rows),
        "length_mm": sum(movement.beam_type.length_mm * quantity for movement, quantity in rows),
    }
    return render(request, "orders/packing_list.html", context)


@require_POST
@once
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    stock.undo_delivery(request.user, delivery)
    messages.success(request, _("The delivery is undone, and its beams are back in the yard."))
    return redirect(delivery.order)
