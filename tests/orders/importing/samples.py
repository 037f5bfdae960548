"""Order files for tests, and what the reader makes of them."""

import io

import openpyxl

from orders.importing.files.formats import read_sheets
from orders.importing.reader import read
from orders.importing.results import Choices

HEADER = "order,customer,due,section,length (m),quantity,mark\n"


def reading_of(content, **choices):
    return read(
        read_sheets(content.encode() if isinstance(content, str) else content), Choices(**choices)
    )


def lines_of(content, fields="length_mm quantity", **choices):
    reading = reading_of(content, **choices)
    assert [str(problem) for problem in reading.problems] == []
    return [tuple(getattr(line, name) for name in fields.split()) for line in reading.lines]


def problems_of(content, **choices):
    return [str(problem) for problem in reading_of(content, **choices).problems]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
