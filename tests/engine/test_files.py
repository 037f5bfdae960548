import ast
import json
from dataclasses import replace
from pathlib import Path
from string import Formatter

import pytest

import planner.engine
from planner.engine import (
    Goal,
    Message,
    Plan,
    Pour,
    ProblemError,
    Status,
    StockTarget,
    limits,
    plan_from_json,
    plan_to_json,
    problem_from_json,
    problem_to_json,
)

from .problems import tiny_with_a_crew

FORM = {"id": "F", "capacity_mm": 6000}
DEMAND = {"id": "D", "section": "S", "length_mm": 2000, "quantity": 3}
LIMIT = {"id": "crew", "most": 18}
SMALLEST = {"forms": [FORM], "sections": [{"id": "S"}], "demands": [DEMAND]}


@pytest.mark.parametrize("seed", range(20))
def test_a_problem_survives_its_file(seed):
    problem = replace(
        tiny_with_a_crew(seed, Goal.IDLE), stock_targets=(StockTarget("{x}", "S", 900, 4),)
    )

    assert problem_from_json(json.loads(json.dumps(problem_to_json(problem)))) == problem


def test_defaults_are_left_out_and_null_means_left_out():
    assert problem_to_json(problem_from_json(SMALLEST | {"horizon_days": None})) == SMALLEST


def test_a_plan_survives_its_file():
    message = Message(
        "{order} on {due_day}: {loss_mm}", {"order": "{A}", "due_day": 3, "loss_mm": 5}
    )
    plan = Plan(
        Status.FEASIBLE, (Pour("F", 2, (("D", 3),)),), {"lateness": 0}, 0.5, message, (message,)
    )

    data = json.loads(json.dumps(plan_to_json(plan)))

    assert data["reason"] == "{A} on day 3: 0.005 m"
    assert data["pours"] == [{"form": "F", "day": 2, "beams": [{"demand": "D", "count": 3}]}]
    assert plan_from_json(data) == plan


MANY_BEAMS = [DEMAND | {"id": name, "quantity": limits.MAX_BEAMS} for name in "DE"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"forms": None}, "forms is missing"),
        ({"forms": {}}, "forms must be a list"),
        ({"forms": [7]}, "forms[0] must be an object"),
        ({"forms": [FORM, FORM]}, "forms: the id F is used twice"),
        ({"forms": [FORM | {"id": 7}]}, "forms[0].id must be text"),
        ({"forms": [FORM | {"capacity_mm": 11.95}]}, "forms[0].capacity_mm must be a whole number"),
        ({"forms": [FORM | {"capacity_mm": 10**9}]}, "from 1 to 500000"),
        ({"forms": [FORM | {"down_days": [[1]]}]}, "forms[0].down_days must be a list of plain"),
        ({"forms": [FORM | {"downdays": [1]}]}, "forms[0].downdays is not a known field"),
        ({"forms": [FORM | {"sections": ["X"]}]}, "forms.sections: nothing has the id X"),
        ({"sections": [{"id": "S", "cure_days": 0}]}, "sections[0].cure_days"),
        ({"demands": [DEMAND | {"quantity": True}]}, "demands[0].quantity"),
        ({"demands": [DEMAND | {"length_mm": "2000"}]}, "demands[0].length_mm"),
        ({"demands": [DEMAND | {"order": "A"}]}, "demands.order: nothing has the id A"),
        ({"demands": MANY_BEAMS}, "demands.quantity: 2000000 in all is over the limit"),
        ({"demands": MANY_BEAMS[:1]}, "demands: 333333 days of work is over the limit"),
        ({"orders": [{"id": "A", "release_day": 0}]}, "orders[0].release_day"),
        ({"closed_days": [0]}, "closed_days must be"),
        ({"horizon_days": limits.MAX_DAYS + 1}, "horizon_days must be"),
        ({"max_loss_mm": [None, -1]}, "max_loss_mm must be"),
        ({"goal": ["fast"]}, "goal must be one of finish, idle"),
        ({"stock_targets": [DEMAND]}, "stock_targets: the id D is used twice"),
        ({"pinned_pours": [{"form": "F", "day": 1, "beams": []}]}, "pinned_pours[0].beams"),
        ({"orders": [{"id": "A", "started": 1}]}, "orders[0].started must be true or false"),
        ({"steady_days": -1}, "steady_days must be a whole number from 0"),
        ({"previous_pours": [{"form": "F", "day": 0, "beams": []}]}, "previous_pours[0].day"),
        ({"daily_limits": [{"id": "crew"}]}, "daily_limits[0].most is missing"),
        ({"daily_limits": [LIMIT, LIMIT]}, "daily_limits: the id crew is used twice"),
        ({"daily_limits": [LIMIT | {"per_pour": 0.5}]}, "daily_limits[0].per_pour must be"),
        ({"daily_limits": [LIMIT | {"most_on": [9]}]}, "daily_limits[0].most_on must be an object"),
        ({"daily_limits": [LIMIT | {"most_on": {"Monday": 9}}]}, "10000, not 'Monday'"),
        ({"daily_limits": [LIMIT | {"most_on": {"6": -1}}]}, "daily_limits[0].most_on must be"),
        ({"daily_limits": [LIMIT | {"per_metre": {"X": 1}}]}, "per_metre: nothing has the id X"),
        ({"daily_limits": [LIMIT | {"per_metre": {"S": 10**6}}]}, "days of work is over the limit"),
    ],
)
def test_a_malformed_problem_is_refused_by_naming_the_field(changes, words):
    with pytest.raises(ProblemError) as error:
        problem_from_json(SMALLEST | changes)

    assert words in str(error.value)


def test_no_template_spells_out_what_its_values_already_show():
    """The web app shows a day as a date and a length with its unit."""
    trees = (ast.parse(p.read_text()) for p in Path(planner.engine.__file__).parent.rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    texts = [c.args[0].value for c in calls if getattr(c.func, "id", "") == "gettext_noop"]

    assert len(texts) > 40
    for text in texts:
        assert "_mm} m" not in text.replace("_mm} must", "")
        for before, name, _, _ in Formatter().parse(text):
            assert not ((name or "").endswith("day") and before.lower().endswith("day "))
