"""A day's steel: its page, its summary on Today, and its buttons."""

from datetime import date, timedelta
from http import HTTPStatus

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planner.common.views.actions import once
from planner.common.views.addresses import as_id
from planner.floor import steel_day
from planner.plans.models import CuttingPlan
from planner.plans.schedule import scheduled_pours
from planner.plans.steel import cutting_plans, spare_pieces
from planner.plans.worker import jobs
from planner.production.patterns import in_words


def page(request: HttpRequest, when: date, template: str = "floor/steel.html") -> HttpResponse:
    steel = steel_day.read(when)
    if "waiting" in request.GET and steel.is_waiting:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)  # the page stays, and asks again

    context = {
        "steel": steel,
        "has_worker": jobs.Queue.PROMISES in jobs.served_queues(),
        "today": timezone.localdate(),
        "previous": when - timedelta(1),
        "next": when + timedelta(1),
        "next_casting": scheduled_pours.next_day_after(when),
    }
    return render(request, template, context)


def summary(request: HttpRequest, when: date) -> HttpResponse:
    return page(request, when, "floor/parts/steel_summary.html")


@require_POST
@once
def record(request: HttpRequest, when: date) -> HttpResponse:
    """The button that was pressed names its step, and the ids that it is for."""
    if "make_plans" in request.POST:
        cutting_plans.ask_for(when)

    for plan_id in _ids(request, "plan_again"):
        cutting_plans.plan_again(plan_id)

    for plan_id in _ids(request, "not_cut"):
        cutting_plans.withdraw(CuttingPlan.objects.open().filter(pk=plan_id))

    for plan_id in _ids(request, "cut"):
        if missing := cutting_plans.record(request.user, plan_id):
            text = _("The rack's books did not have these offcuts: %(offcuts)s. Count the rack.")
            messages.warning(request, text % {"offcuts": in_words(missing)})
    if "cut" in request.POST:
        messages.success(request, _("The steel is recorded as cut, and the rack is up to date."))

    for cutting_id in _ids(request, "undo"):
        cutting_plans.undo(request.user, cutting_id)
        messages.success(request, _("The cutting is taken back, with its offcuts."))

    for kind_id in _ids(request, "spare_to_rack"):
        pieces = spare_pieces.settle(request.user, when, kind_id, to_rack=True)
        messages.success(request, _("Now on the rack: %(pieces)s.") % {"pieces": in_words(pieces)})

    for kind_id in _ids(request, "spare_used"):
        pieces = spare_pieces.settle(request.user, when, kind_id, to_rack=False)
        messages.success(request, _("Counted as used: %(pieces)s.") % {"pieces": in_words(pieces)})

    return redirect("floor:steel", when)


def _ids(request: HttpRequest, button: str) -> list[int]:
    return [as_id(text) or 0 for text in request.POST.get(button, "").split()]
