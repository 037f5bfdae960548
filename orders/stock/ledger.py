"""Post movements to the ledger. Nothing else changes the running totals of beams."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from django.db.models import Sum
from django.utils.translation import gettext as _

from orders.models import BeamType, Movement, OrderLine
from orders.stock.later_counts import upholding
from planner.common.history import Actor
from planner.common.refusal import Refusal

Kind = Movement.Kind


def post(user: Actor, movements: Sequence[Movement]) -> None:
    """Add the movements and change the running totals with them. None may fall below zero."""
    movements = [*movements, *upholding(movements)]
    beam_types = _changed_beam_types(movements)
    lines = _changed_lines(movements)
    for movement in movements:
        movement.user = user

    BeamType.objects.bulk_update(beam_types, ["free"])
    OrderLine.objects.bulk_update(lines, ["ready", "delivered"])
    Movement.objects.bulk_create(movements)


def holding(line: OrderLine, quantity: int, note: str = "") -> Movement:
    """Free beams become held, or with a negative quantity the reverse."""
    return Movement(
        kind=Kind.RESERVATION if quantity > 0 else Kind.RETURN,
        beam_type_id=line.beam_type_id,
        line_id=line.pk,
        free=-quantity,
        held=quantity,
        note=note,
    )


def beams_freed(line: OrderLine, after_id: int = 0) -> int:
    """The beams that the line has let go to free stock, in all or after that row of the ledger."""
    movements = line.movements.filter(pk__gt=after_id).exclude(kind=Kind.RESERVATION)
    return movements.aggregate(beams=Sum("free", default=0))["beams"]


def last_freed_at(line: OrderLine, earliest: datetime) -> datetime:
    """When beams that the line held last became free. No count before that has seen them."""
    freed = line.movements.filter(kind=Kind.RETURN, happened_at__gt=earliest).first()
    return freed.happened_at if freed else earliest


def opposites(movements: Sequence[Movement]) -> list[Movement]:
    """The movements that undo these, not yet posted. Nothing is undone twice."""
    if not movements or Movement.objects.filter(undoes__in=movements).exists():
        raise Refusal(_("This is already undone."))
    return [_opposite(movement) for movement in movements]


def _opposite(movement: Movement) -> Movement:
    """It has the kind and the date of what it undoes, so that the two cancel out in reports."""
    return Movement(
        undoes=movement,
        kind=movement.kind,
        beam_type_id=movement.beam_type_id,
        line_id=movement.line_id,
        free=-movement.free,
        held=-movement.held,
        delivery_id=movement.delivery_id,
        customer_return_id=movement.customer_return_id,
        count_sheet_id=movement.count_sheet_id,
        note=movement.note,
        date=movement.date,
        happened_at=movement.happened_at,
    )


def _changed_beam_types(movements: Sequence[Movement]) -> list[BeamType]:
    """The beam types with their free stock after the movements, not yet saved."""
    free: Counter[int] = Counter()
    for movement in movements:
        free[movement.beam_type_id] += movement.free

    changed_ids = [pk for pk, change in free.items() if change]
    beam_types = list(BeamType.objects.filter(pk__in=changed_ids))
    for beam_type in beam_types:
        beam_type.free += free[beam_type.pk]
        if beam_type.free < 0:
            text = _("Free stock of %(beam)s is less than %(count)s.")
            raise Refusal(text % {"beam": beam_type, "count": -free[beam_type.pk]})
    return beam_types


def _changed_lines(movements: Sequence[Movement]) -> list[OrderLine]:
    """The lines with their ready and delivered beams after the movements, not yet saved."""
    held: Counter[int] = Counter()
    delivered: Counter[int] = Counter()
    for movement in movements:
        if movement.line_id:
            held[movement.line_id] += movement.held
            if movement.kind in (Kind.DELIVERY, Kind.CAME_BACK):
                delivered[movement.line_id] -= movement.held

    lines = list(OrderLine.objects.filter(pk__in=held))
    for line in lines:
        line.ready += held[line.pk]
        line.delivered += delivered[line.pk]
        if line.ready < 0:
            text = _("Order %(order)s has fewer than %(count)s of %(beam)s in the yard.")
            about = {"order": line.order, "beam": line.beam_type, "count": -held[line.pk]}
            raise Refusal(text % about)
    return lines
