"""Show an order, cancel, accept or restore it, and take free beams for it."""

from collections import Counter
from collections.abc import Mapping

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from orders import book, returns
from orders.materials import Amount, needs, recipe_of
from orders.models import CustomerReturn, Order, Section
from planner.common import history
from planner.common.views.actions import once
from planner.floor import order_actions, order_state
from planner.plans.models import Plan


def order_detail(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order.objects.select_related("customer"), pk=pk)
    lines = list(order.current_lines())

    mm_by_section: Counter[int] = Counter()
    for line in lines:
        mm_by_section[line.beam_type.section_id] += line.total_mm

    state = order_state.of_order(order)
    returned = CustomerReturn.objects.filter(delivery__order=order).select_related("user")

    context = {
        "order": order,
        "state": state,
        "rows": [(line, state.lines[line.pk]) for line in lines],
        "has_extra_bars": any(line.extra_bars for line in lines),
        "length_mm": mm_by_section.total(),
        "deliverable": state.is_open and any(line.can_leave for line in lines),
        "schedule": Plan.schedule(),
        "quote": Plan.objects.filter(enquiry=order).first(),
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


@require_POST
@once
def take_free(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    beams = order_actions.take_free_beams(request.user, order)

    text = ngettext(
        "%(count)d beam is now held for this order.",
        "%(count)d beams are now held for this order.",
        beams,
    )
    messages.success(request, text % {"count": beams})
    return redirect(order)
