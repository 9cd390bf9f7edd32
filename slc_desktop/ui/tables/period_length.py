"""The offer to convert a project when the length of its periods is changed."""

from PySide6.QtWidgets import QWidget

from slc_desktop import figures
from slc_desktop.mine.cells.labels import error_text
from slc_desktop.mine.cells.reading import Cell
from slc_desktop.mine.cells.writing import with_cells
from slc_desktop.mine.edits.period_length import set_period_length
from slc_desktop.mine.inputs.project import PERIOD_NOUNS
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.common.dialogs import ask, show_error
from slc_desktop.ui.document.document import Document

_CONVERT, _KEEP = "Convert", "Keep the Numbers"


def change_period_length(parent: QWidget, document: Document, cell: Cell, per_year: int) -> None:
    project, noun = document.project, PERIOD_NOUNS[per_year]
    keeping = (
        f"If you keep the numbers, what is now allowed in a {project.calendar.noun} is allowed in "
        f"a {noun}. That is a different mine."
    )
    try:
        converted, notes = set_period_length(project, per_year)
    except InputError as error:
        title, answers = "The project cannot be converted.", [_KEEP]
        lines = [error_text(project, error), keeping]
    else:
        horizon = figures.count(converted.calendar.periods, noun)
        title, answers = f"Convert the project to {noun}s?", [_CONVERT, _KEEP]
        lines = [
            f"The horizon becomes {horizon}. Limits, draw shares, lags, pins, fixed costs and "
            "values by period are converted, so that the mine keeps its pace.",
            keeping,
            "",
            "Not everything converts exactly:",
            *(f"• {note}" for note in notes),
        ]
    answer = ask(parent, title, "\n".join(lines), *answers, "Cancel")
    try:
        if answer == _CONVERT:
            document.apply(f"Convert to {noun}s", converted)
        elif answer == _KEEP:
            document.apply("Edit Periods a year", with_cells(project, [(cell, per_year)]))
    except InputError as error:
        show_error(parent, "The length of the periods was not changed.", str(error))
