"""Which cutting plans still hold, and which offcuts each of them may take. This only reads.

Plans take offcuts in turn: first those that the crew may have in hand, and then the others by date.
So a plan for a later day keeps an offcut from an earlier day only once it is printed.
"""

from datetime import date
from typing import Any

from django.utils import timezone

from orders.models import SteelKind
from planner.plans.models import CuttingPlan
from planner.plans.steel import accounts
from planner.plans.steel.accounts import Accounts, DayAccount
from planner.plans.steel.pieces import Catalogue
from planner.plant.leaving import ONE_DAY, Leaving
from planner.plant.models import Factory
from planner.production import rack
from planner.production.models import Casting
from planner.production.patterns import Lengths, from_stored, to_stored


class Claims:
    """The open cutting plans, against the factory as it is now. The accounts include `day`."""

    accounts: Accounts

    def __init__(self, day: date | None = None) -> None:
        self.catalogue = Catalogue()
        self.rack = rack.offcuts()
        self.plans = sorted(accounts.claiming_plans(), key=_turn)  # those that hold
        self.outdated: list[CuttingPlan] = []

        today = timezone.localdate()
        day = day or today
        days_to_plan = _steady_days() | {plan.date for plan in self.plans if plan.date >= today}
        self._set_outdated_plans_aside(last=max(day, *days_to_plan))

        # What the worker plans unasked: the steady days, and the other days that had plans.
        planned = {(plan.date, plan.kind_id) for plan in self.plans}
        to_cut = [each for each in self.accounts.by_date() if each.to_cut]
        wanted = [each for each in to_cut if each.date in days_to_plan]
        self.lacking = [each for each in wanted if (each.date, each.kind.pk) not in planned]

        if day < accounts.first_day_in_mind():
            self.accounts = accounts.of_long_ago(self.catalogue, day)

    def is_withdrawn(self, plan: CuttingPlan) -> bool:
        return plan.withdrawn or plan in self.outdated

    def holds(self, plan: CuttingPlan, offcuts: Lengths) -> bool:
        """Whether the plan gives just what is to be cut, and its offcuts are among these."""
        account = self.accounts.of(plan.date, plan.kind_id)
        return plan.request == request_for(account) and plan.patterns.taken <= offcuts

    def offcuts_for(self, plan: CuttingPlan) -> Lengths:
        """Those that the plan could take if it were made now."""
        free = self.rack[plan.kind_id].copy()
        for other in self.plans:
            goes_first = other.is_in_hand or other.date < plan.date
            if goes_first and other.kind_id == plan.kind_id and other != plan:
                free -= other.patterns.taken
        return free

    def may_gain_by_the_rack(self, plan: CuttingPlan) -> bool:
        """Whether it takes new bars, and an offcut that could give a piece has come free since."""
        come_free = self.offcuts_for(plan) - from_stored(plan.offered)
        if not (come_free and plan.patterns.new_bars):
            return False
        return max(come_free) >= min(plan.patterns.pieces)

    def _set_outdated_plans_aside(self, last: date) -> None:
        self.accounts = accounts.on_the_floor(self.catalogue, self.plans, last)

        # Steel is cut before the pour, so once casting has begun the day's plan stays in any case.
        first_not_begun = timezone.localdate()
        if Casting.objects.filter(date=first_not_begun).exists():
            first_not_begun += ONE_DAY

        free = {kind_id: self.rack[kind_id].copy() for kind_id in self.catalogue.kinds}
        outdated = []
        for plan in self.plans:
            probably_cut = plan.is_done and plan.date < first_not_begun
            if probably_cut or self.holds(plan, free[plan.kind_id]):
                free[plan.kind_id] -= plan.patterns.taken
            else:
                outdated.append(plan)

        self.outdated += outdated
        self.plans = [plan for plan in self.plans if plan not in outdated]
        if any(plan.printed_at for plan in outdated):
            self._set_outdated_plans_aside(last)  # their days may now take others' spare pieces


def rules_of(kind: SteelKind) -> dict[str, Any]:
    return {
        "bought_mm": kind.bought_mm,
        "kerf_mm": kind.kerf_mm,
        "min_offcut_mm": kind.min_offcut_mm,
    }


def request_for(account: DayAccount) -> dict[str, Any]:
    return {"rules": rules_of(account.kind), "pieces": to_stored(account.to_cut)}


def _turn(plan: CuttingPlan) -> tuple[bool, date]:
    return not plan.is_in_hand, plan.date


def _steady_days() -> set[date]:
    """Today, and the working days from today on that a replan leaves alone."""
    leaving = Leaving.now()
    day = timezone.localdate()

    days = {day}
    for _day in range(Factory.get().steady_days):
        day = leaving.first_working_day(day)
        days.add(day)
        day += ONE_DAY
    return days
