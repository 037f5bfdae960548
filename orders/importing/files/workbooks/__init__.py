"""A program that turns the workbook on its standard input into pickled `RawSheet`s.

It runs on its own, without Django, so that its time and memory can be capped. Each format's reader
goes through the filled cells only, and reports what a person would see beside their values: errors,
formulas without a result, hidden rows, struck text, merges and number formats.

    __main__          the way in, with `memory` for the cap
    raw_sheet         what the readers fill in; it applies merges for all of them
    xlsx, xlsb        both zipped `package`s
    xls, ods
    styles            what a cell's format makes of its value, with `number_formats`

Only xls is left to a library. Calamine hides those facts and lays a sheet out as a full rectangle,
openpyxl gives a formula or its result but never both, and pyxlsb knows no styles.
"""
