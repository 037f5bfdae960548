"""Write one sheet in each workbook format, with all that a spreadsheet shows beside its values."""

import io
import re
import struct
import zipfile
from dataclasses import dataclass, field
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.filters import AutoFilter, FilterColumn, Filters
from openpyxl.worksheet.table import Table

DAY_ZERO = date(1899, 12, 30)
NOT_AVAILABLE = "#N/A"
NOT_AVAILABLE_CODE = 42
XLSX_SHEET = "xl/worksheets/sheet1.xml"


@dataclass
class Styled:
    value: object
    is_struck: bool = False
    number_format: str = "General"
    shown: str = ""  # what that format makes of it, which ods stores


@dataclass
class Corrected:
    struck: str
    standing: str


@dataclass
class Uncalculated:
    formula: str = "A2+1"


@dataclass
class Formula:
    result: object  # as stored, which only the xlsx and xlsb writers can do


@dataclass
class Page:
    rows: list
    hidden: tuple = ()  # row numbers
    flat: tuple = ()  # those of rows with a height of 0, which ods cannot have
    filter: str = ""  # "sheet", "table", or "button" for one that has no criterion
    merges: list = field(default_factory=list)  # first row, last row and column, all from 0
    across: tuple = ()  # the numbers of rows that are merged from end to end
    calculate_on_load: str = "workbook"  # or "sheet", or "" for neither

    def ranges(self):
        for top, bottom, column in self.merges:
            yield top, bottom, column, column
        for number in self.across:
            yield number - 1, number - 1, 0, len(self.rows[number - 1]) - 1

    def cells(self):
        for row, values in enumerate(self.rows):
            for column, value in enumerate(values):
                if isinstance(value, date):
                    value = Styled(value, number_format="dd/mm/yyyy")
                if value is not None:
                    yield row, column, value if isinstance(value, Styled) else Styled(value)


def struck(*values):
    return [Styled(value, is_struck=True) for value in values]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def csv(page):
    """Only the values, and the formulas as an export that cannot calculate leaves them."""

    def text(value):
        if isinstance(value, Uncalculated):
            return f"={value.formula}"
        return "" if value is None else str(value)

    width = max(map(len, page.rows))
    rows = [row + [None] * (width - len(row)) for row in page.rows]
    return "\n".join(";".join(map(text, row)) for row in rows).encode()


def xlsx(page):
    book = openpyxl.Workbook()
    sheet = book.active

    for row, column, cell in page.cells():
        value = cell.value
        if isinstance(value, Corrected):
            value = CellRichText(TextBlock(InlineFont(strike=True), value.struck), value.standing)
        elif isinstance(value, Uncalculated):
            value = f"={value.formula}"
        elif isinstance(value, Formula):
            value = f"=STORED({value.result!r})"
        written = sheet.cell(row + 1, column + 1, value)
        written.font = Font(strike=cell.is_struck)
        written.number_format = cell.number_format

    for number in page.hidden:
        sheet.row_dimensions[number].hidden = True
    for number in page.flat:
        sheet.row_dimensions[number].height = 1  # made 0 below
    if page.filter:
        _xlsx_filter(sheet, page.filter)
    for top, bottom, left, right in page.ranges():  # not `merge_cells`, which empties the others
        sheet.merged_cells.add(CellRange(None, left + 1, top + 1, right + 1, bottom + 1).coord)
    book.calculation.fullCalcOnLoad = page.calculate_on_load == "workbook"

    # What openpyxl cannot write.
    parts = unzipped(saved(book))
    xml = parts[XLSX_SHEET].decode().replace(' ht="1"', ' ht="0"')
    xml = re.sub(r"><f>STORED\('(.*?)'\)</f><v ?(/>|></v>)", r' t="str"><f>A1</f><v>\1</v>', xml)
    xml = re.sub(r"<f>STORED\((.*?)\)</f><v ?(/>|></v>)", r"<f>A1</f><v>\1</v>", xml)
    if page.calculate_on_load == "sheet":
        xml = xml.replace("</sheetData>", '</sheetData><sheetCalcPr fullCalcOnLoad="1"/>')
    return zipped(parts | {XLSX_SHEET: xml})


def _xlsx_filter(sheet, kind):
    criteria = None if kind == "button" else Filters(filter=["7"])
    auto_filter = AutoFilter(sheet.dimensions, [FilterColumn(0, filters=criteria)])
    if kind == "table":
        sheet.add_table(Table(displayName="Beams", ref=sheet.dimensions, autoFilter=auto_filter))
    else:
        sheet.auto_filter = auto_filter


def xls(page):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("Sheet")

    for row, column, cell in page.cells():
        value = cell.value
        style = xlwt.easyxf(f"font: struck_out {cell.is_struck}", cell.number_format)
        if isinstance(value, Corrected):
            runs = [(value.struck, xlwt.easyfont("struck_out on")), (value.standing, xlwt.Font())]
            sheet.write_rich_text(row, column, runs)
        elif isinstance(value, Uncalculated):
            sheet.write(row, column, xlwt.Formula(value.formula))
        elif value == NOT_AVAILABLE:
            sheet.row(row).set_cell_error(column, NOT_AVAILABLE_CODE)
        else:
            sheet.write(row, column, value, style)

    for number in page.hidden:
        sheet.row(number - 1).hidden = True
    for number in page.flat:
        sheet.row(number - 1).height = 0
        sheet.row(number - 1).height_mismatch = True
    if page.filter == "sheet":  # xlwt writes no filters, so its record rides on another
        settings = sheet._Worksheet__calc_settings_rec()
        sheet._Worksheet__calc_settings_rec = lambda: settings + struct.pack("<HH", 0x9B, 0)
    sheet.merged_ranges.extend(page.ranges())
    return saved(book)


