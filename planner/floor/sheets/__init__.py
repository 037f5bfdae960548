"""The day on paper. `day_sheet` and `labels` are the ways in; docs/sheets.md describes both."""
