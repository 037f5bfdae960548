import json

from planner import engine
from planner.site import solve_command
from tests import factory
from tests.downloads import fetch


def files(client, plan):
    problem, answer = (
        fetch(client, "plans:download", plan.pk, k).json() for k in ("problem", "plan")
    )
    return engine.problem_from_json(problem), engine.plan_from_json(answer)


def test_the_plan_file_is_valid_for_the_problem_file(manager, small_plan):
    problem, answer = files(manager, small_plan)
    engine.verify(problem, answer.pours)
    assert (answer.status, answer.bounds) == (small_plan.status, small_plan.bounds)
    assert engine.measure(problem, answer.pours).loss_mm == small_plan.figures["loss_mm"]


def test_stock_beams_are_in_both_files(manager, plant):
    beam_type = factory.in_stock(2000, 1)
    beam_type.stock_target = 3
    beam_type.save()
    factory.order({7000: 1})
    problem, answer = files(manager, factory.plan(fill_stock=True))
    engine.verify(problem, answer.pours)
    assert engine.measure(problem, answer.pours).stock_beams == 2


def test_the_solve_command_gives_the_same_answer_as_the_page(manager, plant, tmp_path):
    factory.order({6000: 6})
    plan = factory.plan(horizon_days=2)
    assert plan.status == engine.Status.INFEASIBLE
    problem = tmp_path / "problem.json"
    problem.write_bytes(fetch(manager, "plans:download", plan.pk, "problem").content)
    assert solve_command.main([str(problem), "--out", str(tmp_path / "plans")]) == 0
    assert json.loads((tmp_path / "plans" / problem.name).read_text())["status"] == plan.status
