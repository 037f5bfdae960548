"""Read orders and stock counts from files and pasted text.

`reader.read` is the way in. It takes the sheets from `files.formats.read_sheets` and the planner's
choices, and returns the lines, problems and notes that `results` describes.

    files/           bytes to sheets of `cells`
    tables/          cells to rows: headers, columns, captions, totals and summaries
    values/          one cell to a length, a quantity or a date
    field_lengths    the longest name that the order book takes for each field
    grouping         lines to orders
    revisions        orders of the file that the book has already, and what differs
    saving           orders into the order book
    count_reader     the reader for a stock count
    count_saving     a count into the ledger; only this, `saving` and `revisions` use the database
    pasting          the reader for rows pasted into the order grid
    preview          the controls of the import page
    blank_workbook   the template that planners hand to their customers
"""
