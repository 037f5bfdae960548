"""Gets each queued plan to a worker, whatever happens to workers and the broker.

The plan's row is the truth. A message only says "look at this row", so a lost one is sent again
and a doubled one finds the row already claimed.
"""

import logging
import math
import os
import socket
import threading
from collections.abc import Collection
from datetime import timedelta
from enum import StrEnum

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from planner.common.refusal import Refusal
from planner.plans.models import Plan, Worker
from planner.plans.snapshot import results

logger = logging.getLogger(__name__)

TASK = "castplan.solve"
PULSE = timedelta(seconds=settings.PULSE_SECONDS)  # how often a worker reports
SILENCE = timedelta(seconds=settings.SILENCE_SECONDS)  # without a report for so long, it is dead
OVERDUE = timedelta(seconds=math.ceil(settings.SILENCE_SECONDS / 2))  # and after this, unhealthy

busy = threading.Event()  # set while this process solves
in_hand: list[Plan] = []  # the plan that it has claimed, if any


class Queue(StrEnum):
    PLANS = "plans"
    PROMISES = "promises"


def queue_of(plan: Plan) -> Queue:
    if plan.enquiry_id:
        return Queue.PROMISES
    return Queue.PLANS


def send(plan: Plan) -> None:
    """Tell a worker, once the transaction commits. If that fails, the plan waits."""
    transaction.on_commit(lambda: _publish(plan))


def _publish(plan: Plan) -> None:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task(TASK, [plan.pk], queue=queue_of(plan).value, connection=broker)
    except Exception as error:  # each transport has errors of its own
        logger.warning("%s(%s) waits for the broker: %s", TASK, plan.pk, error)


def claim(plan_id: int) -> Plan | None:
    """The plan, if this call is the one that took it from the queue."""
    now = timezone.now()
    row = Plan.objects.filter(pk=plan_id)

    with transaction.atomic():
        taken = row.filter(state=Plan.State.QUEUED).update(
            state=Plan.State.RUNNING,
            run=F("run") + 1,
            started_at=now,
            heartbeat_at=now,
        )
        if not taken:
            return None
        return row.get()


def still_mine(plan: Plan) -> QuerySet[Plan]:
    """The claimed plan's row, unless it was deleted, restored over or handed to another worker."""
    return Plan.objects.filter(
        pk=plan.pk, run=plan.run, started_at=plan.started_at, state=Plan.State.RUNNING
    )


def hand_back() -> None:
    """This worker is told to end. Its plan waits for the next one, and keeps its retry."""
    for plan in list(in_hand):
        row = still_mine(plan)
        row.filter(stop_requested=True).update(state=Plan.State.FAILED)
        row.update(state=Plan.State.QUEUED)


def come_back(plan: Plan) -> bool:
    """Its worker may have been given up for dead, and was only paused. That costs no retry.

    Return whether the worker has the plan again, as it does unless another has taken it.
    """
    now = timezone.now()
    row = Plan.objects.filter(pk=plan.pk, stop_requested=False)

    given_up = row.filter(
        run=plan.run,
        started_at=plan.started_at,
        state__in=[Plan.State.QUEUED, Plan.State.FAILED],
        heartbeat_at__lt=now - SILENCE,
    )
    if given_up.update(state=Plan.State.RUNNING, heartbeat_at=now, retried=plan.retried):
        return True

    taken_over = row.filter(run=plan.run + 1, state=Plan.State.RUNNING)
    taken_over.update(retried=plan.retried)
    return False


def stop(plan: Plan) -> None:
    """End the search, and keep the best found so far. A running plan's worker does that."""
    row = Plan.objects.filter(pk=plan.pk)

    with transaction.atomic():
        row.filter(state=Plan.State.RUNNING).update(stop_requested=True)

        without_worker = row.filter(state__in=[Plan.State.QUEUED, Plan.State.FAILED])
        if without_worker.update(state=Plan.State.FAILED, stop_requested=True):
            results.store_best_so_far(row.get())


def retry(plan: Plan) -> None:
    failed = Plan.objects.filter(pk=plan.pk, state=Plan.State.FAILED)
    queued = failed.update(
        state=Plan.State.QUEUED,
        queued_at=timezone.now(),
        retried=False,
        stop_requested=False,
    )
    if not queued:
        raise Refusal(_("Only a failed plan can be tried again."))

    send(plan)


def resend(queues: Collection[str]) -> None:
    """Called by a worker with nothing to do: a plan that still waits has lost its message."""
    waiting = Plan.objects.filter(state=Plan.State.QUEUED, queued_at__lt=timezone.now() - PULSE)
    for queue in queues:
        without_enquiry = queue == Queue.PLANS
        oldest = waiting.filter(enquiry__isnull=without_enquiry).order_by("queued_at").first()
        if oldest:
            send(oldest)


def report(queues: Collection[str]) -> None:
    """A worker calls this once a pulse: show life, and send lost messages again."""
    Worker(f"{socket.gethostname()}:{os.getpid()}", list(queues), timezone.now()).save()
    Worker.objects.filter(seen_at__lt=timezone.now() - SILENCE).delete()
    if not busy.is_set():
        resend(queues)


def _living() -> QuerySet[Worker]:
    return Worker.objects.filter(seen_at__gte=timezone.now() - OVERDUE)


def served_queues() -> set[str]:
    return {queue for worker in _living() for queue in worker.queues}


def workers_answer() -> bool:
    """Whether every queue has a living worker."""
    return served_queues() >= set(Queue)


def worker_answers_here() -> bool:
    """Whether a worker lives on this host."""
    return _living().filter(name__startswith=f"{socket.gethostname()}:").exists()


def broker_answers() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            broker.default_channel.queue_declare(Queue.PLANS.value)
    except Exception as error:
        logger.warning("The broker does not answer: %s", error)
        return False
    return True
