"""What stands around the tables, and which lines it speaks for."""

import pytest

from tests.orders.importing.samples import lines_of, problems_of, reading_of, workbook

HEAD = "Compr. (m);Qtd"
TABLE = f"{HEAD}\n3,2;10"
TWO_ORDERS = ["1 A 2027-01-15", "2 B 2027-01-25"]


def read(text, fields="order customer due", **choices):
    """“T” in the text is a table of one line, and a bar is the end of a row."""
    rows = [TABLE if row == "T" else row for row in text.split("|")]
    lines = lines_of("\n".join(rows), fields, **choices)
    return [" ".join(str(value or "-") for value in line) for line in lines]


@pytest.mark.parametrize(
    "text",
    [
        "Pedido: 1|Cliente: A|Entrega: 15/01/2027|T||Pedido: 2|Cliente: B|Entrega: 25/01/2027|T",
        "Entrega: 15/01/2027|Cliente: A|Pedido: 1|T|Entrega: 25/01/2027|Cliente: B|Pedido: 2|T",
        "Pedido: 1|Cliente: A|T|Entrega: 15/01/2027|Pedido: 2|Cliente: B|T|Entrega: 25/01/2027",
        "Pedido: 1|Cliente: A|T||Entrega: 15/01/2027|Pedido: 2|Cliente: B|Entrega: 25/01/2027|T",
        "T|Pedido: 1|Cliente: A|Prazo: 15/01/2027|T|Pedido: 2|Cliente: B|Prazo: 25/01/2027",
        "Order;1|Customer;A|Due;15 Jan 2027|T|Order;2|Customer;B|Due;25 Jan 2027|T",
        "Order 1 - Customer: A Due date: 1/15/27|T|Order 2 - Customer: B - Due: 1/25/27 14:00|T",
        "Pedido: 1 Data do pedido: 10/12/2026 Cliente: A Obra: Sul|Entrega 15 jan 2027|T"
        "|Pedido: 2;Cliente:;B|Entrega: até 25/01/2027 de manhã|Entrega: Rua 25 de Março, 12|T",
        "Pedido;Cliente;Entrega|1;A;15/01/2027|T||Pedido;Cliente;Entrega|2;B;25/01/2027|T",
        f"{HEAD}|Pedido: 1;Cliente: A;Entrega: 15/01/2027|3;4"
        "|Pedido: 2;Cliente: B;Entrega: 25/01/2027|3;4|Cliente;Vendedor",
        "Pedido: 1|Cliente: A|Entrega: 15/01/2027|T||Material;Sacos|Cimento;12"
        "|Pedido: 2|Cliente: B|Entrega: 25/01/2027|T",
    ],
)
def test_each_order_has_its_own_captions(text):
    assert read(text) == TWO_ORDERS


@pytest.mark.parametrize("second", ["Entrega: a combinar|", "Entrega:|", "Entrega: na obra|", ""])
def test_a_date_does_not_pass_to_the_next_customer(second):
    text = f"Cliente: A|Entrega: 15/01/2027|T|Cliente: B|{second}T"
    assert read(text) == ["- A 2027-01-15", "- B -"]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("Order: 5|T|T|Delivery date: 2027-01-15", ["5 - 2027-01-15"] * 2),
        ("Order: 1|T|Due: 2027-01-15||Order: 2|T", ["1 - 2027-01-15", "2 - -"]),
        ("Order: 1|T||Due: 2027-01-15|Order: 2|T", ["1 - -", "2 - 2027-01-15"]),
        ("Order: 1|T|Order: 2|T|Due: 2027-01-15", ["1 - -", "2 - 2027-01-15"]),
        ("Order: 1|Customer: A|Due: 2027-01-15|T|Order: 1|T|4;1", ["1 A 2027-01-15"] * 3),
        ("Orders 2027|Entrega: 15/01/2027|Vencimento: 25/02/2027|T", ["- - 2027-01-15"]),
        ("Prazo: 25/02/2027|Entrega: 15/01/2027|T|Prazo: 30/60/90", ["- - 2027-01-15"]),
        ("Customer: PO 7 Ltd|Order: PO 5|T", ["PO 5 PO 7 Ltd -"]),
        ("Cliente;A|T|Cliente;B|4;2||Obra;Sul|5;2", ["- A -", "- B -", "- B -"]),
        ("Order: 5|PO: 9|T", ["5 - -"]),
        ("Company;Phone;Fax|Sul;5551234;5554321|Order: 5|T", ["5 - -"]),
        (f"Cliente;{HEAD}|A;3;4|Planta alta|;4;4", ["- A -"] * 2),
        (f"Order;{HEAD}|A-17|;3;4|A-18|;4;4", ["A-17 - -", "A-18 - -"]),
        ("Cliente;Pedido|A;1|B;2||T", ["- - -"]),
        ("Client: A|Due: 2027-01-15|PO: 1|T|PO: 2|T", ["1 A 2027-01-15", "2 A 2027-01-15"]),
        (f"Cliente: A|Entrega: 15/01/2027|Obra;Data;{HEAD}|Sul;10/12/26;3;4", ["- A 2027-01-15"]),
        (f"Order;Customer;{HEAD}|PO 7;A|;;3;4|PO 8;B;3;4", ["PO 7 A -", "PO 8 B -"]),
    ],
)
def test_how_far_a_caption_reaches(text, lines):
    assert read(text) == lines


