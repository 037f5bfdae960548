"""Show the packing list of a delivery, or those of a whole load, ready to print."""

from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_list_or_404, get_object_or_404, render

from orders import returns
from orders.extra_bars import ExtraBars, parse_extra_bars
from orders.models import BeamType, Delivery, Movement, OwedLine


class Row(NamedTuple):
    mark: str
    beam_type: BeamType
    beams: int


@dataclass(frozen=True)
class PackingList:
    delivery: Delivery
    rows: list[Row]

    @property
    def beams(self) -> int:
        return sum(row.beams for row in self.rows)

    @property
    def length_mm(self) -> int:
        return sum(row.beams * row.beam_type.length_mm for row in self.rows)

    @property
    def owed(self) -> list[tuple[OwedLine, ExtraBars]]:
        lines = self.delivery.still_owed or []
        return [(line, parse_extra_bars(line.get("extra_bars", ""))) for line in lines]

    @property
    def beams_owed(self) -> int:
        return sum(line["beams"] for line in self.delivery.still_owed or [])


def of_delivery(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(_deliveries(), pk=pk)
    context = {
        "delivery": delivery,
        "list": _packing_list(delivery),
        "returns": returns.with_beams(delivery.returns.select_related("user")),
    }
    return render(request, "orders/packing_list.html", context)


def of_load(request: HttpRequest, pk: int) -> HttpResponse:
    deliveries = get_list_or_404(_deliveries(), load=pk)
    lists = [_packing_list(delivery) for delivery in deliveries]
    standing = [each for each in lists if not each.delivery.undone]

    context = {
        "number": pk,
        "first": deliveries[0],  # all have the load's date and note
        "lists": lists,
        "is_undone": not standing,
        "beams": sum(each.beams for each in standing),
        "length_mm": sum(each.length_mm for each in standing),
    }
    return render(request, "orders/load.html", context)


def _deliveries() -> QuerySet[Delivery]:
    """Each with only the movements that took its beams out."""
    sent = Movement.objects.filter(kind=Movement.Kind.DELIVERY, undoes=None).order_by("pk")
    movements = Prefetch("movements", sent.select_related("beam_type__section"))
    return Delivery.objects.select_related("order").prefetch_related(movements)


def _packing_list(delivery: Delivery) -> PackingList:
    rows = [Row(sent.note, sent.beam_type, -sent.held) for sent in delivery.movements.all()]
    return PackingList(delivery, rows)
