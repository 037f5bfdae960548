"""Solve one queued plan in a worker, and store the answer."""

import logging
import threading
import time
from typing import NamedTuple, Self

from django.db import DatabaseError, OperationalError, connection, transaction
from django.utils import timezone

from planner import engine
from planner.engine import solver
from planner.plans.models import Carryover, Plan
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import Snapshot, pack, unpack
from planner.plans.worker import jobs, real_gain

logger = logging.getLogger(__name__)

LOOK_SECONDS = 0.2  # how soon Stop is noticed
LOOKS_PER_HEARTBEAT = 3
PROMISE_SECONDS = 0.6  # leaves the rest of two seconds to reading, saving and the page


def run(plan_id: int) -> None:
    """Solve the plan, unless another worker has claimed it."""
    plan = jobs.claim(plan_id)
    if plan is None:
        return

    jobs.busy.set()
    jobs.in_hand.append(plan)
    try:
        _solve_and_store(plan)
    except OperationalError as error:
        # No fault of the plan's. Its heartbeat has stopped, so it will be queued again.
        logger.warning("Plan %s lost the database: %s", plan.pk, error)
    except Exception:
        jobs.still_mine(plan).update(state=Plan.State.FAILED)
        raise
    finally:
        jobs.in_hand.remove(plan)
        jobs.busy.clear()


def _solve_and_store(plan: Plan) -> None:
    with Watcher(plan) as watcher:
        snapshot = Snapshot.load(plan)
        problem = snapshot.problem()
        if plan.enquiry_id:
            answer = _promise(snapshot, problem, watcher)
        else:
            answer = _solve(snapshot, problem, watcher)

    _wait_for_database(plan)

    with transaction.atomic():
        # An update, so that the row stays locked until the answer is stored.
        still_mine = jobs.still_mine(plan).update(heartbeat_at=timezone.now())
        if still_mine:
            results.store(snapshot, problem, answer)


def _wait_for_database(plan: Plan) -> None:
    """It may be locked, or have restarted during a long solve. The answer is worth the wait."""
    while True:
        try:
            if not jobs.still_mine(plan).update(heartbeat_at=timezone.now()):
                jobs.come_back(plan)
            return
        except DatabaseError as error:
            logger.warning("Plan %s waits for the database: %s", plan.pk, error)
            connection.close()
            time.sleep(jobs.PULSE.total_seconds())


def _promise(snapshot: Snapshot, problem: engine.Problem, watcher: "Watcher") -> engine.Plan:
    plan = snapshot.plan
    enquiry = next(order for order in snapshot.orders if order.order_id == plan.enquiry_id)
    scheduled = problem.pinned_pours + unpack(snapshot.carryover.loose_pours)

    return solver.promise(
        problem,
        enquiry.number,
        scheduled,
        use_slack=plan.use_slack,
        time_limit=PROMISE_SECONDS,
        should_stop=watcher.stopping.is_set,
    )


def _solve(snapshot: Snapshot, problem: engine.Problem, watcher: "Watcher") -> engine.Plan:
    plan = snapshot.plan
    in_hand = unpack(snapshot.carryover.loose_pours)
    earlier_best = unpack(snapshot.carryover.best_pours)  # of an attempt that was interrupted

    start_from = earlier_best
    if in_hand and not earlier_best:
        start_from = problem.pinned_pours + in_hand

    def score(pours: tuple[engine.Pour, ...]) -> tuple[int, ...]:
        return engine.measure(problem, pours).score(problem)

    def offer(answer: engine.Plan) -> None:
        # The search reports a first plan of its own before it takes up the earlier one.
        if earlier_best and score(answer.pours) > score(earlier_best):
            return
        watcher.best = BestSoFar(snapshot, problem, answer)

    answer = solver.solve(
        problem,
        time_limit=plan.time_limit,
        method=plan.method,
        start_from=start_from,
        stop_when_stalled=plan.stop_when_stalled,
        should_stop=watcher.stopping.is_set,
        on_progress=offer,
    )

    # With a plan in hand, the planner asked for any gain. The paper's model knows no schedule.
    if in_hand or plan.method == Plan.Method.PAPER:
        return answer
    return real_gain.or_the_schedule(problem, answer, should_stop=watcher.stopping.is_set)


class BestSoFar(NamedTuple):
    """Measured only when it is written, as most are beaten before that."""

    snapshot: Snapshot
    problem: engine.Problem
    answer: engine.Plan


class Watcher:
    """A thread beside the solver: it saves the heartbeat and best plan, and listens for Stop."""

    def __init__(self, plan: Plan) -> None:
        self.stopping = threading.Event()
        self.best: BestSoFar | None = None

        self._written: BestSoFar | None = None
        self._plan = plan
        self._row = jobs.still_mine(plan)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        self._done.set()
        self._thread.join()

        if failure:
            self._write_heartbeat()  # with the best plan, which may be newer than the last one

    def _watch(self) -> None:
        looks = 0
        while not self._done.wait(LOOK_SECONDS):
            try:
                self._look_for_stop()
                if looks % LOOKS_PER_HEARTBEAT == 0:
                    self._write_heartbeat()
            except DatabaseError as error:
                logger.warning("The database does not answer: %s", error)
                connection.close()
            looks += 1

        connection.close()

    def _look_for_stop(self) -> None:
        """A plan that was deleted or handed to another worker stops too."""
        if self.stopping.is_set():
            return

        still_wanted = self._row.filter(stop_requested=False).exists()
        if not (still_wanted or jobs.come_back(self._plan)):
            self.stopping.set()

    def _write_heartbeat(self) -> None:
        best = self.best  # read once, as the solver's thread may replace it
        if best is None or best is self._written:
            self._row.update(heartbeat_at=timezone.now())
            return

        pours = best.answer.pours
        figures = results.summarise(
            best.snapshot, best.problem, engine.measure(best.problem, pours)
        )
        with transaction.atomic():
            still_mine = self._row.update(
                heartbeat_at=timezone.now(), figures=figures, bounds=dict(best.answer.bounds)
            )
            if still_mine:
                Carryover.objects.filter(plan=self._plan).update(best_pours=pack(pours))
        self._written = best
