"""The shapes in which other programs and order forms leave their rows."""

from datetime import date

import pytest

from orders.importing.pasting import read_pasted
from orders.importing.results import DoubtfulRows, abridged
from orders.importing.tables.vocabulary import Field
from tests.orders.importing.samples import HEADER, lines_of, problems_of, reading_of

BEAMS = [(3600, 1), (4100, 2), (5000, 1), (2000, 3)]


def grouped(first_footer, second_footer, grand_total=""):
    return f"""Level;Type;Length;Count
        1;J8;3600 mm;1
        1;J8;4100 mm;2
        {first_footer}
        2;J12;5000 mm;1
        2;J12;2000 mm;3
        {second_footer}
        {grand_total}"""


@pytest.mark.parametrize(
    "footers",
    [
        (";J8: 3;11800 mm;3", ";J12: 4;11000 mm;4", "Grand total: 7;;22800 mm;7"),
        ("1;J8 Subtotal;7700 mm;3", "2;J12 Subtotal;7000 mm;4"),
        ("Subtotal;J8;7700 mm;3", "Subtotal;J12;7000 mm;4"),
    ],
)
def test_a_labelled_subtotal_is_left_out(footers):
    assert lines_of(grouped(*footers)) == BEAMS


@pytest.mark.parametrize(
    "footers",
    [
        ("Level 1: 2;;7700 mm;3", "Level 2: 2;;7000 mm;4", "House: 4;;14700 mm;7"),
        (";J8 (2 items);7700 mm;3", ";J12 (2 items);7000 mm;4"),
        (";J8;11800 mm;3", ";J12;11000 mm;4", ";;22800 mm;7"),
        (";;7701 mm;3", ";;7000 mm;4"),
        ("", "", ";;14700 mm;7"),
        ("Total floor 1;J8;7700 mm;3", "Total floor 2;J12;7000 mm;4"),
    ],
)
def test_a_row_that_adds_up_its_group_is_asked_about(footers):
    content = grouped(*footers)
    assert "doubtful_rows" in reading_of(content).asked
    assert lines_of(content, doubtful_rows=DoubtfulRows.SKIP) == BEAMS


def test_a_line_with_its_own_mark_is_no_sum():
    assert len(lines_of("Mark;Length (m);Qty\nA;2;1\nB;3;1\nC;5;2\nD;5;2\nD;5;2")) == 5


def test_a_repeated_line_is_not_dropped_for_the_word_total():
    line = "Total Ltd;J8;3;6"
    head = f"Customer;Section;Length (m);Qty;Note\n{line}\n"
    assert len(lines_of(head + line)) == 2
    assert reading_of(head + line + ";total").asked == {"doubtful_rows"}


def test_a_pasted_section_keeps_its_figures():
    [line] = read_pasted("T8 12,5\t3,2\t4\n", Field.SECTION).lines
    assert line.section == "T8 12,5"


def test_rows_pasted_without_headers_are_all_kept():
    reading = read_pasted("2\t1\n3\t1\n5\t2\n", Field.LENGTH)
    assert len(reading.lines) == 3
    assert (
        "Row 3: it looks like the sum of the rows above it. It is read as a line." in reading.notes
    )


@pytest.mark.parametrize(
    ("title", "on", "off"),
    [
        ("Enabled", "TRUE", "FALSE"),
        ("Ativo?", "Sim", "Não"),
        ("Include", "x", ""),
        ("Use", "", "0"),
        ("Cancelled", "", "yes"),
        ("Status", "Open", "Void"),
        ("Obs", "urgente", "CANCELADO"),
        ("Mark", "Void", "(cancelled)"),
    ],
)
def test_a_row_that_is_switched_off(title, on, off):
    content = f"Length (m);Qty;{title}\n2;1;{on}\n3;4;{off}\n"
    assert problems_of(content) == [
        "Row 3: it is marked as switched off or cancelled. It is left out."
    ]
    assert lines_of(content, checked=True) == [(2000, 1)]


@pytest.mark.parametrize("row", [",,,,0mm,0,", "0,0,0,0,0.00,0,0", "1,A,,S,0,,", ",,,,,0 pcs,"])
def test_filler_rows_are_left_out(row):
    content = f"{HEADER}1,A,,S,2,4,\n{row}\n,,,S,3,1,\n{row}\n"
    assert lines_of(content, "order length_mm") == [("1", 2000), ("1", 3000)]


def test_a_filler_row_may_name_the_next_order():
    content = f"{HEADER}1,A,,S,2,4,\n2,B,,,0,0,\n,,,S,3,1,\n"
    assert lines_of(content, "order customer") == [("1", "A"), ("2", "B")]


@pytest.mark.parametrize("row", ["1,A,,S,0,4,", "1,A,,S,2,0,"])
def test_one_zero_is_still_an_error(row):
    assert len(problems_of(HEADER + row)) == 1


@pytest.mark.parametrize(
    "cell",
    [
        "12 Peça(s)",
        "12 pç(s)",
        "12 PÇS",
        "12 Unidade(s)",
        "12 pc(s).",
        "12 (un)",
        "12 nos",
        "12 vigas",
    ],
)
def test_a_quantity_with_its_word(cell):
    assert lines_of(f"Length (m);Qty\n2;{cell}\n") == [(2000, 12)]