def ods(page):
    spans = {(top, column): bottom - top + 1 for top, bottom, column in page.merges}
    cells = {(row, column): cell for row, column, cell in page.cells()}

    hiding = "filter" if page.filter == "sheet" else "collapse"

    table = ""
    for row, values in enumerate(page.rows):
        visibility = hiding if row + 1 in page.hidden else "visible"
        table += f'<table:table-row table:visibility="{visibility}">'
        for column in range(len(values)):
            cell = _ods_cell(cells.get((row, column)), spans.get((row, column), 1))
            if column and row + 1 in page.across:
                cell = cell.replace("table:table-cell", "table:covered-table-cell")
            table += cell
        table += "</table:table-row>"
    return ods_of(table)


def ods_of(table):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = f"""<office:document-content {names}>
        <office:automatic-styles><style:style style:name="struck">
          <style:text-properties style:text-line-through-style="solid"/>
        </style:style></office:automatic-styles>
        <office:body><office:spreadsheet>
          <table:table table:name="Sheet">{table}</table:table>
        </office:spreadsheet></office:body></office:document-content>"""
    return zipped({"content.xml": content})


def _ods_cell(cell, rows_spanned):
    if cell is None:
        return "<table:table-cell/>"

    value = cell.value
    about = f'table:number-rows-spanned="{rows_spanned}"'
    text = escape(cell.shown or str(value))
    if cell.is_struck:
        about += ' table:style-name="struck"'

    if isinstance(value, Uncalculated):
        return f'<table:table-cell table:formula="of:={value.formula}"/>'
    if isinstance(value, Corrected):
        text = f'<text:span text:style-name="struck">{value.struck}</text:span>{value.standing}'
    elif str(value).startswith("#"):
        about += ' table:formula="of:=NA()" office:value-type="float" office:value="0"'
    elif isinstance(value, bool):
        about += f' office:value-type="boolean" office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, date):
        about += f' office:value-type="date" office:date-value="{value}"'
    elif not isinstance(value, str):
        about += f' office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {about}><text:p>{text}</text:p></table:table-cell>"


def xlsb(page):
    fonts = _record(43, "HH", 220, 0) + _record(43, "HH", 220, 0x08)
    formats = styles = sheet = b""

    last_row = None
    for style, (row, column, cell) in enumerate(page.cells()):
        formats += _record(44, "H", 164 + style, text=cell.number_format)
        styles += _record(47, "HHH", 0, 164 + style, cell.is_struck)
        if row != last_row:
            height = 0 if row + 1 in page.flat else 300
            row_flags = 0x30 if row + 1 in page.hidden else 0x20
            sheet += _record(0, "IIHBB", row, 0, height, 0, row_flags)
        sheet += _xlsb_cell(column, style, cell.value)
        last_row = row

    sheet += _record(663, "B", page.calculate_on_load == "sheet")
    criteria = b"" if page.filter == "button" else _record(165, "II", 0, 0) + _record(166, "")
    auto_filter = _record(163, "IH", 0, 0) + criteria + _record(164, "")
    if page.filter in ("sheet", "button"):
        sheet += auto_filter
    for corners in page.ranges():
        sheet += _record(176, "IIII", *corners)

    flags = 0x6A | (page.calculate_on_load == "workbook")
    workbook = _record(156, "II", 0, 1, text="1", rest=_wide("Sheet"))
    workbook += _record(157, "IIIdiH", 191029, 1, 100, 0.001, 1, flags)

    link = '<Relationships><Relationship Id="1" Type="/{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format("officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link.format("worksheet", "sheet.bin"),
            "xl/workbook.bin": workbook,
            "xl/styles.bin": formats + fonts + _record(617, "") + styles,
            "xl/sheet.bin": sheet,
            "xl/_rels/sheet.bin.rels": link.format("table", "table.bin"),
            "xl/table.bin": auto_filter if page.filter == "table" else b"",
        }
    )


def _xlsb_cell(column, style, value):
    if isinstance(value, Uncalculated):
        value = Formula(0)
    if isinstance(value, Formula) and isinstance(value.result, str):
        return _record(8, "II", column, style, text=value.result)
    if isinstance(value, Formula):
        return _record(9, "IId", column, style, value.result)
    if isinstance(value, Corrected):
        runs = struct.pack("<IHHHH", 2, 0, 1, len(value.struck), 0)
        return _record(62, "IIB", column, style, 1, text=value.struck + value.standing, rest=runs)
    if value == NOT_AVAILABLE:
        return _record(11, "IIB", column, style, NOT_AVAILABLE_CODE)
    if isinstance(value, str):
        return _record(6, "II", column, style, text=value)
    if isinstance(value, bool):
        return _record(4, "II?", column, style, value)
    if isinstance(value, int):
        return _record(2, "IIi", column, style, value << 2 | 2)
    if isinstance(value, date):
        value = (value - DAY_ZERO).days
    return _record(5, "IId", column, style, value)


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _record(kind, layout, *values, text=None, rest=b""):
    body = struct.pack("<" + layout, *values) + (b"" if text is None else _wide(text)) + rest

    def varying(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128, number >> 7])

    return varying(kind) + varying(len(body)) + body


WRITERS = [xlsx, xls, ods, xlsb]
