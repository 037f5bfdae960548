"""The list of plans, and the pages of one."""

from datetime import date
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from planner.common import history
from planner.common.views.addresses import date_in
from planner.common.views.listing import listing, paged
from planner.plans import layouts, promises, tables
from planner.plans.charts.day import day_chart
from planner.plans.charts.gantt import gantt_chart
from planner.plans.charts.loss import loss_chart
from planner.plans.models import Plan
from planner.plans.schedule import order_shifts, release
from planner.plans.snapshot import daily_limits
from planner.plans.views.board_view import BoardView
from planner.plans.views.lookup import plan_with_day, solved_plan
from planner.plans.views.planning import progress_context

LOSS_COLUMNS = 21
LATE_ORDERS_SHOWN = 5
CHANGES_SHOWN = 20
BEAM_COUNTS = ("ordered", "made", "from_stock", "to_cast")


def plan_list(request: HttpRequest) -> HttpResponse:
    rows = Plan.objects.defer("closed_days").prefetch_related("created_by", "enquiry")
    show = request.GET.get("show")
    if show == "drafts":
        rows = rows.filter(released_at__isnull=True)
    elif show == "released":
        rows = rows.filter(released_at__isnull=False)

    sorts = {"made": "created_at", "start": "start_date"}
    page = listing(request, rows, search=["name", "enquiry__key"], sorts=sorts)
    return render(request, "plans/list.html", {"page": page, "schedule": Plan.schedule()})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    if plan.pending:
        return render(request, "plans/waiting.html", progress_context(plan))
    if not plan.found:
        return render(request, "plans/no_plan.html", {"plan": plan})
    return render(request, "plans/overview.html", _overview(plan))


def _overview(plan: Plan) -> dict[str, Any]:
    late = plan.orders.filter(leave_date__gt=F("due_date"))
    latest_first = late.order_by(F("due_date") - F("leave_date"))
    context = {
        "plan": plan,
        "tab": "overview",
        "late": latest_first[:LATE_ORDERS_SHOWN],
        "changes": history.changes_to(plan)[:CHANGES_SHOWN],
    }

    if plan.is_quote and plan.is_draft:
        context["promised"] = plan.promised_date()
        context["is_stale"] = not promises.still_holds(plan)
        context["unscheduled"] = ", ".join(promises.late_for_want_of_a_replan(plan))
    if plan.is_draft:
        context["moved"] = len(order_shifts.against_the_schedule(plan))
        context["schedule_holds"] = release.schedule_still_holds(plan)

    first_date = _first_pour_date(plan)
    if first_date:
        context["gantt"] = gantt_chart(plan)
        context["first_date"] = first_date
        context["first_chart"] = day_chart(layouts.day_of_plan(plan, first_date))
    return context


def _first_pour_date(plan: Plan) -> date | None:
    return plan.pours.order_by("date").values_list("date", flat=True).first()


def first_day(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads to the day in ?date=, or to the first with a pour."""
    plan = solved_plan(pk)
    when = date_in(request, "date")
    if when is None or plan.day_of(when) not in plan.days:
        when = _first_pour_date(plan)

    if when is None:
        return redirect(plan)
    return redirect("plans:day", plan.pk, when)


def day(request: HttpRequest, pk: int, when: date) -> HttpResponse:
    plan = plan_with_day(pk, when)
    number = plan.day_of(when)
    planned_day = layouts.day_of_plan(plan, when)
    board = BoardView(request, plan, when)

    open_days = set(plan.days) - set(plan.closed_days)
    open_dates = [plan.date_of(open_day) for open_day in open_days]
    previous_date = max((other for other in open_dates if other < when), default=None)
    next_date = min((other for other in open_dates if other > when), default=None)

    context = {
        "plan": plan,
        "tab": "days",
        "day": planned_day,
        "number": number,
        "before_release": _was_left_out_at_the_release(plan, when),
        "chart": day_chart(planned_day, board.palette),
        "board": board,
        "previous": previous_date,
        "next": next_date,
        "idle_mm": sum(layout.idle_mm for layout in planned_day.layouts),
        "loss_mm": plan.figures["daily_loss_mm"][number - 1],
        "limit_mm": plan.loss_limit(number),
        "loads": daily_limits.loads_on(plan, number),
    }
    return render(request, "plans/day.html", context)


def _was_left_out_at_the_release(plan: Plan, when: date) -> bool:
    if plan.released_at is None or when >= timezone.localdate(plan.released_at):
        return False
    # Earlier versions scheduled a draft's past days too.
    return not plan.pours.filter(date=when, scheduled=True).exists()


def orders(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    rows = plan.orders.all()
    if request.GET.get("late"):
        rows = rows.filter(leave_date__gt=F("due_date"))

    sorts = {"number": "number", "customer": "customer", "due": "due_date", "ready": "leave_date"}
    page = listing(request, rows, search=["order__key", "order__customer__key"], sorts=sorts)

    lines = plan.lines.select_related("order", "section", "beam_type")
    shown = lines.filter(order__in=[order.pk for order in page])
    sums = shown.order_by().values("order").annotate(*(Sum(name) for name in BEAM_COUNTS))
    beams = {row["order"]: row for row in sums}
    for_stock = lines.filter(order=None).annotate(number=Sum("batches__count"))

    context = {
        "plan": plan,
        "tab": "orders",
        "page": page,
        "rows": [(order, beams.get(order.pk)) for order in page],
        "drawn": shown.filter(from_stock__gt=0),
        "for_stock": for_stock.filter(number__gt=0),
    }
    return render(request, "plans/orders.html", context)


def load(request: HttpRequest, pk: int) -> HttpResponse:
    """Each working day against each daily limit."""
    plan = solved_plan(pk)
    open_days = sorted(set(plan.days) - set(plan.closed_days))
    page = paged(request, open_days)

    context = {
        "plan": plan,
        "tab": "load",
        "page": page,
        "limits": daily_limits.loads_on(plan, 1),
        "days": [(plan.date_of(day), daily_limits.loads_on(plan, day)) for day in page],
    }
    return render(request, "plans/load.html", context)


def losses(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    page = Paginator(plan.days, LOSS_COLUMNS).get_page(request.GET.get("page"))
    shown = slice(page.start_index() - 1, page.end_index())
    daily = plan.figures["daily_loss_mm"]

    context = {
        "plan": plan,
        "tab": "losses",
        "page": page,
        "chart": loss_chart(plan),
        "days": [(plan.date_of(day), daily[day - 1], plan.loss_limit(day)) for day in page],
        "rows": [(row, row.cells[shown]) for row in tables.loss_by_form(plan)],
    }
    return render(request, "plans/losses.html", context)


def materials(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    table = tables.materials(plan)

    context = {
        "plan": plan,
        "tab": "materials",
        "table": table,
        "page": paged(request, list(table.by_order.items())),
        "by_day": table.by_day.items(),
    }
    return render(request, "plans/materials.html", context)
