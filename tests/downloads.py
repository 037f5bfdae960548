"""Fetches a download as a user does, and opens it with a library that did not write it."""

import csv
from io import BytesIO, StringIO

import openpyxl
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

HOSTILE_NAMES = ["<a href=x>", "=1+1", "{=1+1}", "<r>&</r>", "@SUM(A1)", "two\nlines", "http://x"]
PORTUGUESE = {"Accept-Language": "pt-br"}


def fetch(client, route, *args, headers=None):
    # A request leaves its language active in the thread, which the next test would inherit.
    with translation.override("en"):
        response = client.get(reverse(route, args=args), headers=headers)
    assert response.status_code == 200
    return response


def pages(response):
    """The text of each page of a PDF, with single spaces."""
    assert response["Content-Type"] == "application/pdf"
    reader = PdfReader(BytesIO(response.content), strict=True)
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def workbook(client, plan):
    return openpyxl.load_workbook(BytesIO(fetch(client, "plans:download", plan.pk, "xlsx").content))


def csv_rows(client, plan, delimiter=",", headers=None):
    text = fetch(client, "plans:download", plan.pk, "csv", headers=headers).content.decode(
        "utf-8-sig"
    )
    return list(csv.reader(StringIO(text, newline=""), delimiter=delimiter))
