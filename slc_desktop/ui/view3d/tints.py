"""The colour of each ring and unit, and its legend."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QColor

from slc_desktop import figures
from slc_desktop.mine.arrays import Floats, Mask
from slc_desktop.mine.inputs.project import Project
from slc_desktop.scene import values
from slc_desktop.scene.mesh import ColourTable
from slc_desktop.scene.mine_scene import MineScene
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.schedule import step_name, step_noun
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.layout.colouring import (
    FINDING,
    GRADE,
    START,
    VALUE,
    Colouring,
    colouring,
    grade_text,
    palette_through,
    scaled,
)
from slc_desktop.ui.layout.legend import LegendEntry, scale_entries

EXTRACTION, DILUTION = "extraction", "dilution"
# The hues of the layout, but stronger: these are shaded, and carry no text.
COOL = palette_through(("#fff0a0", "#a5e07a", "#35bfa4", "#2a86d4", "#5b3fbf"))
WARM = palette_through(("#ffe0b0", "#ffa94d", "#f0603c", "#c2255c", "#6b1a6b"))
_MANY = 2000


def tint_choices(
    project: Project, result: Result | None, rings: RingResult | None
) -> dict[str, str]:
    choices = {GRADE + element.id: f"{element.id} grade" for element in project.elements}
    choices |= {VALUE: "Value", EXTRACTION: "Extraction", DILUTION: "Dilution"}
    if result or rings:
        choices[START] = "Start date"
    return choices | ({FINDING: "Cave check"} if result else {})


def colour_table(colours: Iterable[QColor | str]) -> ColourTable:
    return np.array([QColor(each).getRgb() for each in colours], np.uint8).reshape(-1, 4)


def palette_of(scale: Colouring) -> list[QColor]:
    return scale.palette if scale.classes else COOL


def legend_of(scale: Colouring, palette: list[QColor]) -> list[LegendEntry]:
    return list(scale_entries(scale, palette))


def spread(
    title: str,
    numbers: Floats,
    counted: Mask,
    text: Callable[[float], str],
    absent: str,
    least: float = -np.inf,
    trimmed: bool = True,
) -> Colouring:
    """A scale over the `counted` numbers. Of very many, the highest hundredth share one colour."""
    own, top = numbers[counted], np.inf
    known = own[np.isfinite(own) & (own >= least)]
    if (
        trimmed
        and len(known) > _MANY
        and known.min() < (high := np.quantile(known, 0.99)) < known.max()
    ):
        top = float(high)
    scale = scaled(title, np.minimum(own, top), text, absent, least)
    shades = np.zeros(len(counted), np.intp)
    shades[counted] = scale.shades
    ticks = scale.ticks if top == np.inf else (scale.ticks[0], f"{scale.ticks[-1]} or more")
    return replace(scale, shades=shades, values=numbers, ticks=ticks)


def tint(
    scene: MineScene, choice: str, result: Result | None, rings: RingResult | None
) -> Colouring:
    """A shade for each ring and then each unit. The scale spans those that stand for the ore."""
    project, ore = scene.project, scene.ore
    counted = np.append(ore.placed[ore.rings][ore.table.drive], ore.placed[ore.units])
    with np.errstate(all="ignore"):
        if choice == START and rings:
            steps, title = values.start_steps(rings.accounts), f"Start {step_noun(project)}"
            return spread(
                title,
                steps,
                counted,
                lambda n: step_name(project, round(n)),
                "Not mined",
                trimmed=False,
            )
        if choice in (START, FINDING):
            of_units = colouring(project, choice, result)
            rows = np.append(ore.table.unit, np.arange(len(project.units)))
            shades, numbers = np.append(of_units.shades, 0), np.append(of_units.values, np.nan)
            return replace(of_units, shades=shades[rows], values=numbers[rows])
        for row, element in enumerate(project.elements):
            if choice == GRADE + element.id:
                title = f"{element.id} grade ({element.grade_unit})"
                return spread(title, values.grades(project, row), counted, grade_text, "No grade")
        if choice == VALUE:
            title, worth = f"Net value ({project.currency}/t)", values.net_values(project)
            return spread(title, worth, counted, lambda n: figures.number(n, 1), "Loses money", 0)
        shares = (values.dilutions if choice == DILUTION else values.extractions)(project)
        return spread(
            choice.capitalize(), shares, counted, lambda n: figures.percent(n, 0), "Not drawn"
        )
