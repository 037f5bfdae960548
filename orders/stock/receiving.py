"""Take stripped beams into the yard, and take them back when their casting is corrected."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from django.db.models import Sum
from django.utils import timezone

from orders.models import Movement, Order, OrderLine
from orders.stock.later_counts import counts_after, happening_at, place_in_time
from orders.stock.ledger import Kind, beams_freed, holding, last_freed_at, post
from orders.stock.reservations import Needs
from planner.common.history import Actor
from planner.common.lock import factory_lock

ByOrderAndType = Counter[tuple[int, int]]  # beams, by order id and beam type id


class Lot(NamedTuple):
    """Equal beams out of one form. `made` includes the `scrapped` ones.

    Negative numbers take back what an earlier lot brought in.
    """

    beam_type_id: int
    line_id: int | None
    made: int
    scrapped: int
    note: str
    cast_on: date


@factory_lock()
def receive(
    user: Actor, lots: Sequence[Lot], stripped: date | Movement, earliest: date | None = None
) -> list[list[Movement]]:
    """Take in cured beams, and return each lot's movements. What no line lacks is free stock.

    `stripped` is their day, or else the first movement of the stripping that the lots correct.
    They may have lain in the yard unrecorded since the `earliest` day.
    """
    needs = Needs(Order.objects.filter(lines__in={lot.line_id for lot in lots}))
    if isinstance(stripped, Movement):
        moment, still_free = stripped.happened_at, _freed_since(stripped, needs)
    else:
        moment, still_free = timezone.now(), Counter()
    by_lot = [_production(lot, needs, moment, still_free) for lot in lots]

    # Only now, so that one lot's spare beams never take the place of those cast for a line.
    for lot, movements in zip(lots, by_lot, strict=True):
        spare = sum(movement.free for movement in movements)
        if lot.line_id and spare > 0:
            movements += happening_at(moment, needs.pass_on(lot.line_id, spare))

    every_movement = [movement for movements in by_lot for movement in movements]
    if isinstance(stripped, date):
        place_in_time(every_movement, stripped, earliest)
    post(user, every_movement)
    return by_lot


def _freed_since(first: Movement, needs: Needs) -> ByOrderAndType:
    """What the orders have given to free stock from that movement on, less what they took."""
    since = Movement.objects.filter(pk__gte=first.pk, line__in=needs.lines).order_by()
    sums = since.values_list("line__order", "beam_type").annotate(beams=Sum("free"))
    return Counter({(order_id, type_id): beams for order_id, type_id, beams in sums})


def _production(
    lot: Lot, needs: Needs, moment: datetime, still_free: ByOrderAndType
) -> list[Movement]:
    """A lot enters the yard whole. Its line holds good beams only, so scrap leaves free stock."""
    good = lot.made - lot.scrapped
    held = 0
    movements: list[Movement] = []
    if lot.line_id and good >= 0:
        held = needs.meet(lot.line_id, good)
    elif lot.line_id:
        line = needs.lines[lot.line_id]
        moment = last_freed_at(line, moment)
        held, movements = _take_back(needs, line, -good, moment, still_free)

    of_lot = partial(
        Movement,
        beam_type_id=lot.beam_type_id,
        line_id=lot.line_id,
        note=lot.note,
        date=lot.cast_on,
    )
    movements.append(of_lot(kind=Kind.PRODUCTION, free=lot.made - held, held=held))
    if lot.scrapped:
        movements.append(of_lot(kind=Kind.SCRAP, free=-lot.scrapped))
    return happening_at(moment, movements)


def _take_back(
    needs: Needs, line: OrderLine, quantity: int, moment: datetime, still_free: ByOrderAndType
) -> tuple[int, list[Movement]]:
    """Find beams that were made for a line: those that its order let go, then those that it holds.

    Returns the change to what the line holds, and the movements that free any which equal lines
    hold. Beams that were delivered or scrapped are not found, and posting then refuses.
    """
    key = line.order_id, line.beam_type_id
    in_stock = line.beam_type.free
    if counts_after(moment, [line.beam_type_id]).exists():
        in_stock = max(0, still_free[key])  # the count may have found them missing already

    let_go = min(quantity, still_free[key], in_stock)
    from_stock = max(0, let_go, min(quantity - line.ready, beams_freed(line)))
    still_free[key] -= from_stock

    movements = []
    missing = from_stock - in_stock
    for other in needs.equal_to(line):
        freed = min(missing, other.ready)
        if other != line and freed > 0:
            movements.append(holding(other, -freed))
            missing -= freed

    return from_stock - quantity, movements
