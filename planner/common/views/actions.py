"""Run a view's POST once and under the lock, and send the user back afterwards."""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from planner.common import disk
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
            with factory_lock():
                earlier = Submission.objects.filter(digest=digest).first()
                if earlier:
                    return HttpResponseRedirect(earlier.location)

                response = view(request, *args, **kwargs)
                if response.status_code == 302 and "csrfmiddlewaretoken" in request.POST:
                    _remember(digest, response["Location"])
                return response
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return back(request)

    return guarded


def _digest(request: HttpRequest) -> str:
    sent = repr((request.get_full_path(), sorted(request.POST.lists())))
    return hashlib.sha256(sent.encode()).hexdigest()


def _remember(digest: str, location: str) -> None:
    """Note a form that was acted on, and forget those of more than a day ago."""
    Submission.objects.filter(at__lt=timezone.now() - timedelta(days=1)).delete()
    Submission.objects.create(digest=digest, location=location)
    disk.forget_refusal()


def back(request: HttpRequest, anchor: str = "") -> HttpResponseRedirect:
    """Redirect to the page whose button was pressed."""
    page = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(page, {request.get_host()}):
        page = "/"

    if anchor:
        page += f"#{anchor}"
    return HttpResponseRedirect(page)
