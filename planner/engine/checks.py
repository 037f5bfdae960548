"""The checks with which problems and steel lists refuse a field."""

import re
from collections.abc import Iterable, Mapping

from . import limits
from .messages import Message, gettext_noop, say

SHOWN_CHARACTERS = 40  # of a refused value
LONE_SURROGATE = re.compile(r"[\ud800-\udfff]")  # JSON can spell one, and UTF-8 cannot


class ProblemError(ValueError):
    """The problem or steel list is malformed, or past a limit. The message names the field."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def check_size(field: str, size: int, most: int) -> None:
    if size > most:
        text = gettext_noop("{field}: {size} in all is over the limit of {most}.")
        raise ProblemError(say(text, field=field, size=size, most=most))


def check_id(field: str, value: object) -> None:
    if not isinstance(value, str) or not value:
        raise ProblemError(say(gettext_noop("{field} must be text, and not empty."), field=field))

    if not value.isascii() and LONE_SURROGATE.search(value):
        text = gettext_noop("{field} holds half of a character, which cannot be written.")
        raise ProblemError(say(text, field=field))


def check_number(field: str, value: object, least: int, most: int) -> None:
    if type(value) is not int or not least <= value <= most:  # a bool is no number here
        text = gettext_noop("{field} must be a whole number from {least} to {most}, not {value}.")
        raise ProblemError(say(text, field=field, least=least, most=most, value=_excerpt(value)))


def check_days(field: str, days: Iterable[int]) -> None:
    for day in days:
        check_number(field, day, 1, limits.MAX_DAYS)


def check_unique(field: str, ids: list[str]) -> None:
    seen = set()
    for name in ids:
        if name in seen:
            text = gettext_noop("{field}: the id {name} is used twice.")
            raise ProblemError(say(text, field=field, name=name))
        seen.add(name)


def check_known(field: str, ids: Iterable[str], known: Mapping[str, object]) -> None:
    for name in ids:
        if name not in known:
            text = gettext_noop("{field}: nothing has the id {name}.")
            raise ProblemError(say(text, field=field, name=name))


def _excerpt(value: object) -> str:
    try:
        return repr(value)[:SHOWN_CHARACTERS]
    except (ValueError, RecursionError):  # too many digits, or too deep, for Python to print
        return "…"
