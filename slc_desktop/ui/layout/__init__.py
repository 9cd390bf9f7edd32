"""The mine drawn to scale, and edited with the mouse."""

from collections.abc import Iterable

from slc_desktop.ui.layout import menus
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.findings import FindingsPanel
from slc_desktop.ui.layout.page import LayoutPage
from slc_desktop.ui.layout.state import LayoutState
from slc_desktop.ui.layout.tree import ProjectTree
from slc_desktop.ui.layout.wizard import new_mine
from slc_desktop.ui.workbench.workbench import Command, Workbench

__all__ = ["install", "new_mine"]


def _with_mnemonic(text: str, taken: set[str]) -> str:
    for place, letter in enumerate(text.upper()):
        if letter.isalpha() and letter not in taken:
            taken.add(letter)
            return f"{text[:place]}&{text[place:]}"
    return text


def install(workbench: Workbench) -> None:
    editor = Editor(workbench, LayoutState(workbench.document, workbench.window()))
    page, tree = LayoutPage(editor), ProjectTree(editor)
    tree.picked.connect(page.show_selection)
    workbench.add_page("layout", "Layout", page)
    workbench.add_dock("project", "Project", tree, "left")
    findings = FindingsPanel(workbench)
    findings.picked.connect(page.playback.pause)
    findings.picked.connect(page.show_selection)
    workbench.add_dock("cave", "Cave", findings, "right")

    # Those of the submenus of Mine are taken.
    mnemonics = {"Mine": set("LASD")}

    def has_rings() -> bool:
        return bool(workbench.document.project.drives)

    def offer(menu: str, group: str, entries: Iterable[menus.MenuEntry]) -> None:
        taken = mnemonics.setdefault(menu, set())
        for entry in entries:
            text = _with_mnemonic(entry.text, taken) + (f"\t{entry.key}" if entry.key else "")
            workbench.add_command(
                Command(
                    f"layout.{entry.id}",
                    menu,
                    text,
                    entry.run,
                    group=group,
                    enabled=entry.enabled,
                    checked=entry.checked,
                    visible=has_rings if group == "rings" else None,
                )
            )

    offer("Mine", "units", menus.unit_entries(editor))
    offer("Mine", "rings", menus.drive_entries(editor))
    offer(
        "Mine/Level",
        "structure",
        menus.level_entries(editor, lambda: menus.current_place(editor).level or ""),
    )
    offer(
        "Mine/Area",
        "structure",
        menus.area_entries(editor, lambda: menus.current_place(editor).area or ""),
    )
    offer("Mine/Sequencing/Retreat of All Areas", "structure", menus.retreat_entries(editor, None))
    offer("Mine/Sequencing", "structure", menus.sequencing_entries(editor))
    offer("Mine/Development", "structure", menus.development_entries(editor))
    offer("View", "layout", page.view_entries()[-1:])
