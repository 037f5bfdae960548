import pytest

from orders.importing.pasting import read_pasted
from orders.importing.tables.vocabulary import Field


@pytest.mark.parametrize(
    ("text", "start", "lines"),
    [
        (
            "S\t2,35\t4\tHall\r\nT\t3\t2\t\r\n",
            "section",
            [("S", 2350, 4, "Hall"), ("T", 3000, 2, "")],
        ),
        ("Qtd\tCompr. (cm)\n4\t235\nTotal\t\n", "mark", [("", 2350, 4, "")]),
        ("2,35\t4\n", "section", [("", 2350, 4, "")]),
        ("2,35\n3,3\n", "length", [("", 2350, 0, ""), ("", 3300, 0, "")]),
        ("Length (cm)\n950\n", "length", [("", 9500, 0, "")]),
        ("\n2\n\n", "quantity", [("", 0, 0, ""), ("", 0, 2, "")]),
        ("2\n2\n4\n", "quantity", [("", 0, 2, ""), ("", 0, 2, ""), ("", 0, 4, "")]),
    ],
)
def test_pasted_rows(text, start, lines):
    reading = read_pasted(text, Field(start))
    assert reading.problems == []
    assert [(x.section, x.length_mm, x.quantity, x.mark) for x in reading.lines] == lines