@pytest.mark.parametrize(
    "title",
    ["Bar Length", "Member length", "Finished Length", "Required length", "Comprimento da barra"],
)
def test_a_length_with_a_qualifier(title):
    assert lines_of(f"No. of bars;{title} (mm);Total length (m)\n10;3450;34.5\n") == [(3450, 10)]


@pytest.mark.parametrize(
    ("titles", "asks"),
    [
        ("Bearing length (m);Note", "columns"),
        ("Span (m);Plank length (m)", "columns"),
        ("Length palmos;Note", "unit"),
    ],
)
def test_a_length_that_may_be_another(titles, asks):
    assert reading_of(f"Qty;{titles}\n1;3.2;3.4\n").asked == {asks}


def test_a_list_of_steel_under_an_order_is_not_read_as_beams():
    content = "Length (m);Qty\n3;4\n\nBar length (m);Qty\n6;20\n"
    assert reading_of(content).asked == {"checked"}
    assert lines_of(content, checked=True) == [(3000, 4)]


@pytest.mark.parametrize(
    ("above", "description", "section"),
    [
        ("", "VIGA H-8", "VIGA H-8"),
        ("", "Vigota TR 08645 c/ 3,20 m", "Vigota TR 08645"),
        ("", "150 mm prestressed beam", "150 mm prestressed beam"),
        ("", "Bedroom 1", ""),
        ("", "Beam B2", ""),
        ("Section: J8", "Joist H12", "J8"),
        ("TR 12645", "Joist H12", "TR 12645"),
    ],
)
def test_a_description_that_names_the_section(above, description, section):
    content = f"{above}\nDescription;Length (m);Qty\n{description};3,2;4\n"
    assert lines_of(content, "section") == [(section,)]


def test_a_supplied_section_beats_a_description():
    content = "Description;Length (m);Qty\nVIGA H-8;3,2;4\n"
    assert lines_of(content, "section", supplied={Field.SECTION: "H8"}) == [("H8",)]


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Extra bars", "2 x 8 mm"),
        ("Reforço", "2Ø8"),
        ("Ferro adicional", "2x8,0"),
        ("Qtd adicional;Bitola (mm)", "2;8"),
    ],
)
def test_extra_bars(titles, cells):
    lines = lines_of(f"Length (m);Qty;{titles}\n3;4;{cells}\n3;5;-\n", "extra_bars")
    assert [bars.code for (bars,) in lines] == ["2x8", ""]


@pytest.mark.parametrize(
    ("titles", "cells"),
    [("Adicional", "15,00"), ("Adicional 1;Adicional 2", "2x8;1x10"), ("Ø adicional", "8")],
)
def test_extra_bars_are_never_dropped_unasked(titles, cells):
    assert reading_of(f"Length (m);Qty;{titles}\n3;4;{cells}\n").asked == {"checked"}


def test_the_question_stays_when_the_preview_sends_its_columns_back():
    content = "Length (m);Qty;Adicional\n3;4;dois de oito\n"
    [shown] = reading_of(content).column_maps
    assert reading_of(content, columns={shown.key: shown.columns}).asked == {"checked"}


def test_bad_extra_bars_are_named():
    [problem] = problems_of("Length (m);Qty;Extra\n3;4;2x8\n3;4;two\n")
    assert problem.startswith("Row 3: “two” cannot be read as extra bars.")


@pytest.mark.parametrize(
    ("content", "order"),
    [
        ("Order;Customer PO;Length (m);Qty\n7;A-1;3;4", "7"),
        ("PO;Sales order;Length (m);Qty\nA-1;7;3;4", "7"),
        ("Ref. do cliente;Length (m);Qty\nA-1;3;4", ""),
        ("Order: 7\nYour ref: A-1\nLength (m);Qty\n3;4", "7"),
        ("Pedido do cliente: A-1\nLength (m);Qty\n3;4", ""),
    ],
)
def test_the_customers_reference(content, order):
    assert lines_of(content, "order reference") == [(order, "A-1")]


def test_each_due_date_makes_an_order():
    content = f"{HEADER}1,A,2027-02-19,S,2,4,\n1,A,,S,3,4,\n1,A,2027-01-22,S,4,4,\n"
    assert reading_of(content).asked == {"split_dates"}

    orders = reading_of(content, split_dates=True).orders
    assert [(lines[0].due, len(lines)) for lines in orders] == [
        (date(2027, 1, 22), 1),
        (date(2027, 2, 19), 2),
    ]


def test_the_first_few_of_each_cause_are_shown():
    rows = [f"1,A,,S,2,{number}.5," for number in range(500)] + ["1,A,,S,,1,"]
    problems = abridged(reading_of(HEADER + "\n".join(rows)).problems)

    assert [str(problem) for problem in problems[9:]] == [
        "Row 11: the quantity “9.5” is not a whole number of beams.",
        "And 490 more like this.",
        "Row 502: the length is missing.",
    ]


def test_so_are_the_notes_on_rows_that_were_checked():
    content = "Length (m);Qty;Enabled\n2;1;yes\n" + "3;4;no\n" * 100
    assert reading_of(content, checked=True).notes[-1] == "And 90 more like this."
