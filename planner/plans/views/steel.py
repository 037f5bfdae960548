"""The bars to buy for a plan."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from planner.plans.steel import forecast, jobs
from planner.plans.views.lookup import solved_plan


def bars_to_buy(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    if "waiting" in request.GET and jobs.send_forecast(plan.pk):
        return HttpResponse(status=HTTPStatus.NO_CONTENT)  # the page stays, and asks again

    if "waiting" not in request.GET:
        forecast.forget_failure(plan)
    to_buy = forecast.bars_to_buy(plan)
    jobs.send_forecast(plan.pk)

    context = {
        "plan": plan,
        "tab": "steel",
        "to_buy": to_buy,
        "weeks": to_buy.weeks.items(),
        "has_worker": jobs.is_served(jobs.FORECAST_QUEUE),
    }
    return render(request, "plans/steel.html", context)
