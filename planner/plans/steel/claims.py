"""Which cutting plans still hold, and which offcuts each of them may take. This only reads.

Plans take offcuts in turn: first those that the crew may have in hand, and then the others by date.
A plan in hand stays for as long as it can be carried out. Any other also gives way to a new one
when an offcut that it could use comes free.
"""

from datetime import date
from typing import Any

from django.utils import timezone

from orders.models import SteelKind
from planner.plans.models import CuttingPlan
from planner.plans.steel import accounts
from planner.plans.steel.accounts import Accounts, DayAccount
from planner.plant.leaving import ONE_DAY, Leaving
from planner.plant.models import Factory
from planner.production import rack
from planner.production.models import Casting
from planner.production.patterns import Lengths, from_stored, to_stored


class Claims:
    """The open cutting plans, against the factory as it is now. The accounts reach `day` too."""

    def __init__(self, day: date = date.min) -> None:
        self._rack = rack.offcuts()
        self.outdated: list[CuttingPlan] = []

        # A worker plans these days unasked: the steady ones, and the coming ones that had plans.
        plans = list(accounts.claiming_plans())
        days = _steady_days() | {plan.date for plan in plans if plan.date > timezone.localdate()}
        self._judge(plans, last=max(day, *days))

        planned = {(plan.date, plan.kind_id) for plan in self.holding}
        wanted = [each for each in self.accounts.by_date() if each.to_cut and each.date in days]
        self.lacking = [each for each in wanted if (each.date, each.kind.pk) not in planned]

    def accounts_of(self, day: date) -> Accounts:
        """A day that is no longer kept in mind stands alone."""
        if day < accounts.first_day_in_mind():
            return Accounts(accounts.to_be_cast(day), [], day, day)
        return self.accounts

    def is_withdrawn(self, plan: CuttingPlan) -> bool:
        return plan.withdrawn or plan in self.outdated

    def offcuts_for(self, plan: CuttingPlan) -> Lengths:
        """Those that the plan could take if it were made now."""
        free = self._rack[plan.kind_id].copy()
        for other in self.holding:
            goes_first = other.is_in_hand or other.date < plan.date
            if goes_first and other.kind_id == plan.kind_id and other != plan:
                free -= other.patterns.taken
        return free

    def fits(self, plan: CuttingPlan, account: DayAccount) -> bool:
        """Whether the plan gives just what is to be cut, from offcuts that it may take."""
        has_its_offcuts = plan.patterns.taken <= self.offcuts_for(plan)
        return has_its_offcuts and plan.request == request_for(account)

    def may_gain_by_the_rack(self, plan: CuttingPlan) -> bool:
        """Whether it takes new bars, and an offcut that could give a piece has come free since."""
        come_free = self.offcuts_for(plan) - from_stored(plan.offered)
        if not (come_free and plan.patterns.new_bars):
            return False
        return max(come_free) >= min(plan.patterns.pieces)

    def _judge(self, plans: list[CuttingPlan], last: date) -> None:
        self.accounts: Accounts = accounts.on_the_floor(plans, last)
        self.holding: list[CuttingPlan] = []

        today = timezone.localdate()
        has_begun = Casting.objects.filter(date=today).exists()
        for plan in sorted(plans, key=lambda plan: (not plan.is_in_hand, plan.date)):
            # Steel is cut before the pour, so once casting has begun the plan stays in any case.
            probably_cut = plan.is_done and (plan.date <= today if has_begun else plan.date < today)
            if probably_cut or self._holds(plan):
                self.holding.append(plan)
            else:
                self.outdated.append(plan)

        if any(plan.printed_at for plan in plans if plan not in self.holding):
            self._judge(self.holding, last)  # its day may now take the spare pieces of others

    def _holds(self, plan: CuttingPlan) -> bool:
        fits = self.fits(plan, self.accounts.of(plan.date, plan.kind_id))
        return fits and (plan.is_in_hand or not self.may_gain_by_the_rack(plan))


def rules_of(kind: SteelKind) -> dict[str, Any]:
    return {
        "bought_mm": kind.bought_mm,
        "kerf_mm": kind.kerf_mm,
        "min_offcut_mm": kind.min_offcut_mm,
    }


def request_for(account: DayAccount) -> dict[str, Any]:
    return {"rules": rules_of(account.kind), "pieces": to_stored(account.to_cut)}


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
