"""The schedule beside the record.

`day` and `cards` show a day as it really is, and `recording` turns its pours into castings.
`order_state` says how an order stands, for `order_pages`, `order_panels` and `order_actions`.
`deviations` holds the schedule against what was cast.
`future_records` finds what was recorded with the clock ahead.
`reports` sums up the past, `sheets` prints a day, and `printouts` knows which paper is void.
`steel_day` shows a day's steel, `steel_wording` words it, and `steel_report` sums it up.
"""
