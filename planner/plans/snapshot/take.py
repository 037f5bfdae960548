"""Takes a snapshot: the orders, stock, forms and calendar as they are now."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from datetime import date

from django.db.models import Q

from orders.models import BeamType, Order, OrderLine, Section
from planner import engine
from planner.common.dates import latest
from planner.common.refusal import Refusal
from planner.engine.limits import MAX_DAYS
from planner.plans.models import Carryover, Plan, PlanForm, PlanLine, PlanOrder, PlanSection
from planner.plans.snapshot import carry_over, daily_limits, too_much_work
from planner.plans.snapshot.bridge import Snapshot
from planner.plant import calendar
from planner.plant.inventory import usable_forms
from planner.plant.leaving import Leaving
from planner.plant.models import Acceptance, Factory, Form
from planner.production import owed
from planner.production.models import castings_during

CALENDAR_DAYS = 366  # how far the copied calendar reaches past the last day that a plan may need
SPARE_DAYS = 183  # and this much further, so that it is seldom copied twice


def take_snapshot(
    plan: Plan,
    orders: Collection[Order],
    forms: Collection[Form],
    source: Plan | None = None,
    *,
    every_pour: bool = False,
) -> Snapshot:
    """An unsaved snapshot for `plan`, with the pins of `source`, or with its `every_pour`."""
    plan.follows = Plan.schedule()

    leaving = Leaving.now()
    plan.yard_days = leaving.yard_days
    plan.steady_days = _steady_days(plan, leaving)
    accounts = owed.accounts(Order.objects.filter(pk__in=[order.pk for order in orders]))

    snapshot = _without_beams(plan, orders, owed.leave_dates(accounts, leaving))
    sections = {copy.section_id: copy for copy in snapshot.sections}
    snapshot.lines = _copy_lines(snapshot, sections, accounts)

    try:
        days = _last_stated_day(snapshot, source) + CALENDAR_DAYS
        _copy_plant(snapshot, forms, days + SPARE_DAYS)
        _share_out_beams(snapshot, sections, source, every_pour=every_pour)
        _extend_plant(snapshot, forms)
    except engine.ProblemError as error:
        raise Refusal(too_much_work.cause(snapshot)) from error
    return snapshot


def factory_now(orders: Collection[Order], first: date, last: date) -> Snapshot:
    """A snapshot with no beams, only the rules for these days and these orders."""
    snapshot = _without_beams(Plan(start_date=first), orders, leave_dates={})
    _copy_plant(snapshot, usable_forms().prefetch_related(None), days=snapshot.plan.day_of(last))
    return snapshot


def _without_beams(plan: Plan, orders: Collection[Order], leave_dates: dict[int, date]) -> Snapshot:
    return Snapshot(
        plan=plan,
        sections=_copy_sections(plan),
        forms=[],
        orders=_copy_orders(plan, orders, leave_dates),
        lines=[],
        carryover=Carryover(plan=plan),
    )


def _share_out_beams(
    snapshot: Snapshot, sections: dict[int, PlanSection], source: Plan | None, *, every_pour: bool
) -> None:
    """Settle which owed beams stay in carried pours, which come from stock, and which are cast."""
    plan = snapshot.plan
    earlier = None
    if source:
        earlier = carry_over.SourcePlan.load(source, plan, every_pour=every_pour)

    schedule = None
    if plan.from_schedule and plan.follows:
        is_loaded = source == plan.follows and every_pour
        schedule = (
            earlier
            if is_loaded
            else carry_over.SourcePlan.load(plan.follows, plan, every_pour=True)
        )

    stock_beams: Counter[int] = Counter()
    if earlier:
        stock_beams |= earlier.stock_beams()
    if schedule:
        stock_beams |= schedule.stock_beams(last_day=plan.steady_days)
    _add_stock_lines(snapshot, sections, carried=stock_beams)

    carried: Counter[str] = Counter()
    if earlier:
        carried = carry_over.carry(earlier, snapshot)
    if schedule:
        # Stock that took the place of a steady pour's beams would change a printed sheet.
        still_owed = Counter({line.key: line.to_cast for line in snapshot.lines})
        carried |= schedule.beams(last_day=plan.steady_days) & still_owed
        carry_over.offer_as_previous(schedule, snapshot)

    if snapshot.plan.use_stock:
        _draw_on_stock(snapshot, carried)
    _limit_stock_beams(snapshot, carried)


def _steady_days(plan: Plan, leaving: Leaving) -> int:
    """The factory's steady working days, as calendar days from the plan's start."""
    if not (plan.from_schedule and plan.follows):
        return 0

    last_day = 0
    for _day in range(Factory.get().steady_days):
        last_day = plan.day_of(leaving.first_working_day(plan.date_of(last_day + 1)))
    return last_day


def _copy_sections(plan: Plan) -> list[PlanSection]:
    copies = []
    for section in Section.objects.prefetch_related("uses__material"):
        copy = PlanSection(
            plan=plan, section=section, cure_days=section.cure_days, gap_mm=section.gap_mm
        )
        copy.describe(section)
        copies.append(copy)
    return copies


def _copy_orders(
    plan: Plan, orders: Collection[Order], leave_dates: dict[int, date]
) -> list[PlanOrder]:
    """The most urgent first."""
    return [
        PlanOrder(
            plan=plan,
            order=order,
            number=order.number,
            customer=order.customer.name,
            due_date=order.due_date,
            release_date=order.release_date,
            priority=order.priority,
            made_leave_date=leave_dates.get(order.pk),
        )
        for order in sorted(orders, key=lambda order: _urgency(order, plan))
    ]


def _urgency(order: Order, plan: Plan) -> tuple[bool, date, int, int]:
    """Stock goes to the earliest due date first, and to an enquiry only after everyone else."""
    is_enquiry = order.pk == plan.enquiry_id
    due_date = order.due_date or date.max
    return is_enquiry, due_date, -order.priority, order.pk


def _copy_lines(
    snapshot: Snapshot, sections: dict[int, PlanSection], accounts: list[owed.Account]
) -> list[PlanLine]:
    """The orders' lines with what each is still owed. Also says how far each order has come."""
    orders = {copy.order_id: copy for copy in snapshot.orders}
    by_line = {account.line_id: account for account in accounts}
    rows = OrderLine.objects.filter(order__in=orders, archived=False).values_list(
        "pk",
        "order_id",
        "beam_type_id",
        "mark",
        "beam_type__section",
        "beam_type__length_mm",
        "beam_type__free",
        named=True,
    )
    lines_by_order = defaultdict(list)
    for line in rows:
        lines_by_order[line.order_id].append(line)

    copies = []
    for order_id, order in orders.items():
        for line in lines_by_order[order_id]:
            beams = by_line[line.pk]
            order.cured_date = latest(order.cured_date, beams.ready_date)
            order.started = order.started or bool(beams.cast or beams.ready)
            copy = PlanLine(
                plan=snapshot.plan,
                order=order,
                line_id=line.pk,
                beam_type_id=line.beam_type_id,
                section=sections[line.beam_type__section],
                length_mm=line.beam_type__length_mm,
                mark=line.mark,
                ordered=beams.ordered,
                made=beams.ordered - beams.owed,
                to_cast=beams.owed,
                free_stock=line.beam_type__free,
            )
            copies.append(copy)
    return copies


