"""The board's pages, and the answers that static/js/board.js asks for.

Each request carries the query of the page that it comes from, so that its answer is drawn alike.
An edit holds the lock until its answer is drawn, so that the answer shows one state of the plan.
"""

from collections.abc import Callable, Collection
from datetime import date
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.common.views.addresses import as_id, date_in
from planner.plans.board import edits, places
from planner.plans.board.draft import MAX_DAYS_PAST_FINISH, Draft, check_editable
from planner.plans.board.spots import Move, Spot
from planner.plans.models import Plan, Pour
from planner.plans.views.board_view import BoardView
from planner.plans.views.lookup import solved_plan

Answer = dict[str, Any]


def board(request: HttpRequest, pk: int) -> HttpResponse:
    plan = solved_plan(pk)
    if not plan.figures["pours"]:
        return redirect(plan)

    context = {"plan": plan, "tab": "board", "board": BoardView(request, plan)}
    return render(request, "plans/board.html", context)


def pour(request: HttpRequest, pk: int) -> HttpResponse:
    """Release 1.0 had a page for each pour."""
    found = get_object_or_404(Pour, pk=pk)
    return redirect("plans:day", found.plan_id, found.date)


def _answers_the_script(view: Callable[..., Answer]) -> Callable[..., HttpResponse]:
    """Answer in JSON. A refusal is an answer too, and brings a board that is behind up to date."""

    @wraps(view)
    def answering(request: HttpRequest, pk: int, **arguments: Any) -> HttpResponse:
        plan = solved_plan(pk)
        try:
            answer = view(request, plan, **arguments)
        except Refusal as refusal:
            answer = {"says": str(refusal), "refused": True}
            if _is_behind(request, plan):
                answer |= _redrawn(request, plan)
        return JsonResponse(answer)

    return answering


@_answers_the_script
def open_places(request: HttpRequest, plan: Plan) -> Answer:
    """Where what was picked up may be dropped, and how bad each place is for the orders."""
    check_editable(plan, _revision(request))
    source = _spot(request.GET, "source")
    dates = BoardView(request, plan, form_ids=[]).dates

    found = places.open_to(Draft(plan), source, _count(request.GET), dates)
    if found:
        says = _("Choose one of the lit places.")
    else:
        says = _("No place shown can take it. Choose one to see why.")
    return {"says": says, "places": {str(spot): effect for spot, effect in found.items()}}


@_answers_the_script
def preview(request: HttpRequest, plan: Plan) -> Answer:
    check_editable(plan, _revision(request))
    return {"says": Draft(plan).preview(_move(request.GET))}


@require_POST
@factory_lock()
@_answers_the_script
def move(request: HttpRequest, plan: Plan) -> Answer:
    """It needs no `once`: sent again, it names a revision that has passed."""
    days_before = plan.days
    outcome = edits.move(plan, _revision(request), _move(request.POST))
    return _edited(request, plan, _("Moved, checked and pinned."), outcome, days_before)


@require_POST
@factory_lock()
@_answers_the_script
def undo(request: HttpRequest, plan: Plan) -> Answer:
    days_before = plan.days
    outcome = edits.undo(plan, _revision(request))
    return _edited(request, plan, _("The last move is undone."), outcome, days_before)


@require_POST
@factory_lock()
@_answers_the_script
def pin(request: HttpRequest, plan: Plan, when: date) -> Answer:
    """Pin or unpin the day or, if a `form` is named, its pour in that form."""
    pinned = request.POST.get("pinned") == "true"
    if not 1 <= plan.day_of(when) <= len(plan.days) + MAX_DAYS_PAST_FINISH:
        raise Refusal(_("That is no place on the board."))
    if _is_behind(request, plan):
        raise Refusal(_("The plan was edited in the meantime. Look at it again."))

    form_ids = []
    if "form" in request.POST:
        found = plan.pours.filter(date=when, form=as_id(request.POST["form"])).first()
        if found is None:
            raise Refusal(_("That is no place on the board."))
        edits.pin_pour(found, pinned)
        form_ids.append(found.form_id)
    else:
        edits.pin_day(plan, when, pinned)

    says = _("Pinned: solving again keeps it.") if pinned else _("Unpinned.")
    return {"says": says} | _redrawn(request, plan, form_ids)


def _edited(
    request: HttpRequest, plan: Plan, done: str, outcome: edits.Outcome, days_before: range
) -> Answer:
    says = f"{done} {outcome.new_dates}"

    shown_day = date_in(request, "day")
    if shown_day and plan.day_of(shown_day) not in plan.days:
        messages.success(request, says)
        return {"location": reverse("plans:day", args=[plan.pk, plan.finish_date])}

    form_ids: set[int] | None = outcome.form_ids
    if plan.days != days_before:
        last_shown = date_in(request, "until") or plan.start_date
        if shown_day or plan.day_of(last_shown) in plan.days:
            form_ids = None  # the page needs other columns
    return {"says": says} | _redrawn(request, plan, form_ids)


def _redrawn(request: HttpRequest, plan: Plan, form_ids: Collection[int] | None = None) -> Answer:
    """The parts of the page that an edit changes, with the rows of these forms or of all."""
    context = {"plan": plan, "board": BoardView(request, plan, form_ids=form_ids)}
    html = render_to_string("plans/board/redrawn.html", context, request)
    return {"html": html, "revision": plan.revision}


def _is_behind(request: HttpRequest, plan: Plan) -> bool:
    return _revision(request) != plan.revision


def _revision(request: HttpRequest) -> int:
    """The one that the page shows. Without one, a number that no plan has."""
    revision = as_id((request.POST or request.GET).get("revision", ""))
    return -1 if revision is None else revision


def _move(fields: QueryDict) -> Move:
    return Move(_spot(fields, "source"), _spot(fields, "target"), _count(fields))


def _spot(fields: QueryDict, name: str) -> Spot:
    try:
        return Spot.parse(fields.get(name, ""))
    except ValueError as error:
        raise Refusal(_("That is no place on the board.")) from error


def _count(fields: QueryDict) -> int:
    count = as_id(fields.get("count", "1"))
    if not count:
        raise Refusal(_("Say how many beams, as a whole number."))
    return count
