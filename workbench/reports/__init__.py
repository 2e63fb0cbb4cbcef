"""A result for people: one report, rendered in the terminal, as a page or as a workbook."""
