from codecs import BOM_UTF8

from tests import factory
from tests.downloads import PORTUGUESE, csv_rows, fetch, workbook


def test_it_has_the_rows_of_the_workbook_s_schedule(manager, small_plan):
    header, row = csv_rows(manager, small_plan)
    assert tuple(header) == next(workbook(manager, small_plan)["Schedule"].values)
    assert row == [
        *(str(factory.day(0)), "F1", "TR 08645", "1041", "Obra São João", "Hall"),
        *("2.35", "3", "0.00", "7.07", str(factory.day(1)), "Planned", "0", str(factory.day(2))),
        "",
    ]
    assert fetch(manager, "plans:download", small_plan.pk, "csv").content.startswith(BOM_UTF8)


def test_decimal_commas_come_with_semicolons(manager, small_plan):
    _, row = csv_rows(manager, small_plan, delimiter=";", headers=PORTUGUESE)
    assert row[6:10] == ["2,35", "3", "0,00", "7,07"]


def test_names_stay_text(manager, hostile_plan):
    name = hostile_plan.name
    guarded = {"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)"}.get(name, name)
    _, row = csv_rows(manager, hostile_plan)
    assert row[1:6] == [guarded] * 5
