"""Ask for each day's cutting plans, withdraw those that no longer hold, and record them as cut."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.models import CuttingPlan
from planner.plans.steel import accounts
from planner.plans.steel.accounts import DayAccount
from planner.plans.steel.claims import Claims, request_for
from planner.production import cuttings
from planner.production.models import Cutting
from planner.production.patterns import Lengths


@factory_lock()
def bring_up_to_date(day: date = date.min) -> Claims:
    """Withdraw the plans that no longer hold, and queue those that are made unasked."""
    claims = Claims(day)
    withdraw(CuttingPlan.objects.filter(pk__in=[plan.pk for plan in claims.outdated]))
    _queue(claims.lacking)
    CuttingPlan.objects.filter(withdrawn=True, date__lt=accounts.first_day_in_mind()).delete()
    return claims


@factory_lock()
def ask_for(day: date) -> None:
    """Queue a plan for each kind that has something to cut on that day, and no plan."""
    withdraw(CuttingPlan.objects.filter(date=day, state=CuttingPlan.State.FAILED))
    _queue(bring_up_to_date(day).accounts_of(day).of_day(day))


@factory_lock()
def plan_again(plan_id: int) -> None:
    """Replace a plan with one for the pours and the rack as they are, unless it is replaced."""
    row = CuttingPlan.objects.open().filter(pk=plan_id)
    if plan := row.first():
        withdraw(row)
        _queue([bring_up_to_date(plan.date).accounts_of(plan.date).of(plan.date, plan.kind_id)])


def _queue(day_accounts: Iterable[DayAccount]) -> None:
    for account in day_accounts:
        if account.to_cut:
            CuttingPlan.objects.open().get_or_create(
                date=account.date, kind=account.kind, defaults={"request": request_for(account)}
            )


@factory_lock()
def note_as_printed(day: date) -> None:
    bring_up_to_date()
    ready = CuttingPlan.objects.open().filter(date=day, state=CuttingPlan.State.DONE)
    ready.update(printed_at=timezone.now())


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

    plan.cutting = cuttings.record(user, plan.kind, plan.date, plan.patterns, plan.made_at)
    plan.withdrawn = False
    plan.save()

    # The day's other plans were for the same beams, so none of them can be recorded as well.
    CuttingPlan.objects.filter(date=plan.date, kind=plan.kind, cutting=None).delete()

    taken_off = plan.cutting.rack_changes.filter(change__lt=0)
    return plan.patterns.taken - Counter({row.length_mm: -row.change for row in taken_off})


@factory_lock()
def undo(user: Actor, cutting_id: int) -> None:
    """Take a cutting back. Its plan is open again."""
    cutting = Cutting.objects.filter(pk=cutting_id).first()
    if cutting is None:
        raise Refusal(_("This is already undone."))

    withdraw(CuttingPlan.objects.open().filter(date=cutting.date, kind=cutting.kind))
    cuttings.remove(user, cutting)
