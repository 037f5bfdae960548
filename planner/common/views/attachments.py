"""A file to download."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}


def attachment(content: bytes, name: str, extension: str) -> HttpResponse:
    """Only letters, digits and hyphens of `name` reach the header and the user's disk."""
    filename = f"{slugify(name)}.{extension}"
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    headers = {"Content-Disposition": disposition}
    return HttpResponse(content, CONTENT_TYPES[extension], headers=headers)
