"""The schedule beside the record: Today, order progress, sheets, labels and reports."""
