"""A project with its schedules, ready to be drawn on the page or in the report."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.inputs.project import Project
from slc_desktop.scene.mesh import Body, ColourTable, Wires
from slc_desktop.scene.mine_scene import Inks, LevelMark, MineScene
from slc_desktop.scene.options import DRAWN, DRIVES, GRID, KIND, NAMES, ORE, REFERENCE, ViewOptions
from slc_desktop.schedule.progress import Moment, RingProgress, ScheduleProgress, as_designed
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.schedule import step_name
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.common.theme import Colours
from slc_desktop.ui.document.document import Selection
from slc_desktop.ui.layout.camera import round_step
from slc_desktop.ui.layout.colouring import Colouring
from slc_desktop.ui.layout.legend import LegendEntry, scale_entries
from slc_desktop.ui.layout.painting import kind_colours
from slc_desktop.ui.view3d.tints import DILUTION, colour_table, palette_of, tint, tint_choices

FRONT = "#d81b45"
_UNREADABLE_COLOUR = "#8c7a5b"


class Instant(NamedTuple):
    """Periods from the start, so that 1 is the end of the first; and the ring step, from 0."""

    time: float
    step: int | None = None


@dataclass(frozen=True, eq=False)
class Tableau:
    """All that one picture shows, from whatever side it is seen."""

    shapes: list[Body | Wires]
    legend: list[LegendEntry]
    strike_azimuth: float
    caption: str = ""
    levels: list[LevelMark] = field(default_factory=list)
    #: The two ends of the selection's edges, which are shown through the rock.
    marked: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))


class Exhibit:
    """`rings` must be a schedule of this very project. `result` may be a stale one."""

    def __init__(
        self, scene: MineScene, result: Result | None = None, rings: RingResult | None = None
    ) -> None:
        self.scene, self.result, self.rings = scene, result, rings
        self.project: Project = scene.project
        self.choices = tint_choices(self.project, result, rings)
        self.grid_spacing = round_step(max(float(np.ptp(scene.bounds[:2], axis=1).max()), 10) / 20)
        self._tints: dict[str, Colouring] = {}
        self._moment: tuple[Instant | None, Moment] | None = None
        self._inks: tuple[object, Inks] | None = None

    def choice(self, wanted: str) -> str:
        return wanted if wanted in self.choices else next(iter(self.choices))

    def tint(self, wanted: str) -> Colouring:
        if (choice := self.choice(wanted)) not in self._tints:
            self._tints[choice] = tint(self.project, choice, self.result, self.rings)
        return self._tints[choice]

    def is_tinted(self, wanted: str) -> bool:
        return self.choice(wanted) in self._tints

    @property
    def any_tinted(self) -> str:
        """A choice that can be shown at once, while another is worked out."""
        return next(reversed(list(self._tints)), "")

    def prepare(self, choice: str) -> None:
        """The slow work of a first picture and a first tip. It is safe in the background."""
        self.tint(DILUTION)
        self.tint(choice)

    @cached_property
    def _of_units(self) -> ScheduleProgress | None:
        return ScheduleProgress(self.project, self.result) if self.result else None

    @cached_property
    def _of_rings(self) -> RingProgress | None:
        return RingProgress(self.project, self.rings) if self.rings else None

    def moment(self, when: Instant | None) -> Moment:
        if self._moment is None or self._moment[0] != when:
            if when and when.step is not None and self._of_rings:
                self._moment = when, self._of_rings.at_step(when.step)
            elif when and self._of_units:
                self._moment = when, self._of_units.at(when.time)
            else:
                self._moment = when, as_designed(self.project)
        return self._moment[1]

    def _caption(self, when: Instant | None) -> str:
        if when is None:
            return ""
        if when.step is not None:
            return f"End of {step_name(self.project, when.step)}"
        name = (self.result or self).project.calendar.name(max(int(np.ceil(when.time)) - 1, 0))
        return f"{'During' if when.time % 1 else 'End of'} {name}"

    def _selected(self, selection: Selection) -> tuple[Mask, Mask, int | None]:
        """By unit and by drive, and the row of a drive of which one ring alone is selected."""
        project, ring = self.project, selection.ring
        units = np.array([unit.id in selection.units for unit in project.units], dtype=bool)
        names = [drive.id for drive in project.drives]
        if ring and ring[0] in names and ring[1] < len(project.drives[names.index(ring[0])].tonnes):
            row = names.index(ring[0])
            if self.scene.with_rings:
                return np.zeros_like(units), np.zeros(len(names), dtype=bool), row
        drives = np.array([name in selection.drives for name in names], dtype=bool)
        owners = self.scene.ore.table.drive_unit
        held = np.isin(np.arange(len(units)), owners[drives]) & (not self.scene.with_rings)
        return units | held, drives | np.append(units, False)[owners], None

    def _inked(self, choice: str, colours: Colours, selection: Selection) -> Inks:
        project, table, scale = self.project, self.scene.ore.table, self.tint(choice)
        kinds = dict(
            zip((k.id for k in project.kinds), kind_colours(project, colours), strict=True)
        )
        headings = colour_table(
            colours.selection if h.key in selection.headings else kinds.get(h.kind, colours.muted)
            for h in project.development
        )
        tunnels = colour_table([colours.muted]).repeat(len(table.counts), axis=0)
        shades = scale.ring_shades(table) if project.units else np.zeros(len(table), np.intp)
        ore = np.vstack([colour_table(palette_of(scale))[np.append(shades, scale.shades)], tunnels])
        units, drives, single = self._selected(selection)
        chosen = np.concatenate([drives[table.drive], units, drives])
        if single is not None and selection.ring:
            chosen[table.first[single] + selection.ring[1]] = True
        ore[chosen] = colour_table([colours.selection])
        faint = ([[0.65, 0.35]] @ colour_table([colours.muted, colours.canvas])).astype(np.uint8)
        return Inks(ore, headings, self._reference_colours, colour_table([colours.grid]), faint)

    @cached_property
    def _reference_colours(self) -> ColourTable:
        return colour_table(
            each.colour if QColor.isValidColorName(each.colour) else _UNREADABLE_COLOUR
            for each in self.project.references
        )

    def selected_points(self, selection: Selection) -> Floats:
        scene, (units, drives, single) = self.scene, self._selected(selection)
        if single is not None:
            return scene.corners(np.array([single]))
        ore, tunnels = scene.ore, scene.tunnels
        prisms = np.flatnonzero(np.concatenate([drives, units, drives]) & ore.placed)
        headings = np.array([h.key in selection.headings for h in self.project.development], bool)
        return np.vstack([scene.corners(prisms), *tunnels.ends[headings[tunnels.headings]]])

    def _marked(self, selection: Selection, options: ViewOptions) -> Floats:
        """Of one part alone: a tangle of outlines would hide the mine."""
        ore = self.scene.ore
        units, drives, single = self._selected(selection)
        shown = ore.on_show(options)
        prisms = np.flatnonzero(np.append(drives, units) & shown[: ore.drives.start])
        if single is not None and selection.ring and shown[single]:
            return ore.outline(single, selection.ring[1])
        return ore.outline(int(prisms[0])) if len(prisms) == 1 else np.zeros((0, 2, 3))

    def _legend(
        self, options: ViewOptions, moment: Moment, colours: Colours
    ) -> Iterator[LegendEntry]:
        project, tunnels = self.project, self.scene.tunnels
        if options.shows(ORE):
            scale = self.tint(options.colour_by)
            yield from scale_entries(scale, palette_of(scale))
            if moment.drawing.any():
                yield LegendEntry("", [QColor(FRONT)], 11, 11, "Being drawn")
        if options.shows(DRAWN) and moment.drawn.any():
            yield LegendEntry("", [QColor(colours.grid)], 11, 11, "Drawn")
        present = set(tunnels.kinds[tunnels.on_show(options)].tolist())
        for row, colour in enumerate(kind_colours(project, colours)):
            if row in present:
                yield LegendEntry("", [QColor(colour)], 14, 4, project.kinds[row].label)
        if project.drives and options.shows(DRIVES):
            yield LegendEntry("", [QColor(colours.muted)], 14, 4, "Drives")
        for each, colour in zip(project.references, self._reference_colours.tolist(), strict=True):
            if options.shows(REFERENCE + each.name):
                yield LegendEntry("", [QColor(*colour)], 11, 11, each.name[:40])

    def layers(self) -> dict[str, str]:
        project = self.project
        layers = {ORE: "Ore", DRAWN: "Drawn ore"} | ({DRIVES: "Drives"} if project.drives else {})
        layers |= {KIND + kind.id: kind.label for kind in project.kinds}
        layers |= {REFERENCE + each.name: each.name for each in project.references}
        return layers | {NAMES: "Names of levels", GRID: "Grid"}

    def tableau(
        self,
        options: ViewOptions,
        colours: Colours,
        when: Instant | None = None,
        selection: Selection | None = None,
    ) -> Tableau:
        scene, moment, selection = self.scene, self.moment(when), selection or Selection()
        key = self.choice(options.colour_by), colours, selection
        if self._inks is None or self._inks[0] != key:
            self._inks = key, self._inked(*key)
        spacing = self.grid_spacing
        legend = list(self._legend(options, moment, colours))
        if options.shows(GRID):
            legend.append(LegendEntry("", [QColor(colours.grid)], 14, 2, f"{spacing:,.0f} m grid"))
        return Tableau(
            list(scene.shapes(options, moment, self._inks[1], spacing)),
            legend,
            scene.grid.azimuth,
            self._caption(when),
            scene.level_marks(options) if options.shows(NAMES) else [],
            self._marked(selection, options),
        )
