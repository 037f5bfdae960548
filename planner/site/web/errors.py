"""The product's own error pages."""

import logging
import sys

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planner.common import disk
from planner.site.web.unsent import TOKEN, Unsent, unsent_form

logger = logging.getLogger(__name__)


def _page(
    status: int, title: str, advice: str, unsent: Unsent | None = None, token: str = ""
) -> HttpResponse:
    # Rendered without the request, since the session or the database may be what failed.
    context = {"title": title, "advice": advice, "unsent": unsent, "csrf_token": token}
    return HttpResponse(render_to_string("site/error.html", context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _(
        "It may be too large. If every page says this, an admin has to add this "
        "server's name to CASTPLAN_HOSTS."
    )
    return _page(400, _("Castplan could not read this request"), advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("An admin can give you the role.")
    return _page(403, _("Your role does not include this"), advice)


def expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    """A sign-in, in any tab of the browser, ends the tokens of the pages opened before it."""
    title = _("This page has expired")
    if unsent := unsent_form(request):
        return _page(403, title, _("Nothing was saved yet."), unsent, get_token(request))

    advice = _("Nothing was saved. Go back, reload the page and try again. Cookies must be on.")
    return _page(403, title, advice)


def signed_in_again(request: HttpRequest, unsent: Unsent) -> HttpResponse:
    advice = _("Nothing was saved yet.")
    return _page(200, _("You are signed in again"), advice, unsent, get_token(request))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.method == "POST" and request.resolver_match:
        advice = _("Someone else deleted it or took it back after you opened the page.")
        return _page(404, _("Nothing was saved, because this record is gone"), advice)

    advice = _("The address may be mistyped, or what it showed may have been deleted.")
    return _page(404, _("There is no such page"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if disk.refused_for_space(error):
        title = _("The server's disk is full")
        advice = _("Nothing was saved. Ask an admin to free some space on the server.")
    elif isinstance(error, OperationalError):
        title = _("The database does not answer")
        advice = _("Wait a moment and try again. If it goes on, the server's log has the cause.")
    else:
        advice = _("Try again. If it keeps happening, the server's log has the cause.")
        return _page(500, _("Something went wrong in Castplan"), advice)

    logger.warning("%s failed: %s", request.path, error)
    # With the same token, `once` knows the form if it was saved just before the failure.
    unsent = unsent_form(request)
    return _page(503, title, advice, unsent, unsent.data.get(TOKEN, "") if unsent else "")
