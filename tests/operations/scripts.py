"""What tests do inside a deployed factory. Deployment.call runs these in a process of its own."""

import hashlib
import json
from random import Random

from django.apps import apps
from django.utils import timezone

from orders.models import Order, Section, SteelKind
from planner.plans.models import Plan
from planner.plans.worker import jobs
from planner.plant.models import Factory, Form
from planner.production import rack
from planner.site.backup.backups import LEFT_OUT
from tests import factory


def found():
    """A user, and forms for a book that is far too tight for any engine to prove its plan."""
    factory.user("desk", is_planner=True, is_manager=True, is_admin=True)
    factory.section()
    for length_mm in (12_000, 9_000, 17_300):
        factory.forms(2, length_mm)
    small = factory.order({4_000: 5, 2_900: 7})
    dice = Random(1)
    large = [
        factory.order(
            {dice.randrange(1_200, 6_000, 10): dice.randint(3, 9) for _ in range(4)},
            due=dice.randint(1, 12),
            priority=dice.choice(Order.Priority.values),
        )
        for _ in range(60)
    ]
    return {
        "forms": list(Form.objects.values_list("pk", flat=True)),
        "small": [small.pk],
        "large": [order.pk for order in large],
        "enquiry": factory.order({3_000: 4}, enquiry=True).pk,
    }


def stock(length_mm, count):
    factory.in_stock(length_mm, count)


def release_a_week_with_steel():
    """One beam of 7 m a day, in a factory where it is about noon, so that the day stays."""
    zone = f"Etc/GMT{timezone.now().hour - 12:+d}"
    Factory.objects.update_or_create(pk=1, defaults={"time_zone": zone, "workdays": [*range(7)]})
    Section.objects.update(truss=factory.steel())
    with timezone.override(zone):
        order = factory.order({7_000: 5})
        factory.released(factory.plan([order], Form.objects.filter(name="F1")))


def count_the_rack(length_mm):
    rack.count(None, SteelKind.objects.get(), {length_mm: 1})


def send_again(plan):
    jobs.send(Plan.objects.get(pk=plan))


def add_awkward_records():
    """Text that formats trip over, and a newest order that is gone but whose id is spent."""
    factory.user("joão", is_admin=True)
    factory.order({1_000: 1}, customer="Ação\t\\N \"'%s 🏗", notes="one\r\ntwo\\", mark="\\.")
    spent = factory.order({1_000: 1})
    Order.objects.filter(pk=spent.pk).delete()
    return spent.pk


def add_order():
    return factory.order({1_000: 1}).pk


def keep_adding_orders():
    while True:
        factory.order({1_000: 1, 2_000: 1})


def contents():
    """The count and a digest of each table's rows, the same on any database."""
    found = {}
    for model in set(apps.get_models(include_auto_created=True)) - set(LEFT_OUT):
        rows = list(model._base_manager.order_by("pk").values())
        text = json.dumps(rows, default=str, sort_keys=True)
        found[model._meta.db_table] = [len(rows), hashlib.sha256(text.encode()).hexdigest()]
    return found
