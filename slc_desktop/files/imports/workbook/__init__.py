"""The workbook that holds all the inputs of a project."""
