import json
import subprocess
import sys

import pytest

from benchmarks.engine.books import order_book
from benchmarks.engine.first_fit import first_fit_decreasing
from planner.engine import problem_to_json, verify

from .problems import case_study


def test_a_made_up_book_has_its_beams_and_first_fit_can_plan_it():
    problem = order_book(500, mixed=True)

    verify(problem, first_fit_decreasing(problem))

    assert sum(demand.quantity for demand in problem.demands) == 500


@pytest.mark.slow
def test_it_prints_a_row_for_each_method(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(problem_to_json(case_study())))
    command = [sys.executable, "-m", "benchmarks.engine", tmp_path, "--time-limit", "60"]

    rows = [line.split() for line in subprocess.check_output(command, text=True).splitlines()]

    assert [row[1:3] for row in rows[1:]] == [
        ["default", "optimal"],
        ["paper", "feasible"],
        ["first-fit", "feasible"],
    ]
    assert rows[1][3:9] == ["0", "8", "561450"] * 2
