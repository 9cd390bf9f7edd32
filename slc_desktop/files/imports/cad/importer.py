"""A drawing goes into a project: as references to look at, or as its drives."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slc_desktop import figures
from slc_desktop.files.imports.cad.reader import Drawing
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.edits.drawn_drives import with_drawn_drives
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.inputs.reference import pack_reference
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.lines import DrawnLine

DRAWING_SUFFIXES = (".dxf", ".dwg")
#: Metres.
_FAR_AWAY = 5_000


class DrawingImport(NamedTuple):
    project: Project
    summary: str
    notes: list[str]


def import_references(
    project: Project, drawing: Drawing, layers: Collection[str] = ()
) -> DrawingImport:
    """One for each layer. It takes the place of a reference of the same name."""
    references = {reference.name: reference for reference in project.references}
    chosen, notes, lines = drawing.chosen(layers), drawing.notes + drawing.left_out, []
    for layer, own in chosen.items():
        name = Path(drawing.name).stem + f": {layer}" * (len(drawing.layers) > 1)
        triangles = np.reshape(own.triangles, (-1, 3, 3))
        if name in references:
            notes.append(f"The reference '{name}' is replaced.")
        try:
            references[name] = pack_reference(name, own.colour, triangles, own.strings)
        except ValueError as error:
            raise InputError(f"{drawing.name}, layer '{layer}': {error}.") from error
        lines.append(f"{name}: {own.describe()}")
        if (away := _distance(project, np.vstack([*triangles, *own.strings]))) > _FAR_AWAY:
            notes.append(f"'{name}' lies {away / 1000:,.0f} km from the mine. Check the survey.")
    new = project.model_copy(update={"references": tuple(references.values())})
    summary = lines[0] if len(lines) == 1 else figures.count(len(lines), "reference")
    return DrawingImport(new, summary, notes + lines * (len(lines) > 1))


def _distance(project: Project, points: np.ndarray) -> float:
    """Between the box around the points and that around the units."""
    boxes = unit_boxes(project)
    if not len(boxes := boxes[~np.isnan(boxes[:, 0, 0])]):
        return 0.0
    own = np.array((project.survey or MineGrid()).to_mine(*points.T))
    gaps = own.min(axis=1) - boxes[..., 1].max(axis=0), boxes[..., 0].min(axis=0) - own.max(axis=1)
    return float(np.linalg.norm(np.maximum(*gaps).clip(0)))


def drawn_lines(drawing: Drawing, layers: Collection[str] = ()) -> list[DrawnLine]:
    if lines := [line for own in drawing.chosen(layers).values() for line in own.centre_lines]:
        return lines
    raise InputError(f"{drawing.name} has no line{' on these layers' * bool(layers)} for a drive.")


def import_drives(
    project: Project, drawing: Drawing, layers: Collection[str] = ()
) -> DrawingImport:
    require_valid(project)
    lines = drawn_lines(drawing, layers)
    new, notes = with_drawn_drives(project, lines)
    require_valid(new)
    before, after = ({drive.id: drive for drive in own.drives} for own in (project, new))
    same = sum(before.get(name) is drive for name, drive in after.items())
    counts = {
        "added": len(after.keys() - before.keys()),
        "changed": len(after.keys() & before.keys()) - same,
        "removed": len(before.keys() - after.keys()),
        "as before": same,
    }
    summary = "Drives: " + ", ".join(f"{n:,} {verb}" for verb, n in counts.items() if n)
    return DrawingImport(new, summary, [*drawing.notes, *notes])
