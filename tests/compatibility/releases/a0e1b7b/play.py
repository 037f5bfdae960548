"""Eight days in a small factory, played with the internal names of commit a0e1b7b.

It runs only against that commit, through `make.py`. Do not bring its imports up to date.
"""

# isort: skip_file

from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

import time_machine
from celery import current_app
from django.test import Client
from django.utils import timezone

from orders import book, returns, stock
from orders.book import LineDraft, OrderDraft
from orders.extra_bars import parse_extra_bars
from orders.models import BeamType, Customer, Material, Order, OrderLine, RoomSettings, Section
from orders.models import SteelKind
from planner.common import history, records
from planner.floor import printouts, recording
from planner.floor.day import day_on_the_floor
from planner.plans import planning, promises
from planner.plans.board import edits
from planner.plans.board.spots import Move, Spot
from planner.plans.models import CuttingPlan, Plan, Worker
from planner.plans.schedule import release
from planner.plans.steel import cutting_plans, forecast
from planner.plans.steel import jobs as steel_jobs
from planner.plans.steel import solving as steel_solving
from planner.plans.steel.pieces import Catalogue
from planner.plans.worker import jobs, solving
from planner.plant.inventory import usable_forms
from planner.plant.models import DailyLimit, Downtime, ExtraWorkday, Factory, Form, Holiday
from planner.production import castings, cuttings, rack, stripping
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft
from planner.production.models import Casting, Cutting
from planner.production.patterns import from_stored
from planner.site.models import User

ZONE = ZoneInfo("America/Sao_Paulo")
NOW = datetime(2026, 4, 23, 22, 30, tzinfo=ZONE)  # in UTC it is already the 24th
PASSWORD = "lattice girder 42"
LIGHT = "TR 08645"
HEAVY = "TR 12645"
PRESTRESSED = "VP 130"
TWO_BARS = parse_extra_bars("2x8")


def play():
    with on(16, hour=7):
        found_the_factory()
        take_orders()
    with on(16, hour=8):
        first_schedule()
    with on(17, hour=9):
        friday()
    with on(20, hour=7):
        second_schedule()
    with on(22, hour=9):
        wednesday()
    with on(23, hour=9):
        today_on_the_floor()
    with on(23, hour=15):
        deliveries_and_returns()
        counts_and_slips()
    with on(23, hour=22):
        steel_for_the_coming_days()
        today_at_the_desk()
        leave_three_jobs_queued()


def april(day):
    return date(2026, 4, day)


@contextmanager
def on(day, hour):
    moment = datetime.combine(april(day), time(hour), ZONE)
    with time_machine.travel(moment, tick=False), timezone.override(ZONE):
        yield


def user(name):
    return User.objects.get(username=name)


def order(number):
    return Order.objects.get(number=number)


def line(mark):
    return OrderLine.objects.get(mark=mark, archived=False)


def beam_type(section, length_mm):
    return BeamType.objects.get(section__name=section, length_mm=length_mm)


def truss():
    return SteelKind.objects.get(name="Truss 8")


def scheduled(form, day):
    return Plan.schedule().pours.get(form__name=form, date=april(day))


def casting(form, day):
    return Casting.objects.get(form__name=form, date=april(day))


def add(record):
    record.save()
    history.log(user("alice"), record, "created", None, history.facts(record))
    return record


