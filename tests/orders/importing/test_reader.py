import csv
import io
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orders.importing.tables.vocabulary import Field
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit
from planner.common.refusal import Refusal
from tests.orders.importing.samples import HEADER, lines_of, problems_of, reading_of, workbook

JANUARY, FEBRUARY = date(2027, 1, 22), date(2027, 2, 3)


def test_a_printed_report():
    report = """JOIST SCHEDULE
        Order;Customer;Due;Section;Length;Qty;Total length
        ;;;;(cm);pcs;(m)
        1;Total Engenharia;22/01/2027;TR 8;235;4;9,4
        ;;;tr8;330;2;6,6
        ;;;TR 8 Total;;6;16
        Page 2
        Order;Customer;Due;Section;Length;Qty;Total length
        ;;;TR 12;450;1;4,5
        Note:;by crane
        ;;;";460;1;4,6
        2;Peña;03/02/2027
        ;;;TR 8;122;3;3,66
        ;;;;;11;
        Grand total;;;;1597;11;28,16
        Checked by;;;Signature
    """.replace('";', "idem;")
    assert lines_of(report, "order customer due section length_mm quantity") == [
        ("1", "Total Engenharia", JANUARY, "TR 8", 2350, 4),
        ("1", "Total Engenharia", JANUARY, "TR 8", 3300, 2),
        ("1", "Total Engenharia", JANUARY, "TR 12", 4500, 1),
        ("1", "Total Engenharia", JANUARY, "TR 12", 4600, 1),
        ("2", "Peña", FEBRUARY, "TR 8", 1220, 3),
    ]


def test_order_forms_that_name_the_order_above_the_table():
    forms = """Pedido nº 7;;Cliente:;Peña
        Entrega: 22/01/2027;Medidas em cm
        Tipo;Comprimento;Qtd
        S;950;4
        Pedido:;8
        Entrega: na obra
        S;1200;2
    """
    assert lines_of(forms, "order customer due length_mm") == [
        ("7", "Peña", JANUARY, 9500),
        ("8", "Peña", None, 12000),
    ]


def test_a_line_that_only_mentions_a_total_is_kept():
    content = "order,length (m),qty,mark\n1,2,4,Total\n1,3,1,Sum room\n1,5,5,Total\n"
    assert lines_of(content) == [(2000, 4), (3000, 1)]


def test_the_lengths_tell_the_decimal_mark_of_the_quantities():
    assert lines_of("length (m);qty\n2,350;14,000\n") == [(2350, 14)]
    assert lines_of("length (mm);qty\n2,350;14,000\n") == [(2350, 14_000)]


def test_a_new_order_takes_nothing_from_the_one_above():
    content = HEADER + "1,A,2027-01-22,S,2,4,\n2,B,,S,3,4,\n"
    assert lines_of(content, "due") == [(JANUARY,), (None,)]


def test_without_numbers_each_customer_and_date_is_an_order():
    reading = reading_of(
        "customer,due,length (m),qty\nA,2027-01-22,2,1\n,,3,1\nB,,4,1\nA,2027-01-22,5,1"
    )
    assert [[line.length_mm for line in lines] for lines in reading.orders] == [
        [2000, 3000, 5000],
        [4000],
    ]


def test_every_bad_row_is_named_with_its_cause():
    rows = """1,A,2027-01-22,S,2,4,
        1,A,2027-01-22,S,,4,
        1,A,2027-01-22,,2,2.5,

        1,B,2027-01-23,S,2,4,
        1,A,2027-01-22,S,2,35,4,
        1;A;2027-01-22;S;2.35;4;
        2,,soon,S,2,4,
        3,A"""
    assert problems_of(HEADER + rows) == [
        "Row 3: the length is missing.",
        "Row 4: the quantity “2.5” is not a whole number of beams.",
        "Row 4: “Section” is missing.",
        "Row 6: “Customer” is B, but row 2 has A for order 1. "
        "If these are two orders, give the prefix “{customer}-”.",
        "Row 6: order 1 has 2 due dates. Each makes an order of its own.",
        "Row 7: its cells do not line up with the header. Check its separators.",
        "Row 8: its cells do not line up with the header. Check its separators.",
        "Row 9: “soon” is not a date with a day, a month and a year.",
        "Row 9: “Customer” is missing.",
        "Row 10: it names an order but no length or quantity.",
    ]


def test_an_unclear_unit_is_asked_once():
    content = "length,qty\n950,4\n1200,2\n"
    assert [problem.asks for problem in reading_of(content).problems] == ["unit"]
    assert lines_of(content, unit=Unit.CENTIMETRE) == [(9500, 4), (12000, 2)]


def test_a_unit_column_is_heeded():
    assert lines_of("length,unit,qty\n950,cm,4\n12,ft,2\n") == [(9500, 4), (3658, 2)]


