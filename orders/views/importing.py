"""Preview and import an order file. The browser sends it with each request, so none is stored."""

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
from orders.importing.results import SUPPLIABLE, Choices, Reading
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

    upload = request.FILES.get("file")
    try:
        if not upload:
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
    file_key = hashlib.sha256(str(upload.name).encode()).hexdigest()[:8]
    is_same_file = request.POST.get("about") == file_key
    answers = request.POST if is_same_file else QueryDict()

    form = preview.ChoicesForm(answers, auto_id=f"%s-{file_key}")
    choices = form.choices()
    reading = read(sheets, choices)

    was_confirmed = "confirm" in answers
    if was_confirmed and form.is_valid():
        saved = _save(request, reading, choices.again)
        if saved.has_header("Location"):
            return HttpResponse(headers={"HX-Redirect": saved["Location"]})

    form.describe(reading)
    page = _preview_context(form, reading, choices)
    page["about"] = file_key
    page["was_confirmed"] = was_confirmed
    return render(request, "orders/import_preview.html", page)


def _preview_context(
    form: preview.ChoicesForm, reading: Reading, choices: Choices
) -> dict[str, Any]:
    problems = saving.obstacles(reading, again=choices.again)

    # These controls appear when a problem asks for them, and stay once they are answered.
    asked = {problem.asks for problem in problems}
    answers = [
        form[name]
        for name in ("order_prefix", "again", "checked")
        if name in asked or form[name].data
    ]

    return {
        "form": form,
        "reading": reading,
        "sheets": list(reading.sheets.items()),
        "column_maps": [preview.ColumnMapView(column_map) for column_map in reading.column_maps],
        "supplies": [form[name] for name in SUPPLIABLE if name in reading.lacking],
        "answers": answers,
        "problems": problems[:MOST_PROBLEMS_SHOWN],
        "more_problems": len(problems[MOST_PROBLEMS_SHOWN:]),
        "new_sections": saving.new_sections(reading),
        "longest_asked": saving.longest_beams(reading),
        "lines": reading.lines[:MOST_LINES_SHOWN],
        "totals": preview.totals(reading.lines),
    }


@once
def _save(request: HttpRequest, reading: Reading, again: bool) -> HttpResponse:
    """Import and redirect to the result. The response is empty if something stands in the way."""
    try:
        orders = saving.import_orders(request.user, reading, again=again)
    except saving.ImportRefused:
        return HttpResponse()

    text = ngettext("%(count)d order was imported.", "%(count)d orders were imported.", len(orders))
    messages.success(request, text % {"count": len(orders)})

    if len(orders) == 1:
        return redirect(orders[0])
    return redirect("orders:list")
