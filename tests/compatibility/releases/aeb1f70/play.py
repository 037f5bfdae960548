"""Eight days in a small factory, played with the internal names of commit aeb1f70.

It runs only against that commit, through `make.py`. Do not bring its imports up to date.
"""

# isort: skip_file

from contextlib import contextmanager
from datetime import date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

import time_machine
from celery import current_app
from django.test import Client
from django.utils import timezone

from orders import book, history, records, stock
from orders.book import LineDraft, OrderDraft
from orders.models import BeamType, Customer, Material, Order, Section
from planner.plans import editing, jobs, planning, production, promises, release, solving, standing
from planner.plans.models import Plan, Worker
from planner.plant.inventory import usable_forms
from planner.plant.models import Downtime, Factory, Form, Holiday
from planner.site.models import User

ZONE = ZoneInfo("America/Sao_Paulo")
NOW = datetime(2026, 4, 23, 22, 30, tzinfo=ZONE)  # in UTC it is already the 24th
PASSWORD = "lattice girder 42"
LIGHT = "TR 08645"
HEAVY = "TR 12645"
PRESTRESSED = "VP 130"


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
    with on(23, hour=22):
        today_in_the_yard()
        today_at_the_desk()
        leave_two_jobs_queued()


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


def beam_type(section, length_mm):
    return BeamType.objects.get(section__name=section, length_mm=length_mm)


def scheduled(form, day):
    return Plan.schedule().pours.get(form__name=form, date=april(day))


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

    add(Factory(pk=1, name="Lajes São João", time_zone=ZONE.key, workdays=[0, 1, 2, 3, 4]))
    add(Holiday(name="Tiradentes", first_day=april(21), last_day=april(21)))

    cement = add(Material(name="Cement", unit="kg"))
    strand = add(Material(name="Strand", unit="m"))
    light = add(Section(name=LIGHT, litres_per_metre=Decimal("3.6")))
    heavy = add(Section(name=HEAVY, litres_per_metre=Decimal("4.125")))
    prestressed = add(Section(name=PRESTRESSED, cure_days=2, gap_mm=20, litres_per_metre=9))
    light.uses.create(material=cement, per_metre=Decimal("1.26"))
    heavy.uses.create(material=cement, per_metre=Decimal("1.443751"))
    prestressed.uses.create(material=cement, per_metre=Decimal("3.8"))
    prestressed.uses.create(material=strand, per_metre=3)
    add(BeamType(section=light, length_mm=1200, stock_target=12))

    add(Form(name="F1", length_mm=12_000))
    add(Form(name="F2", length_mm=12_000)).sections.set([light, heavy])
    add(Form(name="F3", length_mm=10_400, residual_mm=100)).sections.set([heavy])
    add(Form(name="Old bed", length_mm=8000, active=False))
    long_bed = add(Form(name="Long bed", length_mm=15_000))
    long_bed.sections.set([prestressed])
    add(Downtime(form=long_bed, first_day=april(22), last_day=april(22), reason="Jack service"))

    add(Customer(name="Construtora Ipê", contact="Rua das Acácias, 12\nFortaleza"))


def take_orders():
    typed = [
        OrderDraft(
            "101",
            "Construtora Ipê",
            [LineDraft(LIGHT, 3500, 6, "Kitchen"), LineDraft(LIGHT, 2350, 4, "Hall")],
            due_date=april(17),
            priority=Order.Priority.URGENT,
        ),
        OrderDraft(
            "102",
            "Obra Azul & Filhos",
            [LineDraft(LIGHT, 3500, 18, "Bedroom"), LineDraft(HEAVY, 5100, 12, "Garage")],
            due_date=april(24),
            notes="Ring first.\nThe gate is narrow.",
        ),
        OrderDraft(
            "103",
            "Galpões Norte",
            [LineDraft(PRESTRESSED, 12_400, 4, "Roof"), LineDraft(PRESTRESSED, 2405, 4, "Eaves")],
            due_date=april(24),
            priority=Order.Priority.HIGH,
        ),
    ]
    for draft in typed:
        book.save_order(user("paulo"), draft)

    porch = [LineDraft(LIGHT, 2800, 4, "Porch"), LineDraft(LIGHT, 4200, 3, "=Attic")]
    imported = [
        OrderDraft("A-7", "Casa Verde", porch, release_date=april(24)),
        OrderDraft("105", "Dona Lúcia", [LineDraft(LIGHT, 2800, 2)], due_date=april(30)),
    ]
    book.add_orders(None, imported)

    stock.count(user("marta"), beam_type(LIGHT, 2350), 7, "Opening count")
    stock.count(user("marta"), beam_type(LIGHT, 2800), 2)


def ask_for(name, **settings):
    plan = Plan(name=name, start_date=planning.first_free_date(), time_limit=2, **settings)
    return planning.request_plan(user("paulo"), plan, standing.open_orders(), usable_forms())


