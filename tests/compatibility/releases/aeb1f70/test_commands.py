"""A script written against the commands of release aeb1f70. It has to pass unedited.

`start` and `worker` run in test_upgrade.py, two folders up.
"""

import csv
import json
import shutil
from pathlib import Path

import openpyxl

from tests.operations.deployment import castplan, refusal, succeeds

FOLDER = Path(__file__).parent
PROBLEM = {
    "forms": [{"id": "F1", "capacity_mm": 11_950}],
    "sections": [{"id": "TR08"}],
    "demands": [{"id": "L1", "section": "TR08", "length_mm": 5000, "quantity": 4}],
}


def written(file, content):
    file.write_text(json.dumps(content))
    return file


def test_solve_writes_a_plan_for_each_problem_that_it_can_read(tmp_path):
    week = written(tmp_path / "week.json", PROBLEM)
    malformed = written(tmp_path / "malformed.json", PROBLEM | {"horizon_days": "soon"})
    options = ["--out", tmp_path / "plans", "--time-limit", 30, "--method", "paper", "--workers", 1]

    solved = castplan(tmp_path, "solve", malformed, week, *options)

    assert solved.returncode == 1
    assert "malformed.json" in solved.stderr
    assert "horizon_days" in solved.stderr
    assert solved.stdout.startswith("week.json")

    plan = json.loads((tmp_path / "plans/week.json").read_text())
    assert {"status", "pours", "bounds", "seconds"} <= plan.keys()
    assert {"lateness", "finish_day", "occupied_mm_days"} <= plan["bounds"].keys()
    assert [pour["day"] for pour in plan["pours"]] == [1, 2]


def test_solve_exits_with_0_for_no_plan_and_2_for_a_bad_option(tmp_path):
    tight = written(tmp_path / "tight.json", PROBLEM | {"horizon_days": 1})
    command = ["solve", tight, "--out", tmp_path / "plans"]

    succeeds(castplan(tmp_path, *command))
    assert json.loads((tmp_path / "plans/tight.json").read_text())["status"] == "infeasible"
    assert castplan(tmp_path, *command, "--time-limit", 0).returncode == 2


def test_a_dry_run_takes_every_flag_and_prints_its_columns(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Beams"
    workbook.active.append(["Order", "Due", "Length", "Quantity", "Mark"])
    workbook.active.append(["7", "02/03/2027", 350, 4, "Hall"])
    workbook.active.append([None, None, 420, 2, "Porch"])
    workbook.save(tmp_path / "order.xlsx")
    reading = ["--unit", "cm", "--dates", "mdy", "--sheet", "Beams", "--prefix", "X-"]
    filling = ["--order", "8", "--customer", "Ipê", "--section", "TR08", "--due", "2027-05-01"]
    flags = ["--dry-run", "--again", "--checked", *reading, *filling]

    printed = succeeds(castplan(tmp_path, "import_orders", tmp_path / "order.xlsx", *flags))

    hall, _porch = csv.DictReader(printed.splitlines())
    released = {
        "order": "X-7",
        "customer": "Ipê",
        "due": "2027-02-03",
        "section": "TR08",
        "length_mm": "3500",
        "quantity": "4",
        "mark": "Hall",
    }
    assert hall.items() >= released.items()


def test_a_nightly_job_imports_and_backs_up_the_released_factory(tmp_path):
    data_dir = tmp_path / "factory"
    data_dir.mkdir()
    shutil.copyfile(FOLDER / "castplan.sqlite3", data_dir / "castplan.sqlite3")
    orders = tmp_path / "orders.csv"
    orders.write_text("Order,Customer,Section,Length (m),Quantity\n900,New,TR 08645,3.5,4\n")
    night = tmp_path / "night.zip"

    def run(*arguments):
        return castplan(tmp_path / "unused", *arguments, "--data-dir", data_dir)

    succeeds(run("import_orders", orders))
    succeeds(run("backup", night))
    assert "--replace" in refusal(run("restore", night))
    succeeds(run("restore", night, "--replace"))

    twice = run("import_orders", orders)
    assert twice.returncode == 1
    assert "900" in twice.stderr


def test_an_example_fills_only_an_empty_factory(tmp_path):
    succeeds(castplan(tmp_path, "example", "case-study"))

    assert "not empty" in refusal(castplan(tmp_path, "example", "made-up"))


def test_test_hands_its_arguments_to_pytest(tmp_path):
    finished = castplan(tmp_path, "test", "--version")

    assert finished.returncode == 0
    assert "pytest" in finished.stdout + finished.stderr
