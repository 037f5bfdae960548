"""The warning that an undo has changed stock which was counted in the meantime."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from orders import stock
from orders.models import Movement


@contextmanager
def warning_of_later_counts(request: HttpRequest, undone: QuerySet[Movement]) -> Iterator[None]:
    """Around the undo, which may delete what leads to its movements, or be refused."""
    beam_types = stock.counted_since(undone)
    yield

    if beam_types:
        text = _(
            "These were counted since: %(beams)s. "
            "Unless you now enter again what you took back, count them again."
        )
        messages.warning(request, text % {"beams": "; ".join(map(str, beam_types))})
