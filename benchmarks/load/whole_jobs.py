"""Time jobs that take several requests, a worker or a browser. Each prints its own figures."""

import shutil
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from random import Random
from uuid import uuid4

from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks.load import pages
from benchmarks.load.visitor import Answer, Visitor, new_session, p95_ms
from orders.models import Order
from planner.plans.models import Plan
from tests.operations.running import App

REPEATS = 5
EDITS = 10
PEOPLE = 20
THINK_SECONDS = 3  # the mean pause between one person's clicks
SHARE_THAT_SAVES = 0.1  # of the clicks
NEW_ORDER = {"customer": "Crowd", "priority": 1, "section": "TR 08645", "length": 2, "quantity": 9}


def time_day_chart(app: App) -> None:
    address = app.url + pages.paths()["Plan: day"]
    session = new_session()

    with _browser() as page:
        page.context.add_cookies([{"name": "sessionid", "value": session, "url": app.url}])
        page.goto(f"{app.url}/orders/")  # caches everything but Plotly
        first = _seconds_to_draw(page, address)
        later = statistics.median(_seconds_to_draw(page, address) for _ in range(REPEATS))

    print(f"A day's chart is drawn after {first:.2f} s the first time, then {later:.2f} s.")


def _seconds_to_draw(page: Page, address: str) -> float:
    page.goto(address, wait_until="commit")
    drawn_ms = page.locator("figure[data-drawn]").get_attribute("data-drawn")
    return int(drawn_ms or 0) / 1000


def time_board(app: App) -> None:
    """Move pours of the draft and undo each move, so that it ends as it began."""
    address = app.url + pages.paths()["Plan: board"]
    session = new_session()
    times_ms: dict[str, list[float]] = {"pick": [], "move": [], "undo": []}

    with _browser() as page:
        page.context.add_cookies([{"name": "sessionid", "value": session, "url": app.url}])
        page.goto(address)

        for row in range(EDITS):
            pour = page.locator("tbody tr").nth(row).locator(".poured").nth(3)
            times_ms["pick"].append(_ms_to_show(pour, ".board.lit"))

            place = page.locator("td.poured[data-effect]").last
            times_ms["move"].append(_ms_to_show(place, "#figures:not([data-seen])"))

            undo = page.locator("#board-undo")
            times_ms["undo"].append(_ms_to_show(undo, "#figures:not([data-seen])"))

    edits_ms = times_ms["move"] + times_ms["undo"]
    print(f"A pour's places are lit after {statistics.median(times_ms['pick']):.0f} ms.")
    print(
        f"The figures follow an edit after {statistics.median(edits_ms):.0f} ms, "
        f"and {max(edits_ms):.0f} ms at most."
    )


def _ms_to_show(control: Locator, selector: str) -> float:
    """From a click until the frame that shows `selector` is painted, by the browser's clock."""
    script = """async (control, selector) => {
        const frame = () => new Promise(requestAnimationFrame);
        document.getElementById("figures").dataset.seen = "";
        const started = performance.now();
        control.click();
        while (!document.querySelector(selector)) await frame();
        await new Promise((painted) => setTimeout(painted));
        return performance.now() - started;
    }"""
    return control.evaluate(script, selector)


def time_promises(app: App) -> None:
    visitor = Visitor(app)
    enquiry = Order.objects.get(status=Order.Status.ENQUIRY)
    ways_to_ask = {"nobody later": {}, "up to due dates": {"use_slack": "on"}}

    for label, fields in ways_to_ask.items():
        seconds = [_seconds_to_promise(visitor, enquiry, fields) for _ in range(REPEATS)]
        print(f"A date promise ({label}) is on its page after {statistics.median(seconds):.2f} s.")


def _seconds_to_promise(visitor: Visitor, enquiry: Order, fields: dict[str, str]) -> float:
    started = time.perf_counter()
    plan_path = visitor.post(f"/orders/{enquiry.pk}/promise/", fields).location
    visitor.wait_for(plan_path)
    visitor.get(plan_path)
    return time.perf_counter() - started


def time_crowd(app: App) -> None:
    """Time the clicks of many people while a plan is being solved."""
    paths = [path for name, path in pages.paths().items() if name != pages.ESTIMATE]
    people = [Visitor(app) for _ in range(PEOPLE)]
    planner = people[0]

    plan_path = planner.post("/plans/new/", pages.plan_request()).location
    deadline = time.monotonic() + pages.SOLVE_SECONDS
    with ThreadPoolExecutor(PEOPLE) as pool:
        sessions = [
            pool.submit(_click_around, person, Random(seed), paths, deadline)
            for seed, person in enumerate(people)
        ]
    planner.wait_for(plan_path)

    answers = [answer for session in sessions for answer in session.result()]
    errors = [answer for answer in answers if answer.status >= 400]
    solved = Plan.objects.latest("pk")
    print(
        f"{PEOPLE} people during a {solved.seconds:.0f} s solve: {len(answers)} requests, "
        f"{len(errors)} errors, p95 {p95_ms(answers):.0f} ms."
    )


def _click_around(person: Visitor, dice: Random, paths: list[str], deadline: float) -> list[Answer]:
    """Read pages at random until the deadline, and now and then save an order."""
    answers: list[Answer] = []
    while True:
        pause = dice.uniform(0, 2 * THINK_SECONDS)
        if time.monotonic() + pause >= deadline:
            return answers
        time.sleep(pause)

        if dice.random() < SHARE_THAT_SAVES:
            answers.append(person.post("/orders/new/", NEW_ORDER | {"number": uuid4().hex}))
        else:
            answers.append(person.get(dice.choice(paths)))


def time_case_study() -> None:
    """Time a new factory's first plan, from the click to the chart."""
    with tempfile.TemporaryDirectory() as folder, App(folder) as app, _browser() as page:
        assert app.welcome_link
        page.goto(app.welcome_link)
        page.get_by_label("User name").fill("load")
        page.get_by_label("Password").fill("a throwaway factory")
        page.get_by_role("button", name="Create the factory").click()

        button = page.get_by_role("button", name="Plan all open orders")
        button.wait_for()

        started = time.perf_counter()
        button.click()
        page.wait_for_selector("figure[data-drawn]")
        print(f"From Plan to the case study's chart: {time.perf_counter() - started:.2f} s.")


@contextmanager
def _browser() -> Iterator[Page]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        yield chromium.new_page()
