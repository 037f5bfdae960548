"""What has changed in the factory since a plan's snapshot was taken."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.db.models import Q
from django.utils.translation import gettext as _

from orders.dates import day_name
from orders.lengths import metres
from orders.models import BeamType, Change, Order, OrderLine
from planner.plans import freezing, standing
from planner.plans.models import Plan, PlanForm, PlanOrder
from planner.plant import calendar
from planner.plant.models import Form


def changes(plan: Plan) -> list[str]:
    """One sentence for each. Empty when the plan is as good as new."""
    return [*_orders(plan), *_stock(plan), *_sections(plan), *_forms(plan), *_days(plan)]


def _orders(plan: Plan) -> Iterator[str]:
    provided: dict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
    for order, length_mm, line, *beams in plan.lines.exclude(line=None).values_list(
        "order__order", "length_mm", "line", "from_stock", "to_cast"
    ):
        provided[order][line, length_mm] += sum(beams)
    owed = _owed(plan)
    for old in plan.orders.select_related("order"):
        now, about = old.order, {"order": old.number}
        if now.status == Order.Status.CANCELLED:
            yield _("Order %(order)s is cancelled.") % about
            continue
        yield from _terms(old, now)
        before, after = provided[now.pk], owed[now.pk]
        for key in sorted(before.keys() | after.keys()):
            if before[key] != after[key]:
                counts = {"length": metres(key[1]), "now": after[key], "then": before[key]}
                yield _(
                    "Order %(order)s is now owed %(now)s beams of %(length)s m; "
                    "the plan provides %(then)s."
                ) % (about | counts)
    yield from _newer_orders(plan)


def _newer_orders(plan: Plan) -> Iterator[str]:
    opened = [Change.Action[name] for name in ("CREATED", "IMPORTED", "ACCEPTED", "RESTORED")]
    since = Change.objects.filter(at__gt=plan.created_at, model="orders.order", action__in=opened)
    newer = standing.open_orders().filter(pk__in=since.values("subject_id"))
    for order in newer.exclude(pk__in=plan.orders.values("order")).order_by("pk"):
        yield _("Order %(order)s came in afterwards, and is not in the plan.") % {"order": order}


def _owed(plan: Plan) -> dict[int, Counter[tuple[int, int]]]:
    """By order id, then line id and length."""
    curing = standing.curing()
    owed: dict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
    lines = OrderLine.objects.filter(order__in=plan.orders.values("order"), archived=False)
    for pk, order, length_mm, quantity, ready, delivered in lines.values_list(
        "pk", "order", "beam_type__length_mm", "quantity", "ready", "delivered"
    ):
        cast = curing.get(pk, standing.NOTHING).number
        owed[order][pk, length_mm] = max(0, quantity - ready - delivered - cast)
    return owed


def _terms(old: PlanOrder, now: Order) -> Iterator[str]:
    for field in ("due_date", "release_date", "priority"):
        if (value := getattr(now, field)) != getattr(old, field):
            shown = now.get_priority_display() if field == "priority" else value and day_name(value)
            label = getattr(Order, field).field.verbose_name
            about = {"order": old.number, "field": label, "value": shown or "–"}
            yield _("Order %(order)s changed. %(field)s: %(value)s.") % about


def _stock(plan: Plan) -> Iterator[str]:
    if not plan.use_stock:
        return
    lines = plan.lines.exclude(line=None).filter(Q(from_stock__gt=0) | Q(to_cast__gt=0))
    rows = lines.values_list("beam_type", "free_stock", "beam_type__free")
    then = {beam_type: seen for beam_type, seen, free in rows if seen != free}
    for beam in BeamType.objects.filter(pk__in=then).select_related("section"):
        about = {"beam": beam, "then": then[beam.pk], "now": beam.free}
        yield _("Free stock of %(beam)s went from %(then)s to %(now)s.") % about


def _sections(plan: Plan) -> Iterator[str]:
    for old in plan.sections.filter(pk__in=plan.lines.values("section")).select_related("section"):
        if (old.cure_days, old.gap_mm) != (old.section.cure_days, old.section.gap_mm):
            yield _("The curing days or the gap of %(section)s changed.") % {"section": old.name}


def forms_now(plan: Plan) -> dict[PlanForm, PlanForm]:
    """Each of the plan's forms, and what a snapshot taken now would hold in its place."""
    old = list(plan.forms.all())
    forms = Form.objects.prefetch_related("sections").in_bulk([form.form_id for form in old])
    last = plan.date_of(max(plan.days, default=1))
    now = freezing.freeze_forms(plan, (forms[form.form_id] for form in old), last)
    return dict(zip(old, now, strict=True))


def _forms(plan: Plan) -> Iterator[str]:
    cast_since = []
    for old, now in forms_now(plan).items():
        about = {"form": old.name, "capacity": metres(now.capacity_mm)}
        if not now.form.usable:
            yield _("Form %(form)s is no longer active.") % about
        if now.capacity_mm != old.capacity_mm:
            yield _("Form %(form)s now holds %(capacity)s m.") % about
        if now.sections != old.sections:
            yield _("The sections that form %(form)s accepts changed.") % about
        if now.down_days != [day for day in old.down_days if day in plan.days or day == 1]:
            yield _("The downtime of form %(form)s changed.") % about
        if now.curing_days != old.curing_days:
            cast_since.append(old.name)
    if cast_since:
        yield _("Casting was recorded or undone in %(forms)s.") % {"forms": ", ".join(cast_since)}
    added = Change.objects.filter(
        at__gt=plan.created_at, model="plant.form", action=Change.Action.CREATED
    )
    for name in added.values_list("subject", flat=True):
        yield _("Form %(form)s was added afterwards.") % {"form": name}


def closed_days_now(plan: Plan) -> list[int]:
    last = plan.date_of(len(plan.days))
    return freezing.day_numbers(plan, calendar.closed_dates(plan.start_date, last))


def _days(plan: Plan) -> Iterator[str]:
    if closed_days_now(plan) != [day for day in plan.closed_days if day in plan.days]:
        yield _("The working calendar changed.")
    if plan.pours.filter(date__lt=calendar.today()).exists():
        yield _("The plan has pours on days that have passed.")
    if (schedule := Plan.schedule()) and schedule.pk != plan.follows_id:
        yield _("%(plan)s was released afterwards.") % {"plan": schedule}
