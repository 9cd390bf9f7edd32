"""The project seen as the cells of a spreadsheet."""