def _last_stated_day(snapshot: Snapshot, source: Plan | None) -> int:
    plan = snapshot.plan
    dates = [order.due_date for order in snapshot.orders]
    if source:
        dates.append(source.finish_date)

    days = [plan.day_of(when) for when in dates if when]
    return max(plan.horizon_days or 0, len(plan.max_loss_mm), *days)


def _copy_plant(snapshot: Snapshot, forms: Collection[Form], days: int) -> None:
    """Copy the forms, and so many days of the calendar and the daily limits."""
    plan = snapshot.plan
    snapshot.days_copied = min(days, MAX_DAYS)
    last = plan.date_of(snapshot.days_copied)

    plan.closed_days = day_numbers(plan, calendar.closed_dates(plan.start_date, last))
    plan.daily_limits = daily_limits.copy_limits(plan, snapshot.sections, snapshot.days_copied)
    snapshot.forms = _copy_forms(plan, forms, last)


def _extend_plant(snapshot: Snapshot, forms: Collection[Form]) -> None:
    """The calendar has no end, so copy more until it reaches well past any sensible plan."""
    while True:
        snapshot.least_days = engine.least_days(snapshot.problem())
        if snapshot.least_days > too_much_work.MOST_DAYS:
            raise Refusal(too_much_work.cause(snapshot))

        days_needed = min(CALENDAR_DAYS + 3 * snapshot.least_days, MAX_DAYS)
        if days_needed <= snapshot.days_copied:
            return
        _copy_plant(snapshot, forms, days_needed + SPARE_DAYS)


