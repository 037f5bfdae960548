"""The product's own error pages."""

import logging
import sys

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

logger = logging.getLogger(__name__)


def _page(status: int, title: str, advice: str) -> HttpResponse:
    # Rendered without the request, since the session or the database may be what failed.
    page = render_to_string("site/error.html", {"title": title, "advice": advice})
    return HttpResponse(page, status=status)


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
    advice = _("Nothing was saved. Go back, reload the page and try again. Cookies must be on.")
    return _page(403, _("This page has expired"), advice)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("The address may be mistyped, or what it showed may have been deleted.")
    return _page(404, _("There is no such page"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if isinstance(error, OperationalError):
        logger.warning("The database does not answer: %s", error)
        advice = _("Wait a moment and try again. If it goes on, the server's log has the cause.")
        return _page(503, _("The database does not answer"), advice)

    advice = _("Try again. If it keeps happening, the server's log has the cause.")
    return _page(500, _("Something went wrong in Castplan"), advice)
