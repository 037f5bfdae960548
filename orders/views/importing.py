"""Importing a file. The browser keeps it and sends it with each request, so no process must."""

import hashlib
import io
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.importing import preview, saving
from orders.importing.blank_workbook import template_workbook
from orders.importing.files import limits
from orders.importing.files.formats import read_sheets
from orders.importing.reader import read
from orders.importing.results import SUPPLIABLE, Reading
from orders.models import Customer, Section
from planner.common.refusal import Refusal
from planner.common.views.actions import once

MOST_LINES_SHOWN = 200
MOST_PROBLEMS_SHOWN = 1000


def import_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        page = {
            "max_bytes": limits.MAX_FILE_BYTES,
            "too_large": limits.too_large(),
            "max_rows": limits.MAX_ROWS,
            "sections": Section.objects.filter(archived=False),
            "customers": Customer.objects.filter(archived=False),
        }
        return render(request, "orders/import.html", page)
    try:
        if not (upload := request.FILES.get("file")):
            raise Refusal(_("Choose a file."))
        return _preview_or_import(request, upload)
    except Refusal as refusal:
        return render(request, "orders/import_preview.html", {"refusal": refusal})


def template(request: HttpRequest) -> FileResponse:
    content = io.BytesIO(template_workbook())
    return FileResponse(content, as_attachment=True, filename=_("orders.xlsx"))


def _preview_or_import(request: HttpRequest, upload: UploadedFile) -> HttpResponse:
    sheets = read_sheets(upload.read(limits.MAX_FILE_BYTES + 1))
    # Answers given for one file hold for its corrected copy, but not for another file.
    about = hashlib.sha256(str(upload.name).encode()).hexdigest()[:8]
    answers = request.POST if request.POST.get("about") == about else QueryDict()
    form = preview.ChoicesForm(answers, auto_id=f"%s-{about}")
    choices = form.choices()
    reading = read(sheets, choices)

    if "confirm" in answers and form.is_valid():
        saved = _save(request, reading, choices.again)
        if saved.has_header("Location"):
            return HttpResponse(headers={"HX-Redirect": saved["Location"]})

    form.describe(reading)
    problems = saving.obstacles(reading, again=choices.again)
    page: dict[str, Any] = {
        "about": about,
        "form": form,
        "reading": reading,
        "sheets": list(reading.sheets.items()),
        "column_maps": [preview.ColumnMapView(column_map) for column_map in reading.column_maps],
        "supplies": [form[name] for name in SUPPLIABLE if name in reading.lacking],
        "answers": [
            form[name]
            for name in ("order_prefix", "again", "checked")
            if form[name].data or any(problem.asks == name for problem in problems)
        ],
        "problems": problems[:MOST_PROBLEMS_SHOWN],
        "more_problems": len(problems[MOST_PROBLEMS_SHOWN:]),
        "new_sections": saving.new_sections(reading),
        "longest_asked": saving.longest_beams(reading),
        "lines": reading.lines[:MOST_LINES_SHOWN],
        "totals": preview.totals(reading.lines),
        "was_confirmed": "confirm" in answers,
    }
    return render(request, "orders/import_preview.html", page)


@once
def _save(request: HttpRequest, reading: Reading, again: bool) -> HttpResponse:
    """A redirect to what was imported, or an empty response when something stands in the way."""
    try:
        orders = saving.import_orders(request.user, reading, again=again)
    except saving.ImportRefused:
        return HttpResponse()
    text = ngettext("%(count)d order was imported.", "%(count)d orders were imported.", len(orders))
    messages.success(request, text % {"count": len(orders)})
    return redirect(orders[0] if len(orders) == 1 else "orders:list")
