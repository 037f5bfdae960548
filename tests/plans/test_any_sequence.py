"""Random sequences of everything a factory does, against the accounts that must always hold."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import time_machine
from django.db import transaction
from django.db.models import F, Sum
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from orders import book, stock
from orders.models import BeamType, Delivery, Movement, Order, OrderLine
from orders.refusal import Refusal
from planner.plans import editing, planning, production, promises, release, standing
from planner.plans.models import Batch, Plan, Pour
from planner.plant import calendar
from planner.plant.models import Downtime, Form
from tests import factory

SECTIONS = st.sampled_from([factory.SECTION, "Slow"])
LENGTHS = st.sampled_from([2500, 4000])
BEAMS = st.dictionaries(LENGTHS, st.integers(1, 7), min_size=1)
ANY = st.integers(0, 50)
FEW = st.integers(1, 3)

seen = Counter()  # what really happened, so that the test cannot pass by being refused


def one_of(rows, number):
    rows = list(rows.order_by("pk"))
    if not rows:
        raise Refusal
    return rows[number % len(rows)]


def step(**strategies):
    """A rule that the product may refuse, as long as the accounts still hold."""

    def decorate(action):
        def attempt(self, **arguments):
            with suppress(Refusal):
                action(self, **arguments)
                seen[action.__name__] += 1

        attempt.__name__ = action.__name__
        return rule(**strategies)(attempt)

    return decorate


class Factory(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.travel = time_machine.travel(datetime(2027, 1, 11, 8, tzinfo=UTC))
        self.clock = self.travel.start()

    def teardown(self):
        self.travel.stop()
        transaction.savepoint_rollback(self.savepoint)

    @initialize(beams=BEAMS)
    def open_for_business(self, beams):
        factory.section("Slow", cure_days=2, gap_mm=10)
        factory.order(beams, due=1)
        filler = factory.in_stock(2500, 1)
        BeamType.objects.filter(pk=filler.pk).update(stock_target=4)
        production.cast_day(None, factory.released(self.solved(fill_stock=True)), factory.day(0))

    def solved(self, **settings):
        return factory.plan(time_limit=1, **settings)

    @step(beams=BEAMS, section=SECTIONS, due=st.integers(0, 4))
    def order(self, beams, section, due):
        factory.order(beams, section=section, due=due)

    @step(which=ANY, beams=BEAMS)
    def edit(self, which, beams):
        order = one_of(Order.objects.all(), which)
        draft = book.draft_of(order)
        lines = [book.LineDraft(draft.lines[0].section, *beam) for beam in beams.items()]
        book.save_order(None, replace(draft, lines=lines), order, order.version)

    @step(which=ANY)
    def cancel_or_restore(self, which):
        order = one_of(Order.objects.all(), which)
        (book.open_order if order.status == "cancelled" else book.cancel_order)(None, order)

    @step(length=LENGTHS, counted=st.integers(0, 4))
    def count(self, length, counted):
        factory.in_stock(length, counted)

    @step(start=st.integers(0, 2))
    def plan(self, start):
        self.solved(start_date=factory.day(start))

    @step(which=ANY)
    def release(self, which):
        factory.released(one_of(Plan.objects.filter(released_at=None, state="done"), which))

    @step()
    def replan(self):
        plan = factory.solve(planning.replan(None))
        review = release.review(plan)
        assert (plan.found, review.obstacles) == (True, [])
        factory.released(plan)
        for now in standing.of_orders(standing.open_orders(), plan).values():
            assert now.unplanned == 0

    @step(beams=BEAMS)
    def promise(self, beams):
        plan = factory.solve(promises.ask(None, factory.order(beams, enquiry=True)))
        promises.adopt(None, plan)

    @step(which=ANY)
    def pin(self, which):
        editing.pin_pour(one_of(Pour.objects.filter(plan__is_schedule=True), which), True)

    @step(which=ANY, days=FEW)
    def break_a_form(self, which, days):
        form = one_of(Form.objects.all(), which)
        Downtime.objects.create(form=form, first_day=factory.day(0), last_day=factory.day(days))

    @step(which=ANY)
    def cast(self, which):
        due = Pour.objects.filter(cast_at=None, date__lte=factory.day(0))
        production.cast(None, one_of(due, which))

    @step()
    def work_a_day(self):
        production.cast_day(None, Plan.schedule(), factory.day(0))
        self.clock.shift(timedelta(1))

    @step()
    def strip(self):
        production.strip_all(None)

    @step(which=ANY, count=st.integers(0, 2))
    def scrap_in_the_form(self, which, count):
        batch = one_of(Batch.objects.filter(pour__state="cast"), which)
        production.scrap(None, batch.pour, {batch.pk: count})

    @step(which=ANY, count=FEW)
    def scrap_in_the_yard(self, which, count):
        line = one_of(OrderLine.objects.filter(ready__gt=0), which)
        stock.scrap(None, line.beam_type, line, count)

    @step(which=ANY, count=FEW)
    def deliver(self, which, count):
        line = one_of(OrderLine.objects.filter(ready__gt=0), which)
        stock.deliver(None, line.order, {line.pk: count})

    @step(which=ANY)
    def undo_on_the_floor(self, which):
        pour = one_of(standing.cast_pours(), which)
        if pour.state == "cast":
            production.undo_cast(None, Pour.objects.filter(pk=pour.pk))
        else:
            production.undo_strip(None, pour)

    @step(which=ANY)
    def undo_a_delivery(self, which):
        stock.undo_delivery(None, one_of(Delivery.objects.all(), which))

    @step(which=ANY)
    def undo_in_the_ledger(self, which):
        stock.undo(None, [one_of(Movement.objects.filter(typed=True), which)])

    @invariant()
    def every_beam_is_accounted_for(self):
        for beam in BeamType.objects.all():
            stripped = Batch.objects.filter(pour__state="stripped", line__beam_type=beam)
            made = total(stripped, F("count") - F("scrapped"))
            typed = beam.movements.filter(typed=True) | beam.movements.filter(undoes__typed=True)
            adjusted = total(typed, F("free") + F("held"))
            assert made + adjusted == beam.free + total(beam.lines, F("ready") + F("delivered"))
            assert beam.free == total(beam.movements, "free") >= 0

    @invariant()
    def no_order_holds_more_than_it_needs(self):
        for line in OrderLine.objects.select_related("order"):
            assert line.ready == total(line.movements, "held") >= 0
            assert line.delivered == -total(line.movements.filter(kind="delivery"), "held")
            assert line.lacking >= 0

    @invariant()
    def no_form_is_booked_twice(self):
        pours = standing.cast_pours() | Pour.objects.filter(plan__is_schedule=True)
        booked = Counter(
            (form, day)
            for form, first, last in pours.values_list("form__form", "date", "ready_date")
            for day in calendar.dates(first, last)
        )
        assert max(booked.values(), default=0) <= 1


def total(rows, expression):
    return rows.aggregate(total=Sum(expression, default=0))["total"]


def test_the_accounts_hold_after_any_sequence(plant):
    run_state_machine_as_test(
        Factory,
        settings=settings(
            max_examples=40,
            stateful_step_count=30,
            derandomize=True,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
    main = "order edit cancel_or_restore plan release replan cast scrap_in_the_form deliver"
    assert {*main.split(), "undo_on_the_floor"} <= set(seen)
