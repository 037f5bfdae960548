from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from reportlab.pdfgen.canvas import Canvas

from planner.floor.sheets.text import BOLD, REGULAR, Pen

PEN = Pen(REGULAR, 9)


def written(text, width):
    canvas = Canvas(BytesIO())
    PEN.write(canvas, 0, 0, text, width)
    return PdfReader(BytesIO(canvas.getpdfdata())).pages[0].extract_text().strip()


@pytest.mark.parametrize("font", [REGULAR, BOLD], ids=["regular", "bold"])
def test_european_names_and_the_signs_of_the_sheet_print(font):
    text = "Conceição ¿Peña? 1º Łódź Příbram Őrség Țară Đakovo İğ Ωμέγα Київ × ³ – · … ☐ ☑"
    assert Pen(font, 9).printable(text) == text


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("Sa\N{COMBINING TILDE}o", "São"),
        ("two\r\n\tlines", "two lines"),
        ("A建筑", "A��"),
        ("אב 1", "�� 1"),
        ("bell\a", "bell�"),
    ],
)
def test_nothing_vanishes_unseen(text, printed):
    assert written(text, 500) == printed


@given(st.text(st.characters(exclude_categories=["Cs"]), max_size=100), st.integers(30, 200))
def test_wrapping_keeps_every_character_within_the_width(text, width):
    lines = PEN.wrap(text, width)
    assert all(PEN.width(line) <= width for line in lines)
    assert "".join(lines).replace(" ", "") == PEN.printable(text).replace(" ", "")


def test_lines_break_between_words():
    assert PEN.wrap("Laje do térreo", PEN.width("Laje do tér")) == ["Laje do", "térreo"]


def test_a_line_shrinks_before_it_is_cut_short():
    text = "Cooperativa habitacional"
    assert written(text, 0.8 * PEN.width(text)) == text
    assert written(text, 0.4 * PEN.width(text)) == "Cooperativa …"
