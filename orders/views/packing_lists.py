"""Show the packing list of a delivery, or those of a whole load, ready to print."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_list_or_404, get_object_or_404, render

from orders import returns
from orders.extra_bars import parse_extra_bars
from orders.models import Delivery, PackedLine


class PackingList:
    """Drawn only from what the delivery kept, so that a reprint is the list that left."""

    def __init__(self, delivery: Delivery) -> None:
        self.delivery = delivery
        self.rows = _with_extra_bars(delivery.sent)
        self.beams = sum(line["beams"] for line in self.rows)
        self.length_mm = sum(line["beams"] * line["length_mm"] for line in self.rows)
        self.owed = _with_extra_bars(delivery.still_owed or [])
        self.beams_owed = sum(line["beams"] for line in self.owed)


def _with_extra_bars(lines: list[PackedLine]) -> list[dict[str, Any]]:
    return [{**line, "extra_bars": parse_extra_bars(line.get("extra_bars", ""))} for line in lines]


def of_delivery(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery.objects.select_related("order"), pk=pk)
    context = {
        "delivery": delivery,
        "list": PackingList(delivery),
        "returns": returns.with_beams(delivery.returns.select_related("user")),
    }
    return render(request, "orders/packing_list.html", context)


def of_load(request: HttpRequest, pk: int) -> HttpResponse:
    deliveries = get_list_or_404(Delivery.objects.select_related("order"), load=pk)
    lists = [PackingList(delivery) for delivery in deliveries]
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
