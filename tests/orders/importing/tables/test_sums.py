"""Totals, summaries and all else that could count a beam twice, or not at all."""

import pytest

from orders.importing.tables.vocabulary import Field
from tests.orders.importing.samples import lines_of, problems_of, reading_of, workbook

ORDER = "Pedido: 8\nLocal;Comprimento (m);Qtd;Obs\nSala;3,2;10\nCopa;3,2;6\nHall;4,1;8\n"
LINES = [(3200, 10), (3200, 6), (4100, 8)]
BY_LENGTH = "Comprimento (m);Qtd\n3,2;16\n4,1;8\n"


@pytest.mark.parametrize(
    "rest",
    [
        "Total;;24",
        ";;24",
        "Total;10,5;24",
        "Total da laje;84;24",
        "Total Sala;;10\nTotal Copa;;6",
        "Total;;84",
        "Total (m²);;35\nValor total;;1200\nTotal R$;;1200\nÁrea total;;54",
        "Total;;0",
        "Subtotal;;24\nTotal;;48",
        "\nItem;Material;Qtde;Valor\n1;Lajota;300;450",
        f"\nRESUMO\n{BY_LENGTH}Total;24",
        "Resumo por comprimento\n;3,2;16\n;4,1;8",
        "Totais\nTreliça;Peças;Metros\nTR 8;24;84",
        "\nMaterial;Qtd;Preço\nLajota;300;1,5\nCimento;12;38",
    ],
)
def test_what_follows_an_order_adds_nothing_to_it(rest):
    assert lines_of(ORDER + rest) == LINES


def test_totals_may_stand_above_their_lines_or_span_sheets():
    assert lines_of(ORDER.replace("Sala", "Total;;24\nSala")) == LINES
    head = ["Length (m)", "Qty"]
    content = workbook(A=[head, [3, 4], ["Total", 4]], B=[head, [5, 3], ["Grand total", 7]])
    assert lines_of(content) == [(3000, 4), (5000, 3)]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("Total;;40", "Row 6: the total is 40, but the lines above it have 24 beams."),
        ("Total;;1e99", "Row 6: the total is 1e99"),
        ("Resumo\n;3,2;15\n;4,1;8", "Row 6: this summary is left out, but it does not add up"),
        ("\nRef;Mts;Cuántas\nV1;3,2;10", "Row 7: this table is left out"),
    ],
)
def test_a_doubt_stops_the_import_until_it_is_checked(rest, cause):
    [problem] = problems_of(ORDER + rest)
    assert problem.startswith(cause)
    assert lines_of(ORDER + rest, checked=True) == LINES
    assert problem in reading_of(ORDER + rest, checked=True).notes


def test_a_first_table_with_unknown_headers_can_be_named():
    content = "Tipo;Mts;Cuántas\nV1;3,2;10\nPlanta alta\nTipo;Largo (m);Cantidad\nV1;4,2;5"
    reading = reading_of(content)
    assert reading.asked == {"checked"}
    columns = {reading.column_maps[0].key: {Field.SECTION: 0, Field.LENGTH: 1, Field.QUANTITY: 2}}
    assert lines_of(content, columns=columns) == [(3200, 10), (4200, 5)]


def test_beams_above_the_header_or_on_a_half_known_sheet_are_doubted():
    assert problems_of("3;4\nLength (m);Qty\n5;6") == [
        "Row 1: it stands above the header, and is left out."
    ]
    content = workbook(A=[["Length (m)", "Qty"], [3, 4]], B=[["Mts", "Qty"], [5, 6]])
    assert reading_of(content).asked == {"checked"}


@pytest.mark.parametrize("names", [("Resumo", "A", "B"), ("A", "B", "Summary")])
def test_a_summary_sheet_is_left_out(names):
    head = ["Pedido", "Comprimento (m)", "Qtd"]
    sheets = {"A": [head, [8, 3.2, 10]], "B": [head, [8, 3.2, 6], [8, 4.1, 8]]}
    summary = [head[1:], [3.2, 16], [4.1, 8]]
    assert lines_of(workbook(**{name: sheets.get(name, summary) for name in names})) == LINES


