"""What a spreadsheet shows beside its values, in every format that can hold it."""

import io
import pickle
import subprocess
import sys
from datetime import date

import pytest
import xlsxwriter

from orders.importing.files import formats, limits
from orders.importing.files.formats import read_sheets
from orders.importing.files.workbooks import __main__ as program
from orders.importing.files.workbooks import number_formats
from orders.importing.files.workbooks.raw_sheet import Budget, TooLarge
from orders.importing.results import DoubtfulRows
from planner.common.refusal import Refusal
from tests.orders.importing import spreadsheets
from tests.orders.importing.samples import lines_of, problems_of, reading_of, workbook
from tests.orders.importing.spreadsheets import (
    NOT_AVAILABLE,
    Corrected,
    Formula,
    Page,
    Styled,
    Uncalculated,
    struck,
)

HEAD = ["Order", "Customer", "Section", "Length (m)", "Qty", "Mark"]
FIRST = [7, "Acme", "J8", 2.35, 4, "Hall"]
NEVER_CALCULATED = "holds a formula that was never calculated"

every_format = pytest.mark.parametrize("write", spreadsheets.WRITERS)
with_csv = pytest.mark.parametrize("write", [*spreadsheets.WRITERS, spreadsheets.csv])
excels_formats = pytest.mark.parametrize(
    "write", [spreadsheets.xlsx, spreadsheets.xls, spreadsheets.xlsb]
)
xlsx_and_xlsb = pytest.mark.parametrize("write", [spreadsheets.xlsx, spreadsheets.xlsb])


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Spares each workbook its own process, which test_formats and test_damaged_files do start."""

    def read_workbook(content):
        budget = Budget(limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_WORKBOOK_CELLS)
        try:
            return pickle.loads(pickle.dumps(program.read(content, budget)))
        except TooLarge:
            raise limits.too_many_cells() from None

    monkeypatch.setattr(formats, "_read_workbook", read_workbook)


@with_csv
def test_an_error_cell_gives_no_beams_to_the_order_above(write):
    rows = [
        HEAD,
        FIRST,
        [NOT_AVAILABLE, None, "J8", 3, 1],
        [8, None, None, NOT_AVAILABLE, NOT_AVAILABLE],
        [None, None, None, 3, 1, None, NOT_AVAILABLE],
        ["Delivery:", NOT_AVAILABLE],
    ]
    problems = [problem for problem in problems_of(write(Page(rows))) if "missing" not in problem]
    assert problems == [
        "Row 3: “Order number” holds the spreadsheet error #N/A.",
        "Row 4: “Length” holds the spreadsheet error #N/A.",
        "Row 4: “Quantity” holds the spreadsheet error #N/A.",
        "Row 6: “Due date” holds the spreadsheet error #N/A.",
    ]


@pytest.mark.parametrize("write", [spreadsheets.xlsx, spreadsheets.ods, spreadsheets.csv])
@pytest.mark.parametrize("error", ["#NÚM!", "#¡REF!", "#DIV/0!", "#UNKNOWN!", "#CAMPO!", "#N/DISP"])
def test_an_error_is_known_in_any_language(write, error):
    assert problems_of(write(Page([HEAD, [error, *FIRST[1:]]]))) == [
        f"Row 2: “Order number” holds the spreadsheet error {error}."
    ]


@pytest.mark.parametrize("formula", ["B2", "$B$2+1", "VLOOKUP(A2,K:L,2,0)", "PROCV(A2)"])
def test_a_formula_in_a_text_file_is_no_name(formula):
    [problem] = problems_of(spreadsheets.csv(Page([HEAD, [7, Uncalculated(formula), *FIRST[2:]]])))
    assert problem.startswith(f"Row 2: “Customer” {NEVER_CALCULATED}")


@pytest.mark.parametrize(
    "mark",
    [
        "#12",
        "#A1",
        "#HALL",
        "=B2 but longer",
        "= Hall (north)",
        "#URGENTE!",
        "=V1/V2",
        "=SUM(A1:A9)",
    ],
)
def test_a_mark_may_begin_as_an_error_or_a_formula_does(mark):
    assert lines_of(spreadsheets.csv(Page([HEAD, [*FIRST[:5], mark]])), "mark") == [(mark,)]


@with_csv
def test_a_formula_without_a_result_matters_only_where_it_is_read(write):
    rows = [
        [*HEAD, "Total length"],
        [*FIRST, Uncalculated()],
        [7, Uncalculated(), "J8", 3, 1],
        [None, None, None, None, Uncalculated("SUM(E2:E3)")],
    ]
    [problem] = problems_of(write(Page(rows)))
    assert problem.startswith(f"Row 3: “Customer” {NEVER_CALCULATED}")


@pytest.mark.parametrize(("result", "orders"), [(0, None), (8, ["7", "8"])])
def test_a_stored_zero_is_no_result_in_a_workbook_that_awaits_calculation(result, orders):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEAD, FIRST, FIRST]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("A3", "=A2+1", value=result)

    if orders:
        assert lines_of(content.getvalue(), "order") == [(order,) for order in orders]
    else:
        assert NEVER_CALCULATED in problems_of(content.getvalue())[0]


@xlsx_and_xlsb
@pytest.mark.parametrize("scope", ["workbook", "sheet"])
def test_a_blank_result_is_none_in_a_file_that_asks_to_be_calculated(write, scope):
    results = [8, "PO-9", 0, "0", ""]
    rows = [HEAD, *([Formula(result), *FIRST[1:]] for result in results)]
    rows.append([None, *FIRST[1:]])
    page = Page(rows, merges=[(5, 6, 0)], calculate_on_load=scope)

    problems = problems_of(write(page))
    assert [problem.split(".")[0] for problem in problems] == [
        f"Row {row}: “Order number” {NEVER_CALCULATED}" for row in (4, 5, 6, 7)
    ]


@xlsx_and_xlsb
def test_a_blank_result_stands_in_a_file_that_was_calculated(write):
    unused = [Formula(""), None, None, Formula(0), Formula(0)]
    rows = [HEAD, [*FIRST[:4], Formula(6), Formula("")], unused]
    content = write(Page(rows, calculate_on_load=""))
    assert lines_of(content, "order quantity mark") == [("7", 6, "")]


def test_a_heading_without_a_result_is_asked_about():
    content = workbook(A=[HEAD, FIRST, ['="Order "&8'], [None, None, "J8", 3, 1]])
    assert problems_of(content) == [
        "Row 3: it holds an error or a formula without a result, and may be a heading."
    ]


def test_so_is_an_error_where_an_order_is_named_on_a_row_of_its_own():
    content = ";Order;Length (m);Qty\n;7;2;1\n;#REF!;;\n;;3;1\n"
    assert reading_of(content).asked == {"checked"}


@every_format
def test_hidden_struck_and_switched_off_rows_are_asked_about(write):
    rows = [
        [*HEAD, "Enabled"],
        [*FIRST, True],
        [None, None, "J8", *struck(3, 1)],
        [None, None, "J8", 4, 1, None, False],
        [None, None, Corrected("J8", " J12"), 5, 2],
        [None, None, *struck("J8"), 6, 2],
    ]
    content = write(Page(rows, hidden=[2]))

    assert problems_of(content) == [
        "Row 2: it is hidden. It is left out.",
        "Row 3: it is struck through. It is left out.",
        "Row 4: it is marked as switched off or cancelled. It is left out.",
        "Row 6: “Section” is struck through, but it is read.",
    ]
    assert lines_of(content, "order section length_mm", checked=True) == [
        ("7", "J12", 5000),
        ("7", "J8", 6000),
    ]


def test_the_planner_may_have_hidden_rows_read():
    content = spreadsheets.xlsx(Page([HEAD, FIRST, FIRST], hidden=[2]))
    assert len(lines_of(content, doubtful_rows=DoubtfulRows.READ)) == 2
    assert len(lines_of(content, doubtful_rows=DoubtfulRows.SKIP)) == 1


def test_rows_behind_a_filter_are_read_once_they_are_checked():
    def set_filter(book):
        book["A"].auto_filter.ref = "A1:F3"
        book["A"].auto_filter.add_filter_column(5, ["Hall"])
        book["A"].row_dimensions[3].hidden = True

    content = workbook(set_filter, A=[HEAD, FIRST, [7, "Acme", "J8", 3, 1, "Roof"]])
    assert problems_of(content) == ["Row 3: it is hidden by a filter. It is read as a line."]
    assert lines_of(content, checked=True) == [(2350, 4), (3000, 1)]


@pytest.mark.parametrize(
    ("write", "kind"),
    [
        *((write, "sheet") for write in spreadsheets.WRITERS),
        (spreadsheets.xlsx, "table"),
        (spreadsheets.xlsb, "table"),
    ],
)
def test_a_filter_is_seen_wherever_it_is_kept(write, kind):
    content = write(Page([HEAD, FIRST, FIRST], hidden=[3], filter=kind))
    assert problems_of(content) == ["Row 3: it is hidden by a filter. It is read as a line."]


@xlsx_and_xlsb
def test_a_filter_without_a_criterion_hid_no_row(write):
    content = write(Page([HEAD, FIRST, FIRST], hidden=[3], filter="button"))
    assert problems_of(content) == ["Row 3: it is hidden. It is left out."]


@excels_formats
def test_a_row_without_height_is_hidden(write):
    content = write(Page([HEAD, FIRST, FIRST], flat=[3]))
    assert problems_of(content) == ["Row 3: it is hidden. It is left out."]


def test_a_struck_caption_is_asked_about():
    rows = [["Due:", *struck("2027-01-22"), "2027-02-19"], HEAD, FIRST]
    assert reading_of(spreadsheets.xlsx(Page(rows))).asked == {"checked"}


@every_format
@pytest.mark.parametrize("heading", [8, "TR 12645"])
def test_so_is_a_struck_or_hidden_heading_without_a_label(write, heading):
    def page(heading_row, **options):
        return Page(
            [["Order", "Length (m)", "Qty"], [7, 2, 1], heading_row, [None, 3, 1]], **options
        )

    for content in (write(page(struck(heading))), write(page([heading], hidden=[3]))):
        assert "Row 3: this caption is hidden or struck through, but it is read." in problems_of(
            content
        )


@with_csv
def test_switched_off_rows_and_subtotals_are_asked_about(write):
    rows = [
        [*HEAD, "Include"],
        [*FIRST, True],
        [7, "Acme", "J8", 3, 2, "Roof", True],
        [None, None, None, 5.35, 6],
        [7, "Acme", "J12", 4, 1, "Hall", False],
    ]
    assert problems_of(write(Page(rows))) == [
        "Row 4: it looks like the sum of the rows above it. It is left out.",
        "Row 5: it is marked as switched off or cancelled. It is left out.",
    ]


def test_a_text_file_keeps_the_zeros_of_its_order_numbers():
    content = 'Order;Length (m);Qty\n00042;3;1\n="042";3;1\n42;3;1\n'
    assert lines_of(content, "order") == [("00042",), ("042",), ("42",)]


@with_csv
def test_an_order_number_that_has_lost_digits_is_asked_about(write):
    content = write(Page([HEAD, ["4,50012E+11", *FIRST[1:]], ["1.041E+03", *FIRST[1:]]]))
    [problem] = problems_of(content)
    assert problem.startswith("Row 2: the order number “4,50012E+11” has lost digits")
    assert lines_of(content, "order", checked=True) == [("4,50012E+11",), ("1041",)]


def test_a_date_that_is_stored_as_text_is_a_name_as_displayed():
    def store_as_text(book):
        book.iso_dates = True
        book["A"]["A2"].number_format = "yyyy-mm"

    content = workbook(store_as_text, A=[HEAD, [date(2027, 2, 1), *FIRST[1:]]])
    assert lines_of(content, "order") == [("2027-02",)]


@every_format
def test_names_are_read_as_displayed_and_measures_by_value(write):
    def number(value, number_format, shown):
        return Styled(value, number_format=number_format, shown=shown)

    due = date(2027, 2, 3)
    section = number(8645, '"TR "00000', "TR 08645")
    length = number(2.356, '"L="0.0', "L=2.4")
    rows = [
        ["Order", "Due", "Section", "Length (m)", "Qty"],
        [number(42, "00000", "00042"), due, section, length, 4],
        [number(42, '"PO-"0000', "PO-0042"), None, "J8", 3, 1],
        [number(1041, "#,##0.00", "1,041.00"), None, "J8", 3, 1],
        [number(12.1, "0.000", "12.100"), None, "J8", 3, 1],
        [number(due, "yyyy-mm", "2027-02"), None, "J8", 3, 1],
    ]
    assert lines_of(write(Page(rows)), "order due section length_mm") == [
        ("00042", due, "TR 08645", 2356),
        ("PO-0042", None, "J8", 3000),
        ("1041", None, "J8", 3000),
        ("12.100", None, "J8", 3000),
        ("2027-02", None, "J8", 3000),
    ]


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (20270042, r"0000\/0000", "2027/0042"),
        (42, '000"/27"', "042/27"),
        (123456, "00-000", "123-456"),
        (42, '"Nº "General', "Nº 42"),
        (42, "[Red]0000_);(0000)", "0042"),
        (1.25, '"H"0.0', "H1.25"),
        (42, '"R$" #,##0.00', ""),
        (0.5, "0%", ""),
        (8.5, "# ?/?", ""),
    ],
)
def test_number_formats(number, code, text):
    assert number_formats.show_number(number, code) == text


@every_format
def test_merged_cells_belong_to_each_of_their_rows(write):
    rows = [HEAD, FIRST, [None, None, None, 3, 6, "A"], [None, None, None, 3, None, "B"]]
    content = write(Page(rows, merges=[(1, 3, 2), (2, 3, 4)]))
    assert lines_of(content, "section quantity mark") == [("J8", 4, "Hall"), ("J8", 6, "A, B")]


@every_format
def test_what_a_merge_covers_is_not_read(write):
    rows = [HEAD, FIRST, ["Upper floor", "Acme", "J8", 9, 9], [7, "Acme", "J8", 3, 1]]
    assert lines_of(write(Page(rows, across=[3]))) == [(2350, 4), (3000, 1)]


@excels_formats
def test_a_stray_cell_widens_no_other_row(write):
    rows = [HEAD, FIRST, *[[]] * 49_997, [None] * 255 + ["x"]]
    [sheet] = read_sheets(write(Page(rows)))
    assert (len(sheet.rows), sum(map(len, sheet.rows))) == (50_000, 6 + 6 + 256)


def test_repeated_ods_cells_count_only_when_filled():
    def repeated(cell):
        return spreadsheets.ods_of(
            '<table:table-row table:number-rows-repeated="1048576">'
            f'<table:table-cell table:number-columns-repeated="16384">{cell}</table:table-cell>'
            "</table:table-row>"
        )

    assert read_sheets(repeated(""))[0].rows == []
    with pytest.raises(Refusal, match="limit of 50000 rows"):
        read_sheets(repeated("<text:p>x</text:p>"))


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS caps no process's memory")
def test_the_memory_cap_holds():
    program = (
        "from orders.importing.files.workbooks import memory\n"
        "memory.cap(200_000_000)\n"
        "print(len(bytearray(1_000_000)))\n"
        "bytearray(400_000_000)\n"
    )
    process = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert process.stdout.strip() == "1000000"
    assert "MemoryError" in process.stderr
