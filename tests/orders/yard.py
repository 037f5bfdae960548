"""Deliveries and returns, made through the pages."""

from django.utils.html import strip_tags

from orders.models import CustomerReturn, Delivery
from tests import factory


def beam_fields(client, address):
    return [
        field for field in client.get(address).context["form"] if field.name.startswith("line_")
    ]


def send(client, address, *counts, **fields):
    """Confirm a page as it is filled in, or with other counts in its first rows."""
    data = {field.name: field.value() or "" for field in beam_fields(client, address)}
    data |= dict(zip(data, counts, strict=False))
    return client.post(address, {"after_count": factory.day(0)} | data | fields)


def offered(client, order):
    return [field.value() for field in beam_fields(client, f"/orders/{order.pk}/deliver/")]


def deliver(client, order, *counts, **fields):
    return send(client, f"/orders/{order.pk}/deliver/", *counts, **fields)


def send_return(client, beams, condition="good", outcome="owed", **fields):
    """Against the first packing list."""
    address = f"/deliveries/{Delivery.objects.first().pk}/return/"
    return send(client, address, beams, condition=condition, outcome=outcome, **fields)


def bring_back(client, beams, condition="good", outcome="owed"):
    assert send_return(client, beams, condition, outcome).status_code == 302
    return CustomerReturn.objects.last()


def words(response):
    """What the page prints: neither its markup, nor the returns under a packing list."""
    main = response.text.partition("</h1>")[2].partition('<section class="card screen-only">')[0]
    return " ".join(strip_tags(main).split())
