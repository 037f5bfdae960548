"""A day's steel as the cutter sees it: what is cut, and how to cut the rest."""

import datetime
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from planner.plans.models import CuttingPlan
from planner.plans.steel import accounts, cutting_plans, jobs
from planner.plans.steel.accounts import Accounts, DayAccount
from planner.plans.steel.pieces import Catalogue, Pieces, PlainList
from planner.production import rack
from planner.production.patterns import Lengths


@dataclass(frozen=True)
class KindDay:
    """One kind of steel on that day."""

    account: DayAccount
    plan: CuttingPlan | None  # the open one
    withdrawn: list[CuttingPlan]  # those that the crew may have worked to, newest first
    offcuts: Lengths
    free_offcuts: Lengths  # those that no plan takes

    @property
    def is_ready(self) -> bool:
        return self.plan is not None and self.plan.is_done

    @property
    def is_empty(self) -> bool:
        account = self.account
        has_pieces = account.to_cut or account.cuttings or account.received
        return not (has_pieces or self.plan or self.withdrawn)

    @property
    def is_outdated(self) -> bool:
        """Its plan stays only because casting has begun."""
        if self.plan is None or not self.plan.is_done:
            return False
        return not cutting_plans.holds(self.plan, self.account, self.offcuts)

    @property
    def not_in_plan(self) -> Lengths:
        if self.plan is None:
            return self.account.to_cut
        return self.account.to_cut - self.plan.patterns.pieces

    @property
    def may_gain_by_the_rack(self) -> bool:
        """Whether the plan takes new bars, while an offcut that could give a piece lies free."""
        if not (self.plan and self.plan.patterns.new_bars and self.free_offcuts):
            return False
        return max(self.free_offcuts) >= min(self.plan.patterns.pieces)


@dataclass(frozen=True)
class SteelDay:
    date: datetime.date
    kinds: list[KindDay]
    unplanned: list[PlainList]

    # What needs seeing to, on this day or another.
    spare: list[DayAccount]
    void: list[CuttingPlan]  # printed and withdrawn, with no newer paper
    unrecorded: list[datetime.date]  # past days with open plans

    @property
    def ready(self) -> list[CuttingPlan]:
        return [kind.plan for kind in self.kinds if kind.plan and kind.plan.is_done]

    @property
    def is_waiting(self) -> bool:
        return any(kind.plan and kind.plan.is_queued for kind in self.kinds)


def to_show(catalogue: Catalogue, when: date, *, ask: bool) -> SteelDay:
    """With `ask`, a worker is asked for the plans that the day lacks."""
    accounts = cutting_plans.review(catalogue, when)
    if ask:
        _ask_for_plans(accounts, when)
    jobs.send_day(when)
    return _read(accounts, when)


def to_print(catalogue: Catalogue, when: date) -> SteelDay:
    """Waits a little for the day's plans, and notes that they are on paper."""
    accounts = cutting_plans.review(catalogue, when)
    _ask_for_plans(accounts, when)
    jobs.wait_for_day(when)

    day = _read(accounts, when)
    printed = CuttingPlan.objects.filter(pk__in=[plan.pk for plan in day.ready])
    printed.update(printed_at=timezone.now())
    return day


def _ask_for_plans(accounts: Accounts, when: date) -> None:
    """Not for a past day, whose steel was cut somehow, and must claim no offcuts unasked."""
    if when >= timezone.localdate():
        cutting_plans.ask_for(accounts.of_day(when))


def _read(accounts: Accounts, when: date) -> SteelDay:
    plans = list(CuttingPlan.objects.filter(date=when, cutting=None).order_by("-pk"))
    offcuts = rack.offcuts()
    free = cutting_plans.free_offcuts()

    kinds = []
    for account in accounts.of_day(when):
        kind_id = account.kind.pk
        of_kind = [plan for plan in plans if plan.kind_id == kind_id]
        current = next((plan for plan in of_kind if not plan.withdrawn), None)
        withdrawn = [plan for plan in of_kind if plan.withdrawn]
        seen = withdrawn[:1] + [plan for plan in withdrawn[1:] if plan.printed_at]
        kinds.append(KindDay(account, current, seen, offcuts[kind_id], free[kind_id]))

    return SteelDay(
        date=when,
        kinds=[kind for kind in kinds if not kind.is_empty],
        unplanned=accounts.pieces.get(when, Pieces()).unplanned_lists(),
        spare=accounts.with_spare(),
        void=_void(),
        unrecorded=_unrecorded(),
    )


def _void() -> list[CuttingPlan]:
    printed = CuttingPlan.objects.filter(date__gte=timezone.localdate()).exclude(printed_at=None)

    last_printed = {}
    for plan in printed.select_related("kind").defer("request", "answer").order_by("date", "pk"):
        last_printed[plan.date, plan.kind_id] = plan
    return [plan for plan in last_printed.values() if plan.withdrawn]


def _unrecorded() -> list[date]:
    past = accounts.claiming_plans().filter(date__lt=timezone.localdate())
    done = past.filter(state=CuttingPlan.State.DONE)
    return sorted(set(done.values_list("date", flat=True)))