def test_the_date_order_comes_from_the_dates_the_header_or_the_planner():
    content = "due,length (m),qty\n03/02/2027,2,1\n"
    assert [problem.asks for problem in reading_of(content).problems] == ["dates"]
    assert lines_of(content, "due", dates=DateOrder.DAY_FIRST) == [(FEBRUARY,)]
    assert lines_of(content.replace("due", "due (dd/mm/yyyy)"), "due") == [(FEBRUARY,)]
    assert lines_of(content + "22/01/2027,2,1", "due") == [(FEBRUARY,), (JANUARY,)]
    assert reading_of(content + "22/01/2027,2,1\n01/22/2027,2,1").asked == {"dates"}


def test_columns_that_tie_or_are_unknown_are_the_planners_to_choose():
    content = "length (m),length (m),how many\n2,3,4\n"
    assert problems_of(content) == [
        "More than one column could be “Length”: A “length (m)”, B “length (m)”.",
        "No column was recognised as “Quantity”.",
    ]
    key = reading_of(content).column_maps[0].key
    assert lines_of(content, columns={key: {Field.LENGTH: 1, Field.QUANTITY: 2}}) == [(3000, 4)]


def test_supplied_values_fill_only_the_gaps():
    supplied = {Field.SECTION: "T", Field.CUSTOMER: "A", Field.DUE: JANUARY}
    assert lines_of(
        "section,length (m),qty\nS,2,1\n,3,1\n", "customer due section", supplied=supplied
    ) == [
        ("A", JANUARY, "S"),
        ("A", JANUARY, "T"),
    ]


def test_a_prefix_parts_the_orders_of_two_customers():
    content = HEADER + f"001,A,2027-01-22,S,2,4,\n001,{'B' * 50},,S,3,4,\n,,,S,4,4,\n"
    assert reading_of(content).asked == {"order_prefix"}
    assert lines_of(content, "order due", prefix="{customer}-") == [
        ("A-001", JANUARY),
        *[("B" * 36 + "-001", None)] * 2,
    ]


def test_each_sheet_has_its_own_columns_and_unit():
    content = workbook(
        Notes=[["Call before delivery"]],
        One=[["Order", "Length (m)", "Qty"], [1, 2.35, 4]],
        Two=[["Cant.", "Largo", "Pedido"], [2, 950, 2]],
    )
    assert problems_of(content)[0].startswith("Sheet “Two”, row 2: the unit")
    assert lines_of(content, unit=Unit.CENTIMETRE) == [(2350, 4), (9500, 2)]
    assert lines_of(content, sheets=frozenset({"One"})) == [(2350, 4)]


def test_a_copied_sheet_does_not_double_an_order_unnoticed():
    rows = [["Order", "Length (m)", "Qty"], [1, 2.35, 4]]
    content = workbook(One=rows, Copy=rows)
    assert reading_of(content).asked == {"again"}
    assert len(lines_of(content, again=True)) == 2


BEAMS = st.lists(
    st.tuples(
        st.dates(date(2026, 1, 1), date(2030, 12, 31)),
        st.integers(300, 20_000),
        st.integers(1, 5000),
        st.sampled_from(["", "Suíte", "Paño 2; norte", 'Hall, 12" wall', "=1+1"]),
    ),
    min_size=1,
    max_size=6,
)


@settings(max_examples=150)
@given(
    beams=BEAMS,
    unit=st.sampled_from([("m", 1000, 3), ("cm", 10, 1), ("mm", 1, 0)]),
    unit_is_stated=st.booleans(),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ",")]),
    date_format=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y", "%d.%m.%Y 00:00"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    columns=st.permutations(range(5)),
)
def test_any_spelling_gives_the_same_lines_or_a_question(
    beams, unit, unit_is_stated, marks, date_format, separator, line_end, encoding, columns
):
    name, millimetres, places = unit
    local = str.maketrans(dict(zip(",.", marks, strict=True)))
    rows = [
        ["Pedido", "Entrega", f"Compr. ({name})" if unit_is_stated else "Compr.", "Qtd", "Local"]
    ]
    for number, (due, length_mm, quantity, mark) in enumerate(beams, 1):
        length = f"{length_mm / millimetres:,.{places}f}".translate(local)
        rows.append([number, due.strftime(date_format), length, quantity, mark])
    text = io.StringIO()
    table = csv.writer(text, delimiter=separator, lineterminator=line_end)
    table.writerows([row[column] for column in columns] for row in rows)

    reading = reading_of(text.getvalue().encode(encoding))

    if reading.problems:
        assert reading.asked <= ({"dates"} if unit_is_stated else {"dates", "unit"})
    else:
        assert [(x.due, x.length_mm, x.quantity, x.mark) for x in reading.lines] == beams


@pytest.mark.parametrize("start", [b"", HEADER.encode()])
@settings(max_examples=150)
@given(
    st.binary(max_size=60) | st.text("0123456789,,,;.'\"/ -:em\n\x00½", max_size=60).map(str.encode)
)
def test_any_bytes_give_whole_lines_or_a_cause(start, rest):
    try:
        reading = reading_of(start + rest)
    except Refusal as refusal:
        assert str(refusal)
    else:
        assert reading.problems or all(line.length_mm and line.quantity for line in reading.lines)
