"""A script written against what release a0e1b7b added to the commands. It has to pass unedited."""

import csv
import json
import shutil
from pathlib import Path

from tests.operations.deployment import castplan, succeeds

FOLDER = Path(__file__).parent


def test_cut_writes_a_cutting_plan_for_each_list_that_it_can_read(tmp_path):
    malformed = tmp_path / "malformed.json"
    malformed.write_text('{"bars": []}')
    options = ["--out", tmp_path / "cuts", "--time-limit", 30, "--workers", 1]

    finished = castplan(tmp_path, "cut", malformed, FOLDER / "steel_list.json", *options)

    assert finished.returncode == 1
    assert "malformed.json" in finished.stderr
    assert finished.stdout.startswith("steel_list.json")

    plan = json.loads((tmp_path / "cuts/steel_list.json").read_text())
    assert (plan["status"], plan["bounds"]["new_mm"]) == ("optimal", 24_000)
    assert {"from", "times", "pieces"} <= plan["cuts"][0].keys()


def test_a_dry_run_takes_the_new_flags_and_prints_extra_bars(tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text(
        "Order,Customer,Section,Length,Quantity,Extra bars\n7,Ipê,TR,10,4,2x8\n", "utf-8"
    )
    flags = ["--unit", "ft", "--reference", "PO 1", "--split-dates", "--doubtful-rows", "skip"]

    printed = succeeds(castplan(tmp_path, "import_orders", orders, "--dry-run", *flags))

    (row,) = csv.DictReader(printed.splitlines())
    assert (row["length_mm"], row["extra_bars"]) == ("3048", "2x8")


def test_an_order_of_the_released_factory_is_updated_only_when_asked(tmp_path):
    shutil.copyfile(FOLDER / "castplan.sqlite3", tmp_path / "castplan.sqlite3")
    orders = tmp_path / "orders.csv"
    orders.write_text(
        "Order,Customer,Section,Length (m),Quantity,Mark\nA-7,Casa Verde,TR 08645,2.8,9,Porch\n"
    )

    assert castplan(tmp_path, "import_orders", orders).returncode == 1
    succeeds(castplan(tmp_path, "import_orders", orders, "--update"))


def test_start_takes_the_new_settings_as_flags(tmp_path):
    network = ["--hosts", "plan-pc,192.168.1.20", "--https"]
    waits = ["--pulse-seconds", 1, "--silence-seconds", 10]
    flags = ["--backup-dir", tmp_path / "backups", *network, *waits]

    assert "--open" in succeeds(castplan(tmp_path, "start", *flags, "--help"))
