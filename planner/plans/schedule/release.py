"""Making one plan the schedule that the factory works to."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, Max, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import stock
from orders.models import BeamType, Order
from planner.common import history
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.plans.models import Plan
from planner.plans.schedule import blocked_pours, order_progress
from planner.plans.snapshot import changes_since


@dataclass(frozen=True)
class Review:
    """What a manager has to see before releasing a plan."""

    changes: list[str]  # may be accepted
    obstacles: list[str]  # may not
    seal: str  # the same for as long as the plan and these are


@dataclass(frozen=True)
class Move:
    """An order's ready date in the schedule and in the plan. None: not planned there."""

    order: Order
    before: date | None
    after: date | None
    dropped: bool

    @property
    def days(self) -> int:
        return (self.after - self.before).days if self.before and self.after else 0

    @property
    def days_gained(self) -> int:
        return -self.days


def review(plan: Plan) -> Review:
    changes = [*changes_since.changes(plan), *_lost_from_schedule(plan)]
    seal = hashlib.sha256(repr((plan.edits, changes)).encode()).hexdigest()
    return Review(changes, [*_obstacles(plan)], seal)


@factory_lock()
def release_plan(user: Actor, plan: Plan, seal: str) -> None:
    """Release the plan if nothing changed since the review whose `seal` the manager saw."""
    plan.refresh_from_db()
    if not plan.is_draft:
        raise Refusal(_("Only a finished plan that was not released before can be released."))
    now = review(plan)
    if now.obstacles:
        raise Refusal(now.obstacles[0])
    if now.seal != seal:
        raise Refusal(_("Something changed while you were reading. Check the plan again."))

    replaced = Plan.schedule()
    Plan.objects.filter(is_schedule=True).update(is_schedule=False)
    plan.is_schedule, plan.released_at, plan.released_by = True, timezone.now(), user
    plan.save()
    drawn = plan.lines.filter(from_stock__gt=0).values_list("line", "from_stock")
    stock.reserve(user, dict(drawn), str(plan))
    label = gettext_noop("Schedule")
    before, after = {label: str(replaced or "")}, {label: str(plan)}
    after[gettext_noop("Changes accepted")] = " ".join(now.changes)
    history.log(user, plan, Change.Action.RELEASED, before, after)


def moves(plan: Plan) -> list[Move]:
    """The open orders whose ready date this plan would change, most delayed first."""
    if not (schedule := Plan.schedule()):
        return []
    before = dict(schedule.orders.values_list("order", "ready_date"))
    after = dict(plan.orders.values_list("order", "ready_date"))
    orders = order_progress.open_orders()
    owing = {pk for pk, now in order_progress.of_orders(orders).items() if now.owed}
    found = [
        Move(order, before.get(order.pk), after.get(order.pk), dropped=order.pk not in after)
        for order in orders.order_by("pk")
        if order.pk in owing and before.get(order.pk, 0) != after.get(order.pk, 0)
    ]
    return sorted(found, key=lambda move: (not move.dropped, -move.days))


def _obstacles(plan: Plan) -> Iterator[str]:
    for order in plan.orders.filter(order__status=Order.Status.ENQUIRY):
        yield _("Order %(order)s is only an enquiry. Accept it first.") % {"order": order.number}
    wanted: Counter[int] = Counter()
    drawn = plan.lines.filter(from_stock__gt=0).values_list("beam_type", "from_stock")
    for beam_type, count in drawn:
        wanted[beam_type] += count
    for beam in BeamType.objects.filter(pk__in=wanted).select_related("section"):
        if beam.free < wanted[beam.pk]:
            text = _("The plan takes %(count)s of %(beam)s from stock, and only %(free)s are free.")
            yield text % {"count": wanted[beam.pk], "beam": beam, "free": beam.free}
    yield from blocked_pours.explain(plan)
    cast = order_progress.cast_pours().filter(ready_date__gte=plan.start_date)
    taken = cast.filter(
        form__form=OuterRef("form__form"),
        date__lte=OuterRef("ready_date"),
        ready_date__gte=OuterRef("date"),
    )
    last = cast.aggregate(day=Max("ready_date", default=plan.start_date))["day"]
    if clash := plan.pours.filter(Exists(taken), date__lte=last).order_by("date").first():
        text = gettext_noop("Form %(form)s already holds a cast pour on %(date)s.")
        yield blocked_pours.say(text, clash)


def _lost_from_schedule(plan: Plan) -> Iterator[str]:
    """What releasing the plan would drop, beyond the pours that it plans again."""
    if not (schedule := Plan.schedule()):
        return
    today, waiting = timezone.localdate(), schedule.pours.filter(cast_at=None)
    kept = plan.pours.filter(
        form__form=OuterRef("form__form"), date=OuterRef("date"), beams_mm=OuterRef("beams_mm")
    )
    pins = waiting.filter(schedule.pins, date__gte=today).exclude(Exists(kept))
    unrecorded = _(
        "Pours of earlier days that are not recorded as cast: %(count)s. If they were cast, "
        "record them first and replan, because that cannot be done after this release."
    )
    for pours, text in (
        (waiting.filter(date__lt=today), unrecorded),
        (
            waiting.filter(date__gte=today, date__lt=plan.start_date),
            _("Pours of the schedule before this plan starts will be dropped: %(count)s."),
        ),
        (pins, _("Pinned pours of the schedule that this plan does not keep: %(count)s.")),
    ):
        if number := pours.count():
            yield text % {"count": number}
