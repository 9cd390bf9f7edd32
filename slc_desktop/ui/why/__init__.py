"""Why there is no schedule, which limits bind, and what held back a unit."""

from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.why.conflicts import ApplyStep
from slc_desktop.ui.why.page import WhyPage
from slc_desktop.ui.why.story import StoryPanel
from slc_desktop.ui.workbench.workbench import Workbench


def install(workbench: Workbench, solver: Solver, apply: ApplyStep) -> None:
    workbench.add_page("why", "Why", WhyPage(workbench, solver, apply))
    workbench.add_dock("story", "Unit", StoryPanel(workbench.document), "right")
