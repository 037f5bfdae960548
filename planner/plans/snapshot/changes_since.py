"""What has changed in the factory since a plan's snapshot was taken."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import BeamType, Order, OrderLine
from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.models import Plan, PlanForm, PlanOrder
from planner.plans.schedule import order_progress
from planner.plans.snapshot import take
from planner.plant import calendar
from planner.plant.inventory import usable_forms
from planner.plant.models import Form


def changes(plan: Plan) -> list[str]:
    """One sentence for each. Empty when the plan is as good as new."""
    return [*_orders(plan), *_stock(plan), *_sections(plan), *_forms(plan), *_days(plan)]


def _orders(plan: Plan) -> Iterator[str]:
    provided: dict[int, Counter[int]] = defaultdict(Counter)
    for order, line, *beams in plan.lines.exclude(line=None).values_list(
        "order__order", "line", "from_stock", "to_cast"
    ):
        provided[order][line] = sum(beams)
    orders = Order.objects.filter(pk__in=plan.orders.values("order"))
    standings = order_progress.of_lines(orders)
    lengths = dict(
        OrderLine.objects.filter(order__in=orders).values_list("pk", "beam_type__length_mm")
    )
    for old in plan.orders.select_related("order"):
        now, about = old.order, {"order": old.number}
        if now.status == Order.Status.CANCELLED:
            yield _("Order %(order)s is cancelled.") % about
            continue
        yield from _terms(old, now)
        then = provided[now.pk]
        owed = Counter({pk: beams.owed for pk, beams in standings[now.pk].items()})
        for pk in sorted(then.keys() | owed.keys()):
            if then[pk] != owed[pk]:
                counts = {"length": metres(lengths[pk]), "now": owed[pk], "then": then[pk]}
                yield _(
                    "Order %(order)s is now owed %(now)s beams of %(length)s m; "
                    "the plan provides %(then)s."
                ) % (about | counts)
    yield from _newer_orders(plan)


def _newer_orders(plan: Plan) -> Iterator[str]:
    newer = order_progress.open_orders().exclude(pk__in=plan.orders.values("order"))
    for order in newer.exclude(pk__in=plan.orders_left_out).order_by("pk"):
        yield _("Order %(order)s came in afterwards, and is not in the plan.") % {"order": order}


def _terms(old: PlanOrder, now: Order) -> Iterator[str]:
    for field in ("due_date", "release_date", "priority"):
        if (value := getattr(now, field)) != getattr(old, field):
            shown = now.get_priority_display() if field == "priority" else value and day_name(value)
            label = getattr(Order, field).field.verbose_name
            about = {"order": old.number, "field": label, "value": shown or "–"}
            yield _("Order %(order)s changed. %(field)s: %(value)s.") % about


def _stock(plan: Plan) -> Iterator[str]:
    lines = plan.lines.filter(Q(from_stock__gt=0) | Q(to_cast__gt=0))
    if not plan.use_stock:
        lines = lines.filter(line=None)
    rows = lines.values_list("beam_type", "free_stock", "beam_type__free")
    then = {beam_type: seen for beam_type, seen, free in rows if seen != free}
    for beam in BeamType.objects.filter(pk__in=then).select_related("section"):
        about = {"beam": beam, "then": then[beam.pk], "now": beam.free}
        yield _("Free stock of %(beam)s went from %(then)s to %(now)s.") % about


def _sections(plan: Plan) -> Iterator[str]:
    for old in plan.sections.filter(pk__in=plan.lines.values("section")).select_related("section"):
        if (old.cure_days, old.gap_mm) != (old.section.cure_days, old.section.gap_mm):
            yield _("The curing days or the gap of %(section)s changed.") % {"section": old.name}


def _forms_now(plan: Plan) -> dict[PlanForm, PlanForm]:
    """Each of the plan's forms, and what a snapshot taken now would hold in its place."""
    old = list(plan.forms.all())
    forms = Form.objects.prefetch_related("sections").in_bulk([form.form_id for form in old])
    last = plan.date_of(max(plan.days, default=1))
    now = take.freeze_forms(plan, (forms[form.form_id] for form in old), last)
    return dict(zip(old, now, strict=True))


def _forms(plan: Plan) -> Iterator[str]:
    cast_since = []
    for old, now in _forms_now(plan).items():
        about = {"form": old.name, "capacity": metres(now.capacity_mm)}
        if not now.form.usable:
            yield _("Form %(form)s is no longer active.") % about
        if now.capacity_mm != old.capacity_mm:
            yield _("Form %(form)s now holds %(capacity)s m.") % about
        if now.sections != old.sections:
            yield _("The sections that form %(form)s accepts changed.") % about
        if now.down_days != [day for day in old.down_days if day in plan.days or day == 1]:
            yield _("The downtime of form %(form)s changed.") % about
        if now.taken_days != old.taken_days:
            cast_since.append(old.name)
    if cast_since:
        yield _("Casting was recorded or undone in %(forms)s.") % {"forms": ", ".join(cast_since)}
    newer = usable_forms().exclude(pk__in=plan.forms.values("form"))
    for form in newer.exclude(pk__in=plan.forms_left_out):
        yield _("Form %(form)s is now available, and is not in the plan.") % {"form": form}


def _days(plan: Plan) -> Iterator[str]:
    closed = calendar.closed_dates(plan.start_date, plan.date_of(len(plan.days)))
    if take.day_numbers(plan, closed) != [day for day in plan.closed_days if day in plan.days]:
        yield _("The working calendar changed.")
    if plan.pours.filter(date__lt=timezone.localdate()).exists():
        yield _("The plan has pours on days that have passed.")
    if (schedule := Plan.schedule()) and schedule.pk != plan.follows_id:
        yield _("%(plan)s was released afterwards.") % {"plan": schedule}
