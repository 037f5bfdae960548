"""What is wrong with the disk, or with the work that `start` does in the background.

Nobody reads the console of a factory's PC, so every page shows these until they are over.
"""

import logging

from django.http import HttpRequest
from django.utils.translation import gettext

from planner.common import disk

logger = logging.getLogger(__name__)

_current: dict[str, tuple[str, str]] = {}  # by the part that has it: a text, and its cause


def report(part: str, text: str, cause: str) -> None:
    """`text` is untranslated, and has a place for the %(cause)s."""
    if _current.get(part) != (text, cause):
        logger.error(text, {"cause": cause})
    _current[part] = (text, cause)


def clear(part: str) -> None:
    _current.pop(part, None)


def for_pages(request: HttpRequest) -> dict[str, list[str]]:
    """A context processor. Parts that have the same trouble get one notice."""
    distinct = sorted(set(_current.copy().values()))
    notices = [gettext(text) % {"cause": cause} for text, cause in distinct]
    if disk.is_full():
        notices.append(gettext("The server's disk is full. Pages can be read, but not saved."))
    return {"troubles": notices}
