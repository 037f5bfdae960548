"""`backup`, `restore`, and the backup that comes before an upgrade."""

import json
import shutil
import stat
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from tests.operations.conftest import deployed
from tests.operations.deployment import refusal, succeeds
from tests.operations.running import MANAGE, ROOT, Running, until
from tests.operations.services import SQLite
from tests.operations.visitor import Visitor

pytestmark = pytest.mark.slow

MANIFEST, DATABASE = "castplan-backup.json", "factory.sqlite3"


@pytest.fixture(scope="module")
def source(tmp_path_factory, migrated):
    """The backup of an SQLite factory with weeks of production, and what it has to hold."""
    folder = tmp_path_factory.mktemp("source")
    with deployed("embedded", folder) as site:
        site.database.copy_from(migrated("embedded"))
        succeeds(site.run("example", "made-up"))
        spent_id = site.call("add_awkward_records")
        succeeds(site.run("backup", folder / "factory.zip"))
        contents = site.call("contents")
    assert contents["production_casting_movements"][0]
    return SimpleNamespace(file=folder / "factory.zip", contents=contents, spent_id=spent_id)


def test_a_factory_goes_to_postgresql_and_back_whole(source, deploy, migrated, tmp_path):
    there, back = deploy("postgresql"), deploy("embedded")
    there.database.copy_from(migrated("postgresql"))
    constraints = there.count("pg_constraint")
    succeeds(there.run("restore", source.file))
    succeeds(there.run("backup", tmp_path / "there.zip"))
    succeeds(back.run("restore", tmp_path / "there.zip"))
    assert there.count("pg_constraint") == constraints
    for site in (there, back):
        assert site.call("contents") == source.contents
        assert site.call("add_order") == source.spent_id + 1


def test_both_work_while_the_app_runs(source, empty, tmp_path):
    with empty.app() as app:
        desk = Visitor(app.url).found_factory(app.welcome_link)
        own = empty.call("contents")
        succeeds(empty.run("backup", tmp_path / "own.zip"))
        assert stat.S_IMODE((tmp_path / "own.zip").stat().st_mode) == 0o600
        with ZipFile(tmp_path / "own.zip") as archive:
            assert desk.session.cookies["sessionid"].encode() not in archive.read(DATABASE)

        assert "--replace" in refusal(empty.run("restore", source.file))
        assert empty.call("contents") == own

        succeeds(empty.run("restore", source.file, "--replace"))
        made_unasked = {"plans_cuttingplan": None}  # by the worker, at any moment from now on
        assert empty.call("contents") | made_unasked == source.contents | made_unasked
        assert 'name="password"' in desk.get("/orders/")  # signed out

        [kept] = empty.data_dir.glob("before-restore-*.zip")
        succeeds(empty.run("restore", kept, "--replace"))
        assert empty.call("contents") == own
        desk.sign_in().submit("/plans/replan/", page="/password/")
        until(lambda: empty.count("plans_plan WHERE state = 'done'"))


def test_a_backup_is_of_one_instant(site, tmp_path):
    writer = [
        *MANAGE,
        "shell",
        "-c",
        "from tests.operations.scripts import *; keep_adding_orders()",
    ]
    before = site.count("orders_order")
    with Running(writer, site.data_dir, site.env, cwd=ROOT):
        until(lambda: site.count("orders_order") > before)
        succeeds(site.run("backup", tmp_path / "busy.zip"))
    with ZipFile(tmp_path / "busy.zip") as archive:
        copy = SQLite(archive.extract(DATABASE, tmp_path))
    orders = copy.sql("SELECT id FROM orders_order ORDER BY 1")
    assert before < len(orders) < site.count("orders_order")
    assert orders == copy.sql("SELECT DISTINCT order_id FROM orders_orderline ORDER BY 1")
    assert len(orders) == len(copy.sql("SELECT id FROM orders_change WHERE model LIKE '%order'"))


def repacked(source, folder, *, manifest=None, sql=None):
    """A sound zip whose contents were tampered with."""
    with ZipFile(source.file) as archive:
        archive.extractall(folder)
    if sql:
        SQLite(folder / DATABASE).sql(sql)
    with ZipFile(folder / "repacked.zip", "w") as archive:
        archive.writestr(MANIFEST, json.dumps(manifest or {"format": 1}))
        archive.write(folder / DATABASE, DATABASE)
    return (folder / "repacked.zip").read_bytes()


