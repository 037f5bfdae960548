"""Each way to install gives a `castplan` that does the main job from any folder.

These install packages, so they stand apart from the suite, which needs no network.
"""

import re
import shutil
import subprocess
import sys
import venv
from zipfile import ZipFile

import pytest

from tests.operations.deployment import castplan, refusal, succeeds
from tests.operations.running import MANAGE, ROOT, App, until
from tests.operations.visitor import Visitor, plan_id


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The programs of a new environment, which gets only what the package declares."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    return folder / "bin"


def wheel(folder):
    """Built by way of the source archive, and holding every file of the product."""
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    [file] = folder.glob("*.whl")
    with ZipFile(file) as archive:
        packed = {name.removeprefix("planner/site/bundled/") for name in archive.namelist()}
    listing = ["git", "ls-files", "orders", "planner", "static", "templates"]
    assert set(subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()) <= packed
    return file


def repository(folder):
    return f"git+{ROOT.as_uri()}"


def image_context(folder):
    """What .dockerignore lets the Dockerfile see."""
    for name in re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


@pytest.mark.parametrize("source", [wheel, repository, image_context])
def test_an_installed_castplan(source, scripts, tmp_path, tmp_path_factory):
    pip = [scripts / "pip", "--quiet", "--disable-pip-version-check"]
    package = source(tmp_path_factory.mktemp("source"))
    subprocess.run([*pip, "uninstall", "--yes", "castplan"], check=True)
    subprocess.run([*pip, "install", "-c", ROOT / "requirements.txt", package], check=True)
    # No data folder is named, so it has to choose one outside the package.
    elsewhere = {"env": {"HOME": str(tmp_path)}, "program": [scripts / "castplan"], "cwd": tmp_path}

    def run(*arguments):
        return castplan("", *arguments, **elsewhere)

    for question in ("--help", "--version"):
        in_a_clone = castplan(tmp_path / ".castplan", question, program=MANAGE)
        assert succeeds(run(question)) == succeeds(in_a_clone)
    assert "In a clone" in refusal(run("test"))

    with App("", **elsewhere) as app:
        desk = Visitor(app.url).found_factory(app.welcome_link)
        page = f"/plans/{plan_id(desk.submit('/plans/replan/', page='/password/'))}/"
        until(lambda: 'id="progress"' not in desk.get(page))
        assert "61.17" in desk.get(page)

        assets = re.findall(r'"(/static/[^"]+)"', desk.get(page))
        assert any("plotly" in asset for asset in assets)
        assert all(map(desk.get, assets))
        sheet = re.search(r'"([^"]+/sheet\.pdf)"', desk.get(f"{page}days/"))[1]
        assert desk.get(sheet).startswith("%PDF")
        (tmp_path / "problem.json").write_text(desk.get(f"{page}download/problem/"))

        desk.session.headers["Accept-Language"] = "pt-BR"
        assert "Pedidos" in desk.get("/orders/")

    assert "61.17" in succeeds(run("solve", "problem.json", "--out", "plans"))
    succeeds(run("backup", "factory.zip"))
    succeeds(run("restore", "factory.zip", "--data-dir", "copy"))
    assert (tmp_path / ".castplan" / "castplan.sqlite3").exists()
