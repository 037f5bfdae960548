"""Preview and save a stock count that is pasted, or comes as a file."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from orders.importing import count_saving
from orders.importing.cells import Sheet
from orders.importing.count_reader import read_count
from orders.importing.files import delimited
from orders.importing.results import Reading
from orders.importing.saving import ImportRefused
from orders.views.import_preview import Answers, leave_for, page_context, sheets_of
from planner.common.refusal import Refusal
from planner.common.views.actions import once

MOST_ROWS_SHOWN = 1000


def import_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "orders/count_import.html", page_context())

    upload = request.FILES.get("file")
    pasted = request.POST.get("pasted", "")
    try:
        if upload:
            return _preview_or_save(request, sheets_of(upload), str(upload.name))
        if not pasted.strip():
            raise Refusal(_("Paste some rows, or choose a file."))

        # Pasted rows have no name. Answers about them hold while they keep their columns.
        sheet = delimited.split(pasted)
        return _preview_or_save(request, [sheet], f"{max(map(len, sheet.rows))} columns")
    except Refusal as refusal:
        return render(request, "orders/count_preview.html", {"refusal": refusal})


def _preview_or_save(request: HttpRequest, sheets: list[Sheet], name: str) -> HttpResponse:
    answers = Answers(request, name)
    reading = read_count(sheets, answers.choices)

    if answers.say_save:
        saved = _save(request, reading)
        if saved.has_header("Location"):
            return leave_for(saved)

    page = answers.preview_context(reading, count_saving.obstacles(reading))
    if not page["problems"]:  # or a bad cell would show as a count of 0
        rows = count_saving.compare(reading)
        page["rows"] = rows[:MOST_ROWS_SHOWN]
        page["beam_types"] = len(rows)
        page["old"] = sum(row.old for row in rows)
        page["new"] = sum(row.new for row in rows)
    return render(request, "orders/count_preview.html", page)


@once
def _save(request: HttpRequest, reading: Reading) -> HttpResponse:
    """Save and redirect to the result. The response is empty if something stands in the way."""
    try:
        sheet = count_saving.save_count(request.user, reading)
    except ImportRefused:
        return HttpResponse()

    messages.success(request, _("The count is saved."))
    return redirect(reverse("orders:ledger", query={"count": sheet.pk}))