def found_the_factory():
    for person in [
        User(username="olga", is_planner=True, is_manager=True, is_admin=True),
        User(username="paulo", is_planner=True),
        User(username="marta", is_manager=True),
        User(username="alice", is_admin=True),
        User(username="ivo", is_manager=True, is_active=False),
    ]:
        person.set_password(PASSWORD)
        person.save()

    week = [0, 1, 2, 3, 4, 5]
    add(Factory(pk=1, name="Lajes São João", time_zone=ZONE.key, workdays=week, yard_days=1))
    add(Holiday(name="Tiradentes", first_day=april(21), last_day=april(21)))
    add(ExtraWorkday(date=date(2026, 5, 2), reason="Backlog"))
    add(RoomSettings(pk=1, spacing_mm=450, bearing_mm=80, rounding_mm=100, counting="down+1"))

    pours = add(DailyLimit(kind="pours", most=4, by_weekday={"5": "2"}))
    add(pours.dates.model(limit=pours, date=april(28), most=2))
    add(DailyLimit(kind="metres", most=48))
    add(DailyLimit(kind="concrete", most=Decimal("0.45")))
    add(DailyLimit(kind="crew", most=8, minutes_per_pour=40, minutes_per_metre=Decimal("2.5")))

    add(SteelKind(name="Truss 8", bought_mm=[12_000], min_offcut_mm=1000))
    high = add(SteelKind(name="Truss 12", bought_mm=[12_000, 8000], kerf_mm=3, min_offcut_mm=800))
    add(SteelKind(name="Bar 8", diameter_mm=8, bought_mm=[12_000]))

    cement = add(Material(name="Cement", unit="kg"))
    strand = add(Material(name="Strand", unit="m"))
    light = add(Section(name=LIGHT, litres_per_metre=Decimal("3.6"), truss=truss()))
    heavy = add(
        Section(name=HEAVY, litres_per_metre=Decimal("4.125"), truss=high, truss_allowance_mm=50)
    )
    prestressed = add(Section(name=PRESTRESSED, cure_days=2, gap_mm=20, litres_per_metre=9))
    light.uses.create(material=cement, per_metre=Decimal("1.26"))
    heavy.uses.create(material=cement, per_metre=Decimal("1.443751"))
    prestressed.uses.create(material=strand, per_metre=3)
    add(BeamType(section=light, length_mm=1200, stock_target=12))

    add(Form(name="F1", length_mm=12_000)).sections.set([light])
    add(Form(name="F2", length_mm=12_000)).sections.set([light])
    add(Form(name="F3", length_mm=10_400, residual_mm=100)).sections.set([heavy])
    add(Form(name="Old bed", length_mm=8000, active=False))
    long_bed = add(Form(name="Long bed", length_mm=15_000))
    long_bed.sections.set([prestressed])
    add(Downtime(form=long_bed, first_day=april(27), last_day=april(27), reason="Jack service"))

    add(Customer(name="Construtora Ipê", contact="Rua das Acácias, 12\nFortaleza"))


def take_orders():
    garage = LineDraft(HEAVY, 4400, 16, "Garage", TWO_BARS)
    typed = [
        OrderDraft(
            "101",
            "Construtora Ipê",
            [LineDraft(LIGHT, 3500, 6, "Kitchen"), LineDraft(LIGHT, 2350, 4, "Hall")],
            due_date=april(20),
            priority=Order.Priority.URGENT,
            reference="PO 4500123",
        ),
        OrderDraft(
            "102",
            "Obra Azul & Filhos",
            [LineDraft(LIGHT, 3500, 45, "Bedroom"), garage],
            due_date=april(28),
            notes="Ring first.\nThe gate is narrow.",
        ),
        OrderDraft(
            "103",
            "Galpões Norte",
            [LineDraft(PRESTRESSED, 12_400, 5, "Roof"), LineDraft(PRESTRESSED, 2405, 4, "Eaves")],
            due_date=april(24),
            priority=Order.Priority.HIGH,
        ),
    ]
    for draft in typed:
        book.save_order(user("paulo"), draft)

    porch = [LineDraft(LIGHT, 2800, 4, "Porch"), LineDraft(LIGHT, 4200, 3, "=Attic")]
    imported = [
        OrderDraft("A-7", "Casa Verde", porch, release_date=april(24)),
        OrderDraft("105", "Dona Lúcia", [LineDraft(LIGHT, 2800, 2, "Wall")], due_date=april(30)),
    ]
    book.add_orders(None, imported)

    opening = {beam_type(LIGHT, 2350).pk: 9, beam_type(LIGHT, 2800).pk: 2}
    stock.count_many(user("marta"), opening, "Opening count")
    rack.count(user("marta"), truss(), {3600: 2, 1250: 1})


def ask_for(name, **settings):
    plan = Plan(name=name, start_date=planning.first_free_date(), time_limit=2, **settings)
    return planning.request_plan(user("paulo"), plan, book.open_orders(), usable_forms())


def solved(plan, name=None):
    solving.run(plan.pk)
    if name:
        Plan.objects.filter(pk=plan.pk).update(name=name)
    return Plan.objects.get(pk=plan.pk)


def release_as_schedule(plan):
    release.release_plan(user("marta"), plan, release.review(plan).seal)


def ask_for_steel(day):
    cutting_plans.ask_for(cutting_plans.review(Catalogue(), april(day)).of_day(april(day)))


def plan_steel(day):
    ask_for_steel(day)
    steel_solving.cut_day(april(day))
    return CuttingPlan.objects.open().filter(date=april(day))


