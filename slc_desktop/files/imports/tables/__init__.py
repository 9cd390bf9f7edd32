"""From a sheet of cells to the rows of one of the project's tables."""
