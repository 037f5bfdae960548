"""The new bars that a plan takes in each week, from today on."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.utils import timezone

from orders.models import SteelKind
from planner.common.lock import factory_lock
from planner.plans.models import Plan, SteelForecast
from planner.plans.steel import accounts
from planner.plans.steel.accounts import Accounts
from planner.plans.steel.cutting_plans import rules_of
from planner.plans.steel.pieces import Catalogue, Pieces, PlainList
from planner.production import rack
from planner.production.patterns import to_stored


class Bar(NamedTuple):
    """What can be ordered from the mill."""

    kind: SteelKind
    length_mm: int


@dataclass(frozen=True)
class BarsToBuy:
    """Each week, by its Monday, has a number for each of `bars`, in that order."""

    job: SteelForecast
    bars: list[Bar]
    weeks: dict[date, list[int]]
    totals: list[int]
    unplanned: list[PlainList]  # the pieces that these bars leave out


def bars_to_buy(plan: Plan) -> BarsToBuy:
    """Has no bars while its job waits. A new job is queued when the plan or the steel changed."""
    catalogue = Catalogue()
    found = accounts.of_plan(catalogue, plan)
    job = _job_for(plan, _request(found))

    by_week: dict[date, Counter[Bar]] = defaultdict(Counter)
    for iso_date, kind_id, new_bars in job.answer:
        day = date.fromisoformat(iso_date)
        week = by_week[day - timedelta(day.weekday())]
        for length_mm, number in new_bars:
            week[Bar(catalogue.kinds[kind_id], length_mm)] += number

    total = sum(by_week.values(), Counter[Bar]())
    bars = sorted(total, key=lambda bar: (bar.kind.place, -bar.length_mm))
    return BarsToBuy(
        job=job,
        bars=bars,
        weeks={monday: [by_week[monday][bar] for bar in bars] for monday in sorted(by_week)},
        totals=[total[bar] for bar in bars],
        unplanned=_unplanned(found),
    )


def forget_failure(plan: Plan) -> None:
    """So that opening the page afresh tries again."""
    failed = SteelForecast.objects.filter(plan=plan, state=SteelForecast.State.FAILED)
    if failed.exists():
        failed.delete()


def _request(found: Accounts) -> list[dict[str, Any]]:
    """For each kind: how it is cut, its rack, and each day's pieces."""
    today = timezone.localdate()
    days = defaultdict(list)
    for account in found.by_date():
        if account.date >= today and account.to_cut:
            days[account.kind].append([account.date.isoformat(), to_stored(account.to_cut)])

    offcuts = rack.offcuts()
    return [
        {
            "kind": kind.pk,
            "rules": rules_of(kind),
            "offcuts": to_stored(offcuts[kind.pk]),
            "days": days[kind],
        }
        for kind in days
    ]


def _job_for(plan: Plan, request: list[dict[str, Any]]) -> SteelForecast:
    jobs = SteelForecast.objects.filter(plan=plan)
    job = jobs.first()
    if job and job.request == request:
        return job

    # With nothing to cut there is nothing to wait for.
    state = SteelForecast.State.QUEUED if request else SteelForecast.State.DONE
    with factory_lock():
        jobs.delete()
        return SteelForecast.objects.create(plan=plan, request=request, state=state)


def _unplanned(found: Accounts) -> list[PlainList]:
    today = timezone.localdate()
    coming = Pieces()
    for day, pieces in found.pieces.items():
        if day >= today:
            for key, lengths in pieces.unplanned.items():
                coming.unplanned[key] += lengths
    return coming.unplanned_lists()
