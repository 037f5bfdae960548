"""How much one import may hold. Past these a file is refused before its rows are read."""

from django.utils.translation import gettext as _

from planner.common.refusal import Refusal

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 10 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 50_000
MAX_COLUMNS = 256
MAX_WORKBOOK_CELLS = 3_000_000  # filled ones; about what the largest xlsx file can hold
WORKBOOK_MEMORY_BYTES = 768 * MEGABYTE
WORKBOOK_SECONDS = 20


def too_large() -> Refusal:
    return Refusal(
        _("The file is larger than the limit of %(limit)d MB. Split it into smaller files.")
        % {"limit": MAX_FILE_BYTES // MEGABYTE}
    )


def too_many_cells() -> Refusal:
    return Refusal(
        _(
            "The file goes past the limit of %(rows)d rows or %(columns)d columns, or has too many "
            "filled cells. Split it, or delete stray cells far below or to the right of the table."
        )
        % {"rows": MAX_ROWS, "columns": MAX_COLUMNS}
    )
