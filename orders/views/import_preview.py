"""What the pages that import orders and stock counts share. Neither stores the file."""

import hashlib
from collections.abc import Sequence
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, QueryDict

from orders.importing import preview
from orders.importing.cells import Sheet
from orders.importing.files import limits
from orders.importing.files.formats import read_sheets
from orders.importing.results import SUPPLIABLE, Objection, Reading, abridged
from orders.models import Section

# These controls appear when a problem asks for them, and stay once they are answered.
ANSWERS = ("doubtful_rows", "split_dates", "update", "order_prefix", "again", "checked")


def page_context() -> dict[str, Any]:
    """For the page before a file is chosen."""
    return {
        "max_bytes": limits.MAX_FILE_BYTES,
        "too_large": limits.too_large(),
        "max_rows": limits.MAX_ROWS,
        "sections": Section.objects.filter(archived=False),
    }


def sheets_of(upload: UploadedFile) -> list[Sheet]:
    return read_sheets(upload.read(limits.MAX_FILE_BYTES + 1))


def leave_for(saved: HttpResponse) -> HttpResponse:
    """A redirect of the whole page, where htmx would put its target into the preview."""
    return HttpResponse(headers={"HX-Redirect": saved["Location"]})


class Answers:
    """What the user has said about a file. It holds for a corrected copy, but for no other file."""

    def __init__(self, request: HttpRequest, file_name: str) -> None:
        self.file_key = hashlib.sha256(file_name.encode()).hexdigest()[:8]
        is_same_file = request.POST.get("about") == self.file_key
        sent = request.POST if is_same_file else QueryDict()

        self.form = preview.ChoicesForm(sent, auto_id=f"%s-{self.file_key}")
        self.choices = self.form.choices()
        self.was_confirmed = "confirm" in sent

    @property
    def say_save(self) -> bool:
        return self.was_confirmed and self.form.is_valid()

    def preview_context(self, reading: Reading, problems: Sequence[Objection]) -> dict[str, Any]:
        """How the file was read, what stands in the way, and the controls to change either."""
        form = self.form
        form.describe(reading)

        asked = {problem.asks for problem in problems}
        if "update" in asked:  # or else they are new orders
            has_numbers = any(line.order for line in reading.lines)
            asked.add("order_prefix" if has_numbers else "again")

        answers = [form[name] for name in ANSWERS if name in asked or form[name].data]
        views = [preview.ColumnMapView(each, reading.is_count) for each in reading.column_maps]

        return {
            "about": self.file_key,
            "was_confirmed": self.was_confirmed,
            "form": form,
            "reading": reading,
            "sheets": list(reading.sheets.items()),
            "column_maps": views,
            "supplies": [form[name] for name in SUPPLIABLE if name in reading.lacking],
            "answers": answers,
            "problems": abridged(problems),
        }
