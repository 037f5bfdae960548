import json

import pytest

from planner.site.cut_command import main

LIST = {
    "bars": [{"id": "B12", "length_mm": 12000}, {"id": "B10", "length_mm": 10000}],
    "offcuts": [{"id": "X1", "length_mm": 3100, "quantity": 1}],
    "pieces": [{"id": "P1", "length_mm": 2350, "quantity": 56}],
    "min_offcut_mm": 1000,
}


def run(tmp_path, **lists):
    for name, content in lists.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(content))

    paths = [str(tmp_path / f"{name}.json") for name in lists]
    return main([*paths, "--out", str(tmp_path / "out")])


def test_a_list_is_cut(tmp_path, capsys):
    assert run(tmp_path, day=LIST) == 0

    answer = json.loads((tmp_path / "out/day.json").read_text())
    assert (answer["status"], answer["bounds"]) == ("optimal", {"new_mm": 132000})
    assert answer["cuts"] == [
        {"from": "X1", "times": 1, "pieces": [{"piece": "P1", "count": 1}]},
        {"from": "B12", "times": 11, "pieces": [{"piece": "P1", "count": 5}]},
    ]
    assert capsys.readouterr().out.startswith("day.json: optimal, bars 11, new steel 132.00 m")


def test_an_impossible_list_is_an_answer(tmp_path):
    assert run(tmp_path, day=LIST | {"bars": []}) == 0

    answer = json.loads((tmp_path / "out/day.json").read_text())
    assert (answer["status"], answer["cuts"]) == ("infeasible", [])
    assert "too few offcuts" in answer["reason"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kerf_mm": 1.5}, "kerf_mm must be a whole number"),
        ({"kerf": 1}, "kerf is not a known field"),
        ({"pieces": None}, "pieces is missing"),
        ({"bars": [{"id": "B", "length_mm": 0}]}, "bars[0].length_mm must be"),
        ({"bars": [{"id": "X1", "length_mm": 9}]}, "offcuts: the id X1 is used twice"),
    ],
)
def test_a_bad_list_is_refused_by_field_and_stops_no_other(tmp_path, capsys, change, cause):
    assert run(tmp_path, bad=LIST | change, good=LIST) == 1

    assert cause in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["good.json"]
