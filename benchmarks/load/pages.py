"""Time each page, and count its queries and memory."""

import tracemalloc
from datetime import timedelta
from typing import Any, NamedTuple

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from benchmarks.load.visitor import Visitor, median_ms, p95_ms, signed_in_client
from orders.book import open_orders
from planner.plans.models import Plan
from planner.plant.inventory import usable_forms
from planner.site.web import server
from tests.operations.running import App

ESTIMATE = "Estimate"  # the only page that is asked for with a POST
SOLVE_SECONDS = 30


class Cost(NamedTuple):
    queries: int
    peak_mb: float


def the_draft() -> Plan:
    return Plan.objects.filter(released_at=None, enquiry=None, state="done").latest("pk")


def paths() -> dict[str, str]:
    """The path of each page, by its name in the table."""
    today = timezone.localdate()
    order = open_orders().latest("pk")
    schedule = Plan.objects.get(is_schedule=True)
    draft = the_draft()
    plan = f"/plans/{draft.pk}"

    return {
        "Today": "/",
        "Today: order panels": "/floor/orders/",
        "Today: chart": f"/floor/{today}/chart/",
        "Today: steel": f"/floor/{today}/steel/summary/",
        "A day's steel": f"/floor/{today}/steel/",
        "Orders": "/orders/",
        "Orders by outlook": "/orders/?sort=risk",
        "All orders, sorted": "/orders/?status=all&sort=-due",
        "Order search": "/orders/?status=all&q=customer+7",
        "Order": f"/orders/{order.pk}/",
        "Order entry": f"/orders/{order.pk}/edit/",
        "Customers": "/customers/",
        "Plans": "/plans/",
        "New plan": "/plans/new/",
        ESTIMATE: "/plans/new/estimate/",
        "Schedule": f"/plans/{schedule.pk}/",
        "Draft": f"{plan}/",
        "Plan: board": f"{plan}/board/",
        "Plan: day": f"{plan}/days/{today + timedelta(3)}/",
        "Plan: orders": f"{plan}/orders/",
        "Plan: loss": f"{plan}/loss/",
        "Plan: materials": f"{plan}/materials/",
        "Plan: steel": f"{plan}/steel/",
        "Plan: what changes": f"{plan}/review/",
        "Plan: changed pours": f"{plan}/review/pours/",
        "Compare": f"/plans/compare/?plan={schedule.pk}&plan={draft.pk}",
        "Yard": "/stock/",
        "Ledger": "/stock/ledger/",
        "Rack": "/stock/rack/",
        "Reports, 30 days": "/reports/",
        "Reports, a year": f"/reports/?from={today - timedelta(364)}",
        "Forms": "/forms/",
        "History": "/history/",
    }


def plan_request() -> dict[str, Any]:
    """The fields of the page for a new plan, with every order and form ticked."""
    return {
        "orders": list(open_orders().values_list("pk", flat=True)),
        "moulds": list(usable_forms().values_list("pk", flat=True)),
        "start_date": timezone.localdate(),
        "goal": "finish",
        "method": "default",
        "time_limit": SOLVE_SECONDS,
    }


def time_each(app: App, repeats: int) -> None:
    """Print a table with a row for each page."""
    visitor = Visitor(app)
    client = signed_in_client()
    for _thread in range(server.THREADS):  # each opens the database for its first request
        visitor.get("/")

    print(f"{'Page':22}{'median ms':>10}{'p95 ms':>8}{'queries':>9}{'page kB':>9}{'peak MB':>9}")

    for name, path in paths().items():
        fields = plan_request() if name == ESTIMATE else None

        _ask(visitor, path, fields)  # warms the server's caches
        answers = [_ask(visitor, path, fields) for _ in range(repeats)]
        for answer in answers:
            if answer.status != 200:
                raise SystemExit(f"{path} answered {answer.status}")

        cost = _cost(client, path, fields)
        page_kb = answers[0].size / 1000
        print(
            f"{name:22}{median_ms(answers):10.0f}{p95_ms(answers):8.0f}"
            f"{cost.queries:9}{page_kb:9.0f}{cost.peak_mb:9.1f}"
        )


def _cost(client: Client, path: str, fields: dict[str, Any] | None) -> Cost:
    """Counted in this process, which runs the same views as the server."""
    _ask(client, path, fields)  # so that imports and templates are not counted

    tracemalloc.start()
    with CaptureQueriesContext(connection) as queries:
        _ask(client, path, fields)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()

    return Cost(queries=len(queries), peak_mb=peak_bytes / 1e6)


def _ask(who: Visitor | Client, path: str, fields: dict[str, Any] | None) -> Any:
    if fields:
        return who.post(path, fields)
    return who.get(path)
