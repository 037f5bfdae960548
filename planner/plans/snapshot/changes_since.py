"""What has changed in the factory since a plan's snapshot was taken.

These changes leave its pours possible, but may make it a worse plan or its dates untrue. Whether
the pours can still be cast is for `schedule.blocked_pours`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.db.models import Max, Q, Sum
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.extra_bars import ExtraBars
from orders.models import BeamType, Order, OrderLine
from planner.common.lengths import metres
from planner.common.templatetags.castplan import day
from planner.plans.models import Batch, Plan, PlanOrder
from planner.plans.schedule import scheduled_pours
from planner.plans.snapshot import choice, take
from planner.plant import calendar
from planner.plant.inventory import usable_forms
from planner.plant.models import Factory
from planner.production import owed


class Finding(NamedTuple):
    """One change. Those of one kind have the same text, with other values in it."""

    text: str
    values: Mapping[str, object] = {}


class Alike(NamedTuple):
    """The sentences of one kind of change. A reader needs one, and how many more there are."""

    first: str
    others: list[str]

    def __str__(self) -> str:
        if not self.others:
            return self.first
        return f"{self.first} {self.more}."

    @property
    def more(self) -> str:
        count = len(self.others)
        text = ngettext("%(count)s more like this", "%(count)s more like this", count)
        return text % {"count": count}


def changes(plan: Plan) -> list[Alike]:
    """Each kind of change. Empty when the plan is up to date."""
    findings = [*_orders(plan), *_stock(plan), *_newer_forms(plan), *_days(plan)]

    by_kind = defaultdict(list)
    for text, values in findings:
        by_kind[text].append(text % values)
    return [Alike(first, others) for first, *others in by_kind.values()]


def _orders(plan: Plan) -> Iterator[Finding]:
    provided = _beams_provided(plan)
    orders = Order.objects.filter(pk__in=plan.orders.values("order"))
    lines = OrderLine.objects.filter(order__in=orders)
    rows = lines.values_list("pk", "beam_type__length_mm", "beam_type__extra_bars")
    beams = {pk: (length_mm, bars) for pk, length_mm, bars in rows}

    owed_now: dict[int, Counter[int]] = defaultdict(Counter)
    for account in owed.accounts(orders):
        owed_now[account.order_id][account.line_id] = account.owed

    for planned in plan.orders.select_related("order"):
        order = planned.order
        if order.status == Order.Status.CANCELLED:
            yield Finding(_("Order %(order)s is cancelled."), {"order": planned.number})
            continue

        yield from _terms(planned, order)
        yield from _quantities(planned, provided[order.pk], owed_now[order.pk], beams)

    yield from _newer_orders(plan)


def _beams_provided(plan: Plan) -> dict[int, Counter[int]]:
    """What the plan has still to cast, or takes from stock, by order id and then line id."""
    from_stock = plan.lines.filter(from_stock__gt=0)
    batches = Batch.objects.filter(pour__in=scheduled_pours.still_to_cast(plan))
    ordered = batches.filter(line__line__isnull=False).order_by()

    provided: dict[int, Counter[int]] = defaultdict(Counter)
    for order_id, line_id, count in [
        *from_stock.values_list("order__order", "line", "from_stock"),
        *ordered.values_list("line__order__order", "line__line").annotate(Sum("count")),
    ]:
        provided[order_id][line_id] += count
    return provided


def _terms(planned: PlanOrder, order: Order) -> Iterator[Finding]:
    for field in ("due_date", "release_date", "priority"):
        value = getattr(order, field)
        if value != getattr(planned, field):
            shown = order.get_priority_display() if field == "priority" else day(value)
            label = getattr(Order, field).field.verbose_name
            about = {"order": planned.number, "field": label, "value": shown}
            yield Finding(_("Order %(order)s changed. %(field)s: %(value)s."), about)


def _quantities(
    planned: PlanOrder,
    provided: Counter[int],
    owed_now: Counter[int],
    beams: dict[int, tuple[int, ExtraBars]],
) -> Iterator[Finding]:
    for line_id in sorted(provided.keys() | owed_now.keys()):
        if provided[line_id] == owed_now[line_id]:
            continue

        text = _(
            "Order %(order)s is now owed %(now)s beams of %(beam)s; the plan provides %(then)s."
        )
        length_mm, bars = beams[line_id]
        about = {
            "order": planned.number,
            "beam": f"{metres(length_mm)} m{bars.suffix}",
            "now": owed_now[line_id],
            "then": provided[line_id],
        }
        yield Finding(text, about)


def _newer_orders(plan: Plan) -> Iterator[Finding]:
    newer = choice.ticked_orders(plan).exclude(pk__in=plan.orders.values("order"))

    # The plan's notes name the orders that fit no form. Those count only once they do fit.
    notes = [note["values"] for note in plan.notes if note["text"] == choice.FITS_NO_FORM]
    if notes:
        noted = newer.filter(number__in=[note["order"] for note in notes])
        unfit = choice.orders_that_fit_no_form(noted, plan)
        newer = newer.exclude(pk__in=unfit)

    for order in newer.order_by("pk"):
        text = _("Order %(order)s came in afterwards, and is not in the plan.")
        yield Finding(text, {"order": order})


def _stock(plan: Plan) -> Iterator[Finding]:
    lines = plan.lines.filter(Q(from_stock__gt=0) | Q(to_cast__gt=0))
    if not plan.use_stock:
        lines = lines.filter(line=None)

    rows = lines.values_list("beam_type", "free_stock", "beam_type__free")
    free_then = {beam_type: then for beam_type, then, now in rows if then != now}

    for beam in BeamType.objects.filter(pk__in=free_then).select_related("section"):
        about = {"beam": beam, "then": free_then[beam.pk], "now": beam.free}
        yield Finding(_("Free stock of %(beam)s went from %(then)s to %(now)s."), about)


def _newer_forms(plan: Plan) -> Iterator[Finding]:
    newer = usable_forms().exclude(pk__in=plan.forms.values("form"))
    for form in newer.exclude(pk__in=plan.forms_left_out):
        yield Finding(_("Form %(form)s is now available, and is not in the plan."), {"form": form})


def _days(plan: Plan) -> Iterator[Finding]:
    # The days after the last pour decide when its beams can leave.
    last_leaving = plan.orders.aggregate(day=Max("leave_date", default=plan.start_date))["day"]
    last_day = max(len(plan.days), plan.day_of(last_leaving))
    closed = calendar.closed_dates(plan.start_date, plan.date_of(last_day))
    if take.day_numbers(plan, closed) != [each for each in plan.closed_days if each <= last_day]:
        yield Finding(_("The working calendar changed."))

    if not plan.counts_leaving:
        yield Finding(_("This plan's dates say when beams are cured, and not when they can leave."))
    elif plan.yard_days != Factory.get().yard_days:
        yield Finding(_("The days in the yard changed."))

    today = timezone.localdate()
    past = plan.pours.filter(date__lt=today)
    if missed := past.count() - len(scheduled_pours.cast_as_planned(past)):
        text = _("Pours of this plan that are left out, as their day has passed: %(count)s.")
        yield Finding(text, {"count": missed})
    if plan.is_quote and plan.promised_date() < today:
        yield Finding(_("The promised date has passed."))

    schedule = Plan.schedule()
    if schedule and schedule.pk != plan.follows_id:
        yield Finding(_("%(plan)s was released afterwards."), {"plan": schedule})
