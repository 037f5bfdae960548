"""Each open order at a glance: when it can leave, how far it has come, and its risk."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet, TextChoices
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from orders.models import Order
from planner.floor.order_progress import BookProgress, Progress


class Risk(TextChoices):
    """The gravest first."""

    LATE = "late", _("Late")
    UNPLANNED = "unplanned", _("Not fully planned")
    ON_TIME = "on-time", _("On time")
    READY = "ready", _("Ready to deliver")


class Stage(TextChoices):
    NOT_BEGUN = "not-begun", _("Not begun")
    PARTLY_MADE = "partly-made", _("Partly made")
    ALL_MADE = "all-made", _("All made")


@dataclass(frozen=True)
class Outlook:
    progress: Progress
    due_date: date | None
    # When the beams that are planned or made can leave. Today, where they all can.
    earliest: date
    can_leave_now: bool

    @property
    def leave_date(self) -> date | None:
        """Not known while some beams have no pour."""
        return None if self.progress.unplanned else self.earliest

    @property
    def days_late(self) -> int:
        """Negative when early. While some beams have no pour, it is at least this late."""
        return (self.earliest - self.due_date).days if self.due_date else 0

    @property
    def days_early(self) -> int:
        return max(0, -self.days_late)

    @property
    def risk(self) -> Risk:
        if self.can_leave_now:
            return Risk.READY
        if self.days_late > 0:
            return Risk.LATE
        if self.progress.unplanned:
            return Risk.UNPLANNED
        return Risk.ON_TIME

    @property
    def stage(self) -> Stage:
        if self.progress.made == self.progress.ordered:
            return Stage.ALL_MADE
        if self.progress.made:
            return Stage.PARTLY_MADE
        return Stage.NOT_BEGUN


def outlooks_of(orders: QuerySet[Order], book: BookProgress) -> dict[int, Outlook]:
    """By id, for the open ones among the orders. `book` holds their progress."""
    today = timezone.localdate()
    due_dates = orders.filter(status=Order.Status.OPEN).values_list("pk", "due_date")

    outlooks = {}
    for pk, due_date in due_dates:
        progress = book.by_order.get(pk)
        if progress is None:
            continue  # it came in a moment ago

        outlooks[pk] = Outlook(
            progress=progress,
            due_date=due_date,
            earliest=book.leave_dates.get(pk, today),
            can_leave_now=progress.is_in_the_yard and pk not in book.leave_dates,
        )
    return outlooks
