"""Where a file states the unit of its lengths, and when the reader must ask."""

import pytest

from tests.orders.importing.samples import lines_of, reading_of, workbook


@pytest.mark.parametrize(
    "content",
    [
        '"Length ("")",Qty\n126,4',
        "Length ('),Qty\n10.5,4",
        "Length′,Qty\n10.5,4",
        "Length (LF),Qty\n10.5,4",
        "Length (lin. ft),Qty\n10.5,4",
        "Length in inches,Qty\n126,4",
        "Longitud (ml);Cant.\n3,2;4",
        "All lengths shown in feet\nLength,Qty\n10.5,4",
        "Length,Qty\n10.5,4\nNote: all dimensions are given in decimal feet.",
        "Todas las medidas en centímetros\nLargo;Cant.\n320;4",
        "Comprimento;Qtd\n3,2;4\nComprimento total em cm: 1280",
        "Length,Qty\n(LF),(ea)\n10.5,4",
        "Length,,Qty\nft,in,\n10,6,4",
        "Length (ft),(in),Qty\n10,6,4",
        "Length (ft),Length (in),Qty\n10,6,4",
        "Qty,Feet,Inches\n4,10,6",
        "Length (ft),Depth (in),Qty\n10.5,8,4",
        "Comprimento;;Qtd\nunitário (cm);total (m);\n320;12,8;4",
        "Cliente;Vigota;\n;Compr. (cm);Qtd\nA;320;4",
    ],
)
def test_ways_to_state_a_unit(content):
    assert lines_of(content) == [(3200, 4)]


def test_feet_and_inches_may_each_be_empty():
    content = "Qty,Ft,In\n1,12,\n1,12,0\n1,,96\n1,8,2 1/2"
    assert lines_of(content, "length_mm") == [(3658,), (3658,), (2438,), (2502,)]


def test_a_titles_unit_holds_until_the_next():
    table = "Largo;Cant.\n950;1\n"
    content = f"Medidas en cm\n{table}Planta alta\n{table}Medidas en mm\n{table}"
    assert lines_of(content, "length_mm") == [(9500,), (9500,), (950,)]
    rows = [["Length", "Qty"], [950, 1]]
    sheets = workbook(A=[["Sizes in cm"], *rows], B=[["Sizes in mm"], *rows])
    assert lines_of(sheets, "length_mm") == [(9500,), (950,)]


@pytest.mark.parametrize(
    ("title", "lengths"),
    [
        ("Largo (varas)", "3.2"),
        ("Length (?)", "3.2"),
        ("Length", "12 14"),
        ("Length", "6 8 10.5"),
        ("Length", "12.33 14.67"),
        ("Length", "96 144"),
    ],
)
def test_a_unit_that_is_not_inferred(title, lengths):
    rows = "".join(f"\n{length};1" for length in lengths.split())
    assert reading_of(f"{title};Qtd{rows}").asked == {"unit"}


@pytest.mark.parametrize(
    ("title", "lengths", "first_mm"),
    [
        ("Comprimento", "12 14", 12000),
        ("Length", "3 4.5", 3000),
        ("Length", "2.35 12", 2350),
        ("Length (each)", "120 300", 1200),
    ],
)
def test_a_unit_that_is_inferred(title, lengths, first_mm):
    rows = "".join(f"\n{length};1" for length in lengths.split())
    assert lines_of(f"{title};Qtd{rows}")[0] == (first_mm, 1)


def test_a_huge_bare_length_under_english_headers_is_a_question():
    assert reading_of("length,qty\n1e99,4").asked == {"unit"}
