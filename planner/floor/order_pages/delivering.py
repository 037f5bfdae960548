"""Record the delivery of one order, or a load of several."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from orders import book, stock
from orders.forms import BeamsByLineForm
from orders.models import Delivery, Load, Order, OrderLine
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.addresses import as_id
from planner.common.views.stale import refuse_if_stale
from planner.floor import order_state
from planner.plant.leaving import Leaving
from planner.production import owed


class Row(NamedTuple):
    line: OrderLine
    beams: order_state.Progress
    field: forms.BoundField


class DeliveryForm(BeamsByLineForm):
    """The beams that leave, for one order or for several."""

    def __init__(self, orders: Sequence[Order], data: Any) -> None:
        super().__init__(data)
        by_id = {order.pk: order for order in orders if order.status == Order.Status.OPEN}
        states = order_state.of_orders(by_id)
        lines = OrderLine.objects.filter(order__in=by_id, archived=False)
        lines = lines.filter(delivered__lt=F("quantity")).select_related("beam_type__section")

        self.by_order: dict[Order, list[Row]] = {}
        for line in lines:
            line.order = by_id[line.order_id]
            beams = states[line.order_id].lines[line.pk]
            field = self.add_line(line, most=line.undelivered, initial=beams.in_yard)
            self.by_order.setdefault(line.order, []).append(Row(line, beams, field))

        self.can_leave = any(line.can_leave for line in lines)
        resting = owed.resting_in_the_yard(Leaving.now())
        self.resting = {order: resting[pk] for pk, order in by_id.items() if pk in resting}
        going_free = {line.beam_type_id for line in lines if line.lacking and line.beam_type.free}
        today = timezone.localdate()
        self.counted_today = stock.counted_during(today, today, going_free)

        shown = [(line.pk, line.beam_type_id, line.mark, line.undelivered) for line in lines]
        refuse_if_stale(self, shown, orders, _("The order changed after you opened the page."))


@once
def deliver(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    form = DeliveryForm([order], request.POST or None)
    if delivered := _deliver(request, form):
        return redirect(delivered)

    return render(request, "orders/deliver.html", {"order": order, "form": form})


@once
def new_load(request: HttpRequest) -> HttpResponse:
    """Choose the orders of one truck, and then their beams."""
    chosen_ids = [pk for pk in map(as_id, request.GET.getlist("order")) if pk]
    chosen = list(Order.objects.filter(pk__in=chosen_ids).select_related("customer"))
    form = DeliveryForm(chosen, request.POST or None)

    closed = [order for order in chosen if order.status != Order.Status.OPEN]
    if closed and form.is_bound:
        text = _("Order %(order)s is no longer open. Choose the orders again.")
        form.add_error(None, text % {"order": closed[0]})

    if delivered := _deliver(request, form):
        return redirect(delivered)

    states = order_state.of_open_orders().states
    loadable = [pk for pk, state in states.items() if state.total.in_yard]
    orders = book.open_orders().filter(Q(pk__in=loadable) | Q(pk__in=chosen_ids))
    chosen_first = sorted(orders.order_by(*book.MOST_URGENT_FIRST), key=lambda o: o not in chosen)

    rows = [(order, states[order.pk].total) for order in chosen_first]
    context = {"form": form, "chosen_ids": chosen_ids, "orders": rows}
    return render(request, "orders/load_entry.html", context)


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
