"""Plans side by side."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.formats import localize
from django.utils.translation import gettext as _

from planner.common.templatetags.castplan import count, day, metres
from planner.common.views.addresses import as_id
from planner.plans import wording
from planner.plans.charts.loss import compared_loss_chart
from planner.plans.models import Plan

MAX_COMPARED = 6
MAX_LOOKED_UP = 50


class Cell(NamedTuple):
    text: str
    is_best: bool = False


def compare(request: HttpRequest) -> HttpResponse:
    plans = _ticked_plans(request)
    if not 2 <= len(plans) <= MAX_COMPARED:
        messages.error(request, _("Tick two to six finished plans to compare them."))
        return redirect("plans:list")

    def figure(name: str) -> list[int]:
        return [plan.figures[name] for plan in plans]

    finish_dates = [plan.finish_date or plan.start_date for plan in plans]
    rows = [
        (_("Goal"), [Cell(plan.get_goal_display()) for plan in plans]),
        (_("Orders"), [Cell(count(orders)) for orders in figure("orders")]),
        (_("Start date"), [Cell(day(plan.start_date)) for plan in plans]),
        (_("Finish date"), _cells(finish_dates, day)),
        (_("Late orders"), _cells(figure("late_orders"), count)),
        (_("Days late × priority"), _cells(figure("weighted_days_late"), count)),
        (_("Pours"), _cells(figure("pours"), count)),
        (_("Days open per order"), _cells([plan.days_open_per_order for plan in plans], localize)),
        (_("Orders per pour"), _cells([plan.orders_per_pour for plan in plans], localize)),
        (_("Idle length in poured forms (m)"), _cells([plan.empty_mm for plan in plans], metres)),
        (_("Total loss (m)"), _cells(figure("loss_mm"), metres)),
        (_("Yard stock (beam-days before the due dates)"), _cells(figure("yard_beam_days"), count)),
        (_("Lead time (days, over all orders)"), _cells(figure("lead_days"), count)),
        (_("Stock beams"), [Cell(count(beams)) for beams in figure("stock_beams")]),
        (_("Quality"), [Cell(wording.verdict(plan).text) for plan in plans]),
    ]

    context = {"plans": plans, "rows": rows, "chart": compared_loss_chart(plans)}
    return render(request, "plans/compare.html", context)


def _ticked_plans(request: HttpRequest) -> list[Plan]:
    ids = [pk for pk in request.GET.getlist("plan") if as_id(pk)]
    plans = Plan.objects.filter(pk__in=ids[:MAX_LOOKED_UP]).order_by("pk")
    return [plan for plan in plans if plan.found]


def _cells(values: Sequence[Any], show: Callable[[Any], str]) -> list[Cell]:
    """Less is better. Where all are equal, none is marked as best."""
    known = {value for value in values if value is not None}
    best = min(known) if len(known) > 1 else None
    return [Cell("–") if value is None else Cell(show(value), value == best) for value in values]
