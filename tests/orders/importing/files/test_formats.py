import io
import zipfile
from datetime import date
from pathlib import Path

import pytest

from orders.importing.files import limits
from orders.importing.files.formats import read_sheets
from planner.common.refusal import Refusal
from tests.orders.importing.samples import HEADER, lines_of, problems_of, reading_of, workbook

BEAMS = [["Length (m)", "Qty"], [2.35, 4]]


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "mac_roman",
        "cp850",
    ],
)
@pytest.mark.parametrize(
    "customer",
    ["Construções São João", "Obras Peña", "CONSTRUÇÃO ÁGIL", "Suíte", "Pré Lajes", "Hormigón 1º"],
)
def test_encodings(encoding, customer):
    content = f"Cliente;Comprimento (m);Qtd\r\n{customer};2,35;4\r\n".encode(encoding)
    assert lines_of(content, "customer") == [(customer,)]


@pytest.mark.parametrize("customer", ["Builder’s Yard", "North – South", "“Ø8” Ltd", "Müller"])
def test_windows_punctuation_is_not_taken_for_another_code_page(customer):
    content = f"customer,length (m),qty\n{customer},2.35,4\n".encode("cp1252")
    assert lines_of(content, "customer") == [(customer,)]


def test_text_saved_twice_or_in_two_encodings():
    text = "customer,length (m),qty,mark\nPeña,2.35,4,"
    assert lines_of(text.encode().decode("cp1252"), "customer") == [("Peña",)]
    mixed = text.encode() + "Suíte".encode("cp1252")
    assert lines_of(mixed, "customer mark") == [("Peña", "Suíte")]


@pytest.mark.parametrize("name", ["order.xls", "order.ods"])
def test_other_workbook_formats(name):
    content = (Path(__file__).parents[1] / name).read_bytes()
    assert lines_of(content, "order customer due length_mm quantity") == [
        ("7", "Lajes Ação", date(2027, 3, 4), 2350, 4),
        ("7", "Lajes Ação", date(2027, 3, 4), 3100, 6),
    ]


def test_a_declared_separator_is_believed():
    assert lines_of("sep=:\nlength (m):qty\n2,35:4\n") == [(2350, 4)]


def test_a_csv_file_squeezed_into_one_column():
    assert lines_of(workbook(A=[["length (m),qty"], ["2.35,4"]])) == [(2350, 4)]
    assert lines_of('"length (m),qty"\n"2.35,4"\n') == [(2350, 4)]


def test_a_merged_cell_belongs_to_each_of_its_rows():
    rows = [["Section", "Length (m)", "Qty"], ["S", 2, 1], [None, 3, 1]]
    content = workbook(lambda book: book["A"].merge_cells("A2:A3"), A=rows)
    assert lines_of(content, "section length_mm") == [("S", 2000), ("S", 3000)]


def test_an_error_cell_is_not_an_empty_one():
    content = workbook(A=[["Order", "Length (m)", "Qty"], [1, 2, 1], ["#REF!", 3, 1]])
    assert problems_of(content) == ["Row 3: “Order number” holds the spreadsheet error #REF!."]


def test_a_hidden_sheet_is_left_out_with_a_note():
    content = workbook(
        lambda book: setattr(book["Old"], "sheet_state", "hidden"), New=BEAMS, Old=BEAMS
    )
    assert lines_of(content) == [(2350, 4)]
    assert reading_of(content).notes == ["Sheet “Old” is hidden and was left out."]


@pytest.mark.parametrize("far_away", ["XFD1048576", "BZ1000000", "A60000", "ZZ2"])
def test_one_far_away_cell_is_refused(far_away):
    content = workbook(lambda book: book["A"].__setitem__(far_away, "x"), A=BEAMS)
    with pytest.raises(Refusal, match="limit of 50000 rows or 256 columns"):
        read_sheets(content)


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * (limits.MEGABYTE + 1))
    with pytest.raises(Refusal, match="unpacks to more than the limit of 1 MB"):
        read_sheets(content.getvalue())


REFUSED = {
    "is empty": b" \n",
    "limit of 10 MB": b"x" * (limits.MAX_FILE_BYTES + 1),
    "limit of 50000 rows": b"1,2\n" * (limits.MAX_ROWS + 1),
    "not a CSV": b"%PDF-1.7",
    "damaged": workbook(A=BEAMS)[:-40],
    "has a password": b"\xd0\xcf\x11\xe0" + bytes(600),
    "encoding cannot be told": "customer,length\nСтройка,2".encode("cp1251"),
    "Save it as “CSV UTF-8”": "customer,length\n横禿表ゥザキケ,2".encode("cp932"),
    "Row 2: a quotation mark": f'{HEADER}1,A,,S,2,4,"Hall\n1,A,,S,3,4,Roof\n'.encode(),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(cause):
    with pytest.raises(Refusal, match=cause):
        read_sheets(REFUSED[cause])


@pytest.mark.parametrize("customer", ["サクラハウス", "ミナトホーム", "アオキガラス"])
def test_a_two_byte_code_page_does_not_pass_for_accents(customer):
    content = f"Customer;Length (m);Qty\n{customer};3;1\n".encode("cp932")
    with pytest.raises(Refusal, match="encoding cannot be told"):
        read_sheets(content)


@pytest.mark.parametrize("customer", ["Hämäläinen", "Généré"])
def test_an_accent_that_repeats_is_no_other_alphabet(customer):
    (sheet,) = read_sheets(f"Customer;Length (m);Qty\n{customer};3;1\n".encode("cp1252"))
    assert sheet.rows[1][0] == customer