def solved(plan):
    solving.run(plan.pk)
    return Plan.objects.get(pk=plan.pk)


def release_as_schedule(plan):
    release.release_plan(user("marta"), plan, release.review(plan).seal)


def scrap_one_beam(pour):
    production.scrap(user("marta"), pour, {pour.batches.first().pk: 1})


def first_schedule():
    release_as_schedule(solved(ask_for("Week 16", fill_stock=True)))
    production.cast_day(user("marta"), Plan.schedule(), april(16))


def friday():
    production.strip_all(user("marta"))
    production.cast_day(user("ivo"), Plan.schedule(), april(17))


def second_schedule():
    # F3 breaks with Friday's beams in it, so the first schedule keeps a pour that is only cast.
    broken = Form.objects.get(name="F3")
    add(Downtime(form=broken, first_day=april(20), last_day=april(30), reason="Bent rail"))

    lines = [LineDraft(LIGHT, 2800, 6, "Porch"), LineDraft(LIGHT, 4300, 3, "=Attic")]
    edited = OrderDraft("A-7", "Casa Verde", lines, release_date=april(24))
    book.save_order(user("paulo"), edited, order("A-7"), order("A-7").version)

    release_as_schedule(solved(ask_for("Week 17", fill_stock=True)))
    production.cast_day(user("marta"), Plan.schedule(), april(20))
    scrap_one_beam(scheduled("F1", 20))


def wednesday():
    """F1 is stripped on the day of its casting, and the pour in F2 is missed."""
    for form in ("F1", "F2", "Long bed"):
        production.strip(user("marta"), scheduled(form, 20))

    production.cast(user("olga"), scheduled("F1", 22))
    production.strip(user("olga"), scheduled("F1", 22))


def today_on_the_floor():
    marta = user("marta")
    production.cast_day(marta, Plan.schedule(), april(23))
    production.undo_cast(marta, Plan.schedule().pours.filter(pk=scheduled("F2", 23).pk))

    production.strip(marta, scheduled("F1", 23))
    production.undo_strip(marta, scheduled("F1", 23))
    scrap_one_beam(scheduled("F1", 23))


def today_in_the_yard():
    marta = user("marta")
    everything = {line.pk: line.quantity for line in order("101").current_lines()}
    stock.undo_delivery(marta, stock.deliver(marta, order("101"), everything, "Wrong lorry"))
    stock.deliver(marta, order("101"), everything, "Lorry 2", april(22))

    roof = order("103").lines.get(mark="Roof")
    stock.deliver(marta, order("103"), {roof.pk: 1}, "First load")

    held = order("102").lines.filter(ready__gt=1).first()
    stock.scrap(marta, held.beam_type, held, 1, "Dropped")
    stock.give_back(marta, held, 1, "Lent")
    stock.scrap(marta, beam_type(LIGHT, 2350), None, 1, "Cracked")
    stock.undo(marta, [stock.count(marta, beam_type(LIGHT, 2350), 20, "A slip")])


def today_at_the_desk():
    paulo = user("paulo")

    # Through the page, which remembers the submission.
    client = Client(headers={"Host": "localhost"})
    client.force_login(paulo, backend="django.contrib.auth.backends.ModelBackend")
    client.post(f"/orders/{order('105').pk}/cancel/", {"csrfmiddlewaretoken": "once"})
    client.logout()
    timezone.activate(ZONE)
    records.remove(paulo, Customer.objects.get(name="Dona Lúcia"))

    pinned = solved(ask_for("Pinned draft"))
    editing.pin_pour(pinned.pours.filter(form__name="F2").latest("date"), True)
    editing.pin_day(pinned, april(24), True)

    edited = solved(ask_for("Edited draft", goal="idle"))
    last = edited.pours.filter(form__name="F2").latest("date")
    editing.move_pour(last, last.form, date(2026, 5, 5))

    solved(ask_for("Too tight", horizon_days=2, max_loss_mm=[30_000, None]))
    jobs.stop(ask_for("Stopped", method="paper"))

    shed = OrderDraft("106", "Sítio Alegre", [LineDraft(HEAVY, 3900, 3, "Shed")], enquiry=True)
    solved(promises.ask(paulo, book.save_order(paulo, shed)))


def leave_two_jobs_queued():
    """The workers have ended, and the broker holds these two messages alone."""
    Worker("plant-server:4711", ["plans", "promises"], timezone.now()).save()
    with current_app.connection_for_write() as broker:
        for queue in jobs.Queue:
            broker.default_channel.queue_purge(queue.value)

    paulo = user("paulo")
    planning.solve_again(paulo, Plan.objects.get(name="Pinned draft"))

    lines = [LineDraft(LIGHT, 3100, 3, "Balcony")]
    balcony = OrderDraft("107", "Casa Verde", lines, due_date=april(30), enquiry=True)
    promises.ask(paulo, book.save_order(paulo, balcony), use_slack=True)
