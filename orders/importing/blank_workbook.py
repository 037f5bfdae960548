"""The empty workbook that planners hand to their customers."""

import io
from typing import NamedTuple

import xlsxwriter
from django.utils.translation import gettext as _

from orders.importing.tables.vocabulary import Field


class _Column(NamedTuple):
    title: str
    width: int
    number_format: str = "@"  # text, which keeps an order number's leading zeros


def template_workbook() -> bytes:
    """Write the headers only: an example row would sooner or later be imported."""
    columns = [
        _Column(str(Field.ORDER.label), width=18),
        _Column(str(Field.CUSTOMER.label), width=32),
        _Column(str(Field.DUE.label), width=18, number_format="yyyy-mm-dd"),
        _Column(str(Field.SECTION.label), width=16),
        _Column(_("Length (m)"), width=18, number_format="0.00#"),
        _Column(str(Field.QUANTITY.label), width=14, number_format="0"),
        _Column(str(Field.MARK.label), width=24),
        _Column(str(Field.EXTRA_BARS.label), width=18),
    ]

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(_("Orders"))
        sheet.freeze_panes(1, 0)

        title_format = workbook.add_format({"bold": True, "bottom": 1})
        for index, column in enumerate(columns):
            cell_format = workbook.add_format({"num_format": column.number_format})
            sheet.set_column(index, index, column.width, cell_format)
            sheet.write_string(0, index, column.title, title_format)

    return content.getvalue()
