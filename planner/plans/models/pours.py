"""A plan's pours, which on a released plan are also the record of production."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Movement
from planner.common.lengths import metres
from planner.plans.models.plan import Plan
from planner.plans.models.snapshot import PlanForm, PlanLine, PlanSection


class Pour(models.Model):
    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        CAST = "cast", _("Cast")
        STRIPPED = "stripped", _("Stripped")

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="pours", db_index=False)
    form = models.ForeignKey(PlanForm, models.CASCADE, related_name="pours")
    section = models.ForeignKey(PlanSection, models.CASCADE, related_name="+")
    date = models.DateField()
    ready_date = models.DateField()  # the last day on which it takes the form
    beams_mm = models.PositiveIntegerField()
    beam_count = models.PositiveIntegerField()
    pinned = models.BooleanField(default=False)

    state = models.CharField(max_length=8, choices=State, default=State.PLANNED)
    cast_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    cast_at = models.DateTimeField(null=True)
    stripped_on = models.DateField(null=True, db_index=True)
    movements = models.ManyToManyField(Movement, related_name="+")  # posted by stripping it

    class Meta:
        indexes = [
            models.Index(fields=["plan", "date"]),
            models.Index(fields=["state", "ready_date"]),
        ]

    @property
    def idle_mm(self) -> int:
        return self.form.capacity_mm - self.beams_mm


class Batch(models.Model):
    """Equal beams of one line, next to each other in a pour."""

    pour = models.ForeignKey(Pour, models.CASCADE, related_name="batches")
    line = models.ForeignKey(PlanLine, models.CASCADE, related_name="batches")
    count = models.PositiveIntegerField()
    scrapped = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["pk"]  # as they lie in the form

    def __str__(self) -> str:
        line = self.line
        owner = line.order.number if line.order else gettext("Stock")
        return f"{self.count} × {metres(line.length_mm)} m · {owner} {line.mark}".strip()
