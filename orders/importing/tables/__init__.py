"""Turn sheets of cells into order lines whose values are still as written.

The reader takes these steps in turn:

    columns             choose the sheets, and say which column holds which field, with
      detection           where each table begins
      headers             what a header means, by the words in `vocabulary`
      quantity_columns    which of several columns counts beams
      content_columns     a description that gives the section, and extra bars
    rows                walk down the rows and gather the lines, with
      row_kinds           what each row is
      captions            rows such as “Customer: Obras Peña”
      caption_reach       the lines that each caption applies to
      subtotals           rows that add up their group and do not say so
    doubtful_rows       ask about those, and about hidden, struck and switched-off lines
    totals              check the lines against the file's totals
    summaries           leave out tables that only add up the others
"""
