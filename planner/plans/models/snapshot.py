"""A plan's own copy of what it was made from, so that later edits never change what it shows."""

from decimal import Decimal

from django.db import models

from orders.materials import Amount, Recipe, recipe_of
from orders.models import BeamType, Order, OrderLine, Section
from planner.plans.models.plan import Plan
from planner.plant.models import Form


class PlanSection(models.Model):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="sections")
    section = models.ForeignKey(Section, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    cure_days = models.PositiveSmallIntegerField()
    gap_mm = models.PositiveIntegerField()
    litres_per_metre = models.DecimalField(max_digits=8, decimal_places=3)
    materials = models.JSONField()  # [name, unit, use per metre as text]

    class Meta:
        ordering = ["pk"]

    def describe(self, section: Section) -> None:
        """Copy the section's name and recipe."""
        recipe = recipe_of(section)
        self.name = section.name
        self.litres_per_metre = recipe.litres
        self.materials = [[name, unit, str(use)] for name, unit, use in recipe.amounts]

    @property
    def recipe(self) -> Recipe:
        amounts = (Amount(name, unit, Decimal(use)) for name, unit, use in self.materials)
        return Recipe(self.litres_per_metre, tuple(amounts))


class PlanForm(models.Model):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="forms")
    form = models.ForeignKey(Form, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    capacity_mm = models.PositiveIntegerField()
    sections = models.JSONField(null=True)  # ids; null accepts all
    down_days = models.JSONField()
    taken_days = models.JSONField()  # taken by a pour that was cast before this plan

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class PlanOrder(models.Model):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="orders")
    order = models.ForeignKey(Order, models.PROTECT, related_name="+")
    number = models.CharField(max_length=40)
    customer = models.CharField(max_length=100)
    due_date = models.DateField(null=True)
    release_date = models.DateField(null=True)
    priority = models.PositiveSmallIntegerField(choices=Order.Priority)
    started = models.BooleanField(default=False)  # it has beams cast or in the yard

    # When the beams that were cast before this plan are cured, and when they can leave.
    cured_date = models.DateField(null=True)
    made_leave_date = models.DateField(null=True)

    # The same for the whole order. Without a leave date, all its beams can leave now.
    ready_date = models.DateField(null=True)
    leave_date = models.DateField(null=True)
    cause = models.JSONField(null=True)  # why it is late

    class Meta:
        ordering = ["pk"]

    @property
    def days_late(self) -> int:
        """Negative when early."""
        if self.leave_date is None or self.due_date is None:
            return 0
        return (self.leave_date - self.due_date).days


class PlanLine(models.Model):
    """An order line or, without one, a stock target: ordered − made − from stock = to cast."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="lines")
    order = models.ForeignKey(PlanOrder, models.CASCADE, null=True, related_name="lines")
    line = models.ForeignKey(OrderLine, models.PROTECT, null=True, related_name="+")
    beam_type = models.ForeignKey(BeamType, models.PROTECT, related_name="+")
    section = models.ForeignKey(PlanSection, models.CASCADE, related_name="+")
    length_mm = models.PositiveIntegerField()
    mark = models.CharField(max_length=100, blank=True)
    ordered = models.PositiveIntegerField(default=0)
    made = models.PositiveIntegerField(default=0)  # cast, ready or delivered before this plan
    from_stock = models.PositiveIntegerField(default=0)
    to_cast = models.PositiveIntegerField()
    free_stock = models.PositiveIntegerField(default=0)  # of the beam type, before planning

    class Meta:
        ordering = ["pk"]

    @property
    def key(self) -> str:
        """Its id in the engine's problem, the same in every plan."""
        if self.line_id:
            return f"L{self.line_id}"
        return f"S{self.beam_type_id}"


class Carryover(models.Model):
    """What the engine was given from an earlier plan. Pours are [form, day, [[id, count]]]."""

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="carryover")
    pinned_days = models.JSONField(default=list)
    pinned_pours = models.JSONField(default=list)
    loose_pours = models.JSONField(default=list)  # where a promise or Keep improving starts
    previous_pours = models.JSONField(default=list)  # what the schedule had left
    best_pours = models.JSONField(default=list)  # the plan's own best so far, until it is done
