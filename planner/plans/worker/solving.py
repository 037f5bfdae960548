"""What a worker does with a plan."""

import logging
import threading
from collections.abc import Callable
from itertools import count
from typing import Any, Self

from django.db import DatabaseError, OperationalError, connection, transaction
from django.utils import timezone

from planner import engine
from planner.engine import solver
from planner.plans.models import Plan
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import Snapshot, unpack
from planner.plans.worker import jobs

logger = logging.getLogger(__name__)

LOOK_SECONDS = 0.2  # how soon Stop is noticed
LOOKS_A_REPORT = 3
PROMISE_SECONDS = 0.6  # leaves the rest of two seconds to reading, saving and the page


def run(plan_id: int) -> None:
    if not (plan := jobs.claim(plan_id)):
        return
    jobs.busy.set()
    try:
        with Watcher(plan) as watcher:
            snapshot = Snapshot.load(plan)
            problem = snapshot.problem()
            answer = _solve(snapshot, problem, watcher)
        if not connection.is_usable():  # the database may have restarted during a long solve
            connection.close()
        with transaction.atomic():
            if jobs.still_mine(plan).update(heartbeat_at=timezone.now()):
                results.store(snapshot, problem, answer)
    except OperationalError as error:
        # No fault of the plan's. Its heartbeat has stopped, so it will be queued again.
        logger.warning("Plan %s lost the database: %s", plan.pk, error)
    except Exception:
        jobs.still_mine(plan).update(state=Plan.State.FAILED, figures={})
        raise
    finally:
        jobs.busy.clear()


def _solve(snapshot: Snapshot, problem: engine.Problem, watcher: "Watcher") -> engine.Plan:
    plan = snapshot.plan
    if plan.enquiry_id:
        return solver.promise(
            problem,
            next(order.number for order in snapshot.orders if order.order_id == plan.enquiry_id),
            problem.pinned_pours + unpack(snapshot.carryover.loose_pours),
            use_slack=plan.use_slack,
            time_limit=PROMISE_SECONDS,
            should_stop=watcher.stopping.is_set,
        )

    def offer(best: engine.Plan) -> None:
        watcher.best = lambda: {
            "figures": results.summarise(snapshot, problem, best.pours),
            "bounds": dict(best.bounds),
        }

    return solver.solve(
        problem,
        time_limit=plan.time_limit,
        method=plan.method,
        should_stop=watcher.stopping.is_set,
        on_progress=offer,
    )


class Watcher:
    """A thread beside the solver: it writes the heartbeat and progress, and listens for Stop."""

    def __init__(self, plan: Plan) -> None:
        self.stopping = threading.Event()
        # The fields that describe the best plan so far. A function, as most are never written.
        self.best: Callable[[], dict[str, Any]] = dict
        self._row = jobs.still_mine(plan)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._done.set()
        self._thread.join()

    def _watch(self) -> None:
        shown = None
        for look in count():
            if self._done.wait(LOOK_SECONDS):
                break
            try:
                if not self._row.filter(stop_requested=False).exists():
                    self.stopping.set()
                if look % LOOKS_A_REPORT == 0:
                    best = self.best
                    self._row.update(heartbeat_at=timezone.now(), **{} if best is shown else best())
                    shown = best
            except DatabaseError as error:
                logger.warning("The database does not answer: %s", error)
                connection.close()
        connection.close()
