"""Search, sorting and pages for any list."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import F, OrderBy, Q, QuerySet
from django.db.models.functions import Length
from django.http import HttpRequest
from django.utils.translation import gettext as _

from planner.common.names import name_key

PAGE_SIZE = 50
MAX_SEARCH_LETTERS = 200


def listing(
    request: HttpRequest,
    rows: QuerySet[Any],
    *,
    search: Sequence[str] = (),
    sorts: Mapping[str, str] | None = None,
) -> Page[Any]:
    """Apply ?q= to the `search` fields, ?sort= through `sorts` (name to field), and ?page=.

    The sort called `number` is for order numbers.
    """
    rows = searched(request, rows, search)
    if sorts:
        rows = _sorted(rows, request.GET.get("sort", ""), sorts)
    return paged(request, rows)


def searched(request: HttpRequest, rows: QuerySet[Any], fields: Sequence[str]) -> QuerySet[Any]:
    """Fields called `key` are searched as names are matched: without case, accents or spaces."""
    words = request.GET.get("q", "").strip()
    if len(words) > MAX_SEARCH_LETTERS:
        text = _("A search can have %(most)d letters at most.")
        messages.error(request, text % {"most": MAX_SEARCH_LETTERS})
        return rows.none()

    if fields and words:
        return rows.filter(_matching(words, fields))
    return rows


def paged(request: HttpRequest, rows: QuerySet[Any] | Sequence[Any]) -> Page[Any]:
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def _matching(words: str, fields: Sequence[str]) -> Q:
    matches = Q()
    for field in fields:
        text = name_key(words) if field.endswith("key") else words
        matches |= Q((f"{field}__icontains", text))
    return matches


def _sorted(rows: QuerySet[Any], sort: str, sorts: Mapping[str, str]) -> QuerySet[Any]:
    field = sorts.get(sort.removeprefix("-"))
    if not field:
        return rows

    parts: list[Any] = [F(field)]
    if sort.endswith("number"):
        # Shorter first, so that order 9 stands before order 10.
        parts.insert(0, Length(field))

    descending = sort.startswith("-")
    ordering = [OrderBy(part, descending=descending, nulls_last=True) for part in parts]
    return rows.order_by(*ordering, "pk")
