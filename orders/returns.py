"""Record beams that come back from a customer, and undo that. The packing list stays as it was."""

from collections.abc import Mapping
from datetime import date
from functools import partial

from django.db.models import Q, QuerySet, Sum
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import book, stock
from orders.models import CustomerReturn, Delivery, Movement, Order, OrderLine
from orders.stock.later_counts import happening_at, place_in_time
from orders.stock.ledger import Kind, holding, last_freed_at, opposites, post
from planner.common import history
from planner.common.dates import day_name
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal


def returnable(delivery: Delivery) -> dict[OrderLine, int]:
    """The beams of a delivery that are still with the customer."""
    went_out = Q(kind=Kind.DELIVERY, delivery=delivery)
    came_back = Q(kind=Kind.CAME_BACK, customer_return__in=delivery.returns.all())
    changes = _held_by_line(Movement.objects.filter(went_out | came_back))
    return {line: -change for line, change in changes.items() if change}


def with_beams(returns: QuerySet[CustomerReturn]) -> QuerySet[CustomerReturn]:
    """The returns, each with its number of `beams`."""
    came_back = Q(movements__kind=Kind.CAME_BACK, movements__undoes=None)
    return returns.annotate(beams=Sum("movements__held", filter=came_back)).order_by("pk")


@factory_lock()
def record(
    user: Actor,
    delivery: Delivery,
    quantities: Mapping[int, int],
    *,
    is_scrap: bool,
    reduces_order: bool,
    note: str = "",
    when: date | None = None,
) -> CustomerReturn:
    """Take back beams of a delivery, by line id."""
    beams = _checked_beams(delivery, quantities)
    day = when or timezone.localdate()
    if not delivery.date <= day <= timezone.localdate():
        text = _("Beams come back between the day of their delivery, %(date)s, and today.")
        raise Refusal(text % {"date": day_name(delivery.date)})

    returned = CustomerReturn.objects.create(
        delivery=delivery,
        is_scrap=is_scrap,
        reduces_order=reduces_order,
        date=day,
        note=note,
        user=user,
    )
    movements = []
    for line, quantity in beams.items():
        movements += _coming_back(line, quantity, returned)
    place_in_time(movements, day)
    post(user, movements)
    _log(user, returned, Change.Action.RETURNED, beams)

    if reduces_order:
        fewer = {line.pk: -quantity for line, quantity in beams.items()}
        book.resize_lines(user, delivery.order, fewer)
    else:
        stock.settle(user, delivery.order)
    return returned


@factory_lock()
def undo(user: Actor, returned: CustomerReturn) -> None:
    """Count the beams as delivered again. The return stays on record, marked undone."""
    movements = opposites(list(returned.movements.all()))
    beams = _held_by_line(returned.movements.filter(kind=Kind.CAME_BACK))
    _check_order_has_room(returned, beams)

    for line in beams:
        of_line = [movement for movement in movements if movement.line_id == line.pk]
        post(user, _with_freed_beams(line, of_line))
    CustomerReturn.objects.filter(pk=returned.pk).update(undone=True)
    _log(user, returned, Change.Action.UNRETURNED, beams)

    order = returned.delivery.order
    if returned.reduces_order:
        book.resize_lines(user, order, {line.pk: quantity for line, quantity in beams.items()})
    else:
        stock.settle(user, order)


def _held_by_line(movements: QuerySet[Movement]) -> dict[OrderLine, int]:
    changes = dict(movements.order_by().values_list("line").annotate(change=Sum("held")))
    lines = OrderLine.objects.filter(pk__in=changes).select_related("order", "beam_type__section")
    return {line: changes[line.pk] for line in lines}


def _checked_beams(delivery: Delivery, quantities: Mapping[int, int]) -> dict[OrderLine, int]:
    """The quantities by line, if no more come back than went out."""
    wanted = {line_id: quantity for line_id, quantity in quantities.items() if quantity}
    if not wanted:
        raise Refusal(_("Enter how many beams came back."))

    out = returnable(delivery)
    most = {line.pk: quantity for line, quantity in out.items()}
    if any(quantity > most.get(line_id, 0) for line_id, quantity in wanted.items()):
        raise Refusal(_("More beams cannot come back than went out with this packing list."))

    return {line: wanted[line.pk] for line in out if line.pk in wanted}


def _coming_back(line: OrderLine, quantity: int, returned: CustomerReturn) -> list[Movement]:
    """The line holds the beams again. From there they are scrapped, or freed, or stay."""
    of_return = partial(
        Movement,
        beam_type_id=line.beam_type_id,
        line_id=line.pk,
        customer_return=returned,
        note=returned.note,
        date=returned.date,
    )
    movements = [of_return(kind=Kind.CAME_BACK, held=quantity)]
    if returned.is_scrap:
        movements.append(of_return(kind=Kind.SCRAP, held=-quantity))
    elif returned.reduces_order:
        movements.append(of_return(kind=Kind.RETURN, held=-quantity, free=quantity))
    return movements


def _check_order_has_room(returned: CustomerReturn, beams: Mapping[OrderLine, int]) -> None:
    """No line may end up with more delivered than ordered."""
    for line, quantity in beams.items():
        is_owed = not line.archived and quantity <= line.undelivered
        has_room = is_owed or returned.reduces_order
        if not has_room or line.order.status == Order.Status.ENQUIRY:
            text = _(
                "Order %(order)s is no longer owed these beams: "
                "it was changed, or they were delivered again."
            )
            raise Refusal(text % {"order": line.order})


def _with_freed_beams(line: OrderLine, undoing: list[Movement]) -> list[Movement]:
    """Good beams may have been freed since they came back, as when their order was cancelled."""
    freed = -sum(movement.held for movement in undoing) - line.ready
    if freed <= 0:
        return undoing

    moment = last_freed_at(line, undoing[0].happened_at)
    return happening_at(moment, [holding(line, freed), *undoing])


def _log(
    user: Actor, returned: CustomerReturn, action: str, beams: Mapping[OrderLine, int]
) -> None:
    with translation.override(None):
        listed = "; ".join(f"{quantity} × {line.label}" for line, quantity in beams.items())

    label = gettext_noop("Scrap") if returned.is_scrap else gettext_noop("Good beams")
    facts = {gettext_noop("Packing list"): str(returned.delivery_id), label: listed}
    history.log(user, returned.delivery.order, action, after=facts)
