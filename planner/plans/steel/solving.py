"""Answer cutting plans and forecasts in a worker."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple

from django.db import OperationalError
from django.db.models import QuerySet
from django.utils import timezone

from planner import engine
from planner.common.lock import factory_lock
from planner.engine import solver
from planner.plans.models import CuttingPlan, SteelForecast, SteelJob
from planner.plans.steel import cutting_plans, jobs
from planner.plant.models import Factory
from planner.production.patterns import Lengths, Pattern, Patterns, from_stored, to_stored

logger = logging.getLogger(__name__)

DAY_SECONDS = 1.0  # for one kind on one day
FORECAST_SECONDS = 10  # shared by all of a plan's kinds and days
LEAST_SECONDS = 0.05


class Answer(NamedTuple):
    patterns: Patterns
    is_best: bool


def cut_day(day: date) -> None:
    # Old claims lapse by the date, which must be the same here as on the page.
    time_zone = Factory.get().time_zone

    for plan in jobs.queued_plans(day):
        row = jobs.queued_plans(day).filter(pk=plan.pk)
        with timezone.override(time_zone), _marking_failure(row):
            while row.exists():
                _try_to_answer(plan, row)


def _try_to_answer(plan: CuttingPlan, row: QuerySet[CuttingPlan]) -> None:
    """Stores nothing if an offcut that it takes was claimed or counted away meanwhile."""
    offcuts = cutting_plans.free_offcuts()[plan.kind_id]
    pieces = from_stored(plan.request["pieces"])
    patterns, is_best = _cut(plan.request["rules"], pieces, offcuts, DAY_SECONDS)

    with factory_lock():
        if patterns.taken <= cutting_plans.free_offcuts()[plan.kind_id]:
            row.update(answer=patterns.to_stored(), is_best=is_best, state=SteelJob.State.DONE)


def forecast(plan_id: int) -> None:
    for job in jobs.queued_forecasts(plan_id):
        row = jobs.queued_forecasts(plan_id).filter(pk=job.pk)
        with _marking_failure(row):
            row.update(answer=_new_bars_by_day(job), state=SteelJob.State.DONE)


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


@contextmanager
def _marking_failure(row: QuerySet[Any]) -> Iterator[None]:
    """One list that cannot be cut must not hold up the others."""
    try:
        yield
    except OperationalError as error:
        logger.warning("Cutting steel lost the database, and will be asked for again: %s", error)
    except Exception:
        logger.exception("Cutting steel failed")
        row.update(state=SteelJob.State.FAILED)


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
