"""The list of orders, with the state of each open one."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.core.paginator import Page
from django.db.models import BigIntegerField, F, QuerySet, Sum
from django.db.models.functions import Cast
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from orders.models import Order, OrderLine
from planner.common.views.addresses import chosen_id, date_in
from planner.common.views.listing import listing, paged, searched
from planner.floor import order_state
from planner.floor.order_state import OrderState, Risk, Stage

SEARCHED = ["key", "reference", "customer__key", "notes"]
SORTS = {
    "number": "key",
    "customer": "customer__key",
    "due": "due_date",
    "priority": "priority",
}

# No table holds a state, so these are applied here. None sorts last in either direction.
STATE_SORTS: dict[str, Callable[[OrderState], Any]] = {
    "leaves": lambda state: state.leave_date,
    "risk": lambda state: (list(Risk).index(state.risk or Risk.READY), -state.days_late),
    "progress": lambda state: state.total.made / state.total.ordered,
}
STATE_FILTERS = ("risk", "stage", "leaves_by")


def order_list(request: HttpRequest) -> HttpResponse:
    orders = searched(request, _filtered_orders(request), SEARCHED)

    sort = request.GET.get("sort", "").removeprefix("-")
    if sort in STATE_SORTS or _filters_by_state(request):
        states = order_state.of_open_orders().states
        states = {pk: state for pk, state in states.items() if state.risk}
        page = _page_by_state(request, orders, states)
    else:
        # Only this page's states are needed, however long the order book is.
        page = listing(request, orders, sorts=SORTS)
        states = order_state.of_orders([order.pk for order in page])

    totals = _totals(list(page))
    context = {
        "page": page,
        "rows": [(order, states.get(order.pk), totals.get(order.pk)) for order in page],
        "statuses": Order.Status.choices,
        "priorities": Order.Priority.choices,
        "risks": Risk.choices,
        "stages": Stage.choices,
    }
    return render(request, "floor/order_list.html", context)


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


def _filters_by_state(request: HttpRequest) -> bool:
    return any(request.GET.get(name) for name in STATE_FILTERS)


def _page_by_state(
    request: HttpRequest, orders: QuerySet[Order], states: Mapping[int, OrderState]
) -> Page[Order]:
    if _filters_by_state(request):
        orders = orders.filter(pk__in=_matching_ids(request, states))

    sort = request.GET.get("sort", "")
    key = STATE_SORTS.get(sort.removeprefix("-"))
    if key is None:
        return listing(request, orders, sorts=SORTS)

    ids = list(orders.values_list("pk", flat=True))
    values = {pk: key(state) for pk, state in states.items()}
    known = [pk for pk in ids if values.get(pk) is not None]
    unknown = [pk for pk in ids if values.get(pk) is None]
    known.sort(key=lambda pk: values[pk], reverse=sort.startswith("-"))

    page = paged(request, known + unknown)
    by_id = orders.in_bulk(page.object_list)
    page.object_list = [by_id[pk] for pk in page.object_list]
    return page


def _matching_ids(request: HttpRequest, states: Mapping[int, OrderState]) -> list[int]:
    risk = request.GET.get("risk")
    stage = request.GET.get("stage")
    leaves_by = date_in(request, "leaves_by")

    ids = []
    for pk, state in states.items():
        if risk and state.risk != risk:
            continue
        if stage and state.stage != stage:
            continue
        if leaves_by and (state.leave_date or date.max) > leaves_by:
            continue
        ids.append(pk)
    return ids


def _totals(orders: list[Order]) -> dict[int, Mapping[str, Any]]:
    """The sums of each order's lines, by its id. Annotating the list would sum every order."""
    lines = OrderLine.objects.filter(order__in=orders, archived=False).order_by()
    sums = lines.values("order").annotate(
        beams=Sum("quantity"),
        length_mm=Sum(Cast("quantity", BigIntegerField()) * F("beam_type__length_mm")),
        beams_ready=Sum("ready"),
        beams_delivered=Sum("delivered"),
    )
    return {row["order"]: row for row in sums}
