"""From the customer's spreadsheet, through stock, to the sheet and the workbook."""

import pytest
from openpyxl import Workbook, load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.steps import figure, follow, press

pytestmark = pytest.mark.slow


def download(page, control, folder):
    with page.expect_download() as started:
        control.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_a_workbook_is_planned_against_stock_and_printed(worker, desk, case_study, tmp_path):
    page, book = desk, Workbook()
    for row in (
        ["Pedido", "Cliente", "Tipo", "Vão (m)", "A cortar", "Qtde", "Cômodo"],
        ["77", "Obras Peña", "TR 08645", 3.0, 3.15, 14, "Suíte"],
        [None, None, "TR 08645", 2.0, 2.15, 9, "Sala"],
    ):
        book.active.append(row)
    book.save(tmp_path / "pedido.xlsx")

    follow(page, "Orders")
    press(page, "Import a file")
    page.get_by_label("File", exact=True).set_input_files(tmp_path / "pedido.xlsx")
    page.get_by_label("Length column").select_option(label="E “A cortar”")
    expect(figure(page, "Length (m)")).to_have_text("63.45")
    press(page, "Import")
    expect(page.get_by_text("1 order was imported")).to_be_visible()

    follow(page, "Stock")
    press(page, "Count stock")
    page.get_by_label("Section").select_option(label="TR 08645")
    page.get_by_label("Length (m)").fill("3,15")
    page.get_by_label("Free beams counted").fill("4")
    press(page, "Save")

    follow(page, "Plans")
    press(page, "New plan")
    page.get_by_text("Choose orders and forms").click()
    page.get_by_label("All orders").uncheck()
    page.get_by_label("77", exact=True).check()
    expect(figure(page, "Beams to cast")).to_contain_text("23 ordered − 4 from stock")
    press(page, "Make the plan")
    pours = int(figure(page, "Pours").inner_text())
    idle = figure(page, "Idle length").inner_text().split()[0]

    follow(page, "Days")
    cement = page.get_by_role("row", name="Cement").get_by_role("cell").last.inner_text()
    sheet = download(page, page.get_by_role("button", name="Day sheet (PDF)"), tmp_path)
    printed = " ".join(leaf.extract_text() for leaf in PdfReader(sheet).pages)
    for words in ("Suíte", "3.15", cement.split()[0]):
        assert words in printed

    page.get_by_text("Download", exact=True).click()
    saved = load_workbook(download(page, page.get_by_text("Workbook (xlsx)"), tmp_path))
    summary = {row[0]: row[1] for row in saved["Summary"].values}
    assert (summary["Pours"], f"{summary['Idle (m)']:.2f}") == (pours, idle)
    (order,) = (row for row in saved["Orders"].values if row[0] == "77")
    assert {23, 4, 19} <= set(order)
