"""A plan's pours: what it intends to cast."""

from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from planner.plans.models.plan import Plan
from planner.plans.models.snapshot import PlanForm, PlanLine, PlanSection
from planner.production.models import Casting


class PourQuerySet(models.QuerySet["Pour"]):
    def not_cast(self) -> Self:
        # Given `casting=None`, SQLite takes that column's index, and reads every old plan's pours.
        return self.exclude(casting__isnull=False)

    def cast_in_place(self) -> Self:
        """In their own form and on their own day."""
        return self.filter(casting__form=models.F("form__form"), casting__date=models.F("date"))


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

    # Whether the floor was told to cast it. A later release may withdraw it.
    scheduled = models.BooleanField(default=False)
    # What carried it out, perhaps in another form, on another day or with other beams.
    casting = models.OneToOneField(Casting, models.SET_NULL, null=True, related_name="pour")

    objects = PourQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["plan", "date"]),
            models.Index(fields=["date"], condition=models.Q(scheduled=True), name="scheduled"),
        ]

    @property
    def state(self) -> State:
        if self.casting is None:
            return self.State.PLANNED
        if self.casting.stripped_on:
            return self.State.STRIPPED
        return self.State.CAST


class Batch(models.Model):
    """Equal beams of one line, next to each other in a pour."""

    pour = models.ForeignKey(Pour, models.CASCADE, related_name="batches")
    line = models.ForeignKey(PlanLine, models.CASCADE, related_name="batches")
    count = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]  # as they lie in the form


class Edit(models.Model):
    """A move by hand, with all that undoing it brings back. Pours are stored as in a Carryover."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="undoable")
    added = models.JSONField()
    removed = models.JSONField()
    pinned = models.JSONField()  # among the removed

    # A move ends the plan's proof, and with it the pins that the proof was for.
    status = models.CharField(max_length=12)
    bounds = models.JSONField()
    carried_pours = models.JSONField()
    carried_days = models.JSONField()

    class Meta:
        ordering = ["pk"]
