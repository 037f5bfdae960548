"""Random sequences of everything a factory does, against the accounts that must always hold."""

from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

import pytest
import time_machine
from django.db.models import F, Q, Sum

from orders import book, returns, stock
from orders.extra_bars import parse_extra_bars
from orders.models import (
    BeamType,
    CountSheet,
    CustomerReturn,
    Delivery,
    Load,
    Movement,
    Order,
    OrderLine,
    Section,
)
from planner.common import counts
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.floor import order_actions, order_state, recording
from planner.plans import planning, promises
from planner.plans.board import edits
from planner.plans.models import Plan, PlanLine, Pour
from planner.plans.schedule import blocked_pours, release, scheduled_pours
from planner.plant import calendar
from planner.plant.models import Downtime, Form
from planner.production import castings, stripping
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft
from planner.production.models import CastBatch, Casting
from tests import factory
from tests.conftest import signed_in
from tests.floor.outlooks import Pages
from tests.html_forms import post_forms

LENGTHS = [2500, 4000]
BARS = ["", "", "2x8"]


class Chance:
    def __init__(self, seed, clock):
        self.dice, self.clock = Random(seed), clock
        self.client = signed_in("owner", is_planner=True, is_manager=True)

    def few(self):
        return self.dice.randint(1, 3)

    def beams(self):
        lengths = self.dice.sample(LENGTHS, self.dice.randint(1, 2))
        return {length: self.dice.randint(1, 7) for length in lengths}

    def bars(self):
        return parse_extra_bars(self.dice.choice(BARS))

    def moved(self, draft):
        form = self.one_of(Form.objects.all())
        return replace(draft, form=form, date=factory.day(1 - self.few()))

    def recounted(self, draft):
        """A beam more or fewer in each run, other scrap, and perhaps one of another length."""
        laid = []
        for beams in draft.beams:
            count = beams.count + self.dice.choice([-1, -1, 0, 1])
            laid.append(replace(beams, count=count, scrapped=self.dice.randint(0, min(1, count))))
        laid.append(Beams(self.dice.choice([900, *LENGTHS]), self.dice.randint(0, 1)))
        return replace(draft, beams=laid)

    def with_other_bars(self, beams_or_lines):
        return [replace(each, extra_bars=self.bars()) for each in beams_or_lines]

    def bring_back(self, **terms):
        delivery = self.one_of(Delivery.objects.filter(undone=False))
        out = returns.returnable(delivery)
        quantities = {line.pk: self.dice.randint(1, min(2, beams)) for line, beams in out.items()}
        returns.record(None, delivery, quantities, **terms)

    @contextmanager
    def after_a_count(self):
        """Whatever is recorded or undone inside happened before the count, which must stand."""
        self.count_the_yard()
        counted = dict(BeamType.objects.values_list("pk", "free"))
        with counts.answering({str(factory.day(-back)): True for back in range(3)}):
            yield
        assert dict(BeamType.objects.filter(pk__in=counted).values_list("pk", "free")) == counted

    def save_after_someone_else(self, address, their_change):
        pages = post_forms(self.client.get(address).text)
        if not pages:
            raise Refusal
        their_change()

        before = Change.objects.count(), Movement.objects.count()
        refused = self.client.post(address, pages[0].fields)
        assert (refused.status_code, "Nothing was saved" in refused.text) == (200, True)
        assert (Change.objects.count(), Movement.objects.count()) == before

    def one_more_beam(self, order):
        line = self.one_of(order.current_lines())
        book.resize_lines(None, order, {line.pk: 1})

    def one_of(self, rows):
        """One of the latest, which are the likeliest to be in use."""
        if not (latest := list(rows.order_by("-pk")[:6])):
            raise Refusal
        return self.dice.choice(latest)


