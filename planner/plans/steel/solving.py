"""Make cutting plans and forecasts in a worker.

A worker looks for this work once a pulse, so no write has to tell it, and no message can be lost.
Two workers that do the same work do no harm, so it needs no claim and no heartbeat.
"""

import logging
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import DatabaseError
from django.db.models import QuerySet
from django.utils import timezone

from orders.models import SteelKind
from planner import engine
from planner.common.lock import factory_lock, read_only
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


def work_for(queues: Collection[str]) -> None:
    """A day's steel goes with the promises, since someone stands waiting for both."""
    with timezone.override(Factory.get().time_zone):
        if jobs.Queue.PROMISES in queues:
            make_cutting_plans()
        if jobs.Queue.PLANS in queues:
            forecast()


def make_cutting_plans() -> None:
    """Work, earliest day first, until the days that are to have plans have ones that hold."""
    while SteelKind.objects.filter(archived=False).exists():
        with read_only():
            claims = Claims()
            plan = CuttingPlan.objects.queued().order_by("date").first()

        if claims.outdated or claims.lacking:
            cutting_plans.bring_up_to_date()
        elif plan:
            answer(plan, claims.offcuts_for(plan))
        else:
            return


def answer(plan: CuttingPlan, offcuts: Lengths) -> None:
    """Stores nothing if an offcut that it takes was claimed or counted away meanwhile."""
    pieces = from_stored(plan.request["pieces"])
    row = CuttingPlan.objects.queued().filter(pk=plan.pk)
    with _marking_failure(row):
        patterns, is_best = _cut(plan.request["rules"], pieces, offcuts, DAY_SECONDS)

        with factory_lock():
            if not patterns.taken or patterns.taken <= Claims().offcuts_for(plan):
                row.update(answer=patterns.to_stored(), offered=to_stored(offcuts), is_best=is_best)
                row.update(state=SteelJob.State.DONE)


def forecast() -> None:
    """Answer the queued forecasts, but take no time from a plan that is being solved."""
    queued = SteelForecast.objects.filter(state=SteelJob.State.QUEUED)
    while not jobs.busy.is_set() and (job := queued.first()):
        row = queued.filter(pk=job.pk)
        with _marking_failure(row):
            row.update(answer=_new_bars_by_day(job), state=SteelJob.State.DONE)


def _new_bars_by_day(job: SteelForecast) -> list[list[Any]]:
    """Cut day after day as the crew will. A whole week at once would promise too few bars."""
    lists = sum(len(kind["days"]) for kind in job.request)
    seconds = max(LEAST_SECONDS, min(DAY_SECONDS, FORECAST_SECONDS / lists))

    by_day = []
    for kind in job.request:
        offcuts = from_stored(kind["offcuts"])
        for day, pieces in kind["days"]:
            patterns, _is_best = _cut(kind["rules"], from_stored(pieces), offcuts, seconds)
            offcuts = offcuts - patterns.taken + patterns.kept
            by_day.append([day, kind["kind"], to_stored(patterns.new_bars)])
    return by_day


@contextmanager
def _marking_failure(row: QuerySet[Any]) -> Iterator[None]:
    """One list that cannot be cut must not hold up the others."""
    try:
        yield
    except DatabaseError:
        raise  # the row stays queued for the next pulse
    except Exception:
        logger.exception("Cutting steel failed")
        row.update(state=SteelJob.State.FAILED)


def _cut(
    rules: Mapping[str, Any], pieces: Lengths, offcuts: Lengths, seconds: float
) -> tuple[Patterns, bool]:
    """The cuts, and whether they are proven to take the least new steel."""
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
    return Patterns(tuple(patterns)), plan.status == engine.Status.OPTIMAL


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
