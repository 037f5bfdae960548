"""Run a view's POST once and under the lock, and send the user back afterwards."""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from planner.common import counts, disk
from planner.common.lock import factory_lock
from planner.common.models import Submission
from planner.common.refusal import Refusal

View = Callable[..., HttpResponse]


def once(view: View) -> View:
    """Run a POST whole or not at all, and only once however often its button is clicked.

    Django masks the CSRF token afresh for each page, so equal data means the same page sent
    again. A Refusal that the view does not catch is shown on the page the user came from.
    """

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, *args, **kwargs)

        digest = _digest(request)
        try:
            with factory_lock(), counts.answering(_record_came_first(request)) as answers:
                earlier = Submission.objects.filter(digest=digest).first()
                if earlier:
                    return HttpResponseRedirect(earlier.location)

                response = view(request, *args, **kwargs)
                if response.status_code == 302 and "csrfmiddlewaretoken" in request.POST:
                    _remember(digest, response["Location"])
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return back(request)
        except counts.WhichCameFirst as question:
            context = {"question": question, "came_from": back(request).url}
            return render(request, "which_came_first.html", context)

        if response.status_code == 302 and answers.left_as_counted:
            text = _("These were counted later, so their stock stays as counted: %(names)s.")
            messages.info(request, text % {"names": "; ".join(sorted(answers.left_as_counted))})
        return response

    return guarded


def _record_came_first(request: HttpRequest) -> dict[str, bool]:
    """By day, what the user said about a record and a count that share it."""
    after = dict.fromkeys(request.POST.getlist("after_count"), False)
    return after | dict.fromkeys(request.POST.getlist("before_count"), True)


def _digest(request: HttpRequest) -> str:
    sent = repr((request.get_full_path(), sorted(request.POST.lists())))
    return hashlib.sha256(sent.encode()).hexdigest()


def _remember(digest: str, location: str) -> None:
    """Note a form that was acted on, and forget those of more than a day ago."""
    Submission.objects.filter(at__lt=timezone.now() - timedelta(days=1)).delete()
    Submission.objects.create(digest=digest, location=location)
    disk.forget_refusal()


def back(request: HttpRequest, anchor: str = "") -> HttpResponseRedirect:
    """Redirect to the page whose button was pressed. A page in between names it as `came_from`."""
    page = request.POST.get("came_from") or request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(page, {request.get_host()}):
        page = "/"

    if anchor:
        page += f"#{anchor}"
    return HttpResponseRedirect(page)
