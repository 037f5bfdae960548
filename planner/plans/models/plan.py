"""A plan: what was asked for, how its job stands, and what came of it."""

from datetime import date, timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Order
from planner.engine.plan import WITH_A_PLAN
from planner.plant.leaving import Leaving

USUAL_TIME_LIMIT = 10  # seconds


class Plan(models.Model):
    class Method(models.TextChoices):
        DEFAULT = "default", _("Castplan")
        PAPER = "paper", _("The paper's model (Eqs. 1–5)")

    class Goal(models.TextChoices):
        WHOLE_ORDERS = "whole_orders", _("Finish earliest, one order after another")
        FINISH = "finish", _("Finish earliest")
        IDLE = "idle", _("Least idle form length")
        LEAD_TIME = "lead_time", _("Shortest lead time per order")
        JUST_IN_TIME = "just_in_time", _("Just in time")

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    # What was asked for. Days are numbered from start_date, which is day 1.
    name = models.CharField(max_length=100, blank=True)
    start_date = models.DateField()
    method = models.CharField(max_length=12, choices=Method, default=Method.DEFAULT)
    goal = models.CharField(max_length=16, choices=Goal, default=Goal.WHOLE_ORDERS)
    time_limit = models.PositiveIntegerField(default=USUAL_TIME_LIMIT)
    stop_when_stalled = models.BooleanField(default=True)  # unless a time limit was typed
    from_schedule = models.BooleanField(default=False)  # and keep its steady days
    horizon_days = models.PositiveIntegerField(null=True)
    max_loss_mm = models.JSONField(default=list)
    use_stock = models.BooleanField(default=True)
    fill_stock = models.BooleanField(default=False)

    # Set on a date promise. With use_slack, other orders may move up to their due dates.
    enquiry = models.ForeignKey(Order, models.PROTECT, null=True, related_name="promises")
    use_slack = models.BooleanField(default=False)
    adopted = models.BooleanField(default=False)

    # What the factory was like when the snapshot was taken.
    closed_days = models.JSONField(default=list)
    # Null in a plan of release 1.0, which held the end of curing against the due dates.
    yard_days = models.PositiveSmallIntegerField(null=True)
    steady_days = models.PositiveSmallIntegerField(default=0)  # calendar days, from day 1
    daily_limits = models.JSONField(default=list)  # as in a problem file
    # Ids of the orders and forms that a person unticked.
    orders_left_out = models.JSONField(default=list)
    forms_left_out = models.JSONField(default=list)
    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # schedule

    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)

    # The job. `run` counts claims, so that a worker given up for dead cannot save.
    state = models.CharField(max_length=8, choices=State, default=State.QUEUED, db_index=True)
    run = models.PositiveIntegerField(default=0)
    retried = models.BooleanField(default=False)
    stop_requested = models.BooleanField(default=False)
    queued_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)

    # The result. Until it is done, `figures` are those of the best plan so far.
    status = models.CharField(max_length=12, blank=True)  # an engine.Status
    reason = models.JSONField(null=True)
    notes = models.JSONField(default=list)
    figures = models.JSONField(default=dict)
    bounds = models.JSONField(default=dict)
    seconds = models.FloatField(null=True)

    # Pins and edits by hand, and the release.
    pinned_days = models.JSONField(default=list)
    edits = models.PositiveIntegerField(default=0)  # the moves that are not undone
    revision = models.PositiveIntegerField(default=0)  # rises with every move and every undo
    is_schedule = models.BooleanField(default=False)
    released_at = models.DateTimeField(null=True)
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )

    class Meta:
        verbose_name = _("Plan")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_schedule"], condition=models.Q(is_schedule=True), name="one_schedule"
            )
        ]

    def __str__(self) -> str:
        return self.name or gettext("Plan %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("plans:detail", args=[self.pk])

    @classmethod
    def schedule(cls) -> "Plan | None":
        """The plan that the factory works to."""
        return cls.objects.filter(is_schedule=True).first()

    @property
    def pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def found(self) -> bool:
        """Whether solving gave a plan."""
        return self.status in WITH_A_PLAN

    @property
    def is_draft(self) -> bool:
        return self.found and self.released_at is None

    @property
    def is_quote(self) -> bool:
        """The answer to an enquiry that nobody has adopted yet."""
        return self.enquiry_id is not None and not self.adopted

    @property
    def is_editable(self) -> bool:
        """An edit could make a quote's date, or its "nobody later", untrue."""
        return self.is_draft and not self.is_quote

    @property
    def is_pinnable(self) -> bool:
        return self.is_editable or self.is_schedule

    @property
    def is_judged_by_loss(self) -> bool:
        """Whether it is a problem like the paper's, where an empty form is as bad as an idle one.

        That takes the paper's limits or method, or its case: one order, and no day off.
        """
        if self.max_loss_mm or self.method == self.Method.PAPER:
            return True
        return self.figures["orders"] == 1 and not self.closed_days

    @property
    def finish_date(self) -> date | None:
        day = self.figures.get("finish_day")
        return self.date_of(day) if day else None

    @property
    def empty_mm(self) -> int:
        """What stays empty in the poured forms. The engine's idle length ignores stock beams."""
        return self.figures["idle_mm"] - self.figures["stock_mm"]

    @property
    def keeps_schedule(self) -> bool:
        """Whether it has just the pours that the schedule had left, and takes no stock."""
        return self.figures.get("keeps_schedule", False)

    @property
    def days_open_per_order(self) -> float | None:
        """From an order's first pour until it is cured. Plans of release 1.0 did not count it."""
        return _ratio(self.figures.get("open_order_days"), self.figures.get("orders_cast"))

    @property
    def orders_per_pour(self) -> float | None:
        return _ratio(self.figures.get("order_pours"), self.figures.get("pours"))

    @property
    def pins(self) -> models.Q:
        """Selects the pours that are pinned, singly or with their day."""
        pinned_dates = [self.date_of(day) for day in self.pinned_days]
        return models.Q(pinned=True) | models.Q(date__in=pinned_dates)

    @property
    def has_pins(self) -> bool:
        return bool(self.pinned_days) or self.pours.not_cast().filter(pinned=True).exists()

    @property
    def days(self) -> range:
        """The days that loss is counted on: to the horizon, or else to the finish."""
        last_day = self.horizon_days or self.figures.get("finish_day", 0)
        return range(1, last_day + 1)

    @property
    def counts_leaving(self) -> bool:
        """Whether an order is on time by the day it can leave, and not by the day it is cured."""
        return self.yard_days is not None

    def leaving(self) -> Leaving:
        """When beams can leave, by the plan's own copy of the calendar."""
        closed = {self.date_of(day) for day in self.closed_days}
        return Leaving(lambda day: day not in closed, self.yard_days or 0)

    def leave_date(self, ready_date: date) -> date:
        """The date that is held against the due date of beams that are cured on `ready_date`."""
        if self.counts_leaving:
            return self.leaving().after_curing(ready_date)
        return ready_date

    def leave_dates(self) -> dict[int, date | None]:
        """By order id, when each order can leave. None where stock covers it."""
        dates = dict(self.orders.values_list("order", "leave_date"))
        if not self.counts_leaving:
            leaving = self.leaving()
            for order_id, ready_date in dates.items():
                dates[order_id] = ready_date and leaving.after_curing(ready_date)
        return dates

    def promised_date(self) -> date:
        """When the enquiry can leave: on the first working day, where stock covers it."""
        leave_date = self.orders.get(order=self.enquiry).leave_date
        return leave_date or self.leaving().first_working_day(self.start_date)

    def date_of(self, day: int) -> date:
        return self.start_date + timedelta(day - 1)

    def day_of(self, when: date) -> int:
        return (when - self.start_date).days + 1

    def loss_limit(self, day: int) -> int | None:
        if 1 <= day <= len(self.max_loss_mm):
            return self.max_loss_mm[day - 1]
        return None


def _ratio(total: int | None, among: int | None) -> float | None:
    if total is None or not among:
        return None
    return round(total / among, 1)


class Worker(models.Model):
    """A worker's sign of life. The embedded broker cannot ask for one."""

    name = models.CharField(max_length=300, primary_key=True)
    queues = models.JSONField()
    seen_at = models.DateTimeField()
