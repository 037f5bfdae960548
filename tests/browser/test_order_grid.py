from random import Random

import pytest
from playwright.sync_api import expect

from orders import book
from orders.book import LineDraft
from orders.extra_bars import parse_extra_bars
from orders.models import Order
from planner.common.names import name_key
from tests import factory
from tests.browser.steps import press
from tests.factory import SECTION
from tests.orders.importing.samples import workbook

pytestmark = pytest.mark.slow


@pytest.fixture
def grid(desk, live_server):
    factory.section()
    factory.section("TR 12645")
    factory.forms(1)
    desk.goto(f"{live_server.url}/orders/new/")
    expect(desk.get_by_label("Section, line 1")).to_be_visible()
    return desk


def paste(page, label, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label(label).focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+V")


def saved_lines(page):
    expect(page.get_by_text("is saved")).to_be_visible()
    return book.draft_of(Order.objects.get()).lines


def test_an_order_by_keyboard_alone(grid):
    expect(grid.get_by_label("Customer", exact=True)).to_be_focused()
    grid.keyboard.type("Obras Peña\n\n\n\n\n\n")
    grid.keyboard.type("tr0\n2,35\n4\nHall\n" + "\n9\n9\n\n" + "\n12.5")
    expect(grid.get_by_text("Fits no form: the longest takes 11.95 m.")).to_be_visible()
    grid.keyboard.type("\n2")
    expect(grid.locator("#total-length")).to_have_text("115.40")

    grid.keyboard.press("ArrowUp")
    grid.keyboard.press("Alt+Delete")
    expect(grid.get_by_label("Quantity, line 2")).to_be_focused()
    expect(grid.locator("#total-beams")).to_have_text("6")
    grid.keyboard.press("Control+Enter")

    assert saved_lines(grid) == [LineDraft(SECTION, 2350, 4, "Hall"), LineDraft(SECTION, 12_500, 2)]


def test_pasted_rows_fill_the_grid(grid):
    paste(grid, "Section, line 1", "Cliente\tQtd\tTipo\tCompr. (cm)\nPeña\t4\tTR 12645\t235\n")
    expect(grid.get_by_label("Customer", exact=True)).to_have_value("Peña")
    paste(grid, "Length (m), line 2", "950\t1\n1100\tmany\n")
    grid.get_by_role("button", name="Centimetres").click()
    expect(grid.get_by_text("the quantity “many” is not a number")).to_be_visible()

    press(grid, "Save the order")
    expect(grid.get_by_text("Correct the marked lines")).to_be_visible()
    expect(grid.get_by_label("Quantity, line 3")).to_be_focused()
    grid.get_by_label("Quantity, line 3").fill("2")
    grid.get_by_role("button", name="Save the order").dblclick()

    assert [(line.section, line.length_mm, line.quantity) for line in saved_lines(grid)] == [
        ("TR 12645", 2350, 4),
        ("TR 12645", 9500, 1),
        ("TR 12645", 11_000, 2),
    ]


def test_rooms_and_extra_bars_by_keyboard(grid):
    grid.keyboard.type("Obras Peña")
    press(grid, "Add a room")
    grid.keyboard.type("Hall\n\n342\n\n3\n\n")
    expect(grid.get_by_text("from 0.10 to 30.00")).to_be_visible()
    expect(grid.get_by_label("Span (m)", exact=True)).to_be_focused()

    grid.get_by_label("Span (m)", exact=True).fill("3,42")
    expect(grid.locator("#room-preview")).to_contain_text("10.26 m²")
    grid.keyboard.press("Control+Enter")
    expect(grid.get_by_role("button", name="Add a room")).to_be_focused()

    grid.keyboard.type("\nPorch\n\n2\n2,4\n1,2\n2x8\n")
    expect(grid.locator("#added-rooms figure")).to_have_count(2)
    expect(grid.locator("#added-rooms path")).to_have_count(11)
    expect(grid.locator("#total-beams")).to_have_text("11")

    # The lines stay editable, and Enter now stops at the extra bars.
    grid.get_by_label("Quantity, line 1").fill("9")
    grid.keyboard.type("\n\n1ø10 + 2Ø6,3")
    grid.keyboard.press("Control+Enter")

    assert saved_lines(grid) == [
        LineDraft(SECTION, 3650, 9, "Hall", parse_extra_bars("2x6.3+1x10")),
        *(LineDraft(SECTION, mm, 1, "Porch", parse_extra_bars("2x8")) for mm in (2600, 2400, 2200)),
    ]
    expect(grid.get_by_role("cell", name="2 × 6.3 mm + 1 × 10 mm")).to_be_visible()


def test_a_section_is_named_by_the_servers_rule(desk, live_server):
    factory.section("H1.2")
    factory.section("H12")
    desk.goto(f"{live_server.url}/orders/new/")
    expect(desk.get_by_label("Section, line 1")).to_be_visible()

    dice = Random(1)
    letters = "hH12.-_ /+ºª²çÃéßİıΣς٣\N{NBSP}\N{COMBINING ACUTE ACCENT}ｈ１ﬁЙ漢"
    names = ["".join(dice.choices(letters, k=dice.randint(1, 6))) for _ in range(3000)]
    in_browser = "async names => names.map((await import('/static/js/names.js')).nameKey)"
    assert desk.evaluate(in_browser, names) == [name_key(name) for name in names]

    desk.keyboard.type("Obras Peña\n\n\n\n\n\n" + "h12\n2\n1\n\n" + "h 1.2\n3\n1")
    desk.keyboard.press("Control+Enter")
    assert [line.section for line in saved_lines(desk)] == ["H12", "H1.2"]


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_no_header_overprints_another_on_a_phone(grid, language):
    grid.set_viewport_size({"width": 390, "height": 800})
    grid.context.add_cookies([{"name": "django_language", "value": language, "url": grid.url}])
    grid.reload()

    overflowing = "cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth).length"
    assert grid.locator("#order-grid thead th").evaluate_all(overflowing) == 0
    assert grid.evaluate("document.documentElement.scrollWidth") == 390


def test_a_workbook_is_imported_after_a_column_is_corrected(desk, live_server, tmp_path):
    file = tmp_path / "order.xlsx"
    file.write_bytes(workbook(A=[["Tipo", "Vão (m)", "A cortar", "Qtd"], [SECTION, 2.2, 2.35, 4]]))
    desk.goto(f"{live_server.url}/orders/import/")
    desk.get_by_label("File", exact=True).set_input_files(file)
    desk.get_by_label("Length column").select_option(label="C “A cortar”")
    expect(desk.get_by_text("9.40")).to_be_visible()
    file.unlink()  # the page has its own copy
    desk.get_by_label("Customer", exact=True).press_sequentially("Obras Peña")
    desk.get_by_role("button", name="Import", exact=True).click()

    expect(desk.get_by_text("1 order was imported")).to_be_visible()
    assert book.draft_of(Order.objects.get()) == book.OrderDraft(
        "1", "Obras Peña", [LineDraft(SECTION, 2350, 4)]
    )
