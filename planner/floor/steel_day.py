"""A day's steel as the cutter sees it: what is cut, and how to cut the rest."""

import datetime
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from planner.plans.models import CuttingPlan
from planner.plans.steel.accounts import DayAccount
from planner.plans.steel.claims import Claims
from planner.plans.steel.pieces import Pieces, PlainList
from planner.production.patterns import Lengths


@dataclass(frozen=True)
class KindDay:
    """One kind of steel on that day."""

    account: DayAccount
    plan: CuttingPlan | None  # the open one, if it holds
    withdrawn: list[CuttingPlan]  # those that the crew may have worked to, newest first
    is_waiting: bool  # for a worker to make its plan
    is_outdated: bool  # its plan stays only because casting has begun
    may_gain_by_the_rack: bool

    @property
    def is_ready(self) -> bool:
        return self.plan is not None and self.plan.is_done

    @property
    def is_empty(self) -> bool:
        account = self.account
        has_pieces = account.to_cut or account.cuttings or account.received
        return not (has_pieces or self.plan or self.withdrawn)

    @property
    def never_printed(self) -> list[CuttingPlan]:
        return [plan for plan in self.withdrawn if not plan.printed_at]

    @property
    def not_in_plan(self) -> Lengths:
        return self.account.to_cut - (self.plan.patterns.pieces if self.plan else Lengths())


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
        return any(kind.is_waiting for kind in self.kinds)

    @property
    def lacks_plans(self) -> bool:
        return any(kind.account.to_cut and not kind.is_ready for kind in self.kinds)


def read(when: date) -> SteelDay:
    """What no longer holds shows as withdrawn at once, before a worker has seen to it."""
    claims = Claims(when)
    accounts = claims.accounts_of(when)
    plans = list(CuttingPlan.objects.filter(date=when, cutting=None).order_by("-pk"))
    kinds = [_kind_day(claims, account, plans) for account in accounts.of_day(when)]
    past = [plan for plan in claims.holding if plan.date < timezone.localdate()]

    return SteelDay(
        date=when,
        kinds=[kind for kind in kinds if not kind.is_empty],
        unplanned=accounts.pieces.get(when, Pieces()).unplanned_lists(),
        spare=accounts.with_spare(),
        void=_void(claims),
        unrecorded=sorted({plan.date for plan in past if plan.is_done}),
    )


def _kind_day(claims: Claims, account: DayAccount, days_plans: list[CuttingPlan]) -> KindDay:
    plans = [plan for plan in days_plans if plan.kind_id == account.kind.pk]
    plan = next((plan for plan in plans if not claims.is_withdrawn(plan)), None)

    return KindDay(
        account,
        plan,
        withdrawn=[old for old in plans if old.is_done and old != plan],
        is_waiting=plan.is_queued if plan else account in claims.lacking,
        is_outdated=bool(plan and plan.is_done and not claims.fits(plan, account)),
        may_gain_by_the_rack=bool(plan and claims.may_gain_by_the_rack(plan)),
    )


def _void(claims: Claims) -> list[CuttingPlan]:
    printed = CuttingPlan.objects.filter(date__gte=timezone.localdate()).exclude(printed_at=None)

    last_printed = {}
    for plan in printed.select_related("kind").defer("request", "answer").order_by("date", "pk"):
        last_printed[plan.date, plan.kind_id] = plan
    return [plan for plan in last_printed.values() if claims.is_withdrawn(plan)]