def test_a_damaged_or_foreign_file_is_refused_and_nothing_is_lost(source, site, tmp_path):
    good = source.file.read_bytes()
    middle = len(good) // 2
    later = "INSERT INTO django_migrations VALUES (NULL, 'orders', '9999_later', '2099-01-01')"
    files = [
        (b"", "not a Castplan backup"),
        ((ROOT / "tests/orders/importing/order.ods").read_bytes(), "not a Castplan backup"),
        (good[:middle], "damaged"),
        (good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1 :], "damaged"),
        (repacked(source, tmp_path, manifest={"format": 2}), "later release"),
        (repacked(source, tmp_path, sql=later), "later release"),
        (repacked(source, tmp_path, sql="DROP TABLE plans_batch"), "damaged"),
        (repacked(source, tmp_path, sql="DELETE FROM orders_customer"), "damaged"),
        (repacked(source, tmp_path, sql="DROP TABLE django_migrations"), "no factory"),
    ]
    before = site.call("contents")
    for content, message in files:
        (tmp_path / "bad.zip").write_bytes(content)
        assert message in refusal(site.run("restore", tmp_path / "bad.zip", "--replace"))
    assert "cannot be read" in refusal(site.run("restore", tmp_path / "absent.zip"))
    assert site.call("contents") == before
    assert not [*site.data_dir.glob("scratch-*")]


@pytest.mark.parametrize("site", ["postgresql"], indirect=True)
def test_a_restore_that_fails_halfway_changes_nothing(source, site, tmp_path):
    too_long = f"UPDATE orders_movement SET note = '{'x' * 300}'"  # which only SQLite takes
    (tmp_path / "bad.zip").write_bytes(repacked(source, tmp_path, sql=too_long))
    before, last_id = site.count("pg_constraint"), site.call("add_order")
    contents = site.call("contents")
    assert "too long" in refusal(site.run("restore", tmp_path / "bad.zip", "--replace"))
    assert (site.call("contents"), site.count("pg_constraint")) == (contents, before)
    assert site.call("add_order") == last_id + 1


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_a_backup_replaces_only_another_backup(site, tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    for other in (notes, tmp_path, site.database.file):
        assert "not a Castplan backup" in refusal(site.run("backup", other))
    assert notes.read_text() == "mine"
    assert "cannot be written" in refusal(site.run("backup", tmp_path / "absent" / "b.zip"))
    for _ in range(2):
        succeeds(site.run("backup", tmp_path / "b.zip"))
    assert {path.name for path in tmp_path.iterdir()} == {"notes.txt", "b.zip"}


def test_start_keeps_a_daily_backup_and_says_when_it_cannot(site, deploy, tmp_path):
    folder = tmp_path / "cópias"
    folder.write_text("a file in the folder's place")
    options = ["--no-worker", "--backup-dir", str(folder), "--pulse-seconds", "0.1"]
    with site.app(*options, healthy=False) as app:
        desk = Visitor(app.url).sign_in()
        until(lambda: "backup could not be made" in desk.get("/orders/"))
        assert f"{folder}: File exists." in desk.get("/orders/")
        folder.unlink()
        until(lambda: "backup could not be made" not in desk.get("/orders/"))

    restored = deploy("embedded")
    succeeds(restored.run("restore", max(folder.glob("daily-*.zip"))))
    assert restored.count("orders_order") == site.count("orders_order")


def test_a_folder_with_no_factory_gives_no_backup(deploy, tmp_path):
    assert "no factory" in refusal(deploy("embedded").run("backup", tmp_path / "b.zip"))


LATER_MIGRATION = """
from django.db import migrations

def rename(apps, editor):
    apps.get_model("plant", "Factory").objects.update(name="Migrated")

class Migration(migrations.Migration):
    dependencies = [("plant", {last!r})]
    operations = [migrations.RunPython(rename)]
"""


@pytest.fixture
def later_release(tmp_path):
    """The environment of a release with one more migration, which changes the data."""
    package = shutil.copytree(ROOT / "planner/plant/migrations", tmp_path / "later_migrations")
    last = max(package.glob("0*.py")).stem
    (package / "9999_later.py").write_text(LATER_MIGRATION.format(last=last))
    (tmp_path / "later_settings.py").write_text(
        "from planner.site.settings import *\nMIGRATION_MODULES = {'plant': 'later_migrations'}"
    )
    return {"DJANGO_SETTINGS_MODULE": "later_settings", "PYTHONPATH": str(tmp_path)}


def test_start_backs_up_before_it_migrates_and_both_releases_restore_that(
    source, fresh, later_release, deploy
):
    def name():
        return fresh.database.sql("SELECT name FROM plant_factory")[0][0]

    succeeds(fresh.run("restore", source.file))
    with fresh.app("--no-worker", env=later_release, healthy=False) as app:
        [kept] = fresh.data_dir.glob("before-upgrade-*.zip")
        assert str(kept) in app.log()
    assert name() == "Migrated"
    assert "later release" in refusal(fresh.run("start", "--port", 0))

    rolled_back = deploy("embedded")
    succeeds(rolled_back.run("restore", kept))
    assert rolled_back.call("contents") == source.contents

    fresh.database.sql("UPDATE plant_factory SET name = 'Renamed'")
    refusal(fresh.run("restore", kept, env=later_release))
    assert name() == "Renamed"  # migrating the backup left the factory alone
    succeeds(fresh.run("restore", kept, "--replace", env=later_release))
    assert name() == "Migrated"
