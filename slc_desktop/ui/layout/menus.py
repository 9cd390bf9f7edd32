"""The layout's commands, as data, and the menus that are made of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from slc_desktop.mine.edits import links, set_scheme, structure, units
from slc_desktop.mine.edits.splitting import merge_units, split_units
from slc_desktop.mine.geometry.boxes import level_rows, span
from slc_desktop.mine.geometry.links import link_key, retreats
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.rows import Retreat
from slc_desktop.ui.common.dialogs import plain_caption
from slc_desktop.ui.layout.drive_editing import ask_extraction, end_drive
from slc_desktop.ui.layout.editor import Editor

RETREATS: dict[Retreat, str] = {
    "left_to_right": "Left to right",
    "right_to_left": "Right to left",
    "centre_out": "Centre out",
    "ends_in": "Ends in",
    "none": "None",
}


@dataclass(frozen=True)
class Place:
    area: str | None = None
    level: str | None = None


@dataclass(frozen=True)
class MenuEntry:
    """`key` works while a view has the focus, so that it never takes a key from a table."""

    id: str
    text: str
    run: Callable[[], object]
    key: str = ""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None


def current_place(editor: Editor) -> Place:
    """That of the selection, or else the last area and level."""
    project = editor.document.project
    for unit in (unit for unit in project.units if unit.id in editor.selected):
        return Place(unit.area, unit.level)
    areas = editor.state.scene.zones.areas
    return Place(areas[-1] if areas else None, project.levels[-1].id if project.levels else None)


def _extend_row(project: Project, level: str) -> Project:
    rows = level_rows(project)
    row = rows.get(level) or next((row for row in rows.values() if row), [])
    left = 0.0 if not row else span(row)[1] if rows.get(level) else row[0].x
    return units.add_unit(project, level, (left, left + (row[-1].width if row else 25.0)))


def unit_entries(editor: Editor) -> list[MenuEntry]:
    def on_selection(
        verb: str, edit: Callable[[Project, frozenset[str]], Project]
    ) -> Callable[[], bool]:
        return lambda: editor.attempt(
            editor.of_selection(verb),
            lambda p: edit(p, editor.selected),
            select_new=verb == "Duplicate",
        )

    def add() -> None:
        level = current_place(editor).level or ""
        editor.attempt("Add unit", lambda p: _extend_row(p, level), select_new=True)

    def some() -> bool:
        return bool(editor.selected)

    def anything() -> bool:
        chosen = editor.document.selection
        return bool(chosen.units or chosen.headings or chosen.drives or editor.state.selected_links)

    return [
        MenuEntry("add_unit", "Add Unit", add, "Ins"),
        MenuEntry(
            "duplicate",
            "Duplicate",
            on_selection("Duplicate", units.duplicate_units),
            "Ctrl+D",
            some,
        ),
        MenuEntry("split", "Split in Half", on_selection("Split", split_units), "H", some),
        MenuEntry(
            "merge",
            "Merge",
            on_selection("Merge", merge_units),
            "M",
            lambda: len(editor.selected) > 1,
        ),
        MenuEntry(
            "rename",
            "Rename Unit…",
            lambda: editor.ask_rename("units", min(editor.selected)),
            "F2",
            lambda: len(editor.selected) == 1,
        ),
        MenuEntry("delete", "Delete", editor.delete_selection, "Del", anything),
        MenuEntry("properties", "Properties", editor.show_properties, "Return", anything),
    ]


def drive_entries(editor: Editor) -> list[MenuEntry]:
    def ring() -> bool:
        return editor.document.selection.ring is not None

    def drives() -> bool:
        return bool(editor.document.selection.drives)

    ask = partial(ask_extraction, editor)
    return [
        MenuEntry("ring_draw", "Extraction of the Ring…", partial(ask, of_ring=True), "E", ring),
        MenuEntry(
            "drive_draw",
            "Extraction of the Drives…",
            partial(ask, of_ring=False),
            "Shift+E",
            drives,
        ),
        MenuEntry("end_drive", "End the Drive at This Ring", partial(end_drive, editor), "", ring),
    ]


def level_entries(editor: Editor, level: Callable[[], str]) -> list[MenuEntry]:
    def insert(below: bool) -> None:
        name = f"Add a level {'below' if below else 'above'} {level()}"
        editor.attempt(name, lambda p: structure.insert_level(p, level(), below), select_new=True)

    return [
        MenuEntry("level_above", "Add Level Above", partial(insert, False)),
        MenuEntry("level_below", "Add Level Below", partial(insert, True)),
        MenuEntry("rename_level", "Rename Level…", lambda: editor.ask_rename("levels", level())),
        MenuEntry("remove_level", "Remove Level", lambda: editor.remove("levels", level())),
    ]


def area_entries(editor: Editor, area: Callable[[], str]) -> list[MenuEntry]:
    def insert(right: bool) -> None:
        name = f"Add an area {'right' if right else 'left'} of {area()}"
        editor.attempt(name, lambda p: structure.insert_area(p, area(), right), select_new=True)

    return [
        MenuEntry("area_left", "Add Area to the Left", partial(insert, False)),
        MenuEntry("area_right", "Add Area to the Right", partial(insert, True)),
        MenuEntry("rename_area", "Rename Area…", lambda: editor.ask_rename("areas", area())),
        MenuEntry("remove_area", "Remove Area", lambda: editor.remove("areas", area())),
    ]


def retreat_entries(editor: Editor, area: str | None) -> Iterator[MenuEntry]:
    """For one area, or for all of them."""

    def choose(retreat: Retreat) -> None:
        areas = [area] if area else [each.id for each in editor.document.project.areas]
        name = f"Set the retreat of {area or 'all areas'}"
        editor.attempt(name, lambda project: links.set_retreat(project, areas, retreat))

    now = retreats(editor.document.project).get(area) if area else None
    for retreat, text in RETREATS.items():
        checked = partial(retreat.__eq__, now or "") if area else None
        yield MenuEntry(f"retreat_{retreat}", text, partial(choose, retreat), checked=checked)


def sequencing_entries(editor: Editor) -> list[MenuEntry]:
    def across() -> bool:
        return editor.document.project.design.links_across_areas

    def toggle() -> None:
        name = "Unlink the areas" if across() else "Link across areas"
        editor.attempt(name, lambda project: links.link_across_areas(project, not across()))

    reset = partial(editor.attempt, "Reset the links", links.reset_links)
    return [
        MenuEntry("across", "Link Across Areas", toggle, checked=across),
        MenuEntry("reset_links", "Reset All Links to the Geometry", reset),
    ]


def development_entries(editor: Editor) -> list[MenuEntry]:
    shaft, decline = (partial(set_scheme, scheme=scheme) for scheme in ("shaft", "decline"))
    reset = partial(editor.attempt, "Reset the heading lengths", links.reset_lengths)
    return [
        MenuEntry(
            "shaft",
            "Switch to Shaft Access",
            partial(editor.attempt, "Switch to shaft access", shaft),
        ),
        MenuEntry(
            "decline",
            "Switch to Decline Access",
            partial(editor.attempt, "Switch to decline access", decline),
        ),
        MenuEntry("reset_lengths", "Reset All Lengths to the Geometry", reset),
    ]


def _fill(menu: QMenu, entries: list[MenuEntry] | Iterator[MenuEntry]) -> None:
    for entry in entries:
        action = menu.addAction(plain_caption(entry.text) + (f"\t{entry.key}" if entry.key else ""))
        action.triggered.connect(lambda _=False, run=entry.run: run())
        action.setEnabled(entry.enabled is None or entry.enabled())
        action.setCheckable(entry.checked is not None)
        action.setChecked(entry.checked is not None and entry.checked())
    menu.addSeparator()


def _selection_menus(menu: QMenu, editor: Editor) -> None:
    project, names = editor.document.project, editor.selected
    move = partial(editor.attempt, editor.of_selection("Reassign"))
    _fill(
        menu.addMenu("Move to Area"),
        [
            MenuEntry("", a.id, partial(move, partial(units.assign_area, names=names, area=a.id)))
            for a in project.areas
        ],
    )
    own = (
        [link for link in project.sequence if {link.before, link.after} & names]
        if len(names) == 1
        else []
    )
    if own:
        remove = partial(editor.attempt, "Remove 1 link")
        _fill(
            menu.addMenu("Remove Link"),
            [
                MenuEntry(
                    "",
                    f"{k.before} > {k.after}",
                    partial(remove, partial(links.remove_links, keys={link_key(k)})),
                )
                for k in own
            ],
        )
    if len(names) == 2:
        for before, after in (sorted(names), sorted(names, reverse=True)):
            link = partial(links.add_link, before=before, after=after)
            text = f"Link {before} to {after}"
            menu.addAction(plain_caption(text), partial(editor.attempt, text, link))
    menu.addSeparator()


def context_menu(parent: QWidget, editor: Editor, place: Place, extra: list[MenuEntry]) -> QMenu:
    """For what is selected, then for the level and the area under the mouse."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    area, level = place.area, place.level
    if editor.document.selection.ring or editor.document.selection.drives:
        _fill(menu, drive_entries(editor))
    if editor.document.selection.drives and not editor.selected:
        _fill(
            menu, [MenuEntry("delete", editor.of_drives("Delete"), editor.delete_selection, "Del")]
        )
    elif editor.state.selected_links or editor.document.selection.headings:
        what = "Remove Link" if editor.state.selected_links else "Delete Heading"
        _fill(menu, [MenuEntry("delete", what, editor.delete_selection, "Del")])
    elif editor.selected and area and level:
        _fill(menu, unit_entries(editor))
        _selection_menus(menu, editor)
    if level:
        _fill(
            menu.addMenu(plain_caption(f"Level {level}")) if area else menu,
            level_entries(editor, lambda: level),
        )
    if area:
        target = menu.addMenu(plain_caption(f"Area {area}")) if level else menu
        _fill(target, area_entries(editor, lambda: area))
        _fill(target.addMenu("Retreat"), retreat_entries(editor, area))
    menu.addSeparator()
    _fill(menu, extra)
    return menu