def _copy_forms(plan: Plan, forms: Iterable[Form], last: date) -> list[PlanForm]:
    """The forms as they are now, with their downtime up to `last`."""
    down = calendar.down_dates(plan.start_date, last)

    curing: dict[int, set[date]] = defaultdict(set)
    cast = castings_during(plan.start_date, last)
    for form_id, cast_date, ready_date in cast.values_list("form", "date", "ready_date"):
        first = max(cast_date, plan.start_date)
        curing[form_id].update(calendar.dates(first, ready_date))

    accepted = defaultdict(list)
    for form_id, section_id in Acceptance.objects.order_by("section_id").values_list(
        "form", "section"
    ):
        accepted[form_id].append(section_id)

    copies = []
    for form in forms:
        copy = PlanForm(
            plan=plan,
            form=form,
            name=form.name,
            capacity_mm=form.capacity_mm,
            sections=accepted[form.pk] or None,
            down_days=day_numbers(plan, down[form.pk]),
            taken_days=day_numbers(plan, curing[form.pk]),
        )
        copies.append(copy)
    return copies


def day_numbers(plan: Plan, dates: Iterable[date]) -> list[int]:
    return sorted(plan.day_of(when) for when in dates)


def _add_stock_lines(
    snapshot: Snapshot, sections: dict[int, PlanSection], carried: Counter[int]
) -> None:
    """Add a line for each beam type that may fill idle space, so far with its carried beams."""
    wanted = Q(pk__in=carried)
    if snapshot.plan.fill_stock:
        wanted |= Q(archived=False, stock_target__gt=0)

    for beam_type in BeamType.objects.filter(wanted):
        line = PlanLine(
            plan=snapshot.plan,
            beam_type=beam_type,
            section=sections[beam_type.section_id],
            length_mm=beam_type.length_mm,
            to_cast=carried[beam_type.pk],
            free_stock=beam_type.free,
        )
        snapshot.lines.append(line)


def _draw_on_stock(snapshot: Snapshot, carried: Counter[str]) -> None:
    """Give free stock to the most urgent lines. Beams in carried pours are cast all the same."""
    order_lines = [line for line in snapshot.lines if line.line_id]
    free = {line.beam_type_id: line.free_stock for line in order_lines}

    for line in order_lines:
        not_carried = line.to_cast - carried[line.key]
        line.from_stock = min(free[line.beam_type_id], not_carried)
        line.to_cast -= line.from_stock
        free[line.beam_type_id] -= line.from_stock


def _limit_stock_beams(snapshot: Snapshot, carried: Counter[str]) -> None:
    """Allow what brings each type to its target, counting what the plan itself takes from stock."""
    stock_change = Counter({pk: spare.beams for pk, spare in owed.spare_in_the_forms().items()})
    for line in snapshot.lines:
        stock_change[line.beam_type_id] -= line.from_stock

    stock_lines = [line for line in snapshot.lines if not line.line_id]
    for line in stock_lines:
        below_target = 0
        if snapshot.plan.fill_stock:
            expected = line.free_stock + stock_change[line.beam_type_id]
            below_target = line.beam_type.stock_target - expected
        line.to_cast = max(carried[line.key], below_target)
