"""Looks at a factory through its routes, as a user on a given day.

`main` runs in a process of its own, with the product's settings and the factory's database.
"""

import csv
import json
from datetime import datetime
from html import unescape
from io import BytesIO, StringIO
from pathlib import Path

import openpyxl
import time_machine
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.test import Client, override_settings
from django.utils.html import strip_tags
from pypdf import PdfReader

from tests.compatibility import records

PLAIN_STATIC_FILES = {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}
PAGES_BY_ROLE = {"planner": "/plans/new/", "manager": "/stock/count/", "admin": "/forms/new/"}


def main(folder, *parts):
    """Print as JSON these parts of what the release in `folder` gave, as they are now."""
    found = look(Path(folder), parts)
    print(json.dumps(found, cls=DjangoJSONEncoder))


def look(folder, parts):
    factory = json.loads((folder / "factory.json").read_text("utf-8"))
    now = datetime.fromisoformat(factory["now"])
    found = {}

    with time_machine.travel(now, tick=False), without_collectstatic():
        if "records" in parts:
            found["records"] = records.read()

        if "sign_in" in parts:
            found["sign_in"] = {name: roles(name, factory["password"]) for name in factory["users"]}

        owner = signed_in(factory["owner"], factory["password"])
        if "undone_counts" in parts:
            counts = factory.get("counts", [])
            found["undone_counts"] = {str(pk): free_after_undoing(owner, pk) for pk in counts}
        if "downloads" in parts:
            found["downloads"] = {path: download(owner, path) for path in factory["downloads"]}
        if "papers" in parts:
            found["papers"] = {path: download(owner, path) for path in factory["papers"]}
        if "pages" in parts:
            found["pages"] = {path: page(owner, path) for path in factory["pages"]}

    return found


def without_collectstatic():
    return override_settings(STORAGES=settings.STORAGES | {"staticfiles": PLAIN_STATIC_FILES})


def signed_in(name, password):
    client = Client(headers={"Host": "localhost"}, raise_request_exception=False)
    client.post("/login/", {"username": name, "password": password})
    return client


def roles(name, password):
    """The roles whose pages open for this user, after signing in."""
    client = signed_in(name, password)
    return [role for role, path in PAGES_BY_ROLE.items() if client.get(path).status_code == 200]


@transaction.atomic
def free_after_undoing(client, movement_id):
    """The free stock by beam type id. The undo is rolled back."""
    client.post(f"/stock/ledger/{movement_id}/undo/")
    free = {beam_type["id"]: beam_type["free"] for beam_type in records.stock()}
    transaction.set_rollback(True)
    return free


def page(client, path):
    response = client.get(path, follow=True)
    text = unescape(strip_tags(response.getvalue().decode(errors="replace")))
    return {
        "status": response.status_code,
        "asks_to_sign_in": response.request["PATH_INFO"] == "/login/",
        "text": " ".join(text.split()),
    }


def download(client, path):
    """The file's contents, read with a library that did not write it."""
    response = client.get(path, follow=True)
    if response.status_code != 200:
        return {"status": response.status_code}

    content_type = response["Content-Type"].partition(";")[0]
    return READERS[content_type](response.getvalue())


def _pdf_text(content):
    text = " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    return " ".join(text.split())


def _csv_rows(content):
    return list(csv.DictReader(StringIO(content.decode("utf-8-sig"), newline="")))


def _workbook(content):
    """Each sheet's rows by column name. The summary is one value for each name."""
    sheets = {}
    for sheet in openpyxl.load_workbook(BytesIO(content)):
        header, *rows = sheet.values
        if sheet.title == "Summary":
            sheets[sheet.title] = dict([header, *rows])
        else:
            columns = [str(name) for name in header]
            sheets[sheet.title] = [dict(zip(columns, row, strict=True)) for row in rows]
    return sheets


READERS = {
    "application/json": json.loads,
    "application/pdf": _pdf_text,
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": _workbook,
    "text/csv": _csv_rows,
}
