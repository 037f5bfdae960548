"""The buttons on Today. The one that was pressed names its step, and a pour's or casting's id."""

from collections.abc import Callable
from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planner.common.refusal import Refusal
from planner.common.views.actions import back, once
from planner.common.views.addresses import as_id
from planner.floor import future_records, recording
from planner.plans.models import Plan, Pour
from planner.production import castings, stripping
from planner.production.models import Casting


@require_POST
@once
def record(request: HttpRequest, when: date) -> HttpResponse:
    for button, whole_day in WHOLE_DAY.items():
        if button in request.POST:
            messages.success(request, whole_day(request, when))
            return back(request)

    if "cast" in request.POST:
        pour = get_object_or_404(Pour, pk=_id_in(request, "cast"))
        casting = recording.cast_as_planned(request.user, pour)
        return back(request, f"form-{casting.form_id}")

    for button, step in ONE_CASTING.items():
        if button in request.POST:
            casting = _casting_in(request, button)
            step(request, casting, when)
            return back(request, f"form-{casting.form_id}")

    return back(request)


def _cast_day(request: HttpRequest, when: date) -> str:
    # The page says which schedule it showed, as another may have been released since.
    if not Plan.objects.filter(pk=_id_in(request, "cast_day"), is_schedule=True).exists():
        raise Refusal(_("Another plan has been released. Reload the page for the new schedule."))
    count = recording.cast_day(request.user, when)
    return _("Pours recorded as cast: %(count)s.") % {"count": count}


def _undo_day(request: HttpRequest, when: date) -> str:
    count = recording.undo_day(request.user, when)
    return _("Castings taken back: %(count)s.") % {"count": count}


def _strip_all(request: HttpRequest, when: date) -> str:
    count = stripping.strip_all(request.user, when)
    return _("Forms stripped: %(count)s.") % {"count": count}


def _take_back_future(request: HttpRequest, when: date) -> str:
    future_records.take_back(request.user, when)
    return _("Undone.")


def _strip(request: HttpRequest, casting: Casting, when: date) -> None:
    stripping.strip(request.user, casting, when)


def _strip_early(request: HttpRequest, casting: Casting, when: date) -> None:
    stripping.strip(request.user, casting, when, early=True)


def _undo_stripping(request: HttpRequest, casting: Casting, when: date) -> None:
    stripping.undo(request.user, casting)


def _undo_casting(request: HttpRequest, casting: Casting, when: date) -> None:
    castings.remove(request.user, [casting])


WHOLE_DAY: dict[str, Callable[[HttpRequest, date], str]] = {
    "cast_day": _cast_day,
    "undo_day": _undo_day,
    "strip_all": _strip_all,
    "take_back_future": _take_back_future,
}
ONE_CASTING: dict[str, Callable[[HttpRequest, Casting, date], None]] = {
    "strip_cured": _strip,
    "strip_early": _strip_early,
    "undo_stripping": _undo_stripping,
    "undo_casting": _undo_casting,
}


def _casting_in(request: HttpRequest, button: str) -> Casting:
    casting = Casting.objects.filter(pk=_id_in(request, button)).first()
    if casting is None:
        raise Refusal(_("Someone else has taken this casting back."))
    return casting


def _id_in(request: HttpRequest, button: str) -> int:
    return as_id(request.POST[button]) or 0