def cut_steel(day):
    for plan in plan_steel(day):
        cutting_plans.record(user("marta"), plan.pk)


def print_for_the_floor(day):
    for kind in ("sheet", "labels"):
        printouts.note(kind, day_on_the_floor(april(day)).day)
    plan_steel(day).update(printed_at=timezone.now())


def scrap_one_beam(cast):
    castings.set_scrap(user("marta"), cast, {cast.batches.first().pk: 1})


def first_schedule():
    release_as_schedule(solved(ask_for("Week 16", fill_stock=True)))
    print_for_the_floor(16)
    cut_steel(16)
    recording.cast_day(user("marta"), april(16))


def friday():
    """A cutting is taken back after a count of the rack, and is recorded again."""
    marta = user("marta")
    stripping.strip_all(marta, april(17))
    cut_steel(17)
    slip = Cutting.objects.get(date=april(17), kind__name="Truss 12")
    rack.count(marta, slip.kind, dict.fromkeys(slip.patterns.kept, 3))
    cutting_plans.undo(marta, slip.pk)
    cut_steel(17)
    recording.cast_day(user("ivo"), april(17))

    print_for_the_floor(20)  # before the next schedule is made
    factory = Factory.get()
    factory.workdays = [0, 1, 2, 3, 4]
    factory.save()


def second_schedule():
    lines = [LineDraft(LIGHT, 2800, 6, "Porch"), LineDraft(LIGHT, 4300, 3, "=Attic")]
    edited = OrderDraft("A-7", "Casa Verde", lines, release_date=april(24))
    book.save_order(user("paulo"), edited, order("A-7"), order("A-7").version)

    stripping.strip_all(user("marta"), april(20))
    release_as_schedule(solved(planning.replan(user("paulo")), "Week 17"))
    cut_steel(20)
    recording.cast_day(user("marta"), april(20))
    scrap_one_beam(casting("F1", 20))


def wednesday():
    """F1 is cast with other beams and stripped early, F2 is missed, and no steel is recorded."""
    marta = user("marta")
    stripping.strip_all(marta, april(22))
    print_for_the_floor(22)

    pour = scheduled("F1", 22)
    other_beams = [Beams(3500, 2, line("Bedroom").pk), Beams(1900, 2, for_stock=True)]
    recording.record(marta, replace(recording.draft_of(pour), beams=other_beams), pour)
    stripping.strip(marta, casting("F1", 22), april(22), early=True)
    recording.cast_as_planned(user("olga"), scheduled("F3", 22))

    old_bed = Form.objects.get(name="Old bed")
    unplanned = [Beams(1500, 5, for_stock=True)]
    light = Section.objects.get(name=LIGHT)
    recording.record(marta, CastingDraft(old_bed, april(22), light, unplanned))


def today_on_the_floor():
    marta = user("marta")
    stripping.strip_all(marta, april(23))
    print_for_the_floor(23)
    cut_steel(23)
    recording.cast_day(marta, april(23))
    castings.remove(marta, [casting("F2", 23)])

    stripping.strip(marta, casting("F1", 23), april(23), early=True)
    stripping.undo(marta, casting("F1", 23))
    scrap_one_beam(casting("F1", 23))

    # One of the pieces that were cut for F2 goes on the rack.
    cutting = Cutting.objects.get(date=april(23), kind=truss())
    cuttings.give_up(marta, cutting, from_stored([[3500, 1]]), to_rack=True)


def deliveries_and_returns():
    marta = user("marta")
    everything = {each.pk: each.quantity for each in order("101").current_lines()}
    stock.undo_delivery(marta, stock.deliver(marta, order("101"), everything, "Wrong lorry"))
    stock.deliver(marta, order("101"), everything, "Lorry 2", april(22))

    beams = {line("Bedroom").pk: 5, line("Garage").pk: 3, line("Roof").pk: 1}
    load = stock.deliver_load(marta, beams, "First load")
    delivery = load.deliveries.get(order=order("102"))
    bedroom, garage = {line("Bedroom").pk: 1}, {line("Garage").pk: 1}
    returns.record(marta, delivery, bedroom, is_scrap=True, reduces_order=False, note="Broken")
    returns.record(marta, delivery, garage, is_scrap=False, reduces_order=True, note="Too many")
    slip = returns.record(marta, delivery, bedroom, is_scrap=False, reduces_order=False)
    returns.undo(marta, slip)


