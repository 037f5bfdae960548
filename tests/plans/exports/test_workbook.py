import re
from datetime import datetime, time

import pytest

from planner.common.templatetags.castplan import amount
from planner.plant.models import Holiday
from tests import factory
from tests.downloads import fetch, workbook


def day(offset):
    return datetime.combine(factory.day(offset), time())


def test_the_schedule_has_real_numbers_and_dates(manager, small_plan):
    book = workbook(manager, small_plan)
    header, row = book["Schedule"].values
    assert dict(zip(header, row, strict=True)) == {
        **{"Date": day(0), "Form": "F1", "Section": "TR 08645"},
        **{"Order": "1041", "Customer": "Obra São João", "Mark": "Hall"},
        **{"Length (m)": 2.35, "Quantity": 3, "From (m)": 0, "To (m)": 7.07},
        **{"Ready on": day(1), "Status": "Planned", "Scrap": 0, "Can leave on": day(2)},
        "Extra bars": None,
    }


def test_the_summary_of_the_case_study(manager, case_study):
    book = workbook(manager, factory.plan())
    summary = dict(book["Summary"].values)
    assert summary["Status"] == "Not the schedule: this is a draft"
    assert (summary["Pours"], summary["Idle (m)"], summary["Total loss (m)"]) == (51, 1.42, 61.17)
    cast = sum(row[6] * row[7] for row in list(book["Schedule"].values)[1:])
    assert cast == pytest.approx(560.03)


def test_the_loss_table_has_totals_limits_and_closed_days(manager, plant):
    Holiday.objects.create(name="Off", first_day=factory.day(1), last_day=factory.day(1))
    factory.order({11_000: 4})
    plan = factory.plan(max_loss_mm=[2000])
    assert list(workbook(manager, plan)["Loss"].values) == [
        ("Form", day(0), day(1), day(2), "Whole plan"),
        ("F1", 0.95, None, 0.95, 1.9),
        ("F2", 0.95, None, 0.95, 1.9),
        ("Total", 1.9, 0, 1.9, 3.8),
        ("Limit", 2, None, None, None),
    ]


def test_materials_are_those_of_the_page(manager, small_plan):
    book = workbook(manager, small_plan)
    page = fetch(manager, "plans:materials", small_plan.pk).text
    page = re.sub(r">\s+<", "><", page)
    for name, first in (("Materials", day(0)), ("Materials by order", "1041")):
        header, row, total = book[name].values
        assert (row[0], total[0], header[1]) == (first, "Whole plan", "Concrete (m³)")
        assert "".join(f'<th scope="col">{title}</th>' for title in header) in page
        assert "".join(f"<td>{amount(quantity)}</td>" for quantity in row[1:]) in page
        assert row[1:] == total[1:]


def test_orders_show_what_stock_covers_and_what_is_late(manager, plant):
    factory.in_stock(11_000, 1)
    factory.order({11_000: 5}, number="007", due=0)
    header, row = workbook(manager, factory.plan())["Orders"].values
    order = dict(zip(header, row, strict=True))
    assert [order[name] for name in ("Ordered", "From stock", "To cast")] == [5, 1, 4]
    assert (order["Order"], order["Ready on"], order["Days late"]) == ("007", day(1), 1)
    assert (order["Can leave on"], "2 days late" in order["Outlook"]) == (day(2), True)


def test_a_plan_that_stock_covers_has_every_sheet(manager, plant):
    factory.in_stock(2350, 2)
    factory.order({2350: 2})
    book = workbook(manager, factory.plan())
    names = ["Summary", "Schedule", "Loss", "Materials", "Materials by order", "Orders"]
    assert book.sheetnames == names
    assert book["Schedule"].max_row == 1
    assert book["Orders"]["K2"].value == "Covered by stock"


def test_names_never_become_formulas_or_links(manager, hostile_plan):
    book = workbook(manager, hostile_plan)
    assert [cell.value for cell in book["Schedule"][2][1:6]] == [hostile_plan.name] * 5
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
