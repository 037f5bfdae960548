"""The ledger of finished beams. Rows are only ever added: an undo is a row too."""

from typing import NotRequired, TypedDict

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from orders.models.book import Order, OrderLine
from orders.models.catalogue import BeamType


class PackedLine(TypedDict):
    """Equal beams as a packing list names them: those that left, or those still owed."""

    mark: str
    section: str
    length_mm: int
    beams: int
    extra_bars: NotRequired[str]  # their code, for a line that has some


class Load(models.Model):
    """One truck with the deliveries of several orders."""

    class Meta:
        ordering = ["pk"]

    def get_absolute_url(self) -> str:
        return reverse("orders:load", args=[self.pk])


class Delivery(models.Model):
    """Beams of one order that left the yard together."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="deliveries")
    load = models.ForeignKey(Load, models.PROTECT, null=True, related_name="deliveries")
    # As they were on the day, so that the packing list can be printed again.
    order_number = models.CharField(max_length=40, default="")
    reference = models.CharField(max_length=100, blank=True, default="")
    customer = models.CharField(max_length=100)
    address = models.TextField(blank=True)
    sent = models.JSONField(default=list)  # of PackedLine
    still_owed = models.JSONField(null=True)  # the same, or None for a delivery of release 1.0
    date = models.DateField()
    note = models.CharField(max_length=200, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    undone = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def get_absolute_url(self) -> str:
        return reverse("orders:packing-list", args=[self.pk])


class CustomerReturn(models.Model):
    """Beams of one delivery that came back together. Its movements say which."""

    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="returns")
    is_scrap = models.BooleanField()
    reduces_order = models.BooleanField()  # or else the order is owed the beams again
    date = models.DateField()
    note = models.CharField(max_length=200, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    undone = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]


class CountSheet(models.Model):
    """Counts that were pasted or imported together. Its movements say which."""

    class Meta:
        ordering = ["pk"]


class Movement(models.Model):
    """One change to the stock of one beam type."""

    class Kind(models.TextChoices):
        COUNT = "count", _("Count")
        PRODUCTION = "production", _("Production")
        SCRAP = "scrap", _("Scrap")
        RESERVATION = "reservation", _("Reserved for an order")
        RETURN = "return", _("Returned to free stock")
        DELIVERY = "delivery", _("Delivery")
        CAME_BACK = "came_back", _("Returned by the customer")

    kind = models.CharField(max_length=12, choices=Kind)
    beam_type = models.ForeignKey(BeamType, models.PROTECT, related_name="movements")
    line = models.ForeignKey(OrderLine, models.PROTECT, null=True, related_name="movements")
    # Changes to the beam type's free stock and to the beams held for the line.
    free = models.IntegerField(default=0)
    held = models.IntegerField(default=0)
    delivery = models.ForeignKey(Delivery, models.PROTECT, null=True, related_name="movements")
    customer_return = models.ForeignKey(
        CustomerReturn, models.PROTECT, null=True, related_name="movements"
    )
    count_sheet = models.ForeignKey(CountSheet, models.PROTECT, null=True, related_name="movements")
    note = models.CharField(max_length=200, blank=True)  # on a delivery, the line's mark
    # Typed on a stock page, and so undone there. The others are undone with what caused them.
    typed = models.BooleanField(default=False)
    undoes = models.OneToOneField("self", models.PROTECT, null=True, related_name="undo")
    # On the row that keeps free stock as this count found it, against a movement before it.
    upholds = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    # When the beams really moved. An undo or a correction has the moment of what it puts right.
    happened_at = models.DateTimeField(default=timezone.now)
    # The factory's day that it counts for in reports. An undo counts for the day of the slip.
    date = models.DateField(default=timezone.localdate)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["kind", "date", "free", "held"])]
