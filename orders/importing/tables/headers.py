"""Which column holds what, going by a row of headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from orders.importing.cells import Cell, column_letter, fold
from orders.importing.tables.vocabulary import FIRM_RULES, IDEAS, LOOSE_RULES, MEASURES, Field
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit, unit_named

_RULES = [
    (field, set(needed.split()), set(f"{needed} {allowed}".split()))
    for field, needed, allowed in FIRM_RULES + LOOSE_RULES
]
_LONGEST_HEADER = 80
_WORD = re.compile(r"m[23]|[^\W\d_]+|\d+")
_ELISION = re.compile(r"(?<=\b[a-z])\.(?=[a-z]\b)|(?<=[a-z])'(?=[a-z])")  # O.S., Q'ty
_REMARK = re.compile(r"[(\[].*?[)\]]")
_UNIT_SIGN = re.compile(r"""(?:''|['"])(?![a-z])""")
_UNIT_SENTENCE = re.compile(
    r"\b(?:length|dimension|measure|size|span|unit|compr|medid|dimens|longitud|largo|unidad|cota"
    r"|valores|values|all\b|tudo|todo)\w*((?: [a-z]+){0,5}?)(?: in | em | en | ?[:=] ?| ?\()"
    r"(?:decimal |linear )?([a-z]+)\b"
)
_ENGLISH = re.compile(r"len|lgth|span|size|qty|quantity|pcs|pieces")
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
        for column, pair in enumerate(pairwise(titles)):
            if _are_feet_and_inches(*pair):
                columns |= {Field.LENGTH: (column,), Field.INCHES: (column + 1,)}
        return cls(titles, columns, loose)

    def title(self, column: int) -> str:
        return "".join(self.titles[column : column + 1])

    def describe(self, column: int) -> str:
        title = self.title(column)
        return f"{column_letter(column)} “{title}”" if title else column_letter(column)

    def rivals(self, field: Field) -> list[int]:
        """Every column that could be this field, the best first."""
        ranked = sorted((r, c) for c, t in enumerate(self.titles) if (r := _rule(t)) is not None)
        return [column for rule, column in ranked if _RULES[rule][0] is field]

    @property
    def is_english(self) -> bool:
        return any(_ENGLISH.match(fold(title)) for title in self.titles)

    @property
    def is_convincing(self) -> bool:
        return self.columns.keys() >= MEASURES or len(self.columns) >= 5


def field_named(label: str) -> Field | None:
    """The field that a label names beyond doubt."""
    rule = _rule(label)
    return _RULES[rule][0] if rule is not None and rule < len(FIRM_RULES) else None


def unit_in(title: str) -> Unit | None:
    text = re.sub(r"\bin (?=[a-z])", "", fold(title))  # “Length in mm”
    units = filter(None, map(unit_named, _words(text) + _UNIT_SIGN.findall(text)))
    return min(units, key=lambda unit: unit is Unit.INCH, default=None)  # “Length (ft-in)”


def unit_in_sentence(text: str) -> Unit | None:
    """The unit of “All lengths shown in feet”, but not of “Comprimento total em metros”."""
    text = fold(text)
    for match in _UNIT_SENTENCE.finditer(text):
        subject = ideas_in(" ".join([*text[: match.start()].split()[-1:], match[1]]))
        if (unit := unit_named(match[2])) and not subject & {"total", "price"}:
            return unit
    return None


def has_unknown_remark(title: str) -> bool:
    """Whether brackets hold what may be a unit that is not known."""
    return any("?" in (ideas_in(remark) or "?") for remark in _REMARK.findall(fold(title)))


def date_order_in(title: str) -> DateOrder | None:
    match = _DATE_PATTERN.search(fold(title))
    if not match or not match[1]:
        return None
    return DateOrder.DAY_FIRST if match[1][0] == "d" else DateOrder.MONTH_FIRST


def ideas_in(text: str) -> set[str]:
    """The ideas of the words in folded text. A word that is not known counts as “?”."""
    return {IDEAS.get(word, "length unit" if unit_named(word) else "?") for word in _words(text)}


@lru_cache(maxsize=4096)
def _are_feet_and_inches(one: str, other: str) -> bool:
    is_pair = unit_in(one) is Unit.FOOT and unit_in(other) is Unit.INCH
    return is_pair and ideas_in(fold(f"{one} {other}")) <= {"length", "size", "length unit", "beam"}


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
