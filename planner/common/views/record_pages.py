"""Editing and removing the factory's simple records, each kind in the same way."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planner.common import history, records
from planner.common.views.actions import back, once
from planner.common.views.stale import refuse_if_stale


def shelf(request: HttpRequest, rows: QuerySet[Any]) -> QuerySet[Any]:
    """The records in use, or with ?archived=1 the archive."""
    return rows.filter(archived=bool(request.GET.get("archived")))


def record_page(
    request: HttpRequest,
    form_class: type[ModelForm[Any]],
    record: Any,
    list_route: str,
    save: Callable[..., Any] = records.save,
    **context: Any,
) -> HttpResponse:
    """Edit a record. With None, add one, starting from the values in the address's query."""
    # Read before validation, which writes what was typed into the record.
    before = history.facts(record) if record else None
    context = {"title": str(record), "record": record, "list_route": list_route, **context}

    data = request.POST if request.method == "POST" else None
    form = form_class(data, instance=record, initial=None if record else request.GET.dict())
    if before:
        refuse_if_stale(form, sorted(before.items()), [record])
        context["changes"] = history.changes_to(record)[:20]

    if form.is_valid():
        saved = save(request.user, form, before)
        messages.success(request, _("Saved “%(name)s”.") % {"name": saved})
        return redirect(list_route)
    return render(request, "record.html", {"form": form, **context})


@dataclass(frozen=True)
class RecordPages:
    """The routes `<name>-new`, `<name>-edit` and `<name>-remove` of one kind of record."""

    name: str
    form: type[ModelForm[Any]]
    list_route: str
    new_title: Any
    save: Callable[..., Any] = records.save
    removable: bool = True

    def urls(self, prefix: str) -> list[URLPattern]:
        routes = [
            path(f"{prefix}/new/", once(self.edit), name=f"{self.name}-new"),
            path(f"{prefix}/<int:pk>/", once(self.edit), name=f"{self.name}-edit"),
        ]
        if self.removable:
            remove = require_POST(once(self.remove))
            routes.append(path(f"{prefix}/<int:pk>/remove/", remove, name=f"{self.name}-remove"))
        return routes

    def edit(self, request: HttpRequest, pk: int | None = None) -> HttpResponse:
        record = None if pk is None else self._find(pk)
        context = {"removable": self.removable} if record else {"title": self.new_title}
        return record_page(request, self.form, record, self.list_route, self.save, **context)

    def remove(self, request: HttpRequest, pk: int) -> HttpResponse:
        """Delete or archive a record, or restore it if that button was pressed."""
        record = self._find(pk)
        about = {"name": str(record)}
        if "restore" in request.POST:
            records.restore(request.user, record)
            messages.success(request, _("Restored “%(name)s”.") % about)
            return back(request)

        if records.remove(request.user, record):
            messages.success(request, _("Deleted “%(name)s”.") % about)
        else:
            text = _("Other records refer to “%(name)s”, so it is archived.")
            messages.success(request, text % about)
        return redirect(self.list_route)

    def _find(self, pk: int) -> Any:
        return get_object_or_404(self.form._meta.model, pk=pk)
