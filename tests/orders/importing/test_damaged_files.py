"""Changed and damaged files get an answer or a refusal, and never a traceback."""

import random
from datetime import date

import pytest

from orders.importing.cells import Sheet, tidy
from orders.importing.count_reader import read_count
from orders.importing.files.formats import read_sheets
from orders.importing.files.workbooks.raw_sheet import UNCALCULATED, Formatted
from orders.importing.pasting import read_pasted
from orders.importing.reader import read
from orders.importing.results import Choices
from orders.importing.tables.vocabulary import Field
from planner.common.refusal import Refusal
from tests.orders.importing import spreadsheets

ROWS = [
    ["Customer:", "Peña"],
    ["Order", "Due", "Description", "Length (m)", "Qty", "Mark", "Extra bars", "Enabled"],
    [7, date(2027, 1, 22), "Joist J8", 2.35, 4, "Hall", "2x8", True],
    [None, None, "Joist J8", 3, 2, "Roof", None, True],
    ["Total", None, None, None, 6],
    [8, date(2027, 2, 3), "Joist J12", 4.1, 1],
]
ODD_CELLS = [
    *("", "0", "0mm", "-1", "1e99", "9" * 400, "²", "٣", "½", "%s", "%(cell)s", "\x00", '"', ":"),
    *("#REF!", UNCALCULATED, "J8: 2", "Hall (1)", "Total", "Resumo", "idem", "Cancelled", "x"),
    *("Order:", "Your ref:", "Qty", "Bar length", "Section", "Unit", "ft", "in", "Ø", "Adicional"),
    *(0, 1e308, -0.0, 1e-300, float("inf"), float("nan"), True, date(1, 1, 1), date(9999, 12, 31)),
    Formatted(42, "00042"),
    Formatted(float("nan"), ""),
    Formatted(date(2027, 1, 1), ""),
]


def changed_rows(chance):
    rows = [["" if value is None else value for value in row] for row in ROWS]
    for _change in range(chance.randint(1, 6)):
        row = chance.choice(rows)
        place = chance.randrange(len(row) + 1)
        match chance.randrange(6):
            case 0:
                rows.insert(chance.randrange(len(rows)), list(row))
            case 1:
                del row[place:]
            case 2:
                chance.shuffle(row)
            case _:
                row[place : place + 1] = [chance.choice(ODD_CELLS)]
    return rows


def damaged(content, chance):
    content = bytearray(content)
    for _change in range(chance.randint(1, 3)):
        start = chance.randrange(len(content) + 1)
        size = chance.choice([1, 1, 1, 4, 200])
        content[start : start + size] = chance.randbytes(chance.choice([0, size, size]))
    return bytes(content)


def check(reading):
    assert all(map(str, reading.problems))
    assert reading.problems or all(line.length_mm and line.quantity for line in reading.lines)


def check_file(content):
    try:
        check(read(read_sheets(content), Choices()))
    except Refusal as refusal:
        assert str(refusal)


def test_changed_cells():
    for seed in range(200):
        chance = random.Random(seed)
        rows = [[tidy(value) for value in row] for row in changed_rows(chance)]
        sheet = Sheet("A", rows, hidden_rows=frozenset({seed % 20}), struck={seed % 17: {seed % 8}})

        check(read([sheet], Choices(checked=seed % 2 == 0)))
        count = read_count([sheet], Choices())
        assert count.problems or count.lines


def test_damaged_text():
    for seed in range(200):
        chance = random.Random(seed)
        separator = chance.choice(",;\t")
        text = "\n".join(separator.join(map(str, row)) for row in changed_rows(chance))

        check_file(damaged(text.encode(chance.choice(["utf-8", "utf-16"])), chance))
        try:
            read_pasted(text.partition("Enabled")[2], Field.SECTION)
        except Refusal as refusal:
            assert str(refusal)


@pytest.mark.parametrize("write", spreadsheets.WRITERS)
def test_damaged_workbooks(write):
    whole = write(spreadsheets.Page(ROWS))
    assert len(read(read_sheets(whole), Choices()).lines) == 3

    for seed in range(3):
        chance = random.Random(seed)
        if write is spreadsheets.xls or seed == 0:
            check_file(damaged(whole, chance))
        else:  # inside the archive, or its checksum would catch every change
            parts = spreadsheets.unzipped(whole)
            name = next(name for name in parts if "sheet" in name or name == "content.xml")
            check_file(spreadsheets.zipped(parts | {name: damaged(parts[name], chance)}))
