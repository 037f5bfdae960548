"""Check a draft against the factory as it is now, and release it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planner.common.views.actions import once
from planner.plans.models import Plan
from planner.plans.schedule import order_shifts, pour_changes, release
from planner.plans.views.lookup import solved_plan


def changes(request: HttpRequest, pk: int) -> HttpResponse:
    """The warning on a draft's pages."""
    plan = solved_plan(pk)
    found = []
    if plan.is_draft:
        now = release.review(plan)
        found = now.changes if plan.is_quote else now.obstacles + now.changes
    return render(request, "plans/parts/changes.html", {"plan": plan, "changes": found})


def review(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    if not plan.is_draft:
        return redirect(plan)

    context = {
        "plan": plan,
        "tab": "review",
        "review": release.review(plan),
        "moves": order_shifts.against_the_schedule(plan),
        "schedule": Plan.schedule(),
    }
    return render(request, "plans/review.html", context)


def changed_pours(request: HttpRequest, pk: int) -> HttpResponse:
    """The review's lower part. It compares two whole plans, so the page does not wait for it."""
    plan = solved_plan(pk)
    schedule = Plan.schedule()
    if schedule is None:
        return HttpResponse()

    pours = pour_changes.against_the_schedule(plan)
    context = {"plan": plan, "schedule": schedule, "pours": pours}
    return render(request, "plans/parts/pour_changes.html", context)


def changed_beams(request: HttpRequest, pk: int) -> HttpResponse:
    """The review's folded table, which is read only for those who open it."""
    plan = solved_plan(pk)
    rows = []
    if schedule := Plan.schedule():
        places = pour_changes.against_the_schedule(plan).first_places
        rows = pour_changes.in_full(places, plan, schedule)
    return render(request, "plans/parts/changed_beams.html", {"rows": rows})


@require_POST
@once
def release_plan(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    release.release_plan(request.user, plan, request.POST.get("seal", ""))
    messages.success(request, _("%(plan)s is now the schedule.") % {"plan": plan})
    return redirect("floor:today")
