"""Notices a plan whose worker has died, and does not take a pause for that."""

from datetime import datetime

from django.db.models import F, QuerySet
from django.utils import timezone

from planner.plans.models import Plan
from planner.plans.worker import jobs


class Lookout:
    """`start` and each worker call `look` once a pulse, so that any one of them is enough.

    While the machine sleeps or the database is locked, a living worker is as silent as a dead one.
    The lookout is held up by the same things. So after any gap in its own looks, it first gives
    the workers time to report.
    """

    def __init__(self) -> None:
        self._last_look = timezone.now()
        self._watching_since = self._last_look

    def look(self) -> None:
        # This changes nothing, but waits for the locks that a heartbeat waits for.
        _silent_since(timezone.now() - jobs.OVERDUE).update(run=F("run"))

        now = timezone.now()
        if abs(now - self._last_look) > jobs.OVERDUE:  # the clock may also be set back
            self._watching_since = now
        self._last_look = now

        if now - self._watching_since >= jobs.OVERDUE:
            _recover(_silent_since(now - jobs.SILENCE))


def _silent_since(moment: datetime) -> QuerySet[Plan]:
    return Plan.objects.filter(state=Plan.State.RUNNING, heartbeat_at__lt=moment)


def _recover(silent: QuerySet[Plan]) -> None:
    """Queue each plan again, once. The second time it has failed."""
    for plan in list(silent):
        row = silent.filter(pk=plan.pk, run=plan.run)
        if plan.retried or plan.stop_requested:
            row.update(state=Plan.State.FAILED)
            continue

        # Of the processes that notice at once, only one changes the row and sends.
        queued = row.update(state=Plan.State.QUEUED, retried=True)
        if queued:
            jobs.send(plan)
