"""The list of orders, one order, and what can be done to it."""

from collections import Counter

from django.contrib import messages
from django.db.models import BigIntegerField, F, Sum
from django.db.models.functions import Cast
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import book
from orders.materials import needs, recipe_of
from orders.models import Order, OrderLine, Section
from planner.common import history
from planner.common.views.actions import once
from planner.common.views.addresses import chosen_id
from planner.common.views.listing import listing

SORTS = {
    "number": "key",
    "customer": "customer__key",
    "due": "due_date",
    "priority": "priority",
    "status": "status",
}


def order_list(request: HttpRequest) -> HttpResponse:
    rows = Order.objects.select_related("customer").order_by("-pk")
    status = request.GET.get("status", "")
    if status in Order.Status.values:
        rows = rows.filter(status=status)
    elif status != "all":
        rows = rows.filter(status__in=[Order.Status.OPEN, Order.Status.ENQUIRY])
    if customer := chosen_id(request, "customer"):
        rows = rows.filter(customer=customer)
    if priority := chosen_id(request, "priority"):
        rows = rows.filter(priority=priority)
    page = listing(request, rows, search=["key", "customer__key", "notes"], sorts=SORTS)

    # Summed for the page alone: annotating the list would sum every order ever taken.
    lines = OrderLine.objects.filter(order__in=list(page), archived=False).order_by()
    sums = lines.values("order").annotate(
        beams=Sum("quantity"),
        length_mm=Sum(Cast("quantity", BigIntegerField()) * F("beam_type__length_mm")),
        beams_ready=Sum("ready"),
        beams_delivered=Sum("delivered"),
    )
    totals = {row["order"]: row for row in sums}
    context = {
        "page": page,
        "rows": [(order, totals.get(order.pk)) for order in page],
        "statuses": Order.Status.choices,
        "priorities": Order.Priority.choices,
    }
    return render(request, "orders/list.html", context)


def order_detail(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order.objects.select_related("customer"), pk=pk)
    lines = list(order.current_lines())
    length_mm: Counter[int] = Counter()
    for line in lines:
        length_mm[line.beam_type.section_id] += line.beam_type.length_mm * line.quantity
    sections = Section.objects.filter(pk__in=length_mm).prefetch_related("uses__material")
    context = {
        "order": order,
        "lines": lines,
        "length_mm": length_mm.total(),
        "deliverable": any(line.ready for line in lines),
        "needs": needs((recipe_of(section), length_mm[section.pk]) for section in sections),
        "deliveries": order.deliveries.select_related("user"),
        "changes": history.changes_to(order)[:20],
    }
    return render(request, "orders/detail.html", context)


@require_POST
@once
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    book.cancel_order(request.user, order)
    messages.success(request, _("The order is cancelled. Any beams that it held are free stock."))
    return redirect(order)


@require_POST
@once
def accept(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    book.open_order(request.user, order)
    if order.accepted:
        messages.success(request, _("The order is open and can be planned."))
    return redirect(order)
