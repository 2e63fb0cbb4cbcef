"""A scenario as an Excel workbook."""
