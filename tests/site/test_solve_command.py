import json

import pytest

from planner.engine import plan_from_json, problem_to_json, verify
from planner.site.solve_command import main
from tests.engine.problems import case_study


@pytest.fixture
def good(tmp_path):
    path = tmp_path / "good.json"
    path.write_text(json.dumps(problem_to_json(case_study())))
    return path


@pytest.mark.parametrize("method", ["default", "paper"])
def test_it_writes_a_plan_and_a_summary(good, tmp_path, capsys, method):
    out = tmp_path / "plans"

    assert main([str(good), "--out", str(out), "--method", method, "--time-limit", "60"]) == 0

    verify(case_study(), plan_from_json(json.loads((out / "good.json").read_text())).pours)
    assert "finish day 8" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"forms": []}', "sections is missing"),
        (b"[]", "problem must be an object"),
        (b'{"forms": ', "not valid JSON"),
        (b"\xff\xff\xff", "not valid JSON"),
        (None, "No such file"),
    ],
)
def test_a_bad_file_is_named_and_the_others_are_still_solved(
    good, tmp_path, capsys, content, words
):
    bad, out = tmp_path / "bad.json", tmp_path / "plans"
    if content:
        bad.write_bytes(content)

    assert main([str(bad), str(good), "--out", str(out)]) == 1

    assert f"{bad}: {words}" in capsys.readouterr().err
    assert [path.name for path in out.iterdir()] == ["good.json"]


@pytest.mark.parametrize(
    ("options", "words"),
    [([], "overwrite its problem"), (["--time-limit", "nan"], "more than 0 seconds")],
)
def test_bad_options_are_refused(good, tmp_path, capsys, options, words):
    with pytest.raises(SystemExit):
        main([str(good), "--out", str(tmp_path), *options])

    assert words in capsys.readouterr().err
