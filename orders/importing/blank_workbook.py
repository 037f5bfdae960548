"""The empty workbook that planners hand to their customers."""

import io

import xlsxwriter
from django.utils.translation import gettext as _

from orders.importing.tables.vocabulary import Field


def template_workbook() -> bytes:
    """It has no example row, which would sooner or later be imported."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(_("Orders"))
        columns = [
            (Field.ORDER.label, 18, "@"),
            (Field.CUSTOMER.label, 32, "@"),
            (Field.DUE.label, 18, "yyyy-mm-dd"),
            (Field.SECTION.label, 16, "@"),
            (_("Length (m)"), 18, "0.00#"),
            (Field.QUANTITY.label, 14, "0"),
            (Field.MARK.label, 24, "@"),
        ]
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for index, (title, width, shown) in enumerate(columns):
            sheet.set_column(index, index, width, workbook.add_format({"num_format": shown}))
            sheet.write_string(0, index, str(title), bold)
        sheet.freeze_panes(1, 0)
    return content.getvalue()
