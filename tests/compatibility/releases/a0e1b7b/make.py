"""Made the files in this folder. It runs only against commit a0e1b7b, and pytest never runs it.

In a checkout of that commit, with tests/compatibility as it was when this folder was added:

    python manage.py migrate --data-dir EMPTY
    python manage.py shell --data-dir EMPTY \
        -c "from tests.compatibility.releases.a0e1b7b import make; make.main()"

Do not bring its imports up to date, and do not make the files again: they are what was released.
"""

# isort: skip_file

import json
import re
import sqlite3
import subprocess
from contextlib import closing
from itertools import product
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection

from orders.models import BeamType, Customer, Delivery, Movement, Order, OrderLine, Section
from planner.floor.sheets.tables import TICKED
from planner.plans.models import CuttingPlan, Plan, Pour
from planner.plant.models import Form
from planner.production.models import Casting, RackChange
from planner.site.models import User
from planner.site.workers import embedded_broker
from tests.compatibility import visit
from tests.compatibility.releases.a0e1b7b import play
from tests.site.routes import patterns

FOLDER = Path(__file__).parent
LINE_LENGTH = 500  # of the JSON files, in which a row takes one line


def main():
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], text=True)
    if not commit.startswith(FOLDER.name):
        raise SystemExit(f"This script runs only against commit {FOLDER.name}.")

    embedded_broker.tend()
    play.play()
    check_every_table_is_used()
    check_every_awkward_state()

    keep_database("castplan.sqlite3")
    keep_database("broker.sqlite3")
    call_command("backup", FOLDER / "backup.zip")

    write("factory", describe_factory())
    parts = ["records", "sign_in", "undone_counts", "downloads", "papers", "pages"]
    found = visit.look(FOLDER, parts)
    del found["records"]["ledger"]  # "yard" has it without the rows that only keep a count true
    write("records", found["records"])
    write("undone_counts", found["undone_counts"])
    write("sign_in", found["sign_in"])
    write("downloads", without_wording(found["downloads"]))
    write("papers", {path: paper_facts(path, text) for path, text in found["papers"].items()})
    write("pages", {path: page_facts(path, page) for path, page in found["pages"].items()})


def check_every_table_is_used():
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            [rows] = cursor.execute(f"SELECT count(*) FROM {table}").fetchone()
            if table.startswith(("common_", "floor_", "orders_", "plan", "production_", "site_")):
                assert rows, f"{table} is empty"
            if table == "django_session":
                assert not rows, "someone is signed in"


def check_every_awkward_state():
    today = play.NOW.date()
    pours = Plan.schedule().pours
    open_plans = CuttingPlan.objects.open()
    claiming = [plan.date for plan in open_plans if plan.patterns.taken]
    states = {
        "a coming pour": pours.filter(casting=None, date__gt=today),
        "a missed pour": pours.filter(casting=None, date__lt=today),
        "a pinned pour in the schedule": pours.filter(pinned=True),
        "a pour cast differently": pours.filter(casting__as_planned=False),
        "a pour cast from an earlier schedule": Pour.objects.filter(plan=1, casting__isnull=False),
        "a casting without a pour": Casting.objects.filter(pour=None),
        "a casting in its form": Casting.objects.filter(stripped_on=None),
        "a casting with scrap": Casting.objects.filter(batches__scrapped__gt=0),
        "a count that was upheld upwards": Movement.objects.exclude(upholds=None).filter(free=1),
        "a count that was upheld downwards": Movement.objects.exclude(upholds=None).filter(free=-2),
        "a count of the rack": RackChange.objects.filter(cutting=None),
        "a past day's open cutting plan": open_plans.filter(date__lt=today),
        "a queued cutting plan": open_plans.filter(state="queued"),
        "a withdrawn cutting plan": CuttingPlan.objects.filter(withdrawn=True),
        "a claim on offcuts for tomorrow": play.april(24) in claiming,
        "a claim on offcuts after the steady days": play.april(29) in claiming,
    }
    for state, found in states.items():
        assert found, f"the factory lacks {state}"

    assert set(Movement.objects.values_list("kind", flat=True)) == set(Movement.Kind)
    assert set(Order.objects.values_list("status", flat=True)) == set(Order.Status)
    assert Plan.objects.get(name="Too tight").status == "infeasible"


def keep_database(name):
    copy = FOLDER / name
    copy.unlink(missing_ok=True)
    with closing(sqlite3.connect(settings.DATA_DIR / name)) as database:
        database.execute("VACUUM INTO ?", [str(copy)])


def describe_factory():
    queued = Plan.objects.filter(state="queued")
    return {
        "now": play.NOW.isoformat(),
        "password": play.PASSWORD,
        "owner": "olga",
        "users": [user.username for user in User.objects.exclude(username="olga")],
        "queued": {
            "plans": queued.get(enquiry=None).pk,
            "promises": queued.exclude(enquiry=None).get().pk,
        },
        "counts": all_ids(
            Movement.objects.filter(kind="count", typed=True, undo=None, undoes=None)
        ),
        "downloads": download_addresses(),
        "papers": paper_addresses(),
        "pages": page_addresses(),
    }


def download_addresses():
    addresses = []
    for plan in Plan.objects.order_by("pk"):
        kinds = ["problem", "plan", "csv", "xlsx"] if plan.found else ["problem"]
        addresses += [f"/plans/{plan.pk}/download/{kind}/" for kind in kinds]
    return addresses