class Steps(Chance):
    """The product may refuse any of these, as long as the accounts still hold."""

    def order(self):
        section = self.dice.choice([factory.SECTION, "Slow"])
        factory.order(
            self.beams(), section=section, due=self.dice.randint(0, 4), bars=self.bars().code
        )

    def edit(self):
        order = self.one_of(Order.objects.all())
        draft = book.draft_of(order)
        section = order.lines.first().beam_type.section.name
        lines = [book.LineDraft(section, *beam) for beam in self.beams().items()]
        book.save_order(None, replace(draft, lines=lines), order)

    def change_the_bars(self):
        """Each line is also split in two, whose bars may differ."""
        order = self.one_of(Order.objects.all())
        draft = book.draft_of(order)
        lines = self.with_other_bars(draft.lines[:2] * 2)
        book.save_order(None, replace(draft, lines=lines), order)

    def cancel_or_restore(self):
        order = self.one_of(Order.objects.all())
        (book.open_order if order.status == "cancelled" else book.cancel_order)(None, order)

    def count(self):
        factory.in_stock(self.dice.choice(LENGTHS), self.dice.randint(0, 4), bars=self.bars().code)

    def plan(self):
        factory.plan(time_limit=1, start_date=factory.day(self.dice.randint(0, 2)))

    def release(self):
        """A draft of any age. It leaves past days alone, and sends the crew to no taken form."""
        draft = self.one_of(Plan.objects.filter(released_at=None, state="done"))
        past = Pour.objects.filter(scheduled=True, date__lt=factory.day(0))
        sheets = set(past.values_list("pk", flat=True))

        factory.released(draft)
        assert set(past.values_list("pk", flat=True)) == sheets
        assert not blocked_pours.find(scheduled_pours.coming())

    def release_yesterdays_draft(self):
        factory.solve(planning.replan(None))
        self.dice.choice([self.work_a_day, self.miss_a_day])()
        self.release()

    def replan(self):
        plan = factory.solve(planning.replan(None))
        review = release.review(plan)
        assert (plan.found, review.obstacles) == (True, [])
        factory.released(plan)
        now = order_state.of_open_orders()
        assert (now.short, now.surplus) == ({}, {})

    def promise(self):
        plan = factory.solve(promises.ask(None, factory.order(self.beams(), enquiry=True)))
        promises.adopt(None, plan)

    def pin(self):
        edits.pin_pour(self.one_of(Pour.objects.filter(plan__is_schedule=True)), True)

    def break_a_form(self):
        form = self.one_of(Form.objects.all())
        Downtime.objects.create(
            form=form, first_day=factory.day(0), last_day=factory.day(self.few())
        )

    def cast(self):
        due = scheduled_pours.waiting().filter(date__lte=factory.day(0))
        recording.cast_as_planned(None, self.one_of(due))

    def cast_late_or_elsewhere(self):
        pour = self.one_of(Pour.objects.filter(casting=None).exclude(plan__released_at=None))
        recording.record(None, self.moved(recording.draft_of(pour)), pour)

    def cast_short_or_extra(self):
        pour = self.one_of(scheduled_pours.waiting())
        recording.record(None, self.moved(self.recounted(recording.draft_of(pour))), pour)

    def cast_with_no_pour(self):
        laid = [Beams(length, self.dice.randint(1, 2)) for length in self.beams()]
        draft = CastingDraft(
            None, None, self.one_of(Section.objects.all()), self.with_other_bars(laid)
        )
        recording.record(None, self.moved(draft))

    def correct_the_beams(self):
        casting = self.one_of(Casting.objects.all())
        recording.correct(None, casting, self.recounted(castings.draft_of(casting)))

    def correct_the_bars(self):
        casting = self.one_of(Casting.objects.all())
        draft = castings.draft_of(casting)
        laid = self.with_other_bars(draft.beams)
        recording.correct(None, casting, replace(draft, beams=laid))

        recorded = castings.draft_of(casting).beams
        assert beams_by_bars(recorded) == beams_by_bars(laid)

    def correct_the_place(self):
        casting = self.one_of(Casting.objects.all())
        recording.correct(None, casting, self.moved(castings.draft_of(casting)))

    def work_a_day(self):
        recording.cast_day(None, factory.day(0))
        self.clock.shift(timedelta(1))

    def miss_a_day(self):
        self.clock.shift(timedelta(1))

    def record_yesterday(self):
        recording.cast_day(None, factory.day(-1))

    def strip(self):
        stripping.strip_all(None, factory.day(0))

    def strip_early(self):
        casting = self.one_of(Casting.objects.filter(stripped_on=None))
        stripping.strip(None, casting, factory.day(0), early=True)

    def scrap_in_the_form(self):
        batch = self.one_of(CastBatch.objects.filter(casting__stripped_on=None))
        castings.set_scrap(None, batch.casting, {batch.pk: self.few() - 1})

    def scrap_in_the_yard(self):
        line = self.one_of(OrderLine.objects.filter(ready__gt=0))
        stock.scrap(None, line.beam_type, line, self.few())

    def deliver(self):
        line = self.one_of(OrderLine.objects.filter(ready__gt=0))
        stock.deliver(None, line.order, {line.pk: self.few()})

    def sell_from_stock(self):
        beam_type = factory.in_stock(self.dice.choice(LENGTHS), self.dice.randint(3, 7))
        order = factory.order({beam_type.length_mm: self.dice.randint(3, 6)})
        line = order.lines.get()
        stock.deliver(None, order, {line.pk: min(line.quantity, beam_type.free)})

    def take_from_stock(self):
        self.count()
        order_actions.take_free_beams(None, self.one_of(book.open_orders()))

    def load_several_orders(self):
        self.order()
        self.count_the_yard()
        states = order_state.of_open_orders().states.values()
        in_yard = {pk: line.in_yard for state in states for pk, line in state.lines.items()}
        stock.deliver_load(None, {pk: min(beams, self.few()) for pk, beams in in_yard.items()})

    def strip_late(self):
        with self.after_a_count():
            stripping.strip_all(None, factory.day(self.dice.randint(-1, 0)))

    def deliver_late(self):
        line = self.one_of(OrderLine.objects.filter(order__status="open", archived=False))
        with self.after_a_count():
            stock.deliver(None, line.order, {line.pk: 1}, when=factory.day(1 - self.few()))

    def undo_a_counted_casting(self):
        with self.after_a_count():
            castings.remove(None, [self.one_of(Casting.objects.exclude(stripped_on=None))])

    def save_a_stale_order(self):
        order = self.one_of(book.open_orders())
        page = self.dice.choice(["edit", "deliver"])
        address = f"/orders/{order.pk}/{page}/?all=1"
        self.save_after_someone_else(address, lambda: self.one_more_beam(order))

    def save_a_stale_casting(self):
        batch = self.one_of(CastBatch.objects.filter(casting__stripped_on=None, scrapped=0))
        self.save_after_someone_else(
            f"/castings/{batch.casting_id}/",
            lambda: castings.set_scrap(None, batch.casting, {batch.pk: 1}),
        )

    def count_the_yard(self):
        stock.count_many(
            None, {beam.pk: self.dice.randint(0, 4) for beam in BeamType.objects.all()}
        )

    def return_good_and_owed(self):
        self.bring_back(is_scrap=False, reduces_order=False)

    def return_good_and_reduce(self):
        self.bring_back(is_scrap=False, reduces_order=True)

    def return_scrap_and_owed(self):
        self.bring_back(is_scrap=True, reduces_order=False)

    def return_scrap_and_reduce(self):
        self.bring_back(is_scrap=True, reduces_order=True)

    def undo_a_return(self):
        returns.undo(None, self.one_of(CustomerReturn.objects.all()))

    def undo_a_load(self):
        stock.undo_load(None, self.one_of(Load.objects.all()))

    def undo_a_whole_count(self):
        stock.undo_count_sheet(None, self.one_of(CountSheet.objects.all()))

    def undo_a_casting(self):
        castings.remove(None, [self.one_of(Casting.objects.all())])

    def undo_a_stripping(self):
        stripping.undo(None, self.one_of(Casting.objects.exclude(stripped_on=None)))

    def undo_a_delivery(self):
        stock.undo_delivery(None, self.one_of(Delivery.objects.all()))

    def undo_in_the_ledger(self):
        stock.undo(None, [self.one_of(Movement.objects.filter(typed=True))])


