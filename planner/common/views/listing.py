"""Search, sorting and pages for any list."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, OrderBy, Q, QuerySet
from django.db.models.functions import Length
from django.http import HttpRequest

from planner.common.names import name_key

PAGE_SIZE = 50


def listing(
    request: HttpRequest,
    rows: QuerySet[Any],
    *,
    search: Sequence[str] = (),
    sorts: Mapping[str, str] | None = None,
) -> Page[Any]:
    """Apply ?q= to the `search` fields, ?sort= through `sorts` (name to field), and ?page=.

    Fields called `key` are searched as names are matched: without case, accents or spaces.
    The sort called `number` is for order numbers.
    """
    if search and (words := request.GET.get("q", "").replace("\0", "").strip()):
        matches = Q()
        for field in search:
            text = name_key(words) if field.endswith("key") else words
            matches |= Q(**{f"{field}__icontains": text})
        rows = rows.filter(matches)
    sort = request.GET.get("sort", "")
    if field := (sorts or {}).get(sort.removeprefix("-"), ""):
        # Shorter first, so that order 9 stands before order 10.
        parts: list[Any] = [Length(field), F(field)] if sort.endswith("number") else [F(field)]
        descending = sort.startswith("-")
        rows = rows.order_by(*(OrderBy(part, descending, nulls_last=True) for part in parts), "pk")
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
