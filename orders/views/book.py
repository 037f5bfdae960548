"""List orders, show one, and cancel, accept or restore it."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.db.models import BigIntegerField, F, QuerySet, Sum
from django.db.models.functions import Cast
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import book, returns, stock
from orders.materials import Amount, needs, recipe_of
from orders.models import CustomerReturn, Order, OrderLine, Section
from planner.common import history
from planner.common.views.actions import once
from planner.common.views.addresses import chosen_id
from planner.common.views.listing import listing

SEARCHED = ["key", "reference", "customer__key", "notes"]
SORTS = {
    "number": "key",
    "customer": "customer__key",
    "due": "due_date",
    "priority": "priority",
    "status": "status",
}


def order_list(request: HttpRequest) -> HttpResponse:
    orders = _filtered_orders(request)
    page = listing(request, orders, search=SEARCHED, sorts=SORTS)

    # Summed for the page alone: annotating the list would sum every order ever taken.
    totals = _totals(list(page))

    context = {
        "page": page,
        "rows": [(order, totals.get(order.pk)) for order in page],
        "statuses": Order.Status.choices,
        "priorities": Order.Priority.choices,
    }
    return render(request, "orders/list.html", context)


def _filtered_orders(request: HttpRequest) -> QuerySet[Order]:
    """Open orders and enquiries, unless the address asks for others."""
    orders = Order.objects.select_related("customer").order_by("-pk")

    status = request.GET.get("status", "")
    if status in Order.Status.values:
        orders = orders.filter(status=status)
    elif status != "all":
        orders = orders.filter(status__in=[Order.Status.OPEN, Order.Status.ENQUIRY])

    if customer := chosen_id(request, "customer"):
        orders = orders.filter(customer=customer)
    if priority := chosen_id(request, "priority"):
        orders = orders.filter(priority=priority)
    return orders


def _totals(orders: list[Order]) -> dict[int, Mapping[str, Any]]:
    """The sums of each order's lines, by its id."""
    lines = OrderLine.objects.filter(order__in=orders, archived=False).order_by()
    sums = lines.values("order").annotate(
        beams=Sum("quantity"),
        length_mm=Sum(Cast("quantity", BigIntegerField()) * F("beam_type__length_mm")),
        beams_ready=Sum("ready"),
        beams_delivered=Sum("delivered"),
    )
    return {row["order"]: row for row in sums}


def order_detail(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order.objects.select_related("customer"), pk=pk)
    lines = list(order.current_lines())

    mm_by_section: Counter[int] = Counter()
    for line in lines:
        mm_by_section[line.beam_type.section_id] += line.beam_type.length_mm * line.quantity

    offers = stock.offers([order])
    returned = CustomerReturn.objects.filter(delivery__order=order).select_related("user")

    context = {
        "order": order,
        "lines": lines,
        "length_mm": mm_by_section.total(),
        "deliverable": any(offer.most for offer in offers),
        "from_stock": sum(offer.from_stock for offer in offers),
        "to_cast": sum(offer.to_cast for offer in offers),
        "needs": _materials(mm_by_section),
        "deliveries": order.deliveries.select_related("user"),
        "returns": returns.with_beams(returned),
        "changes": history.changes_to(order)[:20],
    }
    return render(request, "orders/detail.html", context)


def _materials(mm_by_section: Mapping[int, int]) -> list[Amount]:
    sections = Section.objects.filter(pk__in=mm_by_section).prefetch_related("uses__material")
    return needs((recipe_of(section), mm_by_section[section.pk]) for section in sections)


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
    """Accept an enquiry, or restore a cancelled order."""
    order = get_object_or_404(Order, pk=pk)
    book.open_order(request.user, order)
    if order.accepted:
        messages.success(request, _("The order is open and can be planned."))
    return redirect(order)