def every_beam_is_accounted_for():
    stripped = CastBatch.objects.exclude(casting__stripped_on=None)
    typed = Movement.objects.filter(Q(typed=True) | Q(undoes__typed=True) | ~Q(upholds=None))
    made = totals(stripped, F("count") - F("scrapped"), by="beam_type")
    adjusted = totals(typed, F("free") + F("held"), by="beam_type")
    broken = totals(came_back().filter(customer_return__is_scrap=True), "held", by="beam_type")
    for_orders = totals(OrderLine.objects, F("ready") + F("delivered"), by="beam_type")
    free_in_ledger = totals(Movement.objects, "free", by="beam_type")

    for beam in BeamType.objects.all():
        assert (
            made[beam.pk] + adjusted[beam.pk] - broken[beam.pk] == beam.free + for_orders[beam.pk]
        )
        assert beam.free == free_in_ledger[beam.pk] >= 0


def beams_by_bars(laid):
    return Counter(beams.extra_bars for beams in laid for _ in range(beams.count))


def no_line_gets_beams_with_other_bars():
    for rows in (Movement.objects, CastBatch.objects, PlanLine.objects):
        for_lines = rows.exclude(line=None)
        assert not for_lines.exclude(beam_type__extra_bars=F("line__beam_type__extra_bars"))


def no_order_holds_more_than_it_needs():
    held = totals(Movement.objects, "held", by="line")
    delivered = totals(Movement.objects.filter(kind="delivery"), -F("held"), by="line")
    returned = totals(came_back(), "held", by="line")

    for line in OrderLine.objects.select_related("order"):
        assert line.ready == held[line.pk] >= 0
        assert line.delivered == delivered[line.pk] - returned[line.pk]
        assert line.lacking >= 0
        if line.archived:
            assert line.delivered == 0
        else:
            assert line.quantity > 0


