"""Imported by workers alone, so that the web process never loads the solver."""

from datetime import date

from celery import shared_task

from planner.plans.steel import jobs, solving


@shared_task(name=jobs.CUT_TASK)
def cut_day(day: str) -> None:
    solving.cut_day(date.fromisoformat(day))


@shared_task(name=jobs.FORECAST_TASK)
def forecast(plan_id: int) -> None:
    solving.forecast(plan_id)
