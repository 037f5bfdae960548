"""What is timed. Each function prints its own figures."""

import shutil
import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from random import Random
from typing import Any
from uuid import uuid4

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from playwright.sync_api import Page, sync_playwright

from benchmarks.load.server import Answer, Server, Visitor, running
from orders.book import open_orders
from orders.models import Order
from planner.plans.models import Plan
from planner.plant.inventory import usable_forms
from planner.site.models import User

USERS = 20
THINK_SECONDS = 3  # the mean pause between one person's clicks
SOLVE_SECONDS = 30


def signed_in() -> Client:
    roles = {"is_planner": True, "is_manager": True, "is_admin": True}
    user, _ = User.objects.get_or_create(username="load", defaults=roles)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def visitor(server: Server) -> Visitor:
    return Visitor(server, signed_in().cookies["sessionid"].value)


def pages() -> dict[str, str]:
    schedule = Plan.objects.get(is_schedule=True)
    draft = Plan.objects.filter(released_at=None, enquiry=None, state="done").latest("pk")
    plan, order = f"/plans/{draft.pk}", open_orders().latest("pk")
    today = timezone.localdate()
    return {
        "Today": "/",
        "Orders": "/orders/",
        "All orders, sorted": "/orders/?status=all&sort=-due",
        "Order search": "/orders/?status=all&q=customer+7",
        "Order": f"/orders/{order.pk}/",
        "Order entry": f"/orders/{order.pk}/edit/",
        "Customers": "/customers/",
        "Plans": "/plans/",
        "New plan": "/plans/new/",
        "Estimate": "/plans/new/estimate/",
        "Schedule": f"/plans/{schedule.pk}/",
        "Draft": f"{plan}/",
        "Plan: day": f"{plan}/days/{today + timedelta(3)}/",
        "Plan: orders": f"{plan}/orders/",
        "Plan: loss": f"{plan}/loss/",
        "Plan: materials": f"{plan}/materials/",
        "Plan: what changes": f"{plan}/review/",
        "Pour": f"/pours/{draft.pours.latest('pk').pk}/",
        "Compare": f"/plans/compare/?plan={schedule.pk}&plan={draft.pk}",
        "Yard": "/stock/",
        "Ledger": "/stock/ledger/",
        "Reports, 30 days": "/reports/",
        "Reports, a year": f"/reports/?from={today - timedelta(364)}",
        "Forms": "/forms/",
        "History": "/history/",
    }


def plan_request() -> dict[str, Any]:
    return {
        "orders": list(open_orders().values_list("pk", flat=True)),
        "moulds": list(usable_forms().values_list("pk", flat=True)),
        "start_date": timezone.localdate(),
        "goal": "finish",
        "method": "default",
        "time_limit": SOLVE_SECONDS,
    }


def p95(answers: Sequence[Answer]) -> float:
    return 1000 * statistics.quantiles([a.seconds for a in answers], n=20, method="inclusive")[-1]


def each_page(server: Server, repeats: int) -> None:
    person, client = visitor(server), signed_in()
    print(f"{'Page':22}{'median ms':>10}{'p95 ms':>8}{'queries':>9}{'page kB':>9}{'peak MB':>9}")
    for name, path in pages().items():
        data = plan_request() if name == "Estimate" else None
        answers = [person.ask(path, data) for _ in range(repeats + 1)][1:]
        if {answer.status for answer in answers} != {200}:
            raise SystemExit(f"{path} answered {answers[0].status}")
        # Queries and memory are counted in this process, which runs the same views.
        ask: Any = client.post if data else client.get
        ask(path, data)
        tracemalloc.start()
        with CaptureQueriesContext(connection) as queries:
            ask(path, data)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        median = 1000 * statistics.median(answer.seconds for answer in answers)
        print(
            f"{name:22}{median:10.0f}{p95(answers):8.0f}{len(queries):9}"
            f"{answers[0].size / 1000:9.0f}{peak_mb:9.1f}"
        )


@contextmanager
def browser() -> Iterator[Page]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        yield chromium.new_page()


def day_chart(server: Server) -> None:
    session, address = signed_in().cookies["sessionid"].value, server.url + pages()["Plan: day"]
    with browser() as page:
        page.context.add_cookies([{"name": "sessionid", "value": session, "url": server.url}])
        page.goto(f"{server.url}/orders/")
        seconds = []
        for _ in range(6):
            page.goto(address, wait_until="commit")
            drawn_ms = page.locator("figure[data-drawn]").get_attribute("data-drawn")
            seconds.append(int(drawn_ms or 0) / 1000)
    later = statistics.median(seconds[1:])
    print(f"A day's chart is drawn after {seconds[0]:.2f} s the first time, then {later:.2f} s.")


def promise(server: Server) -> None:
    person, enquiry = visitor(server), Order.objects.get(status=Order.Status.ENQUIRY)
    for label, data in (("nobody later", {}), ("up to due dates", {"use_slack": "on"})):
        seconds = []
        for _ in range(5):
            started = time.perf_counter()
            plan = person.ask(f"/orders/{enquiry.pk}/promise/", data).location
            person.wait_for(plan)
            person.ask(plan)
            seconds.append(time.perf_counter() - started)
        print(f"A date promise ({label}) is on its page after {statistics.median(seconds):.2f} s.")


def crowd(server: Server) -> None:
    """Each person reads pages at random, and one click in ten saves an order."""
    paths = [path for name, path in pages().items() if name != "Estimate"]
    order = {"customer": "Crowd", "priority": 1, "section": "TR 08645", "length": 2, "quantity": 9}
    people = [visitor(server) for _ in range(USERS)]
    plan = people[0].ask("/plans/new/", plan_request()).location
    deadline = time.monotonic() + SOLVE_SECONDS

    def work(number: int) -> list[Answer]:
        dice, answers = Random(number), []
        while time.monotonic() + (pause := dice.uniform(0, 2 * THINK_SECONDS)) < deadline:
            time.sleep(pause)
            if dice.random() < 0.1:
                answers.append(people[number].ask("/orders/new/", order | {"number": uuid4().hex}))
            else:
                answers.append(people[number].ask(dice.choice(paths)))
        return answers

    with ThreadPoolExecutor(USERS) as pool:
        answers = [answer for share in pool.map(work, range(USERS)) for answer in share]
    people[0].wait_for(plan)
    solved = Plan.objects.latest("pk")
    print(
        f"{USERS} people during a {solved.seconds:.0f} s solve: {len(answers)} requests, "
        f"{sum(answer.status >= 400 for answer in answers)} errors, p95 {p95(answers):.0f} ms."
    )


def case_study() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        running(Path(folder)) as server,
        browser() as page,
    ):
        page.goto(server.welcome_link or "")
        page.get_by_label("User name").fill("load")
        page.get_by_label("Password").fill("a throwaway factory")
        page.get_by_role("button", name="Create the factory").click()
        button = page.get_by_role("button", name="Plan all open orders")
        button.wait_for()
        started = time.perf_counter()
        button.click()
        page.wait_for_selector("figure[data-drawn]")
        print(f"From Plan to the case study's chart: {time.perf_counter() - started:.2f} s.")
