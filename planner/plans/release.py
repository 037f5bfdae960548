"""Making one plan the schedule that the factory works to."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import history, stock
from orders.dates import day_name
from orders.history import Actor
from orders.locking import factory_lock
from orders.models import BeamType, Change, Order
from orders.refusal import Refusal
from planner import engine
from planner.plans import drift, standing, wording
from planner.plans.models import Plan
from planner.plans.snapshot import Snapshot
from planner.plant import calendar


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
    changes = drift.changes(plan)
    if schedule := Plan.schedule():
        between = {"date__gte": calendar.today(), "date__lt": plan.start_date}
        if dropped := schedule.pours.filter(cast_at=None, **between).count():
            text = _("Pours of the schedule before this plan starts will be dropped: %(count)s.")
            changes.append(text % {"count": dropped})
    seal = hashlib.sha256(repr((plan.edits, changes)).encode()).hexdigest()
    return Review(changes, [*_obstacles(plan, check_plant=bool(changes))], seal)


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
    for line in plan.lines.filter(from_stock__gt=0).select_related("line__beam_type"):
        if line.line:
            stock.reserve(user, line.line, line.from_stock, str(plan))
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
    orders = standing.open_orders()
    owing = {pk for pk, now in standing.of_orders(orders).items() if now.planned or now.unplanned}
    found = [
        Move(order, before.get(order.pk), after.get(order.pk), dropped=order.pk not in after)
        for order in orders.order_by("pk")
        if order.pk in owing and before.get(order.pk, 0) != after.get(order.pk, 0)
    ]
    return sorted(found, key=lambda move: (not move.dropped, -move.days))


def _obstacles(plan: Plan, *, check_plant: bool) -> Iterator[str]:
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
    if check_plant and (obstacle := _plant_obstacle(plan)):
        yield obstacle


def _plant_obstacle(plan: Plan) -> str | None:
    """Hold the plan's pours against the forms, sections and calendar of today."""
    if plan.pours.exclude(section__cure_days=F("section__section__cure_days")).exists():
        return _("Curing days changed, so the plan's dates are wrong.")
    snapshot = Snapshot.load(plan)
    pours = list(snapshot.pours().values())
    names = {section.section_id: section.name for section in snapshot.sections}
    gaps = dict(plan.sections.values_list("pk", "section__gap_mm"))
    for section in snapshot.sections:
        section.gap_mm = gaps[section.pk]
    today = {}
    for old, now in drift.forms_now(plan).items():
        now.name = old.name
        if now.sections is not None:
            now.sections = [names[s.pk] for s in now.form.sections.all() if s.pk in names]
        today[old.name] = now
    snapshot.forms = list(today.values())
    closed = frozenset(drift.closed_days_now(plan))
    problem = replace(snapshot.problem(), closed_days=closed, max_loss_mm=())

    for pour in pours:
        about = {"form": pour.form}
        if not today[pour.form].form.usable:
            return _("Form %(form)s is no longer active.") % about
        if clash := set(problem.days_of(pour)).intersection(today[pour.form].curing_days):
            about["date"] = day_name(plan.date_of(min(clash)))
            return _("Form %(form)s already holds a cast pour on %(date)s.") % about
    try:
        engine.verify(problem, pours)
    except engine.InvalidPlan as error:
        return wording.say(error.message, plan)
    return None
