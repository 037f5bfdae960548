"""Turn the bytes of a file into sheets of cells. `formats.read_sheets` is the way in.

Text goes through `encoding` and `delimited`, and a workbook through `workbooks`.
`limits` bounds both.
"""
