"""How steel is meant to be cut, and how much of it a plan takes. Workers fill in both."""

from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext

from orders.models import SteelKind
from planner.plans.models.plan import Plan
from planner.production.models import Cutting
from planner.production.patterns import Patterns


class SteelJob(models.Model):
    """Work for a worker. Its `request` is fixed: other inputs make another row."""

    class State(models.TextChoices):
        QUEUED = "queued"
        DONE = "done"
        FAILED = "failed"

    request = models.JSONField()
    answer = models.JSONField(default=list)
    state = models.CharField(max_length=8, choices=State, default=State.QUEUED)

    class Meta:
        abstract = True

    @property
    def is_queued(self) -> bool:
        return self.state == self.State.QUEUED

    @property
    def is_done(self) -> bool:
        return self.state == self.State.DONE


class CuttingPlanQuerySet(models.QuerySet["CuttingPlan"]):
    def open(self) -> Self:
        """Those that are neither withdrawn nor cut. A day has at most one of each kind."""
        return self.filter(withdrawn=False, cutting=None, kind__archived=False)

    def queued(self) -> Self:
        return self.open().filter(state=SteelJob.State.QUEUED)


class CuttingPlan(SteelJob):
    """How to cut one kind of steel for one day's pours."""

    kind = models.ForeignKey(SteelKind, models.CASCADE, related_name="+")
    date = models.DateField(db_index=True)
    offered = models.JSONField(default=list)  # the offcuts that the worker could choose from
    is_best = models.BooleanField(default=False)  # proven to take the least new steel
    made_at = models.DateTimeField(default=timezone.now)
    printed_at = models.DateTimeField(null=True)
    # One that no longer holds stays for a while, because the crew may have worked to it.
    withdrawn = models.BooleanField(default=False)
    cutting = models.OneToOneField(Cutting, models.SET_NULL, null=True, related_name="plan")

    objects = CuttingPlanQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["date", "kind"],
                condition=models.Q(withdrawn=False, cutting=None),
                name="one_open_cutting_plan",
            )
        ]

    def __str__(self) -> str:
        return gettext("Cutting plan %(number)s") % {"number": self.pk}

    @property
    def patterns(self) -> Patterns:
        return Patterns.from_stored(self.answer)

    @property
    def is_in_hand(self) -> bool:
        """Whether the crew may be working to it, since it is printed or its day has come."""
        return self.is_done and (self.printed_at is not None or self.date <= timezone.localdate())


class SteelForecast(SteelJob):
    """The bars that a plan's coming days take, if each is cut from what the last one left."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
