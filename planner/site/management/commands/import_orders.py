"""Import an order file from the command line."""

import csv
import gc
import io
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from orders.importing import revisions, saving
from orders.importing.cells import tidy
from orders.importing.files import limits
from orders.importing.files.formats import read_sheets
from orders.importing.reader import read
from orders.importing.results import (
    MOST_OF_A_CAUSE,
    SUPPLIABLE,
    Choices,
    DoubtfulRows,
    Objection,
    Reading,
)
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit
from planner.common.refusal import Refusal
from planner.floor import order_state

# The option that settles a problem, by what the problem asks for.
REMEDIES = {
    "unit": "Pass --unit m, cm, mm, ft or in.",
    "dates": "Pass --dates dmy or mdy.",
    "sheets": "Name the sheets to read with --sheet.",
    "columns": "Rename the headers, or choose the columns on the Import page.",
    "again": "Pass --again if it is no duplicate.",
    "checked": "Correct the file, or pass --checked to import the lines as read.",
    "doubtful_rows": "Pass --checked to agree, or --doubtful-rows skip or read.",
    "split_dates": "Pass --split-dates or --checked to agree.",
    "update": "Pass --update if the file is a revision, or else --prefix or --again.",
    "order_prefix": "Pass it with --prefix.",
    "order": "Fill it in, or pass --order.",
    "customer": "Fill it in, or pass --customer.",
    "due": "Fill it in, or pass --due.",
    "section": "Fill it in, or pass --section.",
}


class Command(BaseCommand):
    help = "Import the orders in a CSV, TSV, xlsx, xlsb, xls or ods file: all of them, or none."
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
        option("--reference", help="the customer's own reference, where the file has none")
        option("--section", help="the section, where the file has none")
        option("--due", type=date.fromisoformat, help="the due date (2027-01-31), likewise")
        option("--again", action="store_true", help="accept what looks like a duplicate")
        option("--checked", action="store_true", help="import as read, despite doubtful rows")
        option("--prefix", default="", help="put before the order numbers; may hold {customer}")
        option("--update", action="store_true", help="update the orders that exist already")
        option("--split-dates", action="store_true", help="make one order for each due date")
        option(
            "--doubtful-rows",
            choices=DoubtfulRows.values,
            help="what to do with rows that are hidden, struck through, switched off or sums",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        choices = _choices(options)
        gc.disable()  # it would search a large file's cells again and again, and free none
        try:
            sheets = read_sheets(_content(options["file"]))
            reading = read(sheets, choices)
            for note in reading.notes:
                self._remark(note)

            if options["dry_run"]:
                self._print(reading)
            else:
                self._import(reading, choices)
        except saving.ImportRefused as refusal:
            problems = "\n".join(map(_with_remedy, refusal.problems))
            raise CommandError(f"The file was refused.\n{problems}") from None
        except Refusal as refusal:
            raise CommandError(refusal) from None
        except DatabaseError as error:
            raise CommandError(f"The database is not ready ({error}). Start Castplan.") from None
        finally:
            gc.enable()

    def _print(self, reading: Reading) -> None:
        if reading.problems:
            raise saving.ImportRefused(reading.problems)
        for gap in saving.gaps(reading):
            self._remark(_with_remedy(gap))

        if isinstance(sys.stdout, io.TextIOWrapper):  # the same bytes under any locale
            sys.stdout.reconfigure(encoding="utf-8")

        columns = ["order", "customer", "due", "section", "length_mm", "quantity", "mark"]
        if any(line.extra_bars for line in reading.lines):
            columns.append("extra_bars")

        table = csv.DictWriter(self.stdout, columns, extrasaction="ignore", lineterminator="\n")
        table.writeheader()
        for line in reading.lines:
            table.writerow(vars(line) | {"extra_bars": line.extra_bars.code})

    def _import(self, reading: Reading, choices: Choices) -> None:
        if not reading.problems:
            matching = revisions.match(reading, choices.again, order_state.beams_made)
            for text in _differences(matching):
                self._remark(text)

        new_sections = saving.new_sections(reading)
        added, updated = saving.import_orders(user=None, reading=reading, choices=choices)

        for name in new_sections:
            self._remark(f"Added the section “{name}”. Check its curing days and its forms.")
        self.stdout.write(f"Orders imported: {len(added)}. Lines: {len(reading.lines)}.")
        if choices.update:
            self.stdout.write(f"Orders updated: {len(updated)}.")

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
        doubtful_rows=DoubtfulRows(options["doubtful_rows"]) if options["doubtful_rows"] else None,
        split_dates=options["split_dates"],
        update=options["update"],
    )


def _differences(matching: revisions.Matching) -> Iterator[str]:
    """How the file differs from the orders that it revises: the first few, as for problems."""
    for arrival in matching.revisions[:MOST_OF_A_CAUSE]:
        order = arrival.booked
        assert order
        yield f"Order {order} differs from the file:"

        if arrival.due_date != order.due_date:
            yield f"  Due date: {order.due_date or 'none'}, in the file {arrival.due_date}"
        if arrival.reference != order.reference:
            yield f"  Reference: {order.reference or 'none'}, in the file {arrival.reference}"

        changed = arrival.changed_lines
        for line in changed[:MOST_OF_A_CAUSE]:
            yield f"  {line.label}: {line.ordered}, in the file {line.revised}, cast {line.cast}"
        if more := len(changed[MOST_OF_A_CAUSE:]):
            yield f"  And {more} more lines."
        if arrival.cast_for_nothing:
            yield f"  Beams already cast that the file does not ask for: {arrival.cast_for_nothing}"

    if more := len(matching.revisions[MOST_OF_A_CAUSE:]):
        yield f"And {more} more orders differ."
    for order in matching.left_over:
        yield f"Order {order} is not in the file, and stays as it is. Cancel it if it is dropped."


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)  # one more, to tell that it is too large
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.") from None


def _with_remedy(problem: Objection) -> str:
    remedy = REMEDIES.get(problem.asks, "")
    return f"{problem} {remedy}".rstrip()
