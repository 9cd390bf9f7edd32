"""The Unit panel: what held back the selected unit, or why it was left."""

from PySide6.QtWidgets import QWidget

from slc_desktop.planning.unit_story import Stories
from slc_desktop.schedule.result import Result
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.why.prose import WidgetColumn, paragraph


class StoryPanel(WidgetColumn):
    def __init__(self, document: Document) -> None:
        super().__init__(margin=8)
        self._document = document
        self._told: tuple[Result, Stories] | None = None
        changes = (document.selection_changed, document.result_changed, document.project_changed)
        WhenVisible(self, lambda: self.show_all(self._paragraphs()), *changes)

    def _paragraphs(self) -> list[QWidget]:
        result, chosen = self._document.result, self._document.selection.units
        if result is None or len(chosen) != 1:
            step = "Select one unit" if result else "Solve, then select a unit"
            return [
                paragraph(f"{step} to see what held back its start, or why it was left.", "muted")
            ]
        if self._told is None or self._told[0] is not result:
            self._told = result, Stories(result)
        (name,) = chosen
        widgets: list[QWidget] = [paragraph(name, "heading")]
        if self._document.stale:
            widgets.append(paragraph("Stale: the inputs have changed since the solve.", "warning"))
        if (story := self._told[1].of(name)) is None:
            return [*widgets, paragraph("This unit was added after the last solve.", "muted")]
        return [*widgets, paragraph(story.summary, "muted"), *map(paragraph, story.reasons)]
