"""A person with every role, who follows the pages' links and presses their buttons at random."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from html import unescape
from io import BytesIO
from random import Random
from typing import Any
from urllib.parse import urljoin, urlsplit

from pypdf import PdfReader
from requests import Response

from tests.html_forms import PostForm, post_forms
from tests.operations.running import PATIENCE, session

PASSWORD = "lattice girder 42"
# These would end the person's sign-in, or leave today with nothing to print.
AVOIDED = re.compile(r"^/(users|password|logout|language|calendar/.+|static)|/remove/")
LINK = re.compile(r'(?:href|hx-get)="([/?][^"#]*)')
NUMBER_FIELD = re.compile("quantity|count|line_")


@dataclass
class Tally:
    """All users append to these."""

    answers: list[tuple[str, int]] = field(default_factory=list)  # a kind of request, its status
    faults: list[str] = field(default_factory=list)


class Person:
    def __init__(self, url: str, name: str, dice: Random, tally: Tally) -> None:
        self._url = url
        self._dice = dice
        self._tally = tally
        self._session = session()
        self._today = datetime.now(UTC).date()

        page = self._get("/login/")
        self._submit(page, post_forms(page.text)[0], username=name, password=PASSWORD)

    def do_something(self) -> None:
        tasks = {
            self._browse: 6,
            self._read_paper: 5,
            self._work_the_floor: 4,
            self._cut_steel: 3,
            self._work_on_an_order: 4,
            self._add_an_order: 1,
            self._work_on_a_plan: 4,
            self._edit_the_schedule: 2,
            self._ask_for_a_plan: 1,
        }
        (task,) = self._dice.choices(list(tasks), list(tasks.values()))
        task()

    def _browse(self) -> None:
        start = ["/", "/orders/", "/plans/", "/stock/", "/deliveries/", "/reports/", "/forms/"]
        page = self._get(self._dice.choice(start))
        for _ in range(3):
            page = self._follow(page)
        self._press_any(page)

    def _read_paper(self) -> None:
        self._get(f"/floor/{self._today}/{self._dice.choice(['sheet', 'labels', 'steel'])}.pdf")

    def _work_the_floor(self) -> None:
        page = self._get("/")
        if self._dice.random() < 0.3:
            page = self._follow(page, r"^/(castings/\d|floor/pours)")
        self._press_any(page)

    def _cut_steel(self) -> None:
        day = self._today + timedelta(self._dice.choice([0, 0, 0, 1, 4]))
        self._press_any(self._get(f"/floor/{day}/steel/"))

    def _work_on_an_order(self) -> None:
        page = self._follow(self._get("/orders/"), r"^/orders/\d+/$")
        if self._dice.random() < 0.85:
            page = self._follow(page, "/(edit|deliver|return)/")
        self._press_any(page)

    def _add_an_order(self) -> None:
        page = self._get("/orders/new/")
        self._submit(
            page,
            post_forms(page.text)[0],
            customer=f"Site {self._dice.randrange(9)}",
            due_date=self._today + timedelta(self._dice.randrange(20)),
            section="TR 08645",
            length=self._dice.randrange(20, 60) / 10,
            quantity=self._dice.randint(1, 12),
        )

    def _work_on_a_plan(self) -> None:
        page = self._follow(self._get("/plans/"), r"^/plans/\d+/$", among_first=6)
        plan = urlsplit(page.url).path
        choice = self._dice.random()
        if choice < 0.4:
            self._move_a_pour(self._get(f"{plan}board/"), plan)
        elif choice < 0.6:
            self._press_any(self._get(f"{plan}review/"))
        elif choice < 0.8:
            self._press_any(page)
        else:
            self._follow(page, f"^{plan}.")

    def _move_a_pour(self, board: Response, plan: str) -> None:
        spots = re.findall(r'data-spot="([-\d]+_[_\d]+)"', board.text)
        revision = re.search(r'data-revision="(\d+)"', board.text)
        if not spots or not revision:
            return

        source, target = self._dice.choices(spots, k=2)
        move = {"source": source, "target": target, "revision": revision[1]}
        self._ask("GET", f"{plan}board/places/", params=move)
        self._post(plan + self._dice.choice(["board/move/", "board/move/", "board/undo/"]), move)

    def _edit_the_schedule(self) -> None:
        draft = re.search(r"/plans/\d+/", self._post("/plans/revise/", {}).url)
        if draft:
            self._move_a_pour(self._get(f"{draft[0]}board/"), draft[0])
            if self._dice.random() < 0.5:
                self._press_any(self._get(f"{draft[0]}review/"))

    def _ask_for_a_plan(self) -> None:
        page = self._get("/plans/new/")
        for form in post_forms(page.text)[:1]:
            self._post("/plans/new/estimate/", form.fields)
            self._submit(page, form, time_limit=1)

    def _follow(self, page: Response, wanted: str = "", among_first: int | None = None) -> Response:
        """Open one of the page's links, or stay if it has none like that."""
        links = dict.fromkeys(map(unescape, LINK.findall(_html(page).partition("<main")[2])))
        fitting = [link for link in links if re.search(wanted, link) and not AVOIDED.search(link)]
        if not fitting:
            return page
        return self._get(urljoin(page.url, self._dice.choice(fitting[:among_first])))

    def _press_any(self, page: Response) -> None:
        """Press one of the page's buttons, perhaps after changing a number of its form."""
        buttons = [
            (form, button)
            for form in post_forms(_html(page))
            if not AVOIDED.search(urlsplit(urljoin(page.url, form.action)).path)
            for button in form.buttons
        ]
        if not buttons:
            return

        form, button = self._dice.choice(buttons)
        numbers = [name for name in form.visible if NUMBER_FIELD.search(name) and form.fields[name]]
        if numbers:
            form.fields[self._dice.choice(numbers)][0] = str(self._dice.randint(1, 4))
        if seal := re.search(r'name="seal" value="([^"]*)"', page.text):
            form.fields["seal"] = [seal[1]]  # ticks the box of a release
        self._submit(page, form, **button)

    def _submit(self, page: Response, form: PostForm, **typed: Any) -> None:
        address = urljoin(page.url, form.action)
        answer = self._ask("POST", address, data=form.fields | typed, headers={"Referer": page.url})
        if 'name="after_count"' in _html(answer) and "after_count" not in page.text:
            self._press_any(answer)  # it asks whether this came before or after today's count

    def _post(self, address: str, fields: dict[str, Any]) -> Response:
        token = {"X-CSRFToken": self._session.cookies["csrftoken"]}
        return self._ask("POST", address, data=fields, headers=token)

    def _get(self, address: str) -> Response:
        return self._ask("GET", address)

    def _ask(self, method: str, address: str, **options: Any) -> Response:
        """Note each answer, those that redirect too."""
        url = urljoin(self._url, address)
        last = self._session.request(method, url, timeout=PATIENCE, **options)

        for answer in (*last.history, last):
            is_paper = answer.headers.get("Content-Type") == "application/pdf"
            request = f"{answer.request.method} {urlsplit(answer.url).path}"
            if answer.request.method == "POST":
                kind = re.sub(r"\d[-\d]*", "N", request)
            else:
                kind = "GET of a PDF" if is_paper else "GET"
            self._tally.answers.append((kind, answer.status_code))

            if answer.status_code >= 500:
                self._tally.faults.append(f"{answer.status_code} from {request}")
            elif is_paper and self._is_empty(answer):
                self._tally.faults.append(f"empty paper from {request}")
        return last

    def _is_empty(self, paper: Response) -> bool:
        """Any paper has text. Today always has pours, so its sheet and its labels have beams."""
        text = PdfReader(BytesIO(paper.content)).pages[0].extract_text()
        if paper.url.endswith(f"/floor/{self._today}/sheet.pdf"):
            return "Beams: " not in text
        if paper.url.endswith(f"/floor/{self._today}/labels.pdf"):
            return "Beam 1 of" not in text
        return not text.strip()


def _html(page: Response) -> str:
    return page.text if page.headers.get("Content-Type", "").startswith("text/html") else ""
