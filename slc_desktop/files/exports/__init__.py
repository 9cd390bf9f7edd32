"""A schedule handed on: to finance, to CAD and to project planning."""
