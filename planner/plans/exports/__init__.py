"""A plan in files to download. docs/sheets.md says what each holds.

spreadsheet  the way in: a plan as tables of plain values
workbook     those tables as an xlsx file
csv_file     one of them as a CSV file
json_files   the problem and plan files of the `solve` command
caution      the warning on anything exported or printed from a plan that is not the schedule
"""
