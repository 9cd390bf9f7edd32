"""The project tree: areas, their levels and their units, with search."""

from collections.abc import Callable
from itertools import compress, count
from operator import attrgetter

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from slc_desktop.mine.geometry.unit_arrays import UnitArrays, unit_arrays
from slc_desktop.mine.inputs.rows import Unit
from slc_desktop.ui.common.dialogs import plain_label
from slc_desktop.ui.common.lazy import WhenVisible
from slc_desktop.ui.layout.editor import Editor
from slc_desktop.ui.layout.menus import Place, context_menu

#: An area, then one of its levels, then a unit.
Path = tuple[str, ...]

_PATH: Callable[[Unit], Path] = attrgetter("area", "level", "id")
_TABLES = ("areas", "levels", "units")
_MOST_OPENED = 200


class _Item(QTreeWidgetItem):
    def __init__(self, path: Path, units: int | None) -> None:
        super().__init__([path[-1], "" if units is None else f"{units:,}"])
        self.path = path
        self.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if units:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


class ProjectTree(QWidget):
    """A branch gets its items when it is opened, so that a large mine costs no more."""

    #: The planner chose something here, which the views should bring into sight.
    picked = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._listed: object = None
        self._branches: dict[str, dict[str, list[str]]] = {}
        self.items: dict[Path, _Item] = {}
        self._open: set[Path] = set()
        self._picking = False
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search areas, levels and units")
        self.search.textChanged.connect(self._refresh)
        self.search.returnPressed.connect(self._pick_matches)
        self._nothing = plain_label("Nothing matches.", "muted")
        self.tree = self._make_tree()
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        for widget in (self.search, self._nothing, self.tree):
            column.addWidget(widget)
        self._document.opened.connect(self.search.clear)
        WhenVisible(
            self, self._refresh, self._document.project_changed, self._document.selection_changed
        )

    def _make_tree(self) -> QTreeWidget:
        tree = QTreeWidget()
        tree.setAccessibleName("Areas, levels and units")
        tree.setHeaderLabels(["Name", "Units"])
        tree.setUniformRowHeights(True)
        tree.setIndentation(14)
        tree.header().setStretchLastSection(False)
        tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        tree.header().resizeSection(1, tree.fontMetrics().horizontalAdvance("00,000") + 12)
        tree.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        tree.customContextMenuRequested.connect(self._pop_menu)
        tree.itemExpanded.connect(self._opened)
        tree.itemCollapsed.connect(lambda item: self._open.discard(item.path))
        tree.itemSelectionChanged.connect(lambda: self._pick(self._selected_paths()))
        for key, run in (("F2", self._rename), ("Del", self._delete)):
            action = QAction(tree)
            action.setShortcut(QKeySequence(key))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(run)
            tree.addAction(action)
        return tree

    def _refresh(self) -> None:
        if self._picking:
            return
        project, wanted = self._document.project, self.search.text().strip().casefold()
        table = unit_arrays(project.units)
        areas, levels = [a.id for a in project.areas], [k.id for k in project.levels]
        listed = (wanted, table.ids, table.owners.tobytes(), table.places, areas, levels)
        self.tree.blockSignals(True)
        if listed != self._listed:
            self._listed = listed
            self._rebuild(wanted, table, areas, levels)
        self._show_selection(table)
        self.tree.blockSignals(False)

    def _rebuild(self, wanted: str, table: UnitArrays, areas: list[str], levels: list[str]) -> None:
        found_in: list[list[str]] = [[] for _ in table.places]
        for owner, name in zip(table.owners.tolist(), table.ids, strict=True):
            found_in[owner].append(name)
        branches: dict[str, dict[str, list[str]]] = {a: {k: [] for k in levels} for a in areas}
        for (area, level), names in zip(table.places, found_in, strict=True):
            if wanted not in area.casefold() and wanted not in level.casefold():
                names = [name for name in names if wanted in name.casefold()]
            if names:
                branches.setdefault(area, {})[level] = names
        self._branches = {
            area: {level: units for level, units in found.items() if units or not wanted}
            for area, found in branches.items()
            if any(found.values()) or wanted in area.casefold()
        }
        scrolled = self.tree.verticalScrollBar().value()
        self.tree.clear()
        self.items = {}
        self._add(self.tree.invisibleRootItem(), ())
        opened: set[Path] = set()
        if sum(len(self._units((area,))) for area in self._branches) <= _MOST_OPENED:
            opened |= {(area,) for area in self._branches}
            opened |= {(a, k) for a, found in self._branches.items() for k in found if wanted}
        for path in sorted(opened | self._open):
            self._expand(path)
        self.tree.doItemsLayout()
        self.tree.verticalScrollBar().setValue(scrolled)
        self._nothing.setVisible(bool(wanted) and not self._branches)

    def _units(self, path: Path) -> list[str]:
        if len(path) == 3:
            return [path[2]]
        levels = self._branches[path[0]]
        return [unit for level in path[1:] or levels for unit in levels[level]]

    def _add(self, parent: QTreeWidgetItem, path: Path) -> None:
        names = (
            self._units(path)
            if len(path) == 2
            else self._branches[path[0]]
            if path
            else self._branches
        )
        for child in ((*path, name) for name in names):
            item = self.items[child] = _Item(
                child, len(self._units(child)) if len(child) < 3 else None
            )
            parent.addChild(item)

    def _expand(self, path: Path) -> None:
        if item := self.items.get(path):
            if not item.childCount():
                self._add(item, path)
            item.setExpanded(True)

    def _opened(self, item: _Item) -> None:
        self._open.add(item.path)
        self._expand(item.path)

    def _show_selection(self, table: UnitArrays) -> None:
        selected = self._document.selection.units
        if selected == {unit for path in self._selected_paths() for unit in self._units(path)}:
            return
        rows = compress(count(), map(selected.__contains__, table.ids))
        chosen = [_PATH(table.units[row]) for row in rows]
        if len(chosen) == 1:
            self._expand(chosen[0][:1])
            self._expand(chosen[0][:2])
        self.tree.clearSelection()
        for item in filter(None, map(self.items.get, chosen)):
            item.setSelected(True)
            if len(chosen) == 1:
                self.tree.setCurrentItem(item)

    def _selected_paths(self) -> list[Path]:
        return [item.path for item in self.tree.selectedItems() if isinstance(item, _Item)]

    def _pick(self, paths: list[Path]) -> None:
        self._picking = True
        self._document.select(unit for path in paths for unit in self._units(path))
        self._picking = False
        self.picked.emit()

    def _pick_matches(self) -> None:
        """Enter selects the unit of exactly that name, or else all that match."""
        wanted = self.search.text().strip().casefold()
        exact = [
            _PATH(unit) for unit in self._document.project.units if unit.id.casefold() == wanted
        ]
        self._pick(exact or [(area,) for area in self._branches])
        self._refresh()

    def _rename(self) -> None:
        for path in self._selected_paths()[:1]:
            self._editor.ask_rename(_TABLES[len(path) - 1], path[-1])

    def _delete(self) -> None:
        """A level is listed under each area, so there it stands for that area's units on it."""
        paths = self._selected_paths()
        if len(paths) == 1 and len(paths[0]) == 1 and not self.search.text():
            self._editor.remove("areas", paths[0][0])
        else:
            self._editor.delete_selection()

    def _pop_menu(self, at: QPoint) -> None:
        if isinstance(item := self.tree.itemAt(at), _Item):
            path = item.path
            place = Place(None if len(path) == 2 else path[0], path[1] if len(path) > 1 else None)
            context_menu(self, self._editor, place, []).popup(self.tree.viewport().mapToGlobal(at))
