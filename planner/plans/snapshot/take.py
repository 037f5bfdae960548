"""Takes a snapshot: the orders, stock, forms and calendar as they are now."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from orders.models import BeamType, Order, OrderLine, Section
from planner import engine
from planner.common.dates import latest
from planner.common.refusal import Refusal
from planner.engine.limits import MAX_DAYS
from planner.plans import wording
from planner.plans.models import Carryover, Plan, PlanForm, PlanLine, PlanOrder, PlanSection
from planner.plans.schedule import order_progress
from planner.plans.snapshot import carry_over
from planner.plans.snapshot.bridge import Snapshot
from planner.plant import calendar
from planner.plant.inventory import usable_forms
from planner.plant.models import Form

CALENDAR_DAYS = 366


def freeze(
    plan: Plan,
    orders: Collection[Order],
    forms: Collection[Form],
    source: Plan | None = None,
    *,
    every_pour: bool = False,
) -> Snapshot:
    """An unsaved snapshot for `plan`, with the pins of `source`, or with its `every_pour`."""
    plan.follows = Plan.schedule()
    plan.orders_left_out = _ids_left_out(order_progress.open_orders(), orders)
    plan.forms_left_out = _ids_left_out(usable_forms(), forms)
    sections = _freeze_sections(plan)
    snapshot = Snapshot(plan, [*sections.values()], [], [], [], Carryover(plan=plan))
    _freeze_orders(snapshot, orders, sections)
    try:
        _freeze_plant(snapshot, forms)
        earlier = carry_over.Earlier.of(source, plan, every_pour) if source else None
        _freeze_stock_targets(snapshot, sections, earlier.stock_beams if earlier else Counter())
        carried = carry_over.carry(earlier, snapshot) if earlier else Counter()
    except engine.ProblemError as error:
        text = _("This is more than one plan can hold. %(limit)s")
        raise Refusal(text % {"limit": wording.say(error.message, plan)}) from error
    if plan.use_stock:
        _draw_on_stock(snapshot, carried)
    _limit_stock_beams(snapshot, carried)
    return snapshot


def _ids_left_out(offered: QuerySet[Any], chosen: Collection[Any]) -> list[int]:
    return sorted(set(offered.values_list("pk", flat=True)) - {record.pk for record in chosen})


def _freeze_sections(plan: Plan) -> dict[int, PlanSection]:
    frozen = {}
    for section in Section.objects.prefetch_related("uses__material"):
        frozen[section.pk] = PlanSection(
            plan=plan, section=section, cure_days=section.cure_days, gap_mm=section.gap_mm
        )
        frozen[section.pk].describe(section)
    return frozen


def freeze_forms(plan: Plan, forms: Iterable[Form], last: date) -> list[PlanForm]:
    """The forms as they are now, with their downtime up to `last`."""
    down = calendar.down_dates(plan.start_date, last)
    curing: dict[int, set[date]] = defaultdict(set)
    cast = order_progress.cast_pours().filter(ready_date__gte=plan.start_date)
    for form_id, first, ready in cast.values_list("form__form", "date", "ready_date"):
        curing[form_id].update(calendar.dates(max(first, plan.start_date), ready))
    return [
        PlanForm(
            plan=plan,
            form=form,
            name=form.name,
            capacity_mm=form.capacity_mm,
            sections=sorted(section.pk for section in form.sections.all()) or None,
            down_days=day_numbers(plan, down[form.pk]),
            taken_days=day_numbers(plan, curing[form.pk]),
        )
        for form in forms
    ]


def day_numbers(plan: Plan, dates: Iterable[date]) -> list[int]:
    return sorted(map(plan.day_of, dates))


def _freeze_orders(
    snapshot: Snapshot, orders: Collection[Order], sections: dict[int, PlanSection]
) -> None:
    plan = snapshot.plan
    frozen = {
        order.pk: PlanOrder(
            plan=plan,
            order=order,
            number=order.number,
            customer=order.customer.name,
            due_date=order.due_date,
            release_date=order.release_date,
            priority=order.priority,
        )
        for order in sorted(orders, key=lambda order: _urgency(order, plan))
    }
    snapshot.orders = [*frozen.values()]
    standings = order_progress.of_lines(Order.objects.filter(pk__in=frozen))
    lines = defaultdict(list)
    current = OrderLine.objects.filter(order__in=frozen, archived=False)
    of_type = ("beam_type__section", "beam_type__length_mm", "beam_type__free")
    for line in current.values_list("pk", "order_id", "beam_type_id", "mark", *of_type, named=True):
        lines[line.order_id].append(line)
    for pk, order in frozen.items():
        for line in lines[pk]:
            now = standings[pk][line.pk]
            order.cured_date = latest(order.cured_date, now.ready_date)
            snapshot.lines.append(
                PlanLine(
                    plan=plan,
                    order=order,
                    line_id=line.pk,
                    beam_type_id=line.beam_type_id,
                    section=sections[line.beam_type__section],
                    length_mm=line.beam_type__length_mm,
                    mark=line.mark,
                    ordered=now.ordered,
                    made=now.ordered - now.owed,
                    to_cast=now.owed,
                    free_stock=line.beam_type__free,
                )
            )


def _urgency(order: Order, plan: Plan) -> tuple[bool, date, int, int]:
    """Stock goes to the earliest due date first, and to an enquiry only after everyone else."""
    return order.pk == plan.enquiry_id, order.due_date or date.max, -order.priority, order.pk


def _freeze_plant(snapshot: Snapshot, forms: Collection[Form]) -> None:
    """The calendar has no end, so copy it until it reaches well past any sensible plan."""
    plan = snapshot.plan
    stated = [plan.horizon_days or 0, len(plan.max_loss_mm)]
    stated += [plan.day_of(order.due_date) for order in snapshot.orders if order.due_date]
    span, needed = 0, CALENDAR_DAYS + max(stated)
    while span < min(needed, MAX_DAYS):
        span = min(needed + CALENDAR_DAYS // 2, MAX_DAYS)
        last = plan.date_of(span)
        plan.closed_days = day_numbers(plan, calendar.closed_dates(plan.start_date, last))
        snapshot.forms = freeze_forms(plan, forms, last)
        least = engine.least_days(snapshot.problem())
        needed = CALENDAR_DAYS + 3 * least
    if least > MAX_DAYS // 3:
        raise Refusal(_("These orders would keep these forms busy for over nine years."))


def _freeze_stock_targets(
    snapshot: Snapshot, sections: dict[int, PlanSection], carried: Counter[int]
) -> None:
    """A line for each beam type that may fill idle space, for now only with its carried beams."""
    wanted = Q(pk__in=carried)
    if snapshot.plan.fill_stock:
        wanted |= Q(archived=False, stock_target__gt=0)
    snapshot.lines += [
        PlanLine(
            plan=snapshot.plan,
            beam_type=beam,
            section=sections[beam.section_id],
            length_mm=beam.length_mm,
            to_cast=carried[beam.pk],
            free_stock=beam.free,
        )
        for beam in BeamType.objects.filter(wanted)
    ]


def _limit_stock_beams(snapshot: Snapshot, carried: Counter[str]) -> None:
    """Allow what brings each type to its target, counting what the plan itself takes from stock."""
    expected = order_progress.curing_for_stock()
    for line in snapshot.lines:
        expected[line.beam_type_id] -= line.from_stock
    for line in snapshot.lines:
        if not line.line_id:
            room = line.beam_type.stock_target - line.free_stock - expected[line.beam_type_id]
            line.to_cast = max(carried[line.key], room if snapshot.plan.fill_stock else 0)


def _draw_on_stock(snapshot: Snapshot, carried: Counter[str]) -> None:
    """Lines are in order of urgency. Beams in carried pours are cast whatever the stock."""
    free = {line.beam_type_id: line.free_stock for line in snapshot.lines if line.line_id}
    for line in snapshot.lines:
        if line.line_id:
            line.from_stock = min(free[line.beam_type_id], line.to_cast - carried[line.key])
            line.to_cast -= line.from_stock
            free[line.beam_type_id] -= line.from_stock