def test_each_stacked_order_may_have_its_summary():
    first = f"{ORDER}Resumo\n{BY_LENGTH}"
    assert lines_of(first + first.replace("Pedido: 8", "Pedido: 9")) == LINES * 2


def test_an_order_that_is_only_a_summary_is_read():
    page = "Length (m);Qty\n3;4\n"
    assert lines_of(f"Order summary\n{page}{page}") == [(3000, 4)] * 2
    assert lines_of(f"{ORDER}Resumo do pedido\nPedido: 9\n{page}") == [*LINES, (3000, 4)]


def test_an_untitled_summary_is_asked_about():
    assert reading_of(ORDER + BY_LENGTH).asked == {"again"}
    assert len(lines_of(ORDER + BY_LENGTH, again=True)) == 5


def test_a_second_copy_of_an_order_is_asked_about():
    assert reading_of(f"{ORDER}Via da fábrica\n{ORDER}").asked == {"again"}


def test_a_remark_that_mentions_a_summary_opens_none():
    assert lines_of(ORDER.replace("Hall", "Note: see summary\nHall")) == LINES


def test_equal_floors_are_no_summary():
    floor = "Local;Comprimento (m);Qtd\nSala;3,2;10\nHall;4,1;8\n"
    assert len(lines_of(f"Térreo\n{floor}Superior\n{floor}")) == 4


@pytest.mark.parametrize(
    "row", ["Suíte;4,1;8;reforço total", "reforço total;3,5;8", "Suíte;3;24;Total"]
)
def test_a_remark_about_a_total_is_no_total(row):
    assert len(lines_of(ORDER + row)) == 4


def test_a_bad_line_with_such_a_remark_is_still_named():
    assert problems_of(ORDER + "Suíte;3;;reforço total") == ["Row 6: the quantity is missing."]


@pytest.mark.parametrize(
    ("content", "quantity"),
    [
        ("Compr.;Peças;Qtde;Un\n3,50;10;35,00;M", 10),
        ("Compr. (cm);Peças;Qtde;Un\n350;10;35,00;M\nTotal;10;35", 10),
        ("Compr.;Qtd;Repetições;Qtd total\n3,5;10;4;40", 40),
        ("Compr.;Qtd;Qtd total\n3,5;10;35", 10),
        ("Compr.;Qtd;Peças\n3,5;10;10", 10),
        ("Compr.;Qtd;Peças\n3,5;;10", 10),
        ("Vigas;Compr.;Qtd\n1;3,5;10", 10),
        ("Compr.;Qtd;Repetições\n3,5;10;1", 10),
        ("Compr.;Qtd;Un\n3,5;10;m", 10),
        ("Cliente;Tipo;Compr.;Qtde;Peças\nTotal Engenharia;H8;3,50;35,00;10", 10),
    ],
)
def test_the_column_that_counts_beams(content, quantity):
    assert lines_of(content) == [(3500, quantity)]


@pytest.mark.parametrize(
    ("content", "asks"),
    [
        ("Compr.;Qtd;Qtd total\n3,5;10;40", "columns"),
        ("Compr.;Qtd;Repetições\n3,5;10;4", "checked"),
        ("Compr.;Qtde;Un\n3,5;35;M", "checked"),
    ],
)
def test_a_quantity_that_may_not_count_beams(content, asks):
    assert reading_of(content).asked == {asks}


def test_a_merged_quantity_counts_once():
    def merged(second_length):
        rows = [["Room", "Length (m)", "Qty"], ["Hall", 3.2, 12], ["Porch", second_length]]
        return workbook(lambda book: book["A"].merge_cells("C2:C3"), A=rows)

    assert lines_of(merged(3.2), "quantity mark") == [(12, "Hall, Porch")]
    assert problems_of(merged(4)) == [
        "Row 3: its quantity is merged with the row above, and is counted for each."
    ]
