"""Import an order file from the command line."""

import csv
import io
import sys
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from orders.importing import saving
from orders.importing.cells import tidy
from orders.importing.files import limits
from orders.importing.files.formats import read_sheets
from orders.importing.reader import read
from orders.importing.results import SUPPLIABLE, Choices, Objection, Reading
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit
from planner.common.refusal import Refusal

# The option that settles a problem, by what the problem asks for.
REMEDIES = {
    "unit": "Pass --unit m, cm, mm, ft or in.",
    "dates": "Pass --dates dmy or mdy.",
    "sheets": "Name the sheets to read with --sheet.",
    "columns": "Rename the headers, or choose the columns on the Import page.",
    "again": "Pass --again if it is no duplicate.",
    "checked": "Correct the file, or pass --checked to import the lines as read.",
    "order_prefix": "Pass it with --prefix.",
    "order": "Fill it in, or pass --order.",
    "customer": "Fill it in, or pass --customer.",
    "due": "Fill it in, or pass --due.",
    "section": "Fill it in, or pass --section.",
}


class Command(BaseCommand):
    help = "Import the orders in a CSV, TSV, xlsx, xls or ods file: all of them, or none."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        option = parser.add_argument
        option("file", type=Path)
        option("--dry-run", action="store_true", help="print the lines as CSV and import nothing")
        option("--unit", choices=Unit.values, help="the unit of lengths that are bare numbers")
        option("--dates", choices=DateOrder.values, help="whether the day or the month is first")
        option("--sheet", action="append", help="read only this sheet; may be repeated")
        option("--order", help="the order number, where the file has none")
        option("--customer", help="the customer, where the file has none")
        option("--section", help="the section, where the file has none")
        option("--due", type=date.fromisoformat, help="the due date (2027-01-31), likewise")
        option("--again", action="store_true", help="accept what looks like a duplicate")
        option("--checked", action="store_true", help="import as read, despite doubtful rows")
        option("--prefix", default="", help="put before the order numbers; may hold {customer}")

    def handle(self, *args: Any, **options: Any) -> None:
        choices = _choices(options)
        try:
            sheets = read_sheets(_content(options["file"]))
            reading = read(sheets, choices)
            for note in reading.notes:
                self._remark(note)

            if options["dry_run"]:
                self._print(reading)
            else:
                self._import(reading, again=choices.again)
        except saving.ImportRefused as refusal:
            problems = "\n".join(map(_with_remedy, refusal.problems))
            raise CommandError(f"The file was refused.\n{problems}") from None
        except Refusal as refusal:
            raise CommandError(refusal) from None
        except DatabaseError as error:
            raise CommandError(f"The database is not ready ({error}). Start Castplan.") from None

    def _print(self, reading: Reading) -> None:
        if reading.problems:
            raise saving.ImportRefused(reading.problems)
        for gap in saving.gaps(reading):
            self._remark(_with_remedy(gap))

        if isinstance(sys.stdout, io.TextIOWrapper):  # the same bytes under any locale
            sys.stdout.reconfigure(encoding="utf-8")

        table = csv.writer(self.stdout, lineterminator="\n")
        table.writerow(["order", "customer", "due", "section", "length_mm", "quantity", "mark"])
        for line in reading.lines:
            of_order = [line.order, line.customer, line.due]
            of_beams = [line.section, line.length_mm, line.quantity, line.mark]
            table.writerow([*of_order, *of_beams])

    def _import(self, reading: Reading, again: bool) -> None:
        new_sections = saving.new_sections(reading)
        orders = saving.import_orders(user=None, reading=reading, again=again)

        for name in new_sections:
            self._remark(f"Added the section “{name}”. Check its curing days and its forms.")
        self.stdout.write(f"Orders imported: {len(orders)}. Lines: {len(reading.lines)}.")

    def _remark(self, text: str) -> None:
        self.stderr.write(text, style_func=str)  # not in the red of an error


def _choices(options: dict[str, Any]) -> Choices:
    return Choices(
        unit=Unit(options["unit"]) if options["unit"] else None,
        dates=DateOrder(options["dates"]) if options["dates"] else None,
        sheets=frozenset(options["sheet"]) if options["sheet"] else None,
        supplied={name: tidy(options[name]) for name in SUPPLIABLE if options[name]},
        again=options["again"],
        checked=options["checked"],
        prefix=str(tidy(options["prefix"])),
    )


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)  # one more, to tell that it is too large
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.") from None


def _with_remedy(problem: Objection) -> str:
    remedy = REMEDIES.get(problem.asks, "")
    return f"{problem} {remedy}".rstrip()