@pytest.mark.parametrize("due", ["15/01", "15 de janeiro", "12 a 15/01/2027", "31/02/2027"])
def test_a_bad_date_in_a_caption_is_named_once(due):
    assert problems_of(f"Entrega: {due}\n{TABLE}\n4;2") == [
        f"Row 1: “{due}” is not a date with a day, a month and a year."
    ]


def test_a_second_date_below_the_table_is_doubted():
    [problem] = problems_of(f"Due: 2027-01-15\n{TABLE}\nDelivery: 2027-01-20")
    assert problem.startswith("Row 4: the due date “2027-01-20” is left out")


@pytest.mark.parametrize(
    "text",
    [
        "Section: TR 08|T|Section: TR 12|T",
        "Treliça: TR 08|T|TR 12|5,2;4",
        "TRELIÇA TR 08 - H12|T|Laje 2 - H16 - TR 12 (piso)|T",
        "TR 08|T|Vigotas TR 12|T",
        "Treliça TR 08|T|Treliça TR 12:|T",
        "Treliça: TR 08|Tipo: Forro|T|Tipo: Piso|Treliça: TR 12|T",
        "Tipo: Forro|Treliça: TR 08|T|Treliça: TR 12|Tipo: H16|T",
        f"Treliça: TR 08|Tipo;{HEAD}|Forro;3;4|Treliça: TR 12|Piso;3;4",
        f"Treliça: TR 08|Vigota;{HEAD}|V1;3;4|Treliça: TR 12|V2;3;4",
        f"Tipo;{HEAD}|TR 08|;3;4|TR 12|;3;4",
        f"Cliente;{HEAD}|TR 08|A;3;4|TR 12|;3;4",
    ],
)
def test_sections_above_their_lines(text):
    assert read(text, "section") == ["TR 08", "TR 12"]


@pytest.mark.parametrize("heading", ["L2", "Laje 2", "Piso 2", "Tipo: Forro", "Obs: sem TR 12"])
def test_a_heading_that_is_no_section(heading):
    assert read(f"Treliça: TR 08|T|{heading}|T", "section") == ["TR 08", "TR 08"]


def test_a_heading_that_may_be_a_section_is_doubted():
    assert read("Section: J8|T|J10|T", "section") == ["J8", "J10"]
    assert read("Section: J8|P1|T|P2|T", "section") == ["J8", "J8"]
    [problem] = problems_of(f"Section: J8\n{TABLE}\nH12\n5;4")
    assert problem.endswith("If it is their section, write “Section: H12”.")


def test_sheets_named_after_their_truss():
    rows = [["Length (m)", "Qty"], [3, 4]]
    content = workbook(**{"TR 08645": rows, "TR 12645": [*rows, [5, 1]]})
    assert lines_of(content, "section") == [("TR 08645",), ("TR 12645",), ("TR 12645",)]


def test_a_section_does_not_pass_to_the_next_customer():
    content = f"Cliente: A\nTreliça: TR 8\n{TABLE}\nCliente: B\n{TABLE}"
    assert reading_of(content).asked == {"section"}
