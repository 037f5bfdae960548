"""Take stripped beams into the yard, and take them back when their casting is corrected."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db.models import Sum

from orders.models import Movement, Order, OrderLine
from orders.stock.corrections import post_correction
from orders.stock.ledger import Kind, holding, post
from orders.stock.reservations import Needs
from planner.common.history import Actor
from planner.common.lock import factory_lock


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
def receive(user: Actor, lots: Sequence[Lot], slip: Movement | None = None) -> list[list[Movement]]:
    """Take in cured beams, and return each lot's movements. What no line lacks is free stock.

    With a `slip`, the lots correct the stripping that posted it.
    """
    line_ids = {lot.line_id for lot in lots}
    needs = Needs(Order.objects.filter(lines__in=line_ids))
    by_lot = [_production(lot, needs) for lot in lots]

    # Only now, so that one lot's spare beams never take the place of those cast for a line.
    for lot, movements in zip(lots, by_lot, strict=True):
        spare = sum(movement.free for movement in movements)
        if lot.line_id and spare > 0:
            movements.extend(needs.pass_on(lot.line_id, spare))

    every_movement = [movement for movements in by_lot for movement in movements]
    if slip:
        post_correction(user, every_movement, slip)
    else:
        post(user, every_movement)
    return by_lot


def _production(lot: Lot, needs: Needs) -> list[Movement]:
    """A lot enters the yard whole. Its line holds good beams only, so scrap leaves free stock."""
    good = lot.made - lot.scrapped
    held = 0
    movements: list[Movement] = []
    if lot.line_id and good >= 0:
        held = needs.meet(lot.line_id, good)
    elif lot.line_id:
        held, movements = _take_back(needs, needs.lines[lot.line_id], -good)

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
    return movements


def _take_back(needs: Needs, line: OrderLine, quantity: int) -> tuple[int, list[Movement]]:
    """Find beams that were made for a line, wherever in the yard they are now.

    Returns the change to what the line holds, and the movements that free any which equal lines
    hold. Beams that were delivered or scrapped are not found, and posting then refuses.
    """
    not_reserved = line.movements.exclude(kind=Kind.RESERVATION)
    gone_to_stock = not_reserved.aggregate(beams=Sum("free", default=0))["beams"]
    from_stock = max(0, min(quantity - line.ready, gone_to_stock))

    movements = []
    missing = from_stock - line.beam_type.free
    for other in needs.equal_to(line):
        freed = min(missing, other.ready)
        if other != line and freed > 0:
            movements.append(holding(other, -freed))
            missing -= freed

    return from_stock - quantity, movements
