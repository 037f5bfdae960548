"""The reader's result, a Reading, with its parts and the Choices that steer it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.extra_bars import NO_BARS, ExtraBars
from orders.importing.cells import Cause, Cell, Place
from orders.importing.tables.detection import Table
from orders.importing.tables.headers import Header
from orders.importing.tables.vocabulary import MEASURES, Field
from orders.importing.values.dates import DateOrder
from orders.importing.values.lengths import Unit

# What the planner can give where the file has none.
SUPPLIABLE = (Field.ORDER, Field.CUSTOMER, Field.REFERENCE, Field.DUE, Field.SECTION)
MOST_OF_A_CAUSE = 10


class RowDoubt(TextChoices):
    """Why a row that has the cells of a line may be none."""

    HIDDEN = "hidden", _("it is hidden.")
    FILTERED = "filtered", _("it is hidden by a filter.")
    STRUCK = "struck", _("it is struck through.")
    SWITCHED_OFF = "switched off", _("it is marked as switched off or cancelled.")
    SUBTOTAL = "subtotal", _("it looks like the sum of the rows above it.")


class DoubtfulRows(TextChoices):
    """What the planner says about all such rows."""

    SKIP = "skip", _("Leave them out")
    READ = "read", _("Read them as lines")


@dataclass(frozen=True)
class Choices:
    """The planner's answers and corrections. The file decides whatever is left unsaid."""

    unit: Unit | None = None
    dates: DateOrder | None = None
    sheets: frozenset[str] | None = None
    columns: Mapping[str, Mapping[Field, int]] = field(default_factory=dict)  # by ColumnMap.key
    supplied: Mapping[Field, Cell] = field(default_factory=dict)  # for what the file lacks
    again: bool = False  # what looks like a duplicate is not one
    checked: bool = False  # the planner has seen the doubts, and the lines are right as read
    prefix: str = ""  # for the order numbers of the file
    doubtful_rows: DoubtfulRows | None = None
    split_dates: bool = False  # an order with several due dates becomes one for each
    update: bool = False  # orders that the book has already take the file's lines


@dataclass
class ColumnMap:
    """Which column holds which field, for all the tables that have the same header."""

    key: str  # the same each time the file is read, so that the planner's choices can name it
    header: Header
    tables: list[Table]
    columns: dict[Field, int] = field(default_factory=dict)
    unit: Unit | None = None
    decimal_mark: str | None = None
    is_left_out: bool = False

    @property
    def has_measures(self) -> bool:
        """Whether both the length and the quantity have a column."""
        return self.columns.keys() >= MEASURES


@dataclass(frozen=True)
class Part:
    """The lines under one header or one title."""

    place: Place
    is_summary: bool = False  # going by its title


@dataclass
class Line:
    """An order line: its cells as written, and the values read from them.

    A value that could not be read stays empty or 0, and the reading has a problem for it.
    """

    place: Place
    cells: dict[Field, Cell]
    part: Part
    origins: dict[Field, Place] = field(default_factory=dict)  # of cells taken from captions
    doubt: RowDoubt | None = None
    order: str = ""
    customer: str = ""
    reference: str = ""
    due: date | None = None
    section: str = ""
    length_mm: int = 0
    quantity: int = 0
    mark: str = ""
    extra_bars: ExtraBars = NO_BARS

    def get(self, name: Field) -> str | date | None:
        """The value of one of the SUPPLIABLE fields, which are named as their attributes are."""
        return getattr(self, name)

    def set(self, name: Field, value: str | date | None) -> None:
        setattr(self, name, value)


@dataclass(frozen=True)
class Objection:
    """A reason not to import the file."""

    cause: str
    place: Place | None = None
    # The choice that would settle it: the name of one of the Choices, or a Field to supply.
    asks: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    @property
    def kind(self) -> str:
        return self.cause.kind if isinstance(self.cause, Cause) else self.cause


def abridged(objections: Sequence[Objection]) -> list[Objection]:
    """The first few of each cause, and after them a count of the rest."""
    totals = Counter(objection.kind for objection in objections)

    seen: Counter[str] = Counter()
    kept = []
    for objection in objections:
        seen[objection.kind] += 1
        if seen[objection.kind] <= MOST_OF_A_CAUSE:
            kept.append(objection)

        rest = totals[objection.kind] - MOST_OF_A_CAUSE
        if seen[objection.kind] == MOST_OF_A_CAUSE and rest:
            more = gettext("And %(count)d more like this.")
            kept.append(Objection(more % {"count": rest}))

    return kept


@dataclass
class Reading:
    """All that the reader made of a file. Each of its steps fills in a part."""

    checked: bool = False  # as in Choices
    is_prefixed: bool = False
    is_count: bool = False  # of stock: its lines have no order, and may have no beams

    sheets: dict[str, bool] = field(default_factory=dict)  # whether each was read
    column_maps: list[ColumnMap] = field(default_factory=list)
    dates: DateOrder | None = None

    lines: list[Line] = field(default_factory=list)
    orders: list[list[Line]] = field(default_factory=list)
    totals: dict[Place, Cell] = field(default_factory=dict)  # the quantities in rows of totals
    # The fields that some order has no value for in the file itself.
    lacking: set[Field] = field(default_factory=set)

    problems: list[Objection] = field(default_factory=list)  # any one stops the import
    asked: set[str] = field(default_factory=set)  # the `asks` of those problems
    notes: list[str] = field(default_factory=list)  # what was assumed or left out
    remarks: list[Objection] = field(default_factory=list)  # the same, of single rows

    def refuse(self, cause: str, place: Place | None = None, asks: str = "") -> None:
        self.problems.append(Objection(cause, place, asks))
        self.asked.add(asks)

    def remark(self, cause: str, place: Place) -> None:
        self.remarks.append(Objection(cause, place))

    def doubt(self, cause: str, place: Place, asks: str = "checked") -> None:
        """Stop at what may be misread, until the planner has checked it or answered."""
        if self.checked:
            self.remark(cause, place)
        else:
            self.refuse(cause, place, asks)
