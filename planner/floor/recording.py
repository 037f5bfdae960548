"""Recording what happens on the floor: casting, scrap and stripping, and undoing a slip."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from orders import stock
from planner.common import history
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.plans.models import Batch, Plan, Pour
from planner.plans.schedule import blocked_pours, order_progress


@factory_lock()
def cast(user: Actor, pour: Pour) -> None:
    """Record a pour of the schedule as cast on its day, which is today or has passed."""
    pour.refresh_from_db()
    about = {"form": pour.form.name}
    if pour.state != Pour.State.PLANNED:
        raise Refusal(_("The pour in %(form)s is already recorded as cast.") % about)
    if not _cast(user, pour.plan, pour.date, Q(pk=pour.pk)):
        raise Refusal(" ".join(blocked_pours.explain(pour.plan, Q(pk=pour.pk))))


@factory_lock()
def cast_day(user: Actor, schedule: Plan, when: date) -> int:
    """Record every pour of the day that can be cast, and return how many."""
    return _cast(user, schedule, when, Q())


def _cast(user: Actor, plan: Plan, when: date, which: Q) -> int:
    if plan != Plan.schedule():
        raise Refusal(_("Another plan has been released. Reload the page for the new schedule."))
    if when > timezone.localdate():
        raise Refusal(_("A pour cannot be recorded before its day."))
    pours = plan.pours.filter(which, date=when, cast_at=None).exclude(blocked_pours.hindered(plan))
    # A form has to be emptied to be filled, whether or not anyone said so.
    _strip(user, to_strip().filter(ready_date__lt=when, form__form__in=pours.values("form__form")))
    _log(user, pours, Change.Action.CAST)
    return pours.update(state=Pour.State.CAST, cast_by=user, cast_at=timezone.now())


@factory_lock()
def scrap(user: Actor, pour: Pour, scrapped: Mapping[int, int]) -> None:
    """Set, by batch id, how many beams in the form are bad. They are owed again at once."""
    pour.refresh_from_db()
    if pour.state != Pour.State.CAST:
        raise Refusal(_("Scrap is recorded here only while the beams are in the form."))
    for batch in pour.batches.filter(pk__in=scrapped):
        if not 0 <= scrapped[batch.pk] <= batch.count:
            raise Refusal(
                _("That pour has only %(count)s of these beams.") % {"count": batch.count}
            )
        before = {f"{pour.form}, {pour.date}: {batch}": str(batch.scrapped)}
        if batch.scrapped != scrapped[batch.pk]:
            batch.scrapped = scrapped[batch.pk]
            batch.save()
            after = dict.fromkeys(before, str(batch.scrapped))
            history.log(user, pour.plan, Change.Action.SCRAPPED, before, after)


@factory_lock()
def strip(user: Actor, pour: Pour) -> None:
    """Take the cured beams out of the form and into stock, each for its order."""
    pour.refresh_from_db()
    about = {"form": pour.form.name}
    if pour.state != Pour.State.CAST:
        raise Refusal(_("Form %(form)s holds no such pour to strip.") % about)
    if pour.ready_date > timezone.localdate():
        raise Refusal(_("The beams in %(form)s are still curing.") % about)
    _strip(user, Pour.objects.filter(pk=pour.pk))


@factory_lock()
def strip_all(user: Actor) -> int:
    return _strip(user, to_strip())


def to_strip() -> QuerySet[Pour]:
    return Pour.objects.filter(state=Pour.State.CAST, ready_date__lt=timezone.localdate())


def _strip(user: Actor, pours: QuerySet[Pour]) -> int:
    batches = list(Batch.objects.filter(pour__in=pours).select_related("line", "pour__form"))
    lots = [
        stock.Lot(
            batch.line.beam_type_id,
            batch.line.line_id,
            batch.count,
            batch.scrapped,
            f"{batch.pour.form.name}, {batch.pour.date}",
        )
        for batch in batches
    ]
    link = Pour.movements.through
    link.objects.bulk_create(
        link(pour_id=batch.pour_id, movement_id=movement.pk)
        for batch, movements in zip(batches, stock.receive(user, lots), strict=True)
        for movement in movements
    )
    return pours.update(state=Pour.State.STRIPPED, stripped_on=timezone.localdate())


@factory_lock()
def undo_strip(user: Actor, pour: Pour) -> None:
    """Refused where the beams have left the yard since."""
    pour.refresh_from_db()
    if pour.state != Pour.State.STRIPPED:
        raise Refusal(_("This is already undone."))
    refilled = order_progress.cast_pours().filter(
        form__form=pour.form.form_id, ready_date__gt=pour.ready_date
    )
    if refilled.exists():
        raise Refusal(_("Form %(form)s has been cast again since.") % {"form": pour.form})
    stock.undo(user, list(pour.movements.all()))
    pour.movements.clear()
    pour.state, pour.stripped_on = Pour.State.CAST, None
    pour.save(update_fields=["state", "stripped_on"])


@factory_lock()
def undo_cast(user: Actor, pours: QuerySet[Pour]) -> int:
    """Take back the casting of those pours that are still in their forms, scrap and all."""
    in_forms = pours.filter(state=Pour.State.CAST)
    _log(user, in_forms, Change.Action.UNCAST)
    Batch.objects.filter(pour__in=in_forms).update(scrapped=0)
    if not (undone := in_forms.update(state=Pour.State.PLANNED, cast_by=None, cast_at=None)):
        raise Refusal(_("There is no casting to undo. A stripped pour has to be put back first."))
    return undone


def _log(user: Actor, pours: QuerySet[Pour], action: str) -> None:
    """Name the forms in their schedule's history. Stripping is in the stock ledger instead."""
    forms = defaultdict(list)
    for plan, day, form in pours.order_by("form").values_list("plan", "date", "form__name"):
        forms[plan, day].append(form)
    for (plan, day), names in forms.items():
        history.log(user, Plan.objects.get(pk=plan), action, None, {str(day): ", ".join(names)})
