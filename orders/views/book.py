"""Show an order, and cancel, accept or restore it."""

from collections import Counter
from collections.abc import Mapping

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import book, returns, stock
from orders.materials import Amount, needs, recipe_of
from orders.models import CustomerReturn, Order, Section
from planner.common import history
from planner.common.views.actions import once


def order_detail(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order.objects.select_related("customer"), pk=pk)
    lines = list(order.current_lines())

    mm_by_section: Counter[int] = Counter()
    for line in lines:
        mm_by_section[line.beam_type.section_id] += line.total_mm

    offers = stock.offers([order])
    returned = CustomerReturn.objects.filter(delivery__order=order).select_related("user")

    context = {
        "order": order,
        "lines": lines,
        "has_extra_bars": any(line.extra_bars for line in lines),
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
