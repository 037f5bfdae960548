"""Get cutting plans and forecasts to a worker.

The row is the truth, and answering it twice does no harm, so it needs no claim and no heartbeat.
Whoever waits for an answer sends the message again if it seems lost.
"""

import time
from datetime import date

from django.db.models import Q, QuerySet
from django.utils import timezone

from planner.plans.models import CuttingPlan, SteelForecast
from planner.plans.worker import jobs

CUT_TASK = "castplan.cut_steel"
FORECAST_TASK = "castplan.forecast_steel"

# A day's steel is quick, and someone stands waiting, so it never queues behind a long solve.
CUT_QUEUE = jobs.Queue.PROMISES
FORECAST_QUEUE = jobs.Queue.PLANS

PATIENCE_SECONDS = 8
LOOK_SECONDS = 0.1


def queued_plans(day: date) -> QuerySet[CuttingPlan]:
    return CuttingPlan.objects.filter(date=day, state=CuttingPlan.State.QUEUED)


def queued_forecasts(plan_id: int) -> QuerySet[SteelForecast]:
    return SteelForecast.objects.filter(plan=plan_id, state=SteelForecast.State.QUEUED)


def send_day(day: date) -> bool:
    """Tell a worker of the day's cutting plans if need be. Returns whether any still waits."""
    return _send(queued_plans(day), CUT_TASK, day.isoformat(), CUT_QUEUE)


def send_forecast(plan_id: int) -> bool:
    """The same for a plan's forecast."""
    return _send(queued_forecasts(plan_id), FORECAST_TASK, plan_id, FORECAST_QUEUE)


def wait_for_day(day: date) -> None:
    """For paper, which cannot fill itself in later. Gives up soon, and at once with no worker."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while send_day(day) and is_served(CUT_QUEUE) and time.monotonic() < deadline:
        time.sleep(LOOK_SECONDS)


def is_served(queue: jobs.Queue) -> bool:
    return queue in jobs.served_queues()


def _send(
    queued: QuerySet[CuttingPlan] | QuerySet[SteelForecast],
    task: str,
    argument: int | str,
    queue: jobs.Queue,
) -> bool:
    if not queued.exists():
        return False

    now = timezone.now()
    due = Q(sent_at=None)
    if is_served(queue):  # or else the first message is still waiting for a worker
        due |= Q(sent_at__lt=now - jobs.SILENCE)

    to_send = queued.filter(due)
    if to_send.exists() and to_send.update(sent_at=now):
        jobs.publish(task, argument, queue)
    return True
