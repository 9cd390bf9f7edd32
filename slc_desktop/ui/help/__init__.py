"""The Help menu: the manual, the self-test and About. Each is imported when first asked for."""

from functools import cache

from PySide6.QtWidgets import QWidget

from slc_desktop.ui.workbench.workbench import Command, Workbench


def install(workbench: Workbench) -> None:
    @cache
    def manual() -> QWidget:
        from slc_desktop.ui.help.manual import Manual

        return Manual(workbench.window())

    def show_manual() -> None:
        if manual().isMinimized():
            manual().showNormal()
        manual().show()
        manual().raise_()
        manual().activateWindow()

    def run_self_test() -> None:
        from slc_desktop.ui.help.self_test_dialog import SelfTestDialog

        SelfTestDialog(workbench.window()).open()

    def show_about() -> None:
        from slc_desktop.ui.help.about import About

        About(workbench.window()).open()

    for name, text, run, shortcut, tip in (
        ("manual", "&Manual", show_manual, "F1", "Read the manual"),
        ("self_test", "Run &Self-Test…", run_self_test, "", "Check that this installation works"),
        ("about", "&About SLC Desktop", show_about, "", "The version and the licences"),
    ):
        workbench.add_command(
            Command(f"help.{name}", "Help", text, run, shortcut, tip, needs_project=False)
        )
