"""Recording what happens on the floor: casting, scrap and stripping, and undoing a slip."""

from collections.abc import Mapping
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from orders import stock
from orders.history import Actor
from orders.locking import factory_lock
from orders.refusal import Refusal
from planner.plans import standing
from planner.plans.models import Plan, Pour
from planner.plant import calendar


@factory_lock()
def cast(user: Actor, pour: Pour) -> None:
    """Record a pour of the schedule as cast on its day, which is today or has passed."""
    pour.refresh_from_db()
    about = {"form": pour.form.name}
    if pour.state != Pour.State.PLANNED:
        raise Refusal(_("The pour in %(form)s is already recorded as cast.") % about)
    if not pour.plan.is_schedule:
        raise Refusal(_("Another plan has been released. Reload the page for the new schedule."))
    if pour.date > calendar.today():
        raise Refusal(_("A pour cannot be recorded before its day."))
    if not _castable(pour.plan, pour.date).filter(pk=pour.pk).exists():
        raise Refusal(_("Form %(form)s is out of use on that day. Replan its beams.") % about)
    _cast(user, pour)


@factory_lock()
def cast_day(user: Actor, schedule: Plan, when: date) -> int:
    """Record every pour of the day that can be cast, and return how many."""
    pours = list(_castable(schedule, when))
    if pours:
        cast(user, pours[0])  # what it checks is the same for the rest
    for pour in pours[1:]:
        _cast(user, pour)
    return len(pours)


def _castable(schedule: Plan, when: date) -> QuerySet[Pour]:
    pours = schedule.pours.filter(date=when, cast_at=None).select_related("form")
    return pours.exclude(standing.impossible(schedule))


def _cast(user: Actor, pour: Pour) -> None:
    # A form has to be emptied to be filled, whether or not anyone said so.
    in_form = Pour.objects.filter(state=Pour.State.CAST, form__form=pour.form.form_id)
    for earlier in in_form.filter(ready_date__lt=pour.date):
        strip(user, earlier)
    pour.state, pour.cast_by, pour.cast_at = Pour.State.CAST, user, timezone.now()
    pour.save(update_fields=["state", "cast_by", "cast_at"])


@factory_lock()
def scrap(pour: Pour, scrapped: Mapping[int, int]) -> None:
    """Set, by batch id, how many beams in the form are bad. They are owed again at once."""
    pour.refresh_from_db()
    if pour.state != Pour.State.CAST:
        raise Refusal(_("Scrap is recorded here only while the beams are in the form."))
    for batch in pour.batches.filter(pk__in=scrapped):
        if not 0 <= scrapped[batch.pk] <= batch.count:
            raise Refusal(
                _("That pour has only %(count)s of these beams.") % {"count": batch.count}
            )
        batch.scrapped = scrapped[batch.pk]
        batch.save()


@factory_lock()
def strip(user: Actor, pour: Pour) -> None:
    """Take the cured beams out of the form and into stock, each for its order."""
    pour.refresh_from_db()
    about = {"form": pour.form.name}
    if pour.state != Pour.State.CAST:
        raise Refusal(_("Form %(form)s holds no such pour to strip.") % about)
    if pour.ready_date > (today := calendar.today()):
        raise Refusal(_("The beams in %(form)s are still curing.") % about)
    note = f"{pour.form.name}, {pour.date}"
    posted = []
    for batch in pour.batches.select_related("line__beam_type", "line__line"):
        good, line = batch.count - batch.scrapped, batch.line
        posted += stock.receive(user, line.beam_type, line.line, good, batch.scrapped, note)
    pour.movements.add(*posted)
    pour.state, pour.stripped_on = Pour.State.STRIPPED, today
    pour.save(update_fields=["state", "stripped_on"])


def to_strip() -> QuerySet[Pour]:
    return Pour.objects.filter(state=Pour.State.CAST, ready_date__lt=calendar.today())


@factory_lock()
def strip_all(user: Actor) -> int:
    pours = list(to_strip().order_by("date", "pk"))
    for pour in pours:
        strip(user, pour)
    return len(pours)


@factory_lock()
def undo_strip(user: Actor, pour: Pour) -> None:
    """Refused where the beams have left the yard since."""
    pour.refresh_from_db()
    if pour.state != Pour.State.STRIPPED:
        raise Refusal(_("This is already undone."))
    for movement in list(pour.movements.order_by("-pk")):
        stock.undo(user, movement)
    pour.movements.clear()
    pour.state, pour.stripped_on = Pour.State.CAST, None
    pour.save(update_fields=["state", "stripped_on"])


@factory_lock()
def undo_cast(pours: QuerySet[Pour]) -> int:
    """Take back the casting of those pours that are still in their forms, scrap and all."""
    undone = list(pours.filter(state=Pour.State.CAST))
    if not undone:
        raise Refusal(_("There is no casting to undo. A stripped pour has to be put back first."))
    for pour in undone:
        pour.batches.update(scrapped=0)
        pour.state, pour.cast_by, pour.cast_at = Pour.State.PLANNED, None, None
        pour.save(update_fields=["state", "cast_by", "cast_at"])
    return len(undone)
