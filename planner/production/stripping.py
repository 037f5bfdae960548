"""Take cured beams out of their forms and into the yard, and put them back after a slip."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import chain

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from orders import stock
from orders.models import Movement
from planner.common.dates import day_name
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.production.models import CastBatch, Casting, castings_so_far


def cured_before(day: date) -> QuerySet[Casting]:
    """The castings that wait to be stripped on that day."""
    return Casting.objects.filter(stripped_on=None, ready_date__lt=day)


@factory_lock()
def strip(user: Actor, casting: Casting, day: date, *, early: bool = False) -> None:
    """Strip one casting. Before its curing is over, the user has to say that it is `early`."""
    casting.refresh_from_db()
    if casting.stripped_on:
        raise Refusal(_("Form %(form)s is already stripped.") % {"form": casting.form})
    if not casting.date <= day <= timezone.localdate():
        raise Refusal(_("A form is stripped between the day of its casting and today."))
    if day <= casting.ready_date and not early:
        text = _("The beams in %(form)s cure until the end of %(date)s. Confirm that it is early.")
        raise Refusal(text % {"form": casting.form, "date": day_name(casting.ready_date)})

    casting.stripped_on = day
    _take_into_the_yard(user, [casting])


@factory_lock()
def strip_all(user: Actor, day: date) -> int:
    """Strip every casting that was cured before that day, and return how many."""
    if day > timezone.localdate():
        raise Refusal(_("A form is stripped between the day of its casting and today."))

    castings = list(cured_before(day).select_related("form"))
    for casting in castings:
        casting.stripped_on = day
    _take_into_the_yard(user, castings)
    return len(castings)


def strip_refilled(user: Actor, form_ids: Collection[int]) -> None:
    """A form that was filled again had been emptied, whether or not anyone said so."""
    later = castings_so_far().filter(form=OuterRef("form"), date__gt=OuterRef("date"))
    in_forms = Casting.objects.filter(stripped_on=None).select_related("form")
    dated = in_forms.annotate(refilled_on=Subquery(later.order_by("date").values("date")[:1]))

    refilled = [each for each in dated if each.refilled_on and each.form_id in form_ids]
    for casting in refilled:
        casting.stripped_on = casting.refilled_on
    _take_into_the_yard(user, refilled)


@factory_lock()
def undo(user: Actor, casting: Casting) -> None:
    """Put the beams back into their form. Refused where they have left the yard since."""
    casting.refresh_from_db()
    if not casting.stripped_on:
        raise Refusal(_("This is already undone."))
    if _later_in_its_form(casting).exists():
        raise Refusal(_("Form %(form)s has been cast again since.") % {"form": casting.form})

    take_out_of_the_yard(user, casting)
    casting.stripped_on = None
    casting.set_ready_date()
    casting.save(update_fields=["stripped_on", "ready_date"])


def bring_into_the_past(casting: Casting) -> None:
    """Put right a stripping that was recorded with the clock ahead, and cannot be undone."""
    refilled_on = _later_in_its_form(casting).values_list("date", flat=True)
    casting.stripped_on = min([timezone.localdate(), *refilled_on])
    casting.set_ready_date()
    casting.save(update_fields=["stripped_on", "ready_date"])
    casting.movements.update(happened_at=timezone.now())


def take_out_of_the_yard(user: Actor, casting: Casting) -> None:
    """Take back what the casting's stripping brought in."""
    lots = _lots(casting, [], less=casting.batches.all())
    _post(user, {casting: lots}, _entry_into_the_yard(casting))


def correct_the_yard(user: Actor, casting: Casting, old_batches: Sequence[CastBatch]) -> None:
    """Post only the difference, since some of the beams may have been delivered by now."""
    lots = _lots(casting, casting.batches.all(), less=old_batches)
    entry = _entry_into_the_yard(casting)
    _post(user, {casting: lots}, entry)

    # A count from before its new date cannot have seen its beams.
    beam_type_ids = casting.batches.values_list("beam_type", flat=True)
    entered_on = timezone.localdate(entry.happened_at) if isinstance(entry, Movement) else entry
    if stock.counted_during(entered_on, casting.date - timedelta(1), beam_type_ids):
        take_out_of_the_yard(user, casting)
        _take_into_the_yard(user, [casting])
    casting.movements.update(date=casting.date)


def _later_in_its_form(casting: Casting) -> QuerySet[Casting]:
    return castings_so_far().filter(form=casting.form_id, date__gt=casting.date)


def _take_into_the_yard(user: Actor, castings: Sequence[Casting]) -> None:
    """Save the castings' day of stripping, and post their beams to the ledger."""
    if not castings:
        return

    batches = defaultdict(list)
    for batch in CastBatch.objects.filter(casting__in=castings):
        batches[batch.casting_id].append(batch)

    for casting in castings:
        casting.set_ready_date()
    Casting.objects.bulk_update(castings, ["stripped_on", "ready_date"])

    lots: dict[tuple[date, date], dict[Casting, list[stock.Lot]]] = defaultdict(dict)
    for casting in castings:
        days = casting.stripped_on or casting.date, casting.ready_date + timedelta(1)
        lots[days][casting] = _lots(casting, batches[casting.pk])
    for (day, earliest), of_those_days in lots.items():
        _post(user, of_those_days, day, earliest)


def _entry_into_the_yard(casting: Casting) -> Movement | date:
    """The first ledger row of its stripping, and not of an earlier one that was undone."""
    first: Movement | date = casting.date  # a casting of release 1.0 may have no rows
    beams = 0
    for movement in casting.movements.filter(kind=Movement.Kind.PRODUCTION).order_by("pk"):
        if beams == 0:
            first = movement
        beams += movement.free + movement.held
    return first


def _post(
    user: Actor,
    lots: Mapping[Casting, Sequence[stock.Lot]],
    stripped: date | Movement,
    earliest: date | None = None,
) -> None:
    """Post the lots to the ledger, and link each row to its casting."""
    sources = [casting for casting in lots for _lot in lots[casting]]
    posted = stock.receive(user, list(chain.from_iterable(lots.values())), stripped, earliest)

    link = Casting.movements.through
    link.objects.bulk_create(
        link(casting_id=casting.pk, movement_id=movement.pk)
        for casting, movements in zip(sources, posted, strict=True)
        for movement in movements
    )


def _lots(
    casting: Casting, batches: Iterable[CastBatch], less: Iterable[CastBatch] = ()
) -> list[stock.Lot]:
    """The batches, minus those in `less`, summed for each beam type and line."""
    made: Counter[tuple[int, int | None]] = Counter()
    scrapped: Counter[tuple[int, int | None]] = Counter()
    for sign, group in ((1, batches), (-1, less)):
        for batch in group:
            made[batch.beam_type_id, batch.line_id] += sign * batch.count
            scrapped[batch.beam_type_id, batch.line_id] += sign * batch.scrapped

    lots = []
    for beam_type_id, line_id in made:
        lot = stock.Lot(
            beam_type_id=beam_type_id,
            line_id=line_id,
            made=made[beam_type_id, line_id],
            scrapped=scrapped[beam_type_id, line_id],
            note=str(casting),
            cast_on=casting.date,
        )
        if lot.made or lot.scrapped:
            lots.append(lot)
    return lots
