"""The bars to buy for a plan."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from planner.common.views.actions import once
from planner.plans.steel import forecast
from planner.plans.views.lookup import solved_plan
from planner.plans.worker import jobs


@once
def bars_to_buy(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    if request.method == "POST":
        forecast.ask_for(plan)
        return redirect("plans:steel", pk)

    to_buy = forecast.bars_to_buy(plan)
    if "waiting" in request.GET and to_buy.job and to_buy.job.is_queued:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)  # the page stays, and asks again

    context = {
        "plan": plan,
        "tab": "steel",
        "to_buy": to_buy,
        "weeks": to_buy.weeks.items(),
        "has_worker": jobs.Queue.PLANS in jobs.served_queues(),
    }
    return render(request, "plans/steel.html", context)
