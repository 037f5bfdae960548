"""Imported by workers alone, so that the web process never loads the solver."""

from celery import shared_task

from planner.plans.worker import jobs, solving


@shared_task(name=jobs.TASK)
def solve(plan_id: int) -> None:
    solving.run(plan_id)
