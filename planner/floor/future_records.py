"""Find and take back what was recorded while the PC's clock was ahead."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from orders import returns, stock
from orders.models import CustomerReturn, Delivery, Movement
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.production import castings, cuttings, stripping
from planner.production.models import Casting, Cutting

MOST_NAMED = 20  # of each kind. With the clock behind, every record is in the future.


def names_by_day() -> dict[date, list[str]]:
    """The latest day first, since its records may rest on those of earlier days."""
    today = timezone.localdate()
    kinds: list[tuple[str, QuerySet[Any], str, str]] = [
        (_("Casting in %(name)s"), Casting.objects.all(), "date", "form__name"),
        (_("Stripping of %(name)s"), Casting.objects.all(), "stripped_on", "form__name"),
        (_("Packing list %(name)s"), Delivery.objects.filter(undone=False), "date", "pk"),
        (_("Return to packing list %(name)s"), _returns(), "date", "delivery"),
        (_("Count or scrap of %(name)s"), _typed_movements(), "date", "beam_type__section__name"),
        (_("Cutting of %(name)s"), Cutting.objects.all(), "cut_on", "kind__name"),
    ]

    names = defaultdict(list)
    for text, records, day_field, name_field in kinds:
        future = records.filter(Q((f"{day_field}__gt", today))).order_by(f"-{day_field}")
        for day, name in future.values_list(day_field, name_field)[:MOST_NAMED]:
            names[day].append(text % {"name": name})
    return dict(sorted(names.items(), reverse=True))


@factory_lock()
def take_back(user: Actor, day: date) -> None:
    """All of that day's records or none. What left the yard is taken back before what entered."""
    if day not in names_by_day():
        raise Refusal(_("This is already undone."))

    for returned in _returns().filter(date=day).order_by("-pk"):
        returns.undo(user, returned)
    for delivery in Delivery.objects.filter(undone=False, date=day):
        stock.undo_delivery(user, delivery)
    for movement in _typed_movements().filter(date=day):
        stock.undo(user, [movement])

    if cast := list(Casting.objects.filter(date=day)):
        castings.remove(user, cast)
    for casting in Casting.objects.filter(stripped_on=day):
        try:
            stripping.undo(user, casting)
        except Refusal:  # later work shows that the form really was stripped
            stripping.bring_into_the_past(casting)
    for cutting in Cutting.objects.filter(cut_on=day).order_by("-pk"):
        cuttings.remove(user, cutting)


def _returns() -> QuerySet[CustomerReturn]:
    return CustomerReturn.objects.filter(undone=False)


def _typed_movements() -> QuerySet[Movement]:
    kinds = [Movement.Kind.COUNT, Movement.Kind.SCRAP]
    return Movement.objects.filter(kind__in=kinds, typed=True, undo=None)