def counts_and_slips():
    """A slip that is put right after a count leaves a row that upholds the count."""
    marta = user("marta")
    held = line("Bedroom")
    stock.scrap(marta, held.beam_type, held, 1, "Dropped")
    stock.give_back(marta, line("Bedroom"), 1, "Lent")

    hall = beam_type(LIGHT, 2350)
    slip = stock.scrap(marta, hall, None, 2, "Cracked")
    stock.count(marta, hall, 4, "After the scrap")
    stock.undo(marta, [slip])
    stock.undo(marta, [stock.count(marta, hall, 20, "A slip")])
    stock.scrap(marta, hall, None, 1, "Chipped")

    short = beam_type(LIGHT, 1500)
    stock.count(marta, short, 4, "One is missing")
    unplanned = casting("Old bed", 22)
    fewer = replace(castings.draft_of(unplanned), beams=[Beams(1500, 4, for_stock=True)])
    recording.correct(marta, unplanned, fewer)
    stock.count(marta, short, 4, "As the books say")

    stock.undo_count_sheet(marta, stock.count_many(marta, {beam_type(LIGHT, 1900).pk: 7}, "Wrong"))


def steel_for_the_coming_days():
    """Tomorrow's plans are on paper, and one that was printed is withdrawn."""
    rack.count(user("marta"), truss(), {3700: 2, 7100: 1, 9100: 1})
    print_for_the_floor(24)
    rack.count(user("marta"), truss(), {7100: 0, 3700: 3})
    print_for_the_floor(24)
    rack.count(user("marta"), truss(), {7050: 2})
    plan_steel(29)  # someone leafed ahead, which claims offcuts too

    forecast.bars_to_buy(Plan.schedule())
    steel_solving.forecast(Plan.schedule().pk)


def today_at_the_desk():
    paulo = user("paulo")

    # Through the page, which remembers the submission.
    client = Client(headers={"Host": "localhost"})
    client.force_login(paulo, backend="django.contrib.auth.backends.ModelBackend")
    client.post(f"/orders/{order('105').pk}/cancel/", {"csrfmiddlewaretoken": "once"})
    client.logout()
    timezone.activate(ZONE)
    records.remove(paulo, Customer.objects.get(name="Dona Lúcia"))

    edits.pin_pour(scheduled("F1", 27), True)

    pinned = solved(ask_for("Pinned draft"))
    edits.pin_pour(pinned.pours.filter(form__name="F2").latest("date"), True)
    edits.pin_day(pinned, april(24), True)

    edited = solved(ask_for("Edited draft", goal="idle"))
    last = edited.pours.filter(form__name="F2").latest("date")
    move = Move(Spot(last.date, last.form_id), Spot(date(2026, 5, 12), last.form_id))
    edits.move(edited, edited.revision, move)

    some_orders = book.open_orders().exclude(number="A-7")
    some_forms = usable_forms().exclude(name="F2")
    partial = Plan(name="Without F2", start_date=april(24), time_limit=2)
    solved(planning.request_plan(paulo, partial, some_orders, some_forms))

    solved(planning.replan(paulo), "Replanned")
    solved(ask_for("Too tight", horizon_days=2, max_loss_mm=[30_000, None]))
    jobs.stop(ask_for("Stopped", method="paper"))

    shed = OrderDraft("106", "Sítio Alegre", [LineDraft(HEAVY, 3900, 3, "Shed")], enquiry=True)
    solved(promises.ask(paulo, book.save_order(paulo, shed)))

    barn = OrderDraft("108", "Sítio Alegre", [LineDraft(HEAVY, 3300, 3, "Barn")], enquiry=True)
    promises.adopt(paulo, solved(promises.ask(paulo, book.save_order(paulo, barn))))


def leave_three_jobs_queued():
    """The workers have ended, and the broker holds these three messages alone."""
    Worker("plant-server:4711", ["plans", "promises"], timezone.now()).save()
    with current_app.connection_for_write() as broker:
        for queue in jobs.Queue:
            broker.default_channel.queue_purge(queue.value)

    paulo = user("paulo")
    planning.solve_again(paulo, Plan.objects.get(name="Pinned draft"))

    lines = [LineDraft(LIGHT, 3100, 3, "Balcony")]
    balcony = OrderDraft("107", "Casa Verde", lines, due_date=april(30), enquiry=True)
    promises.ask(paulo, book.save_order(paulo, balcony), use_slack=True)

    ask_for_steel(27)
    steel_jobs.send_day(april(27))
