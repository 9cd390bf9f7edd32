"""The parameter tables, the properties of what is selected, and the list of problems."""

from slc_desktop.mine.problems import Problem
from slc_desktop.ui.tables.page import TablesPage
from slc_desktop.ui.tables.problems import ProblemsPanel
from slc_desktop.ui.tables.properties import PropertiesPanel
from slc_desktop.ui.workbench.workbench import Workbench


def install(workbench: Workbench) -> None:
    document = workbench.document
    page, properties = TablesPage(document), PropertiesPanel(document)
    problems = ProblemsPanel(document)
    workbench.add_page("tables", "Tables", page)
    workbench.add_dock("properties", "Properties", properties, "right")
    dock = workbench.add_dock("problems", "Problems", problems, "bottom")

    def mark(found: list[Problem]) -> None:
        dock.setWindowTitle(f"Problems ({len(found):,})" if found else "Problems")
        page.set_problems(found)
        properties.model.set_problems(found)

    def reveal(problem: Problem) -> None:
        workbench.show_page("tables")
        page.reveal(problem)

    problems.checked.connect(mark)
    document.reveal_requested.connect(reveal)
    for model in (page.rows.model, page.rings.model, page.settings, properties.model):
        model.noted.connect(workbench.show_status)
