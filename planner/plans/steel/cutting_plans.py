"""Ask for each day's cutting plans, withdraw those that no longer hold, and record them as cut.

An open plan has the first claim on the offcuts that it takes, so no later plan counts on them.
It stays as it is for as long as it can be carried out, since someone may be working to it. Once
its day's casting has begun it stays in any case, since steel is cut before the pour.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import SteelKind
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.models import CuttingPlan
from planner.plans.steel import accounts
from planner.plans.steel.accounts import Accounts, DayAccount
from planner.plans.steel.pieces import Catalogue
from planner.production import cuttings, rack
from planner.production.models import Casting, Cutting
from planner.production.patterns import Lengths, to_stored


def free_offcuts() -> dict[int, Lengths]:
    """Those on the rack that no plan counts on, by kind id."""
    free = rack.offcuts()
    for plan in accounts.claiming_plans():
        free[plan.kind_id] -= plan.patterns.taken
    return free


def rules_of(kind: SteelKind) -> dict[str, Any]:
    return {
        "bought_mm": kind.bought_mm,
        "kerf_mm": kind.kerf_mm,
        "min_offcut_mm": kind.min_offcut_mm,
    }


def holds(plan: CuttingPlan, account: DayAccount, offcuts: Lengths) -> bool:
    """Whether the plan gives just what is to be cut, and its offcuts are among these."""
    return plan.request == _request(account) and plan.patterns.taken <= offcuts


def review(catalogue: Catalogue, day: date) -> Accounts:
    """Withdraw the coming days' plans that no longer hold. Returns the accounts up to `day`."""
    if day < accounts.first_day_in_mind():
        return accounts.on_the_floor(catalogue, day)

    plans = list(accounts.claiming_plans())
    last = max([day, *(plan.date for plan in plans)])
    found = accounts.on_the_floor(catalogue, last)

    first_not_begun = timezone.localdate()
    if Casting.objects.filter(date=first_not_begun).exists():
        first_not_begun += timedelta(1)

    free = rack.offcuts()
    outdated = []
    for plan in plans:
        probably_cut = plan.is_done and plan.date < first_not_begun
        if probably_cut or holds(plan, found.of(plan.date, plan.kind_id), free[plan.kind_id]):
            free[plan.kind_id] -= plan.patterns.taken
        else:
            outdated.append(plan.pk)

    if not outdated:
        return found

    withdraw(CuttingPlan.objects.open().filter(pk__in=outdated))
    return review(catalogue, day)  # their days may now take spare pieces that others counted on


def ask_for(day_accounts: Iterable[DayAccount]) -> None:
    """Queue a plan for each of these that has something to cut, and no plan."""
    wanted = {(each.date, each.kind.pk): each for each in day_accounts if each.to_cut}
    planned = CuttingPlan.objects.open().filter(date__in={day for day, _kind in wanted})
    if wanted.keys() <= set(planned.values_list("date", "kind")):
        return  # without waiting for the lock

    with factory_lock():
        lacking = wanted.keys() - set(planned.values_list("date", "kind"))
        CuttingPlan.objects.bulk_create(
            CuttingPlan(date=account.date, kind=account.kind, request=_request(account))
            for key, account in wanted.items()
            if key in lacking
        )
        CuttingPlan.objects.filter(withdrawn=True, date__lt=accounts.first_day_in_mind()).delete()


@factory_lock()
def plan_again(day: date, kind_id: int) -> None:
    """Replace a plan with one for the rack as it is now, or make one for a past day."""
    withdraw(CuttingPlan.objects.open().filter(date=day, kind=kind_id))

    catalogue = Catalogue()
    if kind_id in catalogue.kinds:
        ask_for([review(catalogue, day).of(day, kind_id)])


@factory_lock()
def withdraw(plans: QuerySet[CuttingPlan]) -> None:
    plans.exclude(state=CuttingPlan.State.DONE).delete()  # nobody can have worked to these
    plans.update(withdrawn=True)


@factory_lock()
def record(user: Actor, plan_id: int) -> Lengths:
    """Record a plan as cut, even a withdrawn one. Returns the offcuts that the rack lacked."""
    plan = CuttingPlan.objects.filter(pk=plan_id, state=CuttingPlan.State.DONE).first()
    if plan is None or plan.cutting_id:
        raise Refusal(_("This steel is already recorded as cut. Check what the page shows now."))

    missing = plan.patterns.taken - rack.offcuts()[plan.kind_id]
    plan.cutting = cuttings.record(user, plan.kind, plan.date, plan.patterns)
    plan.withdrawn = False
    plan.save()

    # The day's other plans were for the same beams, so none of them can be recorded as well.
    CuttingPlan.objects.filter(date=plan.date, kind=plan.kind, cutting=None).delete()
    return missing


@factory_lock()
def undo(user: Actor, cutting_id: int) -> None:
    """Take a cutting back. Its plan is open again."""
    cutting = Cutting.objects.filter(pk=cutting_id).first()
    if cutting is None:
        raise Refusal(_("This is already undone."))

    withdraw(CuttingPlan.objects.open().filter(date=cutting.date, kind=cutting.kind))
    cuttings.remove(user, cutting)


def _request(account: DayAccount) -> dict[str, Any]:
    """The worker adds the offcuts that are free when it gets to the plan."""
    return {"rules": rules_of(account.kind), "pieces": to_stored(account.to_cut)}
