"""Apply Excel's number formats, as far as they make names: 42 under `"PO-"0000` is “PO-0042”.

The functions give "" for a format of amounts, such as money, percentages and fractions.
"""

import calendar
import re
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

DAYS_TO_YEAR_9999 = 2_957_000

_LOCAL_DATE = "[$-F800]d"  # as the reader's own system writes dates
_BUILT_IN = {2: "0.00", 4: "#,##0.00", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy"}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}

_TOKEN = re.compile(
    r"""
      " (?P<quoted>[^"]*) "
    | \\ (?P<escaped>.)
    | (?P<padding> [_*]. )
    | (?P<sign> \[[^\]]*\] | general | e[+-] | am/pm | y+ | m+ | d+ | h+ | s+ | [0#?.,%@;] )
    | (?P<other>.)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DIGIT_SIGNS = ("0", "#", "?", "general")
_OF_AMOUNTS = re.compile(r"%|e[+-]|\[[<>=]|\[\$[^-]")  # and conditions, which are not followed
_CURRENCY = re.compile("[$€£]")


class _Token(NamedTuple):
    """A sign that stands for a part of the value, in lower case, or else a literal text."""

    sign: str = ""
    text: str = ""


def built_in(format_id: int) -> str:
    if format_id in _BUILT_IN:
        return _BUILT_IN[format_id]
    return _LOCAL_DATE if format_id in _BUILT_IN_DATES else ""


@lru_cache(maxsize=1024)
def is_date(code: str) -> bool:
    """Whether it shows a date or a time. In `0.00 m`, the “m” is a unit that nobody quoted."""
    signs = [token.sign for token in _sections(code)[0]]
    if any(sign in _DIGIT_SIGNS for sign in signs) and "ss" not in signs:
        return False
    return any(sign.startswith(("y", "m", "d", "h", "s")) for sign in signs)


@lru_cache(maxsize=4096)
def show_number(number: float, code: str) -> str:
    """Nothing is rounded away, or two numbers could become one name."""
    tokens = _sections(code)[0]
    signs = [token.sign for token in tokens]
    if not 0 <= number < 1e15 or not any(sign in _DIGIT_SIGNS for sign in signs):
        return ""
    if "?" in signs and _Token(text="/") in tokens:
        return ""
    if any(_OF_AMOUNTS.match(sign) or _CURRENCY.search(text) for sign, text in tokens):
        return ""

    whole, _point, decimals = format(Decimal(f"{number:.15g}"), "f").partition(".")
    point = signs.index(".") if "." in signs else len(signs)
    decimals = decimals.ljust(signs[point:].count("0"), "0")

    before_point = _fill_from_the_right(tokens[:point], whole)
    suffix = "".join(token.text for token in tokens[point:])
    if decimals:
        return f"{before_point}.{decimals}{suffix}".strip()
    return f"{before_point}{suffix}".strip()


@lru_cache(maxsize=4096)
def show_date(day: date, code: str) -> str:
    parts = {
        "d": str(day.day),
        "dd": f"{day.day:02}",
        "m": str(day.month),
        "mm": f"{day.month:02}",
        "mmm": calendar.month_abbr[day.month],
        "mmmm": calendar.month_name[day.month],
        "yy": f"{day.year % 100:02}",
        "yyyy": str(day.year),
        ".": ".",
        ",": ",",
    }
    tokens = _sections(code)[0]
    if any(token.sign and token.sign not in parts for token in tokens):
        return ""
    return "".join(parts.get(token.sign, token.text) for token in tokens)


@lru_cache(maxsize=1024)
def text_affixes(code: str) -> tuple[str, str]:
    """What it puts before and after a text."""
    tokens = _sections(code)[-1]
    if _Token("@") not in tokens:
        return "", ""

    place = tokens.index(_Token("@"))
    before = "".join(token.text for token in tokens[:place])
    after = "".join(token.text for token in tokens[place:])
    return before, after


def _fill_from_the_right(tokens: list[_Token], digits: str) -> str:
    """Give each digit sign one digit, and the first of them all that are left."""
    signs_left = sum(token.sign in _DIGIT_SIGNS for token in tokens)

    shown = ""
    for token in reversed(tokens):
        if token.sign not in _DIGIT_SIGNS:
            shown = token.text + shown
            continue

        signs_left -= 1
        taken = digits[-1:] if signs_left else digits
        digits = digits.removesuffix(taken)
        if not taken and token.sign == "0":
            taken = "0"
        shown = taken + shown

    return shown


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[list[_Token]]:
    """The tokens for positive numbers, and then any for negative ones, zero and text."""
    sections: list[list[_Token]] = [[]]
    for match in _TOKEN.finditer(code):
        if match["sign"] == ";":
            sections.append([])
        elif match["sign"]:
            sections[-1].append(_Token(sign=match["sign"].lower()))
        elif not match["padding"]:
            text = match["quoted"] or match["escaped"] or match["other"] or ""
            sections[-1].append(_Token(text=text))
    return sections
