"""A funding study in words, tables and charts, as a page and as a workbook."""
