"""The list of plans, and the pages of one."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from planner.common import history
from planner.common.views.addresses import date_in
from planner.common.views.listing import listing
from planner.plans import layouts, promises, tables
from planner.plans.charts.day import day_chart
from planner.plans.charts.gantt import gantt_chart
from planner.plans.charts.loss import loss_chart
from planner.plans.models import Plan
from planner.plans.schedule import release
from planner.plans.views.lookup import plan_with_day, solved_plan
from planner.plans.views.planning import progress_context
from planner.plans.worker import jobs

LOSS_COLUMNS = 21


def plan_list(request: HttpRequest) -> HttpResponse:
    jobs.recover()
    rows = Plan.objects.defer("closed_days").prefetch_related("created_by", "enquiry")
    if (show := request.GET.get("show")) in ("drafts", "released"):
        rows = rows.filter(released_at__isnull=show == "drafts")
    sorts = {"made": "created_at", "start": "start_date"}
    page = listing(request, rows, search=["name", "enquiry__key"], sorts=sorts)
    return render(request, "plans/list.html", {"page": page, "schedule": Plan.schedule()})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    if plan.pending:
        return render(request, "plans/waiting.html", progress_context(plan))
    if not plan.found:
        return render(request, "plans/no_plan.html", {"plan": plan})
    late = plan.orders.filter(ready_date__gt=F("due_date")).order_by(
        F("due_date") - F("ready_date")
    )
    context = {"plan": plan, "tab": "overview", "late": late[:5]}
    if plan.is_quote and plan.is_draft:
        context["promised"] = promises.promised_date(plan)
        context["unscheduled"] = ", ".join(promises.late_for_want_of_a_replan(plan))
    context["changes"] = history.changes_to(plan)[:20]
    if plan.is_draft:
        context["moved"] = len(release.moves(plan))
    if first := plan.pours.order_by("date").values_list("date", flat=True).first():
        context["gantt"] = gantt_chart(plan)
        context["first_date"] = first
        context["first_chart"] = day_chart(layouts.day_of_plan(plan, first))
    return render(request, "plans/overview.html", context)


def first_day(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads to the day in ?date=, or to the first with a pour."""
    plan = solved_plan(pk)
    when = date_in(request, "date")
    if when is None or plan.day_of(when) not in plan.days:
        when = plan.pours.order_by("date").values_list("date", flat=True).first()
    return redirect("plans:day", plan.pk, when) if when else redirect(plan)


def day(request: HttpRequest, pk: int, when: date) -> HttpResponse:
    plan = plan_with_day(pk, when)
    number, layout = plan.day_of(when), layouts.day_of_plan(plan, when)
    by_order = request.GET.get("colour") == "order"
    open_days = sorted(set(plan.days) - set(plan.closed_days))
    earlier, later = [d for d in open_days if d < number], [d for d in open_days if d > number]
    context = {
        "plan": plan,
        "tab": "days",
        "day": layout,
        "number": number,
        "chart": day_chart(layout, by_order=by_order),
        "by_order": by_order,
        "previous": plan.date_of(earlier[-1]) if earlier else None,
        "next": plan.date_of(later[0]) if later else None,
        "loss_mm": plan.figures["daily_loss_mm"][number - 1],
        "limit_mm": plan.loss_limit(number),
        "pinnable": plan.is_editable or plan.is_schedule,
        "day_pinned": number in plan.pinned_days,
    }
    return render(request, "plans/day.html", context)


def orders(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    rows = plan.orders.all()
    if request.GET.get("late"):
        rows = rows.filter(ready_date__gt=F("due_date"))
    sorts = {"number": "number", "customer": "customer", "due": "due_date", "ready": "ready_date"}
    page = listing(request, rows, search=["order__key", "order__customer__key"], sorts=sorts)
    lines: dict[int | None, list[Any]] = defaultdict(list)
    for line in plan.lines.filter(order__in=list(page)).values(
        "order", "section__name", "length_mm", "mark", "ordered", "made", "from_stock", "to_cast"
    ):
        lines[line["order"]].append(line)
    parts = ("ordered", "made", "from_stock", "to_cast")
    for_stock = plan.lines.filter(order=None).annotate(number=Sum("batches__count"))
    context = {
        "plan": plan,
        "tab": "orders",
        "page": page,
        "rows": [
            (order, {part: sum(line[part] for line in lines[order.pk]) for part in parts})
            for order in page
        ],
        "drawn": [
            (order, line) for order in page for line in lines[order.pk] if line["from_stock"]
        ],
        "for_stock": for_stock.filter(number__gt=0).select_related("section"),
    }
    return render(request, "plans/orders.html", context)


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
    page = Paginator(list(table.by_order.items()), 50).get_page(request.GET.get("page"))
    context = {"plan": plan, "tab": "materials", "table": table, "page": page}
    context["by_day"] = table.by_day.items()
    return render(request, "plans/materials.html", context)
