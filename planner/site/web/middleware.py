"""What stands before every view: the access rules, the factory's clock and a GET's transaction."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from planner.common.lock import read_only
from planner.plant.models import Factory
from planner.site.accounts import sign_in
from planner.site.web.access import RULES
from planner.site.web.unsent import unsent_form


class GateMiddleware:
    """Let a request through only as its route's rule allows, in the factory's time zone."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            response = self._answer(request)
        finally:
            timezone.deactivate()

        # The Back button must not show yesterday's stock, or anything after signing out.
        add_never_cache_headers(response)
        return response

    def _answer(self, request: HttpRequest) -> HttpResponse:
        """A GET reads one state of the database, until its page is drawn, and cannot write."""
        # /healthz has to answer even when no transaction can begin.
        if request.method not in ("GET", "HEAD") or request.path == reverse("healthz"):
            return self.get_response(request)

        bool(request.user)  # loads the user now, as that deletes a session that is outdated
        with read_only():
            return self.get_response(request)

    def process_view(self, request: Any, *view: object) -> HttpResponse | None:
        rule = RULES.get(request.resolver_match.view_name)
        if rule is None:
            raise PermissionDenied

        if rule.roles is not None:
            if not request.user.is_authenticated:
                return _to_login(request)
            if not rule.roles & request.user.roles:
                raise PermissionDenied

            request.factory = Factory.get()
            timezone.activate(request.factory.time_zone)

        methods = ["GET", "HEAD", "POST"] if rule.writes else ["GET", "HEAD"]
        if request.method not in methods:
            return HttpResponseNotAllowed(methods)

        if "%00" in request.get_full_path():  # PostgreSQL cannot even compare such text
            raise BadRequest
        return None


def _to_login(request: HttpRequest) -> HttpResponse:
    unsent = unsent_form(request)
    if "HX-Request" in request.headers:
        if unsent:  # a form's preview: its page stays, and its own button asks to sign in
            return HttpResponse(status=HTTPStatus.NO_CONTENT)
        # A plain redirect would put the login page inside a fragment.
        return HttpResponse(headers={"HX-Redirect": reverse("login")})

    if unsent and "text/html" in request.headers.get("Accept", ""):  # and not a script's request
        return sign_in.page_that_keeps(request, unsent)
    return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
