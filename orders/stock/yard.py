"""Count and scrap beams in the yard, and undo either."""

from collections.abc import Mapping, Sequence

from django.db.models import Max, Q, QuerySet, Sum

from orders.models import BeamType, CountSheet, Movement, Order, OrderLine
from orders.stock.later_counts import place_in_time, standing_counts
from orders.stock.ledger import Kind, opposites, post
from orders.stock.reservations import settle
from planner.common.counts import note_left_as_counted
from planner.common.history import Actor
from planner.common.lock import factory_lock


@factory_lock()
def count(user: Actor, beam_type: BeamType, counted: int, note: str = "") -> Movement:
    """Set the free stock to what was counted."""
    beam_type.refresh_from_db()

    movement = _counting(beam_type, counted, note)
    post(user, [movement])
    return movement


@factory_lock()
def count_many(user: Actor, counted: Mapping[int, int], note: str = "") -> CountSheet:
    """Set the free stock of several beam types, by id, as one count that can be undone whole."""
    sheet = CountSheet.objects.create()

    movements = []
    for beam_type in BeamType.objects.filter(pk__in=counted):
        movement = _counting(beam_type, counted[beam_type.pk], note)
        movement.count_sheet = sheet
        movements.append(movement)

    post(user, movements)
    return sheet


@factory_lock()
def scrap(
    user: Actor, beam_type: BeamType, line: OrderLine | None, quantity: int, note: str = ""
) -> Movement:
    """Write off beams in the yard: those held for `line`, or else free ones."""
    movement = Movement(kind=Kind.SCRAP, beam_type=beam_type, line=line, note=note, typed=True)
    if line:
        movement.held = -quantity
    else:
        movement.free = -quantity

    place_in_time([movement], movement.date)
    post(user, [movement])
    return movement


@factory_lock()
def undo(user: Actor, movements: Sequence[Movement]) -> None:
    """Undo counts and scrap, and settle the orders that they touch."""
    for movement, opposite in zip(movements, opposites(movements), strict=True):
        if movement.kind == Kind.COUNT:
            opposite.free = _change_without(movement)
        post(user, [opposite])

    line_ids = {movement.line_id for movement in movements}
    for order in Order.objects.filter(lines__in=line_ids).distinct():
        settle(user, order)


@factory_lock()
def undo_count_sheet(user: Actor, sheet: CountSheet) -> None:
    """Undo all of a sheet's counts that still stand."""
    undo(user, list(standing_counts().filter(count_sheet=sheet)))


def _change_without(undone: Movement) -> int:
    """What undoing a count does to free stock.

    Free stock is always the latest count that stands, plus what has come and gone since.
    """
    of_type = standing_counts().filter(beam_type=undone.beam_type_id)
    if of_type.filter(pk__gt=undone.pk).exists():
        note_left_as_counted(str(undone.beam_type))
        return 0

    ledger = Movement.objects.filter(beam_type=undone.beam_type_id)
    previous_pk = of_type.filter(pk__lt=undone.pk).aggregate(last=Max("pk", default=0))["last"]

    counted = _free_sum(ledger.filter(pk__lte=previous_pk))
    still_holds = ~Q(kind=Kind.COUNT) | Q(upholds__lte=previous_pk)
    since = _free_sum(ledger.filter(still_holds, pk__gt=previous_pk))
    return counted + since - _free_sum(ledger)


def _free_sum(movements: QuerySet[Movement]) -> int:
    return movements.aggregate(change=Sum("free", default=0))["change"]


def _counting(beam_type: BeamType, counted: int, note: str) -> Movement:
    change = counted - beam_type.free
    return Movement(kind=Kind.COUNT, beam_type=beam_type, free=change, note=note, typed=True)
