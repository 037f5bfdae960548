"""Preview and import an order file. The browser sends it with each request, so none is stored."""

import io

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.importing import preview, revisions, saving
from orders.importing.blank_workbook import template_workbook
from orders.importing.reader import read
from orders.importing.results import Choices, Line, Reading
from orders.importing.revisions import Arrival, Matching
from orders.models import Customer
from orders.views.import_preview import Answers, leave_for, page_context, sheets_of
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.floor import order_state

MOST_LINES_SHOWN = 200
MOST_REVISIONS_SHOWN = 50


def import_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        page = page_context()
        page["customers"] = Customer.objects.filter(archived=False)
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
    answers = Answers(request, str(upload.name))
    choices = answers.choices
    reading = read(sheets_of(upload), choices)

    seen = None
    if answers.say_save:
        seen = request.POST.get("seen", "")
        saved = _save(request, reading, choices, seen)
        if saved.has_header("Location"):
            return leave_for(saved)

    matching = revisions.match(reading, choices.again, order_state.beams_made)
    page = answers.preview_context(reading, saving.obstacles(reading, matching, choices, seen))
    page["matching"] = matching
    if not reading.problems:  # or a bad cell would show as beams taken off
        page["revisions"] = matching.revisions[:MOST_REVISIONS_SHOWN]
        page["more_revisions"] = len(matching.revisions[MOST_REVISIONS_SHOWN:])

    page["new_sections"] = saving.new_sections(reading)
    page["longest_asked"] = saving.longest_beams(reading)
    page["lines"] = _numbered_lines(reading, matching)
    page["has_bars"] = any(line.extra_bars for line in reading.lines)
    page["totals"] = preview.totals(reading.lines)
    return render(request, "orders/import_preview.html", page)


def _numbered_lines(reading: Reading, matching: Matching) -> list[tuple[Line, Arrival]]:
    """The first lines in the file's order, each with the order that it would be saved in."""
    by_place = {line.place: arrival for arrival in matching.arrivals for line in arrival.lines}
    return [(line, by_place[line.place]) for line in reading.lines[:MOST_LINES_SHOWN]]


@once
def _save(request: HttpRequest, reading: Reading, choices: Choices, seen: str) -> HttpResponse:
    """Import and redirect to the result. The response is empty if something stands in the way."""
    try:
        added, updated = saving.import_orders(request.user, reading, choices, seen)
    except saving.ImportRefused:
        return HttpResponse()

    if added or not updated:
        text = ngettext(
            "%(count)d order was imported.", "%(count)d orders were imported.", len(added)
        )
        messages.success(request, text % {"count": len(added)})
    if updated:
        text = ngettext(
            "%(count)d order was updated.", "%(count)d orders were updated.", len(updated)
        )
        messages.success(request, text % {"count": len(updated)})

    orders = added + updated
    if len(orders) == 1:
        return redirect(orders[0])
    return redirect("orders:list")
