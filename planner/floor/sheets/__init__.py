"""The day on paper. `day_sheet` and `labels` are the ways in; docs/sheets.md describes both.

pour_block  one pour on the day sheet
drawing     a filled form, to scale
steel       the cutting plans on it, and the cutter's own sheet
tables      the tables and checklists that the day sheet is made of
pages       the head and foot of its pages
text        fonts, and text that is made to fit
"""
