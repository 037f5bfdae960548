import pytest

from orders.importing.tables.headers import Header, unit_in

TITLES = {
    "order": "Order No.|Nº do Pedido|N° Ped.|PEDIDO_NUM|OrderID|Order #|PO|Job|Nro. de orden|O.S.",
    "customer": "Customer name|CLIENTE|Razão social|Nombre del cliente|Cust.|Obra|Customer(s)",
    "due": "DueDate|Data de entrega|Dt. Entrega|F. entrega|Prazo|Required by|Due (dd/mm/yyyy)",
    "section": "Seção|Sección|Tipo de vigota|Beam type|Treliça|Perfil|Cross-section",
    "length": "Length, m|Compr. (cm)|length_mm|Long.|Largo [m]|L (m)|Comprimento / Length",
    "quantity": "Qty|Qtde.|Cant.|No. of beams|Nº de peças|Pcs|Quantity (units)|Uds.|Q'ty",
    "mark": "Mark|Cômodo|PAÑO|Room / slab|Piece mark|Ubicación|Laje|Mark (room or slab)",
}


@pytest.mark.parametrize(
    ("field", "title"), [(field, title) for field in TITLES for title in TITLES[field].split("|")]
)
def test_titles(field, title):
    assert Header.of([title]).columns == {field: (0,)}


@pytest.mark.parametrize(
    "title",
    [
        "Total length",
        "Length (total)",
        "Comp. total (m)",
        "Qtd (m²)",
        "Qty (m)",
        "Order date",
        "Data do pedido",
        "Delivery address",
        "Qty delivered",
        "Form length",
        "Unit price",
        "Notes",
        "Item",
    ],
)
def test_titles_that_only_resemble_a_field(title):
    assert Header.of([title]).columns == {}


def test_a_firm_title_beats_a_loose_one():
    header = Header.of(["Data", "Vão (m)", "Entrega", "Comprimento (m)", "Obra", "Cliente"])
    assert header.columns == {"due": (2,), "length": (3,), "customer": (5,)}


@pytest.mark.parametrize(
    ("title", "unit"),
    [("Length in mm", "mm"), ("Length (in)", "in"), ("Length (ft-in)", "ft"), ("Length", None)],
)
def test_units_in_titles(title, unit):
    assert unit_in(title) == unit
