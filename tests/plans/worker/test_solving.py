"""A search that is cut short loses nothing that it had found."""

from unittest.mock import patch

import pytest

from planner import engine
from planner.engine import solver
from planner.plans.models import Plan
from planner.plans.snapshot.bridge import Snapshot
from planner.plans.worker import jobs
from tests import factory


@pytest.fixture
def failed(case_study):
    """A plan whose search found the best there is, and then broke."""
    solve = solver.solve

    def solve_and_break(problem, **options):
        options["on_progress"](solve(problem, **options))
        raise MemoryError

    plan = factory.queued(goal="finish")
    with patch.object(solver, "solve", solve_and_break), pytest.raises(MemoryError):
        factory.solve(plan)
    return Plan.objects.get(pk=plan.pk)


def test_a_failed_plan_shows_its_best_result_and_a_planner_can_keep_it(failed, planner):
    assert failed.state == Plan.State.FAILED
    page = planner.get(failed.get_absolute_url()).text
    assert "61.17 m" in page
    assert "Keep the best plan" in page

    planner.post(f"/plans/{failed.pk}/stop/")

    kept = Plan.objects.get(pk=failed.pk)
    assert kept.is_draft
    assert (kept.pours.count(), kept.carryover.best_pours) == (51, [])
    snapshot = Snapshot.load(kept)
    engine.verify(snapshot.problem(), tuple(snapshot.pours().values()))
    assert "61.17 m" in planner.get(kept.get_absolute_url()).text


def test_another_attempt_starts_from_that_result(failed):
    jobs.retry(failed)
    Plan.objects.update(time_limit=0)

    assert factory.solve(failed).figures["idle_mm"] == 1420


def test_stopping_a_plan_that_never_ran_leaves_nothing_to_keep(planner, case_study):
    plan = factory.queued()
    page = planner.post(f"/plans/{plan.pk}/stop/", follow=True).text

    assert "stopped before there was a plan" in page
    assert "Keep the best plan" not in page


@pytest.mark.parametrize("had_a_death", [False, True])
def test_a_paused_worker_whose_plan_was_taken_over_returns_only_its_own_retry(
    case_study, had_a_death
):
    plan = factory.queued(retried=had_a_death)
    paused = jobs.claim(plan.pk)
    Plan.objects.update(state=Plan.State.QUEUED, retried=True)
    jobs.claim(plan.pk)

    assert not jobs.come_back(paused)
    assert Plan.objects.get().retried == had_a_death
