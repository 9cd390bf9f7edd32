"""The wizard's first step: from a file to a deposit."""

from collections.abc import Sequence
from pathlib import Path

from slc_desktop import figures
from slc_desktop.files.imports.blocks.block_file import BlockFile
from slc_desktop.files.imports.blocks.columns import guess_grades, guess_roles, in_feet
from slc_desktop.files.imports.blocks.model import BlockReader
from slc_desktop.files.imports.blocks.reader import open_blocks
from slc_desktop.files.imports.reading.settings import UnsettledError
from slc_desktop.mine.blocks.deposit import GradeColumn, deposit_of
from slc_desktop.mine.blocks.model import BlockModel
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.inputs.rows import Element
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.importing.block_form import BlockForm
from slc_desktop.ui.importing.controls import Listing
from slc_desktop.ui.importing.page import WizardPage
from slc_desktop.ui.importing.preview import LivePreview
from slc_desktop.ui.importing.reading_box import ReadingBox

_PREVIEW_ROWS = 200


class ColumnsPage(WizardPage):
    title = "Columns"
    caption = "Confirm what each column holds, and compare the totals with the geologist's."

    def __init__(self, live: LivePreview, known: Sequence[Element]) -> None:
        super().__init__(live, 8)
        self._known, self._path = known, Path()
        self._reader: BlockReader | None = None
        self._headers: list[str] = []
        self._questions: dict[str, str] = {}
        self.reading = ReadingBox(self._open)
        self.form, self.preview = BlockForm(known, self.changed), Listing("The first rows")
        self.lay_out(self.form, self.preview)

    def enter(self, given: Path) -> None:
        if given != self._path:
            self._path = given
            self._open()

    def _open(self) -> None:
        self.outcome = self._reader = None
        path, reading = self._path, self.reading.reading()

        def work(report: Report) -> BlockFile | UnsettledError:
            try:
                return open_blocks(path, reading, report)
            except UnsettledError as error:
                return error

        self.live.request(work, self._opened)

    def _opened(self, file: BlockFile | UnsettledError) -> None:
        self.reading.offer_sheets(file.sheets)
        if isinstance(file, UnsettledError):
            raise file
        self._reader = BlockReader(file)
        self.preview.show_rows(
            file.headers, file.sample[:_PREVIEW_ROWS], right=range(len(file.headers))
        )
        if file.headers != self._headers:
            self._headers = file.headers
            roles, questions = guess_roles(file)
            self._questions = {role: error.question for role, error in questions.items()}
            grades = guess_grades(file, list(roles.values()), self._known)
            self.form.offer(file.headers, roles, grades, in_feet(file))
        self.changed()

    def request(self) -> None:
        if self._reader is None:
            self._open()
            return
        columns, grades = self.form.chosen()
        open_questions = [
            text for role, text in self._questions.items() if role not in columns.roles
        ]
        reader = self._reader

        def work(report: Report) -> tuple[Deposit | InputError, BlockModel, str]:
            try:
                model = reader.read(columns, True, report)
            except UnsettledError as error:
                raise InputError("\n".join([error.question, *open_questions])) from error
            deposit: Deposit | InputError
            try:
                deposit = deposit_of(model, grades, self._known)
            except InputError as error:
                deposit = error
            return deposit, model, _totals(model, grades)

        self.live.request(work, lambda answer: self._show(*answer, open_questions))

    def _show(
        self, deposit: Deposit | InputError, model: BlockModel, totals: str, questions: list[str]
    ) -> None:
        self.summary.setText(totals)
        self.form.show_set_aside(model.set_aside)
        if isinstance(deposit, InputError):
            self.remarks.show_error(str(deposit))
        else:
            self.outcome = deposit
            warnings = [doubt.in_window for doubt in model.doubts]
            self.remarks.show_notes([*questions, *model.notes], warnings)


def _totals(model: BlockModel, grades: Sequence[GradeColumn]) -> str:
    """A grade that some blocks lack is shown with the tonnes that it is the mean of."""
    tonnes = figures.number(model.tonnes.sum())
    totals = [
        figures.count(len(model.tonnes), "block"),
        f"{tonnes} t",
        f"{figures.number(model.volume, 1).removesuffix('.0')} m³",
    ]
    for grade in grades:
        mean, graded = model.mean_grade(grade.column), model.graded_tonnes(grade.column)
        shown = figures.NOTHING if mean is None else f"{mean * grade.scale:.6g}"
        totals.append(f"{shown} {grade.unit} {grade.element}")
        if mean is not None and figures.number(graded) != tonnes:
            totals[-1] += f" in the {figures.number(graded)} t that have a grade"
    return "  ·  ".join(total.replace(" ", "\u00a0") for total in totals)