def an_order_is_open_while_it_is_owed_beams():
    lines = OrderLine.objects.filter(archived=False)
    owed = totals(lines, F("quantity") - F("delivered"), by="order")

    for order in Order.objects.filter(status__in=["open", "delivered"]):
        is_owed = owed[order.pk] > 0 or order.pk not in owed  # or all its beams came back
        assert is_owed == (order.status == "open") == (order.delivered_on is None)


def no_more_came_back_than_went_out():
    out = Counter()
    sent = Movement.objects.filter(kind="delivery").values_list("delivery", "line", "held")
    back = came_back().values_list("customer_return__delivery", "line", "held")
    for delivery, line, held in [*sent, *back]:
        out[delivery, line] -= held
    assert min(out.values(), default=0) >= 0


def came_back():
    return Movement.objects.filter(kind="came_back", customer_return__undone=False)


def no_form_holds_two_castings():
    assert most_bookings(Casting.objects.values_list("form", "date", "ready_date")) <= 1

    in_forms = Counter(Casting.objects.filter(stripped_on=None).values_list("form", flat=True))
    assert max(in_forms.values(), default=0) <= 1


def the_floor_is_sent_to_no_taken_form():
    coming = scheduled_pours.coming()
    to_cast = coming.exclude(pk__in=list(blocked_pours.find(coming)))
    cast = Casting.objects.values_list("form", "date", "ready_date")
    assert most_bookings([*cast, *to_cast.values_list("form__form", "date", "ready_date")]) <= 1


def the_pages_agree(steps):
    pages = Pages(steps.client)
    states = pages.listed_states
    orders = [order for order in book.open_orders() if states[order.pk].risk]

    # Opening every order's own page after every step would take minutes.
    for order in steps.dice.sample(orders, min(1, len(orders))):
        assert pages.on_its_page(order) == pages.in_the_list(order)

    offered = Counter()
    for order in orders:
        is_ready = pages.agreed_in_lists(order)[0] == "Ready to deliver"
        state = states[order.pk]
        assert pages.to_load(order) == state.total.in_yard
        assert not is_ready or state.total.in_yard == state.total.undelivered
        offered.update({pk: line.offered for pk, line in state.lines.items()})

    free = Counter(dict(BeamType.objects.values_list("pk", "free")))
    for line_id, beam_type_id in OrderLine.objects.values_list("pk", "beam_type"):
        free[beam_type_id] -= offered[line_id]
    assert min(free.values()) >= 0


def most_bookings(spans):
    """How often the most booked form and day is booked."""
    booked = Counter(
        (form, day) for form, first, last in spans for day in calendar.dates(first, last)
    )
    return max(booked.values(), default=0)


def totals(rows, expression, by):
    return Counter(dict(rows.order_by().values_list(by).annotate(total=Sum(expression))))


@pytest.mark.parametrize(
    ("seed", "rounds"),
    [(0, 1), *(pytest.param(seed, 3, marks=pytest.mark.sweep) for seed in range(6))],
)
@pytest.mark.slow
def test_the_accounts_hold_after_any_sequence(plant, seed, rounds, monkeypatch):
    # Any valid plan will do here.
    monkeypatch.setattr("planner.engine.search.steps.BRISK_SECONDS", 0.05)
    monkeypatch.setattr("planner.plans.worker.solving.PROMISE_SECONDS", 0.1)

    names = [name for name in vars(Steps) if not name.startswith("_")]
    done = set()
    with time_machine.travel(datetime(2027, 1, 11, 8, tzinfo=UTC)) as clock:
        steps = Steps(seed, clock)
        factory.section("Slow", cure_days=2, gap_mm=10)
        factory.order({2500: 9, 4000: 9}, due=3)
        factory.order({2500: 3}, due=3, bars="2x8")
        BeamType.objects.filter(pk=factory.in_stock(2500, 1).pk).update(stock_target=4)
        factory.released(factory.plan(time_limit=1, fill_stock=True))

        sequence = names * rounds + ["work_a_day"] * 4
        steps.dice.shuffle(sequence)
        for name in sequence:
            print(name)  # pytest shows the sequence when it fails
            with suppress(Refusal):
                getattr(steps, name)()
                done.add(name)
            every_beam_is_accounted_for()
            no_line_gets_beams_with_other_bars()
            no_order_holds_more_than_it_needs()
            an_order_is_open_while_it_is_owed_beams()
            no_more_came_back_than_went_out()
            no_form_holds_two_castings()
            the_floor_is_sent_to_no_taken_form()
            the_pages_agree(steps)
    assert len(done) > len(names) * (
        2 / 3 if rounds > 1 else 1 / 2
    )  # refusing everything would keep the accounts too
