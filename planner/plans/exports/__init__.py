"""A plan on paper and in files. docs/sheets.md says what each holds."""