def paper_addresses():
    days = [f"/floor/{play.april(day)}" for day in (16, 17, 20, 21, 22, 23, 24)]
    for name, day in [("Week 16", 17), ("Week 17", 22), ("Week 17", 23), ("Pinned draft", 24)]:
        days.append(f"/plans/{Plan.objects.get(name=name).pk}/days/{play.april(day)}")
    papers = [f"{day}/{file}" for day, file in product(days, ["sheet.pdf", "labels.pdf"])]
    papers += [f"/floor/2026-04-24/{file}?form=1" for file in ("sheet.pdf", "labels.pdf")]
    return [*papers, "/floor/2026-04-24/steel.pdf"]


def page_addresses():
    """An address for every route, and one for each state of an order, a plan and a pour."""
    schedule = Plan.schedule()
    draft = Plan.objects.get(name="Pinned draft")
    ids = {
        "orders/": order_ids("102"),
        "plans/": [schedule.pk, draft.pk],
        "pours/": [draft.pours.first().pk, play.scheduled("F1", 23).pk],
        "floor/pours/": [play.scheduled("F1", 22).pk, play.scheduled("F2", 22).pk],
        "castings/": [play.casting("F1", 23).pk, play.casting("Old bed", 22).pk],
        "stock/free/": [BeamType.objects.filter(free__gt=0).first().pk],
        "stock/held/": [OrderLine.objects.filter(ready__gt=0).first().pk],
    }
    ids_by_route = {
        "orders:detail": all_ids(Order.objects),
        "orders:packing-list": all_ids(Delivery.objects),
        "plans:detail": all_ids(Plan.objects),
        "plans:promise": order_ids("106", "107"),
    }

    addresses = []
    for route, pattern in patterns():
        template = f"/{pattern}".replace("<date:when>", str(play.NOW.date()))
        template = template.replace("<slug:kind>", "csv").replace("<str:token>", "spent")
        prefix = str(pattern).partition("<int:pk>")[0]
        for pk in ids_by_route.get(route, ids.get(prefix, [1])):
            addresses.append(template.replace("<int:pk>", str(pk)))

    addresses.remove("/plans/compare/")
    return [
        *addresses,
        f"/plans/compare/?plan={schedule.pk}&plan={draft.pk}",
        f"/plans/{schedule.pk}/days/2026-04-20/?colour=order",
        f"/plans/{schedule.pk}/orders/?late=1",
        "/plans/1/days/2026-04-17/",
        "/plans/?show=released",
        "/?date=2026-04-17",
        "/?date=2026-04-22",
        "/?date=2026-04-24",
        "/reports/?from=2026-04-16&to=2026-04-23",
        "/orders/?status=delivered",
        "/orders/new/?enquiry=1",
        "/customers/?archived=1",
        "/stock/ledger/?kind=scrap",
        *(f"/floor/{play.april(day)}/steel/" for day in (16, 17, 22, 24, 27, 29)),
    ]


def all_ids(rows):
    return sorted(rows.values_list("pk", flat=True))


def order_ids(*numbers):
    return all_ids(Order.objects.filter(number__in=numbers))


def without_wording(downloads):
    """Leave out the workbook's cells that are sentences, which a later release may reword."""
    for path, workbook in downloads.items():
        if path.endswith("/xlsx/"):
            del workbook["Summary"]["Quality"]
            for row in workbook["Orders"]:
                del row["Outlook"]
    return downloads


def paper_facts(path, text):
    """What a PDF has to hold however it is worded, and what it holds an exact number of."""
    marks = sorted({line.mark for line in OrderLine.objects.exclude(mark="")})
    counted = [*marks, "Stock", "Not the schedule"]
    names = [row.name for model in (Customer, Section, Form) for row in model.objects.all()]
    figures = re.findall(r"\d+ × \d+\.\d+|\d+\.\d+", text)

    if "labels.pdf" not in path:
        counted.append(TICKED)
    else:
        counted += names
        figures += re.findall(r"\d+ of \d+", text)  # each beam's place in its form

    holds = {*figures, *(name for name in names if name in text)}
    return {"holds": sorted(holds), "counts": {fact: text.count(fact) for fact in counted}}


def page_facts(path, page):
    """The status, and on the page of one record the names that tell it from another's."""
    names = []
    if found := re.fullmatch(r"/(orders|plans|deliveries)/(\d+)/", path):
        kind, pk = found.groups()
        if kind == "orders":
            order = Order.objects.get(pk=pk)
            names = [order.number, order.customer.name]
            names += [line.mark for line in order.current_lines()]
        elif kind == "plans":
            names = [Plan.objects.get(pk=pk).name]
        else:
            delivery = Delivery.objects.get(pk=pk)
            names = [delivery.customer, delivery.note, delivery.order.number]

    return {
        "status": page["status"],
        "asks_to_sign_in": page["asks_to_sign_in"],
        "holds": [name for name in names if name],
    }


def write(name, data):
    (FOLDER / f"{name}.json").write_text(as_json(data) + "\n", "utf-8")


def as_json(data, indent=""):
    line = json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False)
    if len(line) <= LINE_LENGTH or not isinstance(data, dict | list):
        return line

    inner = indent + " "
    if isinstance(data, list):
        items = [inner + as_json(item, inner) for item in data]
        return "[\n" + ",\n".join(items) + f"\n{indent}]"

    items = [f"{inner}{as_json(key)}: {as_json(item, inner)}" for key, item in data.items()]
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"
