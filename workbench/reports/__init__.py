"""A result for people: in the terminal, a page, a workbook or a file."""
