"""The history of the whole factory."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from planner.common.models import Change
from planner.common.views.listing import listing


def changes(request: HttpRequest) -> HttpResponse:
    rows = Change.objects.prefetch_related("user")
    page = listing(request, rows, search=["subject", "user__username"])
    return render(request, "site/history.html", {"page": page})
