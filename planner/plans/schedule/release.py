"""Review a draft, and release it as the schedule that the factory works to.

A review writes nothing. It brings the draft up to date, and a release schedules just those pours.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import stock
from orders.book import open_orders
from orders.models import BeamType, Order
from planner import engine
from planner.common import history
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.plans import wording
from planner.plans.models import Plan, Pour
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plans.snapshot import changes_since
from planner.plans.snapshot.changes_since import Alike
from planner.production import owed

POURS_DROPPED = gettext_noop(
    "Pours that were left out at the release, as they were past or cast already: {count}."
)


@dataclass(frozen=True)
class Review:
    """What a manager has to see before releasing a plan."""

    pours: QuerySet[Pour]  # those that the release would schedule
    kinds_of_change: list[Alike]  # the manager may accept these
    obstacles: list[str]  # these forbid the release
    seal: str  # a fingerprint of the plan's edits, these pours and the changes

    @property
    def changes(self) -> list[str]:
        """In short: a sentence for each kind."""
        return [str(alike) for alike in self.kinds_of_change]


def review(plan: Plan) -> Review:
    pours = scheduled_pours.still_to_cast(plan)
    changes = changes_since.changes(plan)
    changes += [Alike(sentence, others=[]) for sentence in _lost_from_schedule(plan)]

    reviewed = (plan.revision, sorted(pours.values_list("pk", flat=True)), changes)
    return Review(
        pours=pours,
        kinds_of_change=changes,
        obstacles=[*_enquiries(plan), *_missing_stock(plan), *why_not_castable(pours)],
        seal=hashlib.sha256(repr(reviewed).encode()).hexdigest(),
    )


def why_not_castable(pours: QuerySet[Pour]) -> list[str]:
    blocks, overloads = blocked_pours.check(pours)
    reasons = blocked_pours.explain(blocks.values())
    if overloads:
        first, *others = map(str, overloads)
        reasons.append(str(Alike(first, others)))
    return reasons


def schedule_still_holds(replan: Plan) -> bool:
    """Whether the replan found nothing to change, and that is true of every open order now."""
    if not (replan.keeps_schedule and replan.is_editable):
        return False

    left_out = open_orders().exclude(pk__in=replan.orders.values("order"))
    if any(account.owed for account in owed.accounts(left_out)):
        return False

    now = review(replan)
    return not (now.changes or now.obstacles)


@factory_lock()
def release_plan(user: Actor, plan: Plan, seal: str) -> None:
    """Release the plan if nothing changed since the review whose `seal` the manager saw."""
    plan.refresh_from_db()
    if not plan.is_draft:
        raise Refusal(_("Only a finished plan that was not released before can be released."))

    current = review(plan)
    if current.obstacles:
        raise Refusal(current.obstacles[0])
    if current.seal != seal:
        raise Refusal(_("Something changed while you were reading. Check the plan again."))

    replaced = Plan.schedule()
    Plan.objects.filter(is_schedule=True).update(is_schedule=False)
    plan.is_schedule = True
    plan.released_at = timezone.now()
    plan.released_by = user
    if dropped := plan.pours.count() - current.pours.count():
        plan.notes.append(wording.stored(engine.Message(POURS_DROPPED, {"count": dropped})))
    plan.save()
    plan.undoable.all().delete()
    scheduled_pours.hand_over_to(current.pours)

    from_stock = plan.lines.filter(from_stock__gt=0).values_list("line", "from_stock")
    stock.reserve(user, dict(from_stock), str(plan))

    before = {gettext_noop("Schedule"): str(replaced or "")}
    after = {
        gettext_noop("Schedule"): str(plan),
        gettext_noop("Changes accepted"): " ".join(current.changes),
    }
    history.log(user, plan, Change.Action.RELEASED, before, after)


def _enquiries(plan: Plan) -> Iterator[str]:
    for order in plan.orders.filter(order__status=Order.Status.ENQUIRY):
        yield _("Order %(order)s is only an enquiry. Accept it first.") % {"order": order.number}


def _missing_stock(plan: Plan) -> Iterator[str]:
    wanted: Counter[int] = Counter()
    from_stock = plan.lines.filter(from_stock__gt=0).values_list("beam_type", "from_stock")
    for beam_type, count in from_stock:
        wanted[beam_type] += count

    for beam in BeamType.objects.filter(pk__in=wanted).select_related("section"):
        if beam.free < wanted[beam.pk]:
            text = _("The plan takes %(count)s of %(beam)s from stock, and only %(free)s are free.")
            yield text % {"count": wanted[beam.pk], "beam": beam, "free": beam.free}


def _lost_from_schedule(plan: Plan) -> Iterator[str]:
    """What releasing the plan would drop, beyond the pours that it plans again."""
    schedule = Plan.schedule()
    if schedule is None:
        return

    today = timezone.localdate()
    waiting = scheduled_pours.left_of(schedule)

    unrecorded = blocked_pours.castable(waiting.filter(date__lt=today)).count()
    if unrecorded:
        text = _(
            "Pours of earlier days that are not recorded as cast: %(count)s. If they were cast, "
            "record them first, or their beams may be made twice."
        )
        yield text % {"count": unrecorded}

    before_start = waiting.filter(date__gte=today, date__lt=plan.start_date).count()
    if before_start:
        text = _("Pours of the schedule before this plan starts will be dropped: %(count)s.")
        yield text % {"count": before_start}

    same_pour = plan.pours.filter(
        form__form=OuterRef("form__form"), date=OuterRef("date"), beams_mm=OuterRef("beams_mm")
    )
    lost_pins = waiting.filter(schedule.pins, date__gte=today).exclude(Exists(same_pour)).count()
    if lost_pins:
        text = _("Pinned pours of the schedule that this plan does not keep: %(count)s.")
        yield text % {"count": lost_pins}
