"""Read a row of headers: the field that each title names, and any unit or date order it states."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from xlsxwriter.utility import xl_col_to_name

from orders.importing.cells import Cell, fold
from orders.importing.tables.vocabulary import (
    FILLER,
    FIRM_RULES,
    IDEAS,
    LAST_RULES,
    LOOSE_RULES,
    MEASURES,
    UNKNOWN,
    Field,
)
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit, unit_named

# A rule's rank is its index here, and the lowest wins.
_RULES = FIRM_RULES + LOOSE_RULES + LAST_RULES
_LONGEST_TITLE = 80
_LONGEST_GLUED_WORD = 12
_MOST_WORDS_IF_UNKNOWN = 4  # or a sentence about lengths would be a title
_CONVINCING_FIELDS = 5  # so many make a header even without a length and a quantity

_WORD = re.compile(r"m[23]|[^\W\d_]+|\d+")
_ELISION = re.compile(
    r"""
      (?<=\b[a-z]) \. (?=[a-z]\b)    # O.S.
    | (?<=[a-z]) ' (?=[a-z])         # Q'ty
    """,
    re.VERBOSE,
)
_REMARK = re.compile(r"[(\[].*?[)\]]")  # anything in brackets
_PREPOSITION_IN = re.compile(r"\bin (?=[a-z])")  # that of “Length in mm” is no inch
_UNIT_SIGN = re.compile(r"""(?:''|['"])(?![a-z])""")
_UNIT_SENTENCE = re.compile(
    r"""
    \b (?: length | dimension | measure | size | span | unit | compr | medid | dimens | longitud
         | largo | unidad | cota | valores | values | all\b | tudo | todo ) \w*
    (?P<between> (?:[ ][a-z]+){0,5}? )
    (?: [ ]in[ ] | [ ]em[ ] | [ ]en[ ] | [ ]?[:=][ ]? | [ ]?\( )
    (?: decimal[ ] | linear[ ] )?
    (?P<unit>[a-z]+) \b
    """,
    re.VERBOSE,
)
_PURCHASE_ORDER = re.compile(r"\b(?:p\.?o|o\.?c|purchase|compra)\b")
_ENGLISH = re.compile(r"len|lgth|span|size|qty|quantity|pcs|pieces")
_DATE_PATTERN = re.compile(
    r"""
    \b (?:
        (?P<day_and_month> dd?\W?mm? | mm?\W?dd? ) \W? [ya]{2,4}    # dd/mm/yy, mm-dd-aaaa
      | [ya]{4} \W? mm \W? dd                                       # yyyy-mm-dd
    ) \b
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Header:
    """A row of titles, and the columns that they offer for each field."""

    titles: tuple[str, ...]
    columns: dict[Field, tuple[int, ...]]  # more than one where they tie
    loose: frozenset[Field]  # the fields that only a loose or a last rule found
    last_resorts: frozenset[Field]  # those that only a last rule found

    @classmethod
    def of(cls, row: Sequence[Cell]) -> "Header":
        titles = tuple(map(str, row))

        by_rank = _columns_by_rank(titles)
        # From the worst rank to the best, so that each field is left with its best.
        ranks = {_RULES[rank].field: rank for rank in sorted(by_rank, reverse=True)}
        columns = {field: tuple(by_rank[rank]) for field, rank in ranks.items()}
        loose = frozenset(field for field, rank in ranks.items() if not _is_firm(rank))
        last_resorts = frozenset(field for field, rank in ranks.items() if _is_last(rank))

        if Field.ORDER in columns and Field.ORDER not in loose:
            _part_order_from_reference(titles, columns)
        if Field.LENGTH in loose - last_resorts:  # “Span” or “Plank length”? The planner knows
            columns[Field.LENGTH] += _member_lengths(titles)
        if Field.EXTRA_BARS not in columns:
            columns.pop(Field.DIAMETER, None)

        for column, (left, right) in enumerate(pairwise(titles)):
            if _are_feet_and_inches(left, right):
                columns[Field.LENGTH] = (column,)
                columns[Field.INCHES] = (column + 1,)

        return cls(titles, columns, loose, last_resorts)

    @classmethod
    def untitled(cls, width: int) -> "Header":
        return cls.of([""] * width)

    def title(self, column: int) -> str:
        return self.titles[column] if column < len(self.titles) else ""

    def describe(self, column: int) -> str:
        """Name a column for the planner: its letter and, if it has one, its title."""
        letter = xl_col_to_name(column)
        title = self.title(column)
        return f"{letter} “{title}”" if title else letter

    def candidates(self, field: Field) -> list[int]:
        """Every column that could be this field, the best first."""
        candidates: list[int] = []
        for rank, columns in sorted(_columns_by_rank(self.titles).items()):
            if _RULES[rank].field is field and not (candidates and _is_last(rank)):
                candidates += columns
        return candidates

    @property
    def firm(self) -> set[Field]:
        """The fields that are named beyond doubt."""
        return self.columns.keys() - self.loose

    @property
    def is_english(self) -> bool:
        return any(_ENGLISH.match(fold(title)) for title in self.titles)

    @property
    def is_convincing(self) -> bool:
        """Whether it surely heads a table of order lines."""
        return self.columns.keys() >= MEASURES or len(self.columns) >= _CONVINCING_FIELDS

    @property
    def is_last_resort(self) -> bool:
        """Whether it has “Bar length” or the like, as a list of steel would too."""
        return not MEASURES.isdisjoint(self.last_resorts)


def field_named(label: str) -> Field | None:
    """The field that a label names beyond doubt."""
    rank = _rank(label)
    if rank is not None and _is_firm(rank):
        return _RULES[rank].field
    if rank is not None and _is_customers_number(label):
        return Field.REFERENCE
    return None


def unit_in(title: str) -> Unit | None:
    text = _PREPOSITION_IN.sub("", fold(title))
    words = _words(text) + _UNIT_SIGN.findall(text)
    units = [unit for unit in map(unit_named, words) if unit]

    for unit in units:
        if unit is not Unit.INCH:  # “Length (ft-in)” is in feet
            return unit
    return Unit.INCH if units else None


def unit_in_sentence(sentence: str) -> Unit | None:
    """The unit of “All lengths shown in feet”, but not of “Comprimento total em metros”."""
    text = fold(sentence)
    for match in _UNIT_SENTENCE.finditer(text):
        words_before = text[: match.start()].split()
        subject = ideas_in(" ".join([*words_before[-1:], match["between"]]))
        unit = unit_named(match["unit"])
        if unit and not subject & {"total", "price"}:
            return unit
    return None


def may_name_unknown_unit(title: str) -> bool:
    """Whether a word that is not known stands in brackets, or ends a title such as “Length”."""
    in_turn = [_idea(word) for word in _words(fold(title))]
    if "length" in in_turn and in_turn[-1] == UNKNOWN:
        return True

    for remark in _REMARK.findall(fold(title)):
        ideas = ideas_in(remark)
        if not ideas or UNKNOWN in ideas:
            return True
    return False


def date_order_in(title: str) -> DateOrder | None:
    """The order that a title such as “Due (dd/mm/yy)” states."""
    match = _DATE_PATTERN.search(fold(title))
    if not match or not match["day_and_month"]:
        return None
    if match["day_and_month"].startswith("d"):
        return DateOrder.DAY_FIRST
    return DateOrder.MONTH_FIRST


def ideas_in(text: str) -> set[str]:
    """The ideas that the words of a folded text stand for."""
    return {_idea(word) for word in _words(text)}


def _idea(word: str) -> str:
    if word in IDEAS:
        return IDEAS[word]
    return "length unit" if unit_named(word) else UNKNOWN


@lru_cache(maxsize=4096)
def _are_feet_and_inches(left: str, right: str) -> bool:
    if unit_in(left) is not Unit.FOOT or unit_in(right) is not Unit.INCH:
        return False
    return ideas_in(fold(f"{left} {right}")) <= {"length", "size", "length unit", "beam"}


def _columns_by_rank(titles: Sequence[str]) -> dict[int, list[int]]:
    by_rank: dict[int, list[int]] = {}
    for column, title in enumerate(titles):
        rank = _rank(title)
        if rank is not None:
            by_rank.setdefault(rank, []).append(column)
    return by_rank


@lru_cache(maxsize=4096)
def _rank(title: str) -> int | None:
    """The rank of the first rule that a title meets."""
    if len(title) > _LONGEST_TITLE:
        return None

    text = _DATE_PATTERN.sub("", fold(title))
    ideas = ideas_in(_REMARK.sub(" ", text)) - {FILLER}

    # A remark in brackets may be anything, but “Length (total)” and “Qty (m²)” are still heeded.
    remarks = " ".join(_REMARK.findall(text))
    ideas |= ideas_in(remarks) & {"total", "length unit", "other unit"}

    if UNKNOWN in ideas and (":" in text or len(_words(text)) > _MOST_WORDS_IF_UNKNOWN):
        return None

    for rank, rule in enumerate(_RULES):
        heeded = ideas - {"length unit"} if rule.field in (Field.LENGTH, Field.DIAMETER) else ideas
        if rule.needed <= heeded <= rule.allowed:
            return rank
    return None


def _is_firm(rank: int) -> bool:
    return rank < len(FIRM_RULES)


def _is_last(rank: int) -> bool:
    return rank >= len(FIRM_RULES) + len(LOOSE_RULES)


def _part_order_from_reference(
    titles: Sequence[str], columns: dict[Field, tuple[int, ...]]
) -> None:
    """Beside the factory's own number, “Customer PO” or “PO” is the customer's reference."""
    purchases = [
        each for each in columns[Field.ORDER] if _PURCHASE_ORDER.search(fold(titles[each]))
    ]
    own = tuple(each for each in columns[Field.ORDER] if each not in purchases)

    references = [column for column, title in enumerate(titles) if _is_customers_number(title)]
    if own:
        columns[Field.ORDER] = own
        references += purchases
    if references:
        columns.setdefault(Field.REFERENCE, (references[0],))


def _member_lengths(titles: Sequence[str]) -> tuple[int, ...]:
    return tuple(
        column
        for column, title in enumerate(titles)
        if ideas_in(fold(title)) - {FILLER, "length unit"} == {"member", "length"}
    )


@lru_cache(maxsize=4096)
def _is_customers_number(title: str) -> bool:
    return ideas_in(fold(title)) - {FILLER, "number", "reference"} == {"customer", "order"}


def _words(text: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.findall(_ELISION.sub("", text)):
        words += _unglue(word)
    return words


@lru_cache(maxsize=4096)
def _unglue(word: str) -> tuple[str, ...]:
    """Split “duedate” and “lengthmm” into two words."""
    if word in IDEAS or unit_named(word):
        return (word,)

    longest_head = min(len(word) - 1, _LONGEST_GLUED_WORD)
    for cut in range(longest_head, 2, -1):
        head = word[:cut]
        tail = word[cut:]
        is_tail_known = (len(tail) > 1 and IDEAS.get(tail)) or unit_named(tail)
        if IDEAS.get(head) and is_tail_known:
            return head, tail

    return (word,)
