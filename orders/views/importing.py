"""Preview and import an order file. The browser sends it with each request, so none is stored."""

import io

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.importing import preview, saving
from orders.importing.blank_workbook import template_workbook
from orders.importing.reader import read
from orders.importing.results import Reading
from orders.models import Customer
from orders.views.import_preview import Answers, leave_for, page_context, sheets_of
from planner.common.refusal import Refusal
from planner.common.views.actions import once

MOST_LINES_SHOWN = 200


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
    again = answers.choices.again
    reading = read(sheets_of(upload), answers.choices)

    if answers.say_save:
        saved = _save(request, reading, again)
        if saved.has_header("Location"):
            return leave_for(saved)

    page = answers.preview_context(reading, saving.obstacles(reading, again=again))
    page["new_sections"] = saving.new_sections(reading)
    page["longest_asked"] = saving.longest_beams(reading)
    page["lines"] = reading.lines[:MOST_LINES_SHOWN]
    page["totals"] = preview.totals(reading.lines)
    return render(request, "orders/import_preview.html", page)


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
