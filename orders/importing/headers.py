"""Which column holds what, going by a row of headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from orders.importing.cells import Cell, column_letter, fold
from orders.importing.dates import DateOrder
from orders.importing.units import Unit, unit_named
from orders.importing.vocabulary import FIRM_RULES, IDEAS, LOOSE_RULES, Field

_RULES = [
    (field, set(needed.split()), set(f"{needed} {allowed}".split()))
    for field, needed, allowed in FIRM_RULES + LOOSE_RULES
]
_LONGEST_HEADER = 80
_WORD = re.compile(r"m[23]|[^\W\d_]+|\d+")
_ELISION = re.compile(r"(?<=\b[a-z])\.(?=[a-z]\b)|(?<=[a-z])'(?=[a-z])")  # O.S., Q'ty
_REMARK = re.compile(r"[(\[].*?[)\]]")
_DATE_PATTERN = re.compile(r"\b(?:(dd?\W?mm?|mm?\W?dd?)\W?[ya]{2,4}|[ya]{4}\W?mm\W?dd)\b")


@dataclass(frozen=True)
class Header:
    titles: tuple[str, ...]
    columns: dict[Field, tuple[int, ...]]  # more than one where they tie
    loose: frozenset[Field]

    @classmethod
    def of(cls, row: Sequence[Cell]) -> "Header":
        titles = tuple(map(str, row))
        by_rule: dict[int, list[int]] = {}
        for column, title in enumerate(titles):
            if title and (rule := _rule(title)) is not None:
                by_rule.setdefault(rule, []).append(column)
        best = {_RULES[rule][0]: rule for rule in sorted(by_rule, reverse=True)}
        columns = {field: tuple(by_rule[rule]) for field, rule in best.items()}
        loose = frozenset(field for field, rule in best.items() if rule >= len(FIRM_RULES))
        return cls(titles, columns, loose)

    def describe(self, column: int) -> str:
        title = "".join(self.titles[column : column + 1])
        return f"{column_letter(column)} “{title}”" if title else column_letter(column)

    @property
    def is_convincing(self) -> bool:
        return {Field.LENGTH, Field.QUANTITY} <= self.columns.keys() or len(self.columns) >= 5


def field_named(label: str) -> Field | None:
    """The field that a label names beyond doubt."""
    rule = _rule(label)
    return _RULES[rule][0] if rule is not None and rule < len(FIRM_RULES) else None


def unit_in(title: str) -> Unit | None:
    words = _words(fold(title))
    # In “Length in mm” and “Length (ft-in)” the inch is not the unit.
    units = sorted(filter(None, map(unit_named, words)), key=lambda unit: unit is Unit.INCH)
    return units[0] if units else None


def date_order_in(title: str) -> DateOrder | None:
    match = _DATE_PATTERN.search(fold(title))
    if not match or not match[1]:
        return None
    return DateOrder.DAY_FIRST if match[1][0] == "d" else DateOrder.MONTH_FIRST


def ideas_in(text: str) -> set[str]:
    """The ideas of the words in folded text. A word that is not known counts as “?”."""
    return {IDEAS.get(word, "length unit" if unit_named(word) else "?") for word in _words(text)}


@lru_cache(maxsize=4096)
def _rule(title: str) -> int | None:
    if len(title) > _LONGEST_HEADER:
        return None
    text = _DATE_PATTERN.sub("", fold(title))
    # A remark in brackets may be anything, but “Length (total)” and “Qty (m²)” are still heeded.
    remarks = ideas_in(" ".join(_REMARK.findall(text))) & {"total", "length unit", "other unit"}
    ideas = (ideas_in(_REMARK.sub(" ", text)) | remarks) - {""}
    for index, (field, needed, allowed) in enumerate(_RULES):
        if needed <= (ideas - {"length unit"} if field is Field.LENGTH else ideas) <= allowed:
            return index
    return None


def _words(text: str) -> list[str]:
    return [part for word in _WORD.findall(_ELISION.sub("", text)) for part in _unglue(word)]


@lru_cache(maxsize=4096)
def _unglue(word: str) -> tuple[str, ...]:
    """“duedate” and “lengthmm” as two words."""
    if word not in IDEAS and not unit_named(word):
        for cut in range(min(len(word) - 1, 12), 2, -1):
            head, tail = word[:cut], word[cut:]
            if IDEAS.get(head) and ((len(tail) > 1 and IDEAS.get(tail)) or unit_named(tail)):
                return head, tail
    return (word,)
