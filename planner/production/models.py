"""Castings, and the steel that was cut. A plan is an intention, and a casting is a fact."""

from datetime import date, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import MAX_CURE_DAYS, BeamType, Movement, OrderLine, Section, SteelKind
from planner.common.lengths import metres
from planner.plant.models import Form
from planner.production.patterns import Patterns


class Casting(models.Model):
    """One form, filled once."""

    form = models.ForeignKey(Form, models.PROTECT, related_name="castings", db_index=False)
    section = models.ForeignKey(Section, models.PROTECT, related_name="+")
    date = models.DateField(db_index=True)
    # The last day on which it takes the form: the end of curing, unless it was stripped early.
    ready_date = models.DateField(db_index=True)
    stripped_on = models.DateField(null=True, db_index=True)

    # As they were on the day.
    capacity_mm = models.PositiveIntegerField()
    cure_days = models.PositiveSmallIntegerField()
    gap_mm = models.PositiveIntegerField()

    beams_mm = models.PositiveIntegerField()
    beam_count = models.PositiveIntegerField()
    as_planned = models.BooleanField(default=False)

    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    recorded_at = models.DateTimeField(default=timezone.now)
    # The ledger rows that its stripping and its corrections posted.
    movements = models.ManyToManyField(Movement, related_name="castings")

    class Meta:
        verbose_name = _("Casting")
        constraints = [models.UniqueConstraint("form", "date", name="one_casting_a_form_and_day")]

    def __str__(self) -> str:
        return f"{self.form}, {self.date}"

    def set_ready_date(self) -> None:
        """Work it out from the date, the curing days and the day of stripping."""
        self.ready_date = cured_on(self.date, self.cure_days)
        if self.stripped_on:
            last_day_in_form = max(self.date, self.stripped_on - timedelta(1))
            self.ready_date = min(self.ready_date, last_day_in_form)


def castings_so_far() -> models.QuerySet[Casting]:
    """Without those of later days, which can only have been recorded with the clock ahead."""
    return Casting.objects.filter(date__lte=timezone.localdate())


def castings_during(first: date, last: date) -> models.QuerySet[Casting]:
    """The castings that take their forms on any of these days."""
    # The earliest date changes no result. It keeps years of history out of the search.
    earliest = first - timedelta(MAX_CURE_DAYS)
    return Casting.objects.filter(date__range=(earliest, last), ready_date__gte=first)


def cured_on(cast_on: date, cure_days: int) -> date:
    """The day at whose end the beams are cured."""
    return cast_on + timedelta(cure_days - 1)


class CastBatch(models.Model):
    """Equal beams next to each other in a casting: for one order line or, without one, stock."""

    casting = models.ForeignKey(Casting, models.CASCADE, related_name="batches")
    beam_type = models.ForeignKey(BeamType, models.PROTECT, related_name="+")
    line = models.ForeignKey(OrderLine, models.PROTECT, null=True, related_name="cast_batches")
    count = models.PositiveIntegerField()  # the scrapped ones too
    scrapped = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["pk"]  # as they lie in the form
        indexes = [
            models.Index(fields=["casting"], condition=models.Q(scrapped__gt=0), name="with_scrap")
        ]

    def __str__(self) -> str:
        beam = f"{metres(self.beam_type.length_mm)} m{self.beam_type.extra_bars.suffix}"
        return f"{self.count} × {beam} · {self.owner}"

    @property
    def good(self) -> int:
        return self.count - self.scrapped

    @property
    def owner(self) -> str:
        """The order's number and the line's mark."""
        if self.line is None:
            return gettext("Stock")
        return f"{self.line.order.number} {self.line.mark}".strip()


class Cutting(models.Model):
    """Steel of one kind, cut at one go for one day's pours."""

    kind = models.ForeignKey(SteelKind, models.PROTECT, related_name="+")
    date = models.DateField(db_index=True)  # of the pours
    cut_on = models.DateField(db_index=True)
    bars = models.JSONField()  # its `patterns`
    # The pieces that are still meant for that day: all, less those that went on the rack since.
    pieces = models.JSONField()

    # For reports: new + taken = pieces + kept + scrap.
    new_bars = models.PositiveIntegerField()
    new_mm = models.PositiveBigIntegerField()
    taken_mm = models.PositiveBigIntegerField()
    kept_mm = models.PositiveBigIntegerField()
    scrap_mm = models.PositiveBigIntegerField()

    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("Steel cut")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind}, {self.date}"

    @property
    def patterns(self) -> Patterns:
        return Patterns.from_stored(self.bars)


class RackChange(models.Model):
    """Offcuts of one length that came onto the rack or left it. The rack is the sum of these."""

    kind = models.ForeignKey(SteelKind, models.PROTECT, related_name="+", db_index=False)
    length_mm = models.PositiveIntegerField()
    change = models.IntegerField()
    date = models.DateField()
    happened_at = models.DateTimeField(default=timezone.now)
    # Without a cutting, it is what a count found.
    cutting = models.ForeignKey(Cutting, models.CASCADE, null=True, related_name="rack_changes")

    class Meta:
        indexes = [models.Index(fields=["kind", "length_mm", "change"], name="rack")]
