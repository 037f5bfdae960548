"""Whatever a problem or steel file holds, it gets an answer or a refusal, and never a traceback."""

import json
import random
from dataclasses import replace

import pytest

from planner.engine import StockTarget, limits, problem_to_json, steel_list_to_json
from planner.site import cut_command, solve_command
from tests.engine.problems import case_study, tiny_with_a_crew
from tests.engine.steel.lists import tiny_list

ODD_VALUES = [
    *(None, True, False, 0, -1, 1, 2, 365, 10_000, 500_000, 2**63, 1.0, 1e400, float("nan")),
    *("", "0", "F0", "S", "D0", "\ud800", "\x00", "{day}", [], [[]], [None], [1, 1], {}, {"1": 1}),
]


def a_problem(rng):
    problem = tiny_with_a_crew(rng.randrange(10_000))
    target = StockTarget("stock", problem.sections[0].id, 900, 2)
    return problem_to_json(replace(problem, stock_targets=(target,)))


def a_steel_list(rng):
    return steel_list_to_json(tiny_list(rng))


def places_in(value):
    """Every container in a JSON value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places_in(value[key])


def changed(data, rng):
    container, key = rng.choice(list(places_in(data)))
    match rng.randrange(5):
        case 0:
            del container[key]
        case 1 if isinstance(container, list):
            container.append(container[key])
        case 1:
            container[str(rng.choice(ODD_VALUES))] = container[key]
        case _:
            container[key] = rng.choice(ODD_VALUES)
    return json.dumps(data).encode()


def damaged(data, rng):
    content = json.dumps(data).encode(rng.choice(("utf-8", "utf-8", "utf-8-sig", "utf-16")))
    start = rng.randrange(len(content))
    stop = start + rng.choice((0, 1, 1, 8, len(content)))
    patch = rng.choice((b"", b"7", rng.randbytes(1), content[start:stop] * 2, b"[" * 5000))
    return content[:start] + patch + content[stop:]


@pytest.mark.parametrize("spoil", [changed, damaged])
@pytest.mark.parametrize(
    ("command", "make"), [(solve_command, a_problem), (cut_command, a_steel_list)]
)
def test_each_file_is_answered_or_refused(tmp_path, capsys, command, make, spoil):
    rng = random.Random(0)
    paths = [tmp_path / f"{number}.json" for number in range(200)]
    for path in paths:
        path.write_bytes(spoil(make(rng), rng))

    command.main([*map(str, paths), "--out", str(tmp_path / "out"), "--time-limit", "0.02"])

    printed = capsys.readouterr()
    answered = {path.name for path in (tmp_path / "out").iterdir()}
    refused = {path.name for path in paths if f"{path}: " in printed.err}
    assert answered and refused
    assert answered ^ refused == {path.name for path in paths}


@pytest.mark.parametrize(
    ("before", "after", "cause"),
    [
        ('"id": "F2"', r'"id": "F\ud800"', "forms[1].id holds half of a character"),
        ('"id": "F2"', r'"id": "F2", "\ud800": 1', r"forms[1].\ud800 is not a known field"),
        ('"id": "F2"', '"id": "F2", "id": "F9"', "forms[1].id is given twice"),
        ('{"forms"', '{"goal": "idle", "goal": "idle", "forms"', "goal is given twice"),
        ("5950", "9" * 5000, "forms[6].capacity_mm must be a whole number from 1 to 500000"),
    ],
    ids=["surrogate", "surrogate key", "repeated key", "repeated top key", "endless number"],
)
def test_what_plain_json_lets_through_is_refused_by_field(tmp_path, capsys, before, after, cause):
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(problem_to_json(case_study())).replace(before, after))

    assert solve_command.main([str(path), "--out", str(tmp_path / "out")]) == 1
    assert cause in capsys.readouterr().err


def test_a_file_past_the_size_limit_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    path = tmp_path / "problem.json"
    path.write_text(" " * 11)

    assert solve_command.main([str(path), "--out", str(tmp_path / "out")]) == 1
    assert "11 bytes is over the limit of 10" in capsys.readouterr().err
