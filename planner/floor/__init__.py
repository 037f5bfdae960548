"""The schedule beside the record.

`day` and `cards` show a day as it really is, and `recording` turns its pours into castings.
`deviations`, `order_progress` and `order_alerts` hold the schedule against what was cast.
`reports` sums up the past, `sheets` prints a day, and `printouts` knows which paper is void.
`steel_day` shows a day's steel, `steel_wording` words it, and `steel_report` sums it up.
"""
