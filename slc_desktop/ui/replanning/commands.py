"""The menu entries for pins and re-planning, and their place in the Gantt."""

from functools import partial

from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits.pins import must_mine, never_mine, starting, unpinned
from slc_desktop.mine.problems import Problem
from slc_desktop.planning.starters import with_stockpile, with_target
from slc_desktop.ui.replanning.dragging import BarDragger
from slc_desktop.ui.replanning.pin_cost import PinCostBanner
from slc_desktop.ui.replanning.pins import Pins
from slc_desktop.ui.replanning.progress_dialog import ProgressDialog
from slc_desktop.ui.replanning.rolling import RollingCommands
from slc_desktop.ui.replanning.steps import Steps
from slc_desktop.ui.results.page import ResultsPage
from slc_desktop.ui.solver.runner import Solver
from slc_desktop.ui.workbench.workbench import Command, Workbench


def add_replanning(
    workbench: Workbench, solver: Solver, results: ResultsPage, steps: Steps
) -> PinCostBanner:
    document, gantt = workbench.document, results.gantt_tab.gantt
    pins = Pins(workbench, steps)
    banner = PinCostBanner(document, pins)
    results.add_banner(banner)
    solver.finished.connect(banner.show_answer)

    def drop(unit: str, period: int) -> None:
        verb = f"Start in {document.project.calendar.name(period)}"
        if pins.set(verb, starting(period + 1, period + 1), [unit]):
            workbench.solve()

    BarDragger(gantt, document, drop)
    gantt.menu_groups += [
        [workbench.add_command(command) for command in commands]
        for commands in (_pin_commands(workbench, pins), _horizon_commands(workbench, steps))
    ]
    for command in _mine_commands(workbench, steps):
        workbench.add_command(command)
    return banner


def _pin_commands(workbench: Workbench, pins: Pins) -> list[Command]:
    def start(verb: str, *, earliest: bool = False, latest: bool = False) -> partial[None]:
        return partial(pins.ask_start, verb, earliest=earliest, latest=latest)

    def selected() -> bool:
        return bool(workbench.document.selection.units)

    return [
        Command(f"pin.{name}", "Schedule/Pin", text, run, enabled=selected)
        for name, text, run in (
            ("must", "&Must Mine", partial(pins.set, "Must mine", must_mine)),
            ("never", "&Never Mine", partial(pins.set, "Never mine", never_mine)),
            ("earliest", "Start No &Earlier…", start("Start no earlier than", earliest=True)),
            ("latest", "Start No &Later…", start("Start no later than", latest=True)),
            ("exact", "Start &In…", start("Start in", earliest=True, latest=True)),
            ("clear", "Clea&r Pins", partial(pins.set, "Clear pins", unpinned)),
        )
    ]


def _horizon_commands(workbench: Workbench, steps: Steps) -> list[Command]:
    horizon, command = (
        RollingCommands(workbench, steps),
        partial(Command, menu="Schedule", group="horizon"),
    )
    return [
        command(
            "replan.freeze",
            text="&Freeze Periods…",
            run=horizon.freeze,
            tip="Keep the first periods of the schedule, and optimise the rest",
            enabled=horizon.can_divide,
        ),
        command(
            "replan.unfreeze",
            text="&Unfreeze",
            run=horizon.unfreeze,
            enabled=lambda: workbench.document.project.frozen is not None,
        ),
        command(
            "replan.roll",
            text="Roll For&ward…",
            run=horizon.roll_forward,
            tip="Take the first periods of the schedule as done",
            enabled=horizon.can_divide,
        ),
    ]


def _mine_commands(workbench: Workbench, steps: Steps) -> list[Command]:
    document, command = workbench.document, partial(Command, menu="Mine", group="running")

    def add(table: str, field: str, advice: str) -> None:
        old = document.project
        if errors := find_errors(old):
            workbench.show_error("Correct the project's errors first.", "\n".join(map(str, errors)))
            return
        result = document.current_result
        new = with_target(old, result) if table == "targets" else with_stockpile(old)
        document.apply(f"Add {table.removesuffix('s')}", new)
        document.reveal_requested.emit(Problem(table, field, "", len(getattr(old, table))))
        workbench.show_status(advice)

    costs = "The stockpile is for the poorer half of the ore. Enter its costs: they start at 0."
    penalty = "The tonnes and the penalty are a starting point. Enter your own."
    return [
        command(
            "replan.progress",
            text="Progress t&o Date…",
            run=lambda: ProgressDialog(workbench).open(),
            tip="Real dates, and what is already developed, drawn and in production",
        ),
        command(
            "mine.stockpile",
            text="Add Stoc&kpile",
            run=partial(add, "stockpiles", "processing_cost", costs),
        ),
        command("mine.target", text="Add Tar&get", run=partial(add, "targets", "tonnes", penalty)),
    ]
