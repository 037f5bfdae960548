"""Random sequences of everything a factory does, against the accounts that must always hold."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

import pytest
import time_machine
from django.db.models import F, Sum

from orders import book, stock
from orders.models import BeamType, Delivery, Movement, Order, OrderLine
from planner.common.refusal import Refusal
from planner.floor import recording
from planner.plans import edits, planning, promises
from planner.plans.models import Batch, Plan, Pour
from planner.plans.schedule import order_progress, release
from planner.plant import calendar
from planner.plant.models import Downtime, Form
from tests import factory

LENGTHS = [2500, 4000]


class Chance:
    def __init__(self, seed, clock):
        self.dice, self.clock = Random(seed), clock

    def few(self):
        return self.dice.randint(1, 3)

    def beams(self):
        lengths = self.dice.sample(LENGTHS, self.dice.randint(1, 2))
        return {length: self.dice.randint(1, 7) for length in lengths}

    def one_of(self, rows):
        """One of the latest, which are the likeliest to be in use."""
        if not (latest := list(rows.order_by("-pk")[:6])):
            raise Refusal
        return self.dice.choice(latest)


class Steps(Chance):
    """The product may refuse any of these, as long as the accounts still hold."""

    def order(self):
        section = self.dice.choice([factory.SECTION, "Slow"])
        factory.order(self.beams(), section=section, due=self.dice.randint(0, 4))

    def edit(self):
        order = self.one_of(Order.objects.all())
        draft = book.draft_of(order)
        lines = [book.LineDraft(draft.lines[0].section, *beam) for beam in self.beams().items()]
        book.save_order(None, replace(draft, lines=lines), order, order.version)

    def cancel_or_restore(self):
        order = self.one_of(Order.objects.all())
        (book.open_order if order.status == "cancelled" else book.cancel_order)(None, order)

    def count(self):
        factory.in_stock(self.dice.choice(LENGTHS), self.dice.randint(0, 4))

    def plan(self):
        factory.plan(time_limit=1, start_date=factory.day(self.dice.randint(0, 2)))

    def release(self):
        factory.released(self.one_of(Plan.objects.filter(released_at=None, state="done")))

    def replan(self):
        plan = factory.solve(planning.replan(None))
        review = release.review(plan)
        assert (plan.found, review.obstacles) == (True, [])
        factory.released(plan)
        for now in order_progress.of_orders(
            order_progress.open_orders(), order_progress.coming_pours(plan)
        ).values():
            assert now.unplanned == 0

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
        due = Pour.objects.filter(cast_at=None, date=factory.day(0)).exclude(plan__released_at=None)
        recording.cast(None, self.one_of(due))

    def work_a_day(self):
        recording.cast_day(None, Plan.schedule(), factory.day(0))
        self.clock.shift(timedelta(1))

    def strip(self):
        recording.strip_all(None)

    def scrap_in_the_form(self):
        batch = self.one_of(Batch.objects.filter(pour__state="cast"))
        recording.scrap(None, batch.pour, {batch.pk: self.few() - 1})

    def scrap_in_the_yard(self):
        line = self.one_of(OrderLine.objects.filter(ready__gt=0))
        stock.scrap(None, line.beam_type, line, self.few())

    def deliver(self):
        line = self.one_of(OrderLine.objects.filter(ready__gt=0))
        stock.deliver(None, line.order, {line.pk: self.few()})

    def undo_on_the_floor(self):
        pour = self.one_of(order_progress.cast_pours())
        if pour.state == "cast":
            recording.undo_cast(None, Pour.objects.filter(pk=pour.pk))
        else:
            recording.undo_strip(None, pour)

    def undo_a_delivery(self):
        stock.undo_delivery(None, self.one_of(Delivery.objects.all()))

    def undo_in_the_ledger(self):
        stock.undo(None, [self.one_of(Movement.objects.filter(typed=True))])


def every_beam_is_accounted_for():
    for beam in BeamType.objects.all():
        stripped = Batch.objects.filter(pour__state="stripped", line__beam_type=beam)
        made = total(stripped, F("count") - F("scrapped"))
        typed = beam.movements.filter(typed=True) | beam.movements.filter(undoes__typed=True)
        adjusted = total(typed, F("free") + F("held"))
        assert made + adjusted == beam.free + total(beam.lines, F("ready") + F("delivered"))
        assert beam.free == total(beam.movements, "free") >= 0


def no_order_holds_more_than_it_needs():
    for line in OrderLine.objects.select_related("order"):
        assert line.ready == total(line.movements, "held") >= 0
        assert line.delivered == -total(line.movements.filter(kind="delivery"), "held")
        assert line.lacking >= 0


def no_form_is_booked_twice():
    pours = order_progress.cast_pours() | Pour.objects.filter(plan__is_schedule=True)
    booked = Counter(
        (form, day)
        for form, first, last in pours.values_list("form__form", "date", "ready_date")
        for day in calendar.dates(first, last)
    )
    assert max(booked.values(), default=0) <= 1


def total(rows, expression):
    return rows.aggregate(total=Sum(expression, default=0))["total"]


@pytest.mark.parametrize("seed", range(6))
def test_the_accounts_hold_after_any_sequence(plant, seed):
    names = [name for name in vars(Steps) if not name.startswith("_")]
    done = set()
    with time_machine.travel(datetime(2027, 1, 11, 8, tzinfo=UTC)) as clock:
        steps = Steps(seed, clock)
        factory.section("Slow", cure_days=2, gap_mm=10)
        factory.order({2500: 9, 4000: 9}, due=3)
        BeamType.objects.filter(pk=factory.in_stock(2500, 1).pk).update(stock_target=4)
        factory.released(factory.plan(time_limit=1, fill_stock=True))

        sequence = names * 4 + ["work_a_day"] * 4
        steps.dice.shuffle(sequence)
        for name in sequence:
            print(name)  # pytest shows the sequence when it fails
            with suppress(Refusal):
                getattr(steps, name)()
                done.add(name)
            every_beam_is_accounted_for()
            no_order_holds_more_than_it_needs()
            no_form_is_booked_twice()
    assert len(done) > len(names) * 2 / 3  # refusing everything would keep the accounts too
