"""A person at a browser, as far as plain HTTP goes."""

import re
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection

from requests.adapters import HTTPAdapter

from tests.factory import PASSWORD
from tests.operations.running import PATIENCE, session


class Visitor:
    def __init__(self, url):
        self.url, self.session = url, session()

    def behind_https_proxy(self, host):
        """Send what a proxy would pass on from a browser at https://host."""
        self.session.headers.update({"Origin": f"https://{host}"})
        self.session.mount("https://", _Proxy(self.url, host))
        self.url = f"https://{host}"
        return self

    def get(self, path):
        response = self.session.get(self.url + path, timeout=PATIENCE)
        response.raise_for_status()
        return response.text

    def hidden_fields(self, path):
        """Those of a fresh copy of the page. Posting one copy twice is a double click."""
        tags = re.findall(r'<input[^>]* type="hidden"[^>]*>', self.get(path))
        fields = (dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in tags)
        return {field["name"]: field.get("value", "") for field in fields if "name" in field}

    def post(self, path, fields):
        """Where the answer leads."""
        response = self.session.post(
            self.url + path, fields, allow_redirects=False, timeout=PATIENCE
        )
        assert response.status_code == 302, response.text
        return response.headers["Location"]

    def submit(self, path, page=None, **fields):
        return self.post(path, self.hidden_fields(page or path) | fields)

    def sign_in(self):
        self.submit("/login/", username="desk", password=PASSWORD)
        return self

    def found_factory(self, welcome_link):
        path = welcome_link.removeprefix(self.url)
        account = {"username": "desk", "new_password": PASSWORD}
        self.submit(path, time_zone="UTC", contents="case-study", **account)
        return self

    def plan_fields(self, orders, forms, time_limit=2):
        return self.hidden_fields("/plans/new/") | {
            "orders": orders,
            "moulds": forms,
            "start_date": datetime.now(UTC).date() + timedelta(1),  # still valid after midnight
            "goal": "finish",
            "method": "default",
            "use_stock": "on",
            "time_limit": time_limit,
        }

    def plan(self, *request, **settings):
        return plan_id(self.post("/plans/new/", self.plan_fields(*request, **settings)))

    def press(self, button, plan):
        self.submit(f"/plans/{plan}/{button}/", page="/password/")


class _Proxy(HTTPAdapter):
    def __init__(self, url, host):
        super().__init__()
        self._url, self._host = url, host

    def send(self, request, **options):
        passed_on = request.copy()
        passed_on.url = self._url + request.path_url
        passed_on.headers.update({"Host": self._host, "X-Forwarded-Proto": "https"})
        return super().send(passed_on, **options)


@contextmanager
def sixty_browsers(port):
    """Each has fetched a file on six connections, and holds them open."""
    with ExitStack() as stack:
        for _ in range(60 * 6):
            link = HTTPConnection("127.0.0.1", port, timeout=20)
            stack.callback(link.close)
            link.request("GET", "/static/icon.svg")
            assert b"<svg" in link.getresponse().read()
        yield


def plan_id(location):
    return int(re.fullmatch(r"/plans/(\d+)/", location)[1])
