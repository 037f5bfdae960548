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
from planner.plans.steel.claims import rules_of
from planner.plans.steel.pieces import Pieces, PlainList
from planner.production import rack
from planner.production.patterns import to_stored


class Bar(NamedTuple):
    """What can be ordered from the mill."""

    kind: SteelKind
    length_mm: int


@dataclass(frozen=True)
class BarsToBuy:
    """Each week, by its Monday, has a number for each of `bars`, in that order."""

    job: SteelForecast | None  # None until someone asks, and when the plan or the steel changed
    bars: list[Bar]
    weeks: dict[date, list[int]]
    totals: list[int]
    unplanned: list[PlainList]  # the pieces that these bars leave out


def bars_to_buy(plan: Plan) -> BarsToBuy:
    """Has no bars until a worker has answered for the plan and the steel as they are now."""
    found = accounts.of_plan(plan)
    job = _job_for(plan, _request(found))

    by_week: dict[date, Counter[Bar]] = defaultdict(Counter)
    for iso_date, kind_id, new_bars in job.answer if job else []:
        day = date.fromisoformat(iso_date)
        week = by_week[day - timedelta(day.weekday())]
        for length_mm, number in new_bars:
            week[Bar(found.catalogue.kinds[kind_id], length_mm)] += number

    total = sum(by_week.values(), Counter[Bar]())
    bars = sorted(total, key=lambda bar: (bar.kind.place, -bar.length_mm))
    return BarsToBuy(
        job=job,
        bars=bars,
        weeks={monday: [by_week[monday][bar] for bar in bars] for monday in sorted(by_week)},
        totals=[total[bar] for bar in bars],
        unplanned=_unplanned(found),
    )


@factory_lock()
def ask_for(plan: Plan) -> None:
    """Queue a job, unless the last one still holds and has not failed."""
    request = _request(accounts.of_plan(plan))
    job = _job_for(plan, request)
    if job is None or job.state == SteelForecast.State.FAILED:
        SteelForecast.objects.filter(plan=plan).delete()
        SteelForecast.objects.create(plan=plan, request=request)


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


def _job_for(plan: Plan, request: list[dict[str, Any]]) -> SteelForecast | None:
    if not request:  # with nothing to cut there is nothing to ask
        return SteelForecast(state=SteelForecast.State.DONE)

    job = SteelForecast.objects.filter(plan=plan).first()
    return job if job and job.request == request else None


def _unplanned(found: Accounts) -> list[PlainList]:
    today = timezone.localdate()
    coming = Pieces()
    for day, pieces in found.pieces.items():
        if day >= today:
            for key, lengths in pieces.unplanned.items():
                coming.unplanned[key] += lengths
    return coming.unplanned_lists()
