"""Send beams out of the yard, for one order or for several in one load, and undo that."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import Delivery, Load, Movement, Order, OrderLine, PackedLine
from orders.stock.later_counts import counts_after, place_in_time
from orders.stock.ledger import Kind, holding, opposites, post
from orders.stock.reservations import settle
from orders.stock.shortages import find_shortage
from planner.common.counts import end_of
from planner.common.dates import day_name
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal


@factory_lock()
def deliver(
    user: Actor,
    order: Order,
    quantities: Mapping[int, int],
    note: str = "",
    when: date | None = None,
    load: Load | None = None,
) -> Delivery:
    """Take beams, by line id, out of the yard: today, unless they left on an earlier day.

    A line's held beams go first, and then free ones.
    """
    order.refresh_from_db()
    if order.status != Order.Status.OPEN:
        raise Refusal(_("Only an open order can be delivered."))
    lines = list(order.current_lines())
    going = [line for line in lines if quantities.get(line.pk)]
    if not going:
        raise Refusal(_("Enter how many beams go out."))
    if when and when > timezone.localdate():
        raise Refusal(_("A delivery cannot be recorded before its day."))

    delivery = Delivery.objects.create(
        order=order,
        load=load,
        order_number=order.number,
        reference=order.reference,
        customer=order.customer.name,
        address=order.customer.contact,
        date=when or timezone.localdate(),
        note=note,
        user=user,
        sent=[_packed_line(line, quantities[line.pk]) for line in going],
        still_owed=_still_owed(lines, quantities),
    )
    movements = []
    for line in going:
        movements += _delivering(line, quantities[line.pk], delivery)
    place_in_time(movements, delivery.date)
    post(user, movements)

    if short := find_shortage({line.beam_type_id for line in going}, since=delivery.date):
        text = _(
            "The beams of %(beam)s were not there yet on %(date)s. "
            "The earliest date for them is %(earliest)s."
        )
        days = {"date": day_name(delivery.date), "earliest": day_name(short.until)}
        raise Refusal(text % {"beam": short.beam_type, **days})
    settle(user, order)
    return delivery


@factory_lock()
def deliver_load(
    user: Actor, quantities: Mapping[int, int], note: str = "", when: date | None = None
) -> Load:
    """Deliver beams of several orders, by line id, all or none. Each gets its packing list."""
    line_ids = [line_id for line_id, beams in quantities.items() if beams]
    if not line_ids:
        raise Refusal(_("Enter how many beams go out."))

    load = Load.objects.create()
    for order in Order.objects.filter(lines__in=line_ids).distinct().order_by("pk"):
        deliver(user, order, quantities, note, when, load)
    return load


@factory_lock()
def undo_delivery(user: Actor, delivery: Delivery) -> None:
    """Put a delivery's beams back in the yard. The delivery stays on record, marked undone."""
    if delivery.returns.filter(undone=False).exists():
        text = _("Beams of packing list %(number)s have come back. Undo that return first.")
        raise Refusal(text % {"number": delivery.pk})

    post(user, opposites(list(delivery.movements.all())))
    Delivery.objects.filter(pk=delivery.pk).update(undone=True)
    settle(user, delivery.order)


@factory_lock()
def undo_load(user: Actor, load: Load) -> None:
    """Undo all of a load's deliveries that still stand."""
    deliveries = load.deliveries.filter(undone=False)
    if not deliveries:
        raise Refusal(_("This is already undone."))

    for delivery in deliveries:
        undo_delivery(user, delivery)


def _still_owed(lines: Sequence[OrderLine], quantities: Mapping[int, int]) -> list[PackedLine]:
    """What the order lacks once these beams have left, as the packing list keeps it."""
    owed = []
    for line in lines:
        beams = line.undelivered - (quantities.get(line.pk) or 0)
        if beams < 0:
            text = _("Order %(order)s is owed only %(count)s of %(beam)s.")
            about = {"order": line.order, "count": line.undelivered, "beam": line.label}
            raise Refusal(text % about)

        if beams:
            owed.append(_packed_line(line, beams))
    return owed


def _packed_line(line: OrderLine, beams: int) -> PackedLine:
    packed = PackedLine(
        mark=line.mark,
        section=line.beam_type.section.name,
        length_mm=line.beam_type.length_mm,
        beams=beams,
    )
    if line.extra_bars:
        packed["extra_bars"] = line.extra_bars.code
    return packed


def _delivering(line: OrderLine, quantity: int, delivery: Delivery) -> list[Movement]:
    """Only held beams leave the yard, so free ones are first held for the line."""
    leaving = Movement(
        kind=Kind.DELIVERY,
        beam_type_id=line.beam_type_id,
        line_id=line.pk,
        held=-quantity,
        delivery=delivery,
        note=line.mark,
        date=delivery.date,
    )
    held = line.ready - _held_since_a_later_count(line, delivery.date)
    if quantity <= held:
        return [leaving]

    taking = holding(line, quantity - held)
    taking.delivery = delivery
    return [taking, leaving]


def _held_since_a_later_count(line: OrderLine, day: date) -> int:
    """A count saw these beams in the yard after that day, so they are not the ones that left."""
    count = counts_after(end_of(day), [line.beam_type_id]).first()
    if count is None:
        return 0

    reserved = line.movements.filter(kind=Kind.RESERVATION, delivery=None, happened_at__gt=count.at)
    return min(line.ready, reserved.aggregate(beams=Sum("held", default=0))["beams"])
