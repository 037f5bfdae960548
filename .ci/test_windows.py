"""A factory's first day on Windows CPython, under Wine, from a folder with spaces and accents.

This installs Wine and packages, so it stands apart from the suite. The tests run in their order.
"""

import io
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from random import Random

import openpyxl
import psutil
import pytest
from pypdf import PdfReader

from tests.operations.deployment import castplan, down, refusal, succeeds
from tests.operations.running import PATIENCE, ROOT, Running, environment, is_alive, until
from tests.operations.services import SQLite, free_port
from tests.operations.visitor import Visitor, plan_id, sixty_browsers

WINE = ROOT / ".ci" / "wine"
CUSTOMER = "Construções Łukasz"  # no one code page has these letters


class PC:
    """A copy of the project, with a browser that only notes where it is sent."""

    def __init__(self, folder):
        self.home = folder / "Fábrica São João"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"

        listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", ":!.venv"]
        for name in subprocess.check_output(listing, cwd=ROOT, text=True).splitlines():
            (self.home / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, self.home / name)

        self._visits = folder / "visits"
        self._visits.touch()
        browser = folder / "xdg-open"  # to which Wine hands an address
        browser.write_text(f'#!/bin/sh\necho "$1" >> "{self._visits}"\n')
        browser.chmod(0o755)

        with_pip = Path(sys.executable).parent
        self.env = {"PATH": f"{folder}:{with_pip}:{os.environ['PATH']}"}

    def install(self):
        """This takes longer than any later step may."""
        command = [WINE, "python", "run.py", "--version"]
        subprocess.run(command, cwd=self.home, env=environment("", self.env), check=True)

    def run(self, *arguments):
        program = [WINE, "python", "run.py"]
        return castplan("", *arguments, env=self.env, program=program, cwd=self.home)

    def double_click(self):
        shortcut = ["Castplan.cmd", "--port", self.port, "--backup-dir", "Cópias diárias"]
        return Running([WINE, "cmd", "/c", *shortcut], "", self.env, cwd=self.home)

    def visits(self):
        return self._visits.read_text().split()

    def pythons(self):
        """Those that run in the copy. Wine's processes are nobody's children."""
        found = []
        for process in psutil.process_iter(["name", "cwd"]):
            if process.info["name"] == "python.exe" and process.info["cwd"] == str(self.home):
                found.append(process)
        return found


@pytest.fixture(scope="module")
def pc(tmp_path_factory):
    pc = PC(tmp_path_factory.mktemp("windows"))
    pc.install()
    yield pc

    for process in pc.pythons():
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture(scope="module")
def window(pc):
    with pc.double_click() as window:
        until(lambda: pc.visits() or window.process.poll() is not None, 3 * PATIENCE)
        assert pc.visits(), window.log()
        until(lambda: not down(pc))
        yield window


@pytest.fixture(scope="module")
def desk(pc, window):
    """The first admin, who came by the address that the browser was opened on."""
    [welcome_link] = pc.visits()
    return Visitor(pc.url).found_factory(welcome_link)


def plan_everything(desk):
    page = f"/plans/{plan_id(desk.submit('/plans/replan/', page='/password/'))}/"
    until(lambda: 'id="progress"' not in desk.get(page))
    return page


def test_a_first_plan_and_both_pdfs(desk):
    page = plan_everything(desk)
    assert "61.17" in desk.get(page)

    day = desk.get(f"{page}days/")
    for name in ("sheet", "labels"):
        address = re.search(rf'"([^"]+/{name}\.pdf)"', day)[1]
        pdf = PdfReader(io.BytesIO(desk.session.get(desk.url + address).content))
        assert "F1" in "".join(sheet.extract_text() for sheet in pdf.pages)


def test_a_workbook_is_imported(pc, desk):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Order", "Customer", "Section", "Length (m)", "Quantity"])
    workbook.active.append([77, CUSTOMER, "TR 08645", 3.5, 4])
    workbook.save(pc.home / "orçamento 77.xlsx")

    assert CUSTOMER in succeeds(pc.run("import_orders", "orçamento 77.xlsx", "--dry-run"))
    succeeds(pc.run("import_orders", "orçamento 77.xlsx"))
    assert CUSTOMER in desk.get("/orders/")


def test_sixty_browsers(pc, desk):
    with sixty_browsers(pc.port):
        assert "Plans" in desk.get("/plans/")


def test_a_damaged_broker_file_is_replaced(pc, window, desk):
    (pc.home / "data" / "broker.sqlite3").write_bytes(b"what a power cut may leave" * 500)
    until(lambda: "is replaced" in window.log())
    assert "Draft" in desk.get(plan_everything(desk))


def test_a_second_double_click_only_opens_the_browser(pc, desk):
    with pc.double_click() as second:
        assert second.process.wait(PATIENCE) == 0
    until(lambda: pc.visits()[1:] == [f"{pc.url}/"])


def test_backup_and_restore_while_it_runs(pc, desk):
    until(lambda: list((pc.home / "Cópias diárias").glob("daily-*.zip")))

    succeeds(pc.run("backup", "cópia de hoje.zip"))
    desk.press("delete", 1)
    succeeds(pc.run("restore", "cópia de hoje.zip", "--replace"))

    assert "61.17" in desk.sign_in().get("/plans/1/")
    assert not list((pc.home / "data").glob("scratch-*"))


def test_ctrl_c_in_mid_solve_ends_everything_and_costs_no_retry(pc, window, desk):
    dice = Random(1)  # a book that is far too tight for any engine to prove its plan
    rows = ["Order,Customer,Due,Section,Length (mm),Quantity"]
    for number in range(100, 160):
        due = date.today() + timedelta(dice.randint(2, 14))
        for length in dice.sample(range(1_200, 6_000, 10), 4):
            rows.append(f"{number},Site,{due},TR 08645,{length},{dice.randint(3, 9)}")
    (pc.home / "book.csv").write_text("\n".join(rows))
    succeeds(pc.run("import_orders", "book.csv"))

    plan = desk.plan(orders=range(1, 61), forms=range(1, 8), time_limit=600)
    until(lambda: "Best plan so far" in desk.get(f"/plans/{plan}/progress/"))
    pythons = pc.pythons()
    said_before = window.log()

    # A console gives it to all its processes. Under Wine, they are those of its session.
    in_window = [each for each in pythons if os.getsid(each.pid) == os.getsid(window.process.pid)]
    assert not any("worker" in each.cmdline() for each in in_window)
    for process in in_window:
        process.send_signal(signal.SIGINT)

    until(lambda: not any(map(is_alive, pythons)))
    assert window.process.wait(PATIENCE) == 0
    assert window.log() == said_before

    database = SQLite(pc.home / "data" / "castplan.sqlite3")
    job = database.sql(f"SELECT state, retried FROM plans_plan WHERE id = {plan}")
    assert job == [("queued", False)]


def test_without_the_cpp_runtime_a_worker_names_it(pc):
    (pc.home / ".venv" / "msvcp140.dll").unlink()
    assert "Visual C++ runtime" in refusal(pc.run("worker"))
