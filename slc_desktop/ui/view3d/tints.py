"""The colours of the ore: those of the layout, and some that only the 3D view offers."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from slc_desktop import figures
from slc_desktop.mine.inputs.project import Project
from slc_desktop.scene import values
from slc_desktop.scene.mesh import ColourTable
from slc_desktop.schedule.result import Result
from slc_desktop.schedule.rings.verifier import RingResult
from slc_desktop.ui.layout.colouring import (
    EXTRACTION,
    START,
    TONNES,
    VALUE,
    Colouring,
    choices,
    colouring,
    palette_through,
    scaled,
    with_rings,
)

DILUTION = "dilution"
# The hues of the layout, but stronger: these are shaded, and carry no text.
COOL = palette_through(("#fff0a0", "#a5e07a", "#35bfa4", "#2a86d4", "#5b3fbf"))
WARM = palette_through(("#ffe0b0", "#ffa94d", "#f0603c", "#c2255c", "#6b1a6b"))


def tint_choices(
    project: Project, result: Result | None, rings: RingResult | None
) -> dict[str, str]:
    offered = choices(project, solved=False) | {EXTRACTION: "Extraction", DILUTION: "Dilution"}
    offered |= choices(project, result is not None)
    del offered[TONNES]
    return offered | ({START: "Start date"} if result or rings else {})


def colour_table(colours: Iterable[QColor | str]) -> ColourTable:
    return np.array([QColor(each).getRgb() for each in colours], np.uint8).reshape(-1, 4)


def palette_of(scale: Colouring) -> list[QColor]:
    return scale.palette if scale.classes else COOL


def tint(
    project: Project, choice: str, result: Result | None, rings: RingResult | None
) -> Colouring:
    doubt = ", uncalibrated" if project.drives and not project.flow.calibrated else ""
    percent = partial(figures.percent, decimals=0)
    with np.errstate(all="ignore"):
        if choice == START and rings:
            return _by_step(project, values.start_steps(rings.accounts))
        if choice == VALUE:
            return _by_value(f"Net value ({project.currency}/t){doubt}", values.net_values(project))
        if choice == DILUTION:
            return with_rings(f"Dilution{doubt}", *values.dilutions(project), percent, "Not drawn")
        if choice == EXTRACTION:
            return with_rings("Extraction", *values.extractions(project), percent, "No ore")
        return colouring(project, choice, result)


def _by_step(project: Project, steps: values.OreFigures) -> Colouring:
    """The shades follow the steps, but the ends of the scale are named by their periods."""
    calendar, units = project.calendar, len(steps.units)
    periods = np.concatenate(steps) / project.steps_per_period
    both = scaled(f"Start {calendar.noun}", periods, lambda n: calendar.label(int(n)), "Not mined")
    of_rings = replace(both, shades=both.shades[units:], values=steps.rings)
    return replace(both, shades=both.shades[:units], values=steps.units, rings=of_rings)


def _by_value(title: str, worth: values.OreFigures) -> Colouring:
    """Only what pays is on the scale."""
    units, rings = (np.where(own < 0, np.nan, own) for own in worth)
    absent = "Loses money" if (np.concatenate(worth) < 0).any() else "Unknown"
    scale = with_rings(title, units, rings, partial(figures.number, decimals=1), absent)
    of_rings = scale.rings and replace(scale.rings, values=worth.rings)
    return replace(scale, values=worth.units, rings=of_rings)
