import re
import subprocess
import sys

import pytest
from django.urls import reverse

from tests import factory
from tests.downloads import fetch


def file_name(response):
    return re.fullmatch(r'attachment; filename="(.*)"', response["Content-Disposition"])[1]


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("Semana de São João", "semana-de-sao-joao"),
        ('../"two\r\nlines".exe', "two-linesexe"),
        ("建筑", "plan-{pk}"),
        ("", "plan-{pk}"),
    ],
)
def test_files_are_named_after_the_plan(manager, small_plan, name, stem):
    small_plan.name = name
    small_plan.save()
    stem = stem.format(pk=small_plan.pk)
    kinds = ("xlsx", "csv", "problem", "plan")
    names = [file_name(fetch(manager, "plans:download", small_plan.pk, kind)) for kind in kinds]
    assert names == [f"{stem}.xlsx", f"{stem}.csv", f"{stem}-problem.json", f"{stem}-plan.json"]


def test_paper_is_named_after_its_day(manager):
    today = factory.day(0)
    assert file_name(fetch(manager, "floor:sheet", today)) == f"day-sheet-{today}.pdf"
    assert file_name(fetch(manager, "floor:labels", today)) == f"labels-{today}.pdf"


def test_a_plan_with_no_result_has_only_its_problem(manager, plant):
    factory.order({2350: 1})
    plan = factory.queued()
    codes = {
        kind: manager.get(reverse("plans:download", args=[plan.pk, kind])).status_code
        for kind in ("problem", "plan", "xlsx", "csv")
    }
    assert codes == {"problem": 200, "plan": 404, "xlsx": 404, "csv": 404}


def test_an_unknown_kind_is_not_found(manager, small_plan):
    assert manager.get(reverse("plans:download", args=[small_plan.pk, "doc"])).status_code == 404


def test_the_web_process_starts_without_reportlab(pytestconfig):
    start = (
        "import os, sys, django; os.environ['DJANGO_SETTINGS_MODULE'] = 'tests.settings';"
        "django.setup(); import planner.site.urls; print('reportlab' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", start], cwd=pytestconfig.rootpath)
    assert output.strip() == b"False"
