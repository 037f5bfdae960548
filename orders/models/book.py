"""Orders and their lines."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from orders.extra_bars import NO_BARS, ExtraBars
from orders.models.catalogue import BeamType, Customer, beam_label


def line_label(section: str, length_mm: int, mark: str, extra_bars: ExtraBars = NO_BARS) -> str:
    """Such as "TR 08645 × 2.35 m Hall". The history stores these, so the wording must stay."""
    return f"{beam_label(section, length_mm, extra_bars)} {mark}".strip()


class Order(models.Model):
    """What a customer has ordered or, as an enquiry, has only asked about."""

    class Status(models.TextChoices):
        ENQUIRY = "enquiry", _("Enquiry")
        OPEN = "open", _("Open")
        DELIVERED = "delivered", _("Delivered")
        CANCELLED = "cancelled", _("Cancelled")

    class Priority(models.IntegerChoices):
        """The value is the weight of one day's lateness."""

        NORMAL = 1, _("Normal")
        HIGH = 3, _("High")
        URGENT = 10, _("Urgent")

    number = models.CharField(_("Order number"), max_length=40)
    key = models.TextField(unique=True, editable=False)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="orders")
    # What the customer calls it. Unlike the number, several orders may have the same.
    reference = models.CharField(_("Customer's reference"), max_length=100, blank=True, default="")
    status = models.CharField(max_length=12, choices=Status, default=Status.OPEN, db_index=True)
    accepted = models.BooleanField(default=True)  # what a cancelled one is restored to
    # The ledger's last row when it was cancelled. Restoring it takes back what it freed after that.
    cancelled_after = models.PositiveBigIntegerField(default=0)
    due_date = models.DateField(_("Due date"), null=True, blank=True)
    release_date = models.DateField(_("Earliest casting date"), null=True, blank=True)
    priority = models.PositiveSmallIntegerField(
        _("Priority"), choices=Priority, default=Priority.NORMAL
    )
    notes = models.TextField(_("Notes"), blank=True)
    # Counts saved changes, so that an import which previewed an older one is stopped.
    version = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField(auto_now_add=True)
    delivered_on = models.DateField(null=True, blank=True, db_index=True)

    class Meta:
        verbose_name = _("Order")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("orders:detail", args=[self.pk])

    def current_lines(self) -> "models.QuerySet[OrderLine]":
        """The lines that have not been removed."""
        return self.lines.filter(archived=False).select_related("beam_type__section")


class OrderLine(models.Model):
    """A quantity of one beam type. Its mark says where on the site the beams go."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="lines")
    beam_type = models.ForeignKey(BeamType, models.PROTECT, related_name="lines")
    quantity = models.PositiveIntegerField()
    mark = models.CharField(max_length=100, blank=True)
    position = models.PositiveIntegerField(default=0)
    # A removed line stays, because plans and the ledger refer to it.
    archived = models.BooleanField(default=False)
    # The ledger's running totals. Only orders.stock writes them.
    ready = models.PositiveIntegerField(default=0)
    delivered = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["position", "pk"]
        indexes = [
            models.Index(fields=["beam_type"], condition=models.Q(ready__gt=0), name="in_the_yard")
        ]

    @property
    def extra_bars(self) -> ExtraBars:
        """In a query, they are `beam_type__extra_bars`."""
        return self.beam_type.extra_bars

    @property
    def label(self) -> str:
        beam_type = self.beam_type
        return line_label(beam_type.section.name, beam_type.length_mm, self.mark, self.extra_bars)

    @property
    def total_mm(self) -> int:
        return self.quantity * self.beam_type.length_mm

    @property
    def undelivered(self) -> int:
        return self.quantity - self.delivered

    @property
    def can_leave(self) -> bool:
        """Whether the yard has a beam for it. A manager may send any that is free."""
        return bool(self.undelivered and (self.ready or self.beam_type.free))

    @property
    def lacking(self) -> int:
        """Beams that the line still needs in the yard. Negative when it holds too many."""
        if self.archived or self.order.status == Order.Status.CANCELLED:
            return -self.ready
        return self.undelivered - self.ready
