"""Read the value of one cell: `numbers` (quantities and order numbers), `lengths` and `dates`."""
