"""Make cutting plans and forecasts in a worker.

A worker looks for this work once a pulse, so no write has to tell it, and no message can be lost.
Two workers that do the same work do no harm, so it needs no claim and no heartbeat.
"""

import logging
import time
from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

from django.db import DatabaseError, close_old_connections
from django.utils import timezone

from orders.models import SteelKind
from planner import engine
from planner.engine import solver
from planner.plans.models import CuttingPlan, SteelForecast, SteelJob
from planner.plans.steel import cutting_plans
from planner.plans.steel.claims import Claims
from planner.plans.worker import jobs
from planner.plant.models import Factory
from planner.production.patterns import Lengths, Pattern, Patterns, from_stored, to_stored

logger = logging.getLogger(__name__)

DAY_SECONDS = 1.0  # for one kind on one day
FORECAST_SECONDS = 10  # shared by all of a plan's kinds and days
LEAST_SECONDS = 0.05


class Answer(NamedTuple):
    patterns: Patterns
    is_best: bool


def keep_working(queue: str) -> NoReturn:
    """A worker's background thread. Someone waits for a day's steel, as for a promised date."""
    work = make_cutting_plans if queue == jobs.Queue.PROMISES else forecast
    while True:
        try:
            close_old_connections()
            with timezone.override(Factory.get().time_zone):
                work()
        except DatabaseError as error:
            logger.warning("The steel waits for the database: %s", error)
        except Exception:
            logger.exception("Looking for steel to cut failed")
        time.sleep(jobs.PULSE.total_seconds())


def make_cutting_plans() -> None:
    """Work until every day that is to have cutting plans has ones that hold."""
    while SteelKind.objects.filter(archived=False).exists():
        claims = Claims()
        if claims.outdated or claims.lacking:
            cutting_plans.bring_up_to_date()
        elif plan := _next_to_solve(claims):
            _solve(plan, claims.offcuts_for(plan))
        else:
            return


def _next_to_solve(claims: Claims) -> CuttingPlan | None:
    """The earliest plan that is queued, or that nobody has in hand and the rack may improve."""
    queued = CuttingPlan.objects.open().filter(state=SteelJob.State.QUEUED)
    not_in_hand = [plan for plan in claims.plans if not plan.is_in_hand]
    to_improve = filter(claims.may_gain_by_the_rack, not_in_hand)
    return min([*queued, *to_improve], key=lambda plan: plan.date, default=None)


def _solve(plan: CuttingPlan, offcuts: Lengths) -> None:
    pieces = from_stored(plan.request["pieces"])
    row = CuttingPlan.objects.filter(pk=plan.pk)
    try:
        patterns, is_best = _cut(plan.request["rules"], pieces, offcuts, DAY_SECONDS)
    except Exception:  # one list that cannot be cut must not hold up the others
        logger.exception("Cutting steel failed")
        row.update(offered=to_stored(offcuts))
        row.filter(state=SteelJob.State.QUEUED).update(state=SteelJob.State.FAILED)
    else:
        cutting_plans.store(plan, offcuts, patterns, is_best=is_best)


def forecast() -> None:
    """Answer the queued forecasts, but take no time from a plan that is being solved."""
    queued = SteelForecast.objects.filter(state=SteelJob.State.QUEUED)
    while not jobs.busy.is_set() and (job := queued.first()):
        row = queued.filter(pk=job.pk)
        try:
            answer = _new_bars_by_day(job)
        except Exception:
            logger.exception("Working out the bars to buy failed")
            row.update(state=SteelJob.State.FAILED)
        else:
            row.update(answer=answer, state=SteelJob.State.DONE)


def _new_bars_by_day(job: SteelForecast) -> list[list[Any]]:
    """Cut day after day as the crew will. A whole week at once would promise too few bars."""
    lists = sum(len(kind["days"]) for kind in job.request)
    seconds = max(LEAST_SECONDS, min(DAY_SECONDS, FORECAST_SECONDS / lists))

    answer = []
    for kind in job.request:
        offcuts = from_stored(kind["offcuts"])
        for day, pieces in kind["days"]:
            patterns = _cut(kind["rules"], from_stored(pieces), offcuts, seconds).patterns
            offcuts = offcuts - patterns.taken + patterns.kept
            answer.append([day, kind["kind"], to_stored(patterns.new_bars)])
    return answer


def _cut(rules: Mapping[str, Any], pieces: Lengths, offcuts: Lengths, seconds: float) -> Answer:
    steel = engine.SteelList(
        bars=tuple(engine.Bar(f"B{mm}", mm) for mm in rules["bought_mm"]),
        pieces=tuple(engine.Piece(f"P{mm}", mm, number) for mm, number in to_stored(pieces)),
        offcuts=tuple(engine.Offcut(f"X{mm}", mm, number) for mm, number in to_stored(offcuts)),
        kerf_mm=rules["kerf_mm"],
        min_offcut_mm=rules["min_offcut_mm"],
    )
    plan = solver.cut(steel, time_limit=seconds)
    if not plan.found:
        raise RuntimeError(f"No cuts were found for pieces that all fit a bar: {plan.reason}")

    patterns = sorted((_pattern(steel, cut) for cut in plan.cuts), key=_working_order)
    return Answer(Patterns(tuple(patterns)), is_best=plan.status == engine.Status.OPTIMAL)


def _pattern(steel: engine.SteelList, cut: engine.Cut) -> Pattern:
    source = steel.source_by_id[cut.source]
    pieces = {steel.piece_by_id[name].length_mm: number for name, number in cut.pieces}
    remainder_mm = steel.remainder_of(cut)

    return Pattern(
        bar_mm=source.length_mm,
        from_rack=isinstance(source, engine.Offcut),
        times=cut.times,
        pieces=to_stored(pieces),
        kerf_mm=steel.kerf_mm,
        remainder_mm=remainder_mm,
        keep=steel.is_worth_keeping(remainder_mm),
    )


def _working_order(pattern: Pattern) -> tuple[bool, int, int]:
    """Offcuts before new bars, and long before short, so that the saw's stop moves little."""
    longest_piece_mm = pattern.pieces[0][0]
    return not pattern.from_rack, -pattern.bar_mm, -longest_piece_mm
