"""The units as closed meshes in the site's coordinates, on the layer of their start period."""

import io
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import VTX_3D_POLYFACE_MESH_VERTEX

from slc_desktop.files.exports.handover import Handover, printable
from slc_desktop.files.exports.tables import spans
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.edits.drives import units_as_shown
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.problems import InputError

APPLICATION_ID = "SLC_DESKTOP"
NOT_MINED, MINED_BEFORE, NAMES, NOTES = "Not mined", "Mined before", "Unit names", "Notes"

# Corner 4x + 2y + depth has the high end of each axis that is 1. Faces turn outward.
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_FACES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
# AutoCAD's numbered colours from blue to yellow, which programs without true colour also show.
_RAMP = (170, 160, 150, 140, 130, 120, 100, 80, 60, 50)
_GREY, _PALE = 8, 9
_METRES = 6
_LONGEST_TEXT = 200


def dxf_bytes(handover: Handover, report: Report = unwatched) -> bytes:
    project, corners = handover.project, _world_corners(handover)
    drawing = new("R2010", units=_METRES)
    drawing.appids.add(APPLICATION_ID)
    drawing.layers.add(NAMES).off()
    space = drawing.modelspace()
    layers = list(_layers(handover))
    for name, colour in sorted(set(layers)):
        drawing.layers.add(name, color=colour)
    for row, ((layer, _), points) in enumerate(zip(layers, corners.tolist(), strict=True)):
        report(row / len(layers), "Drawing the units")
        unit = project.units[row]
        mesh = _add_box(space, points, layer)
        mesh.set_xdata(APPLICATION_ID, [(1000, text) for text in _attributes(handover, row)])
        _write(space, unit.id, NAMES, corners[row].mean(axis=0), unit.width / 8)
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    size = float((high - low)[:2].max())
    drawing.layers.add(NOTES)
    for line, text in enumerate(filter(None, (handover.warning, handover.title))):
        place = np.array([(low[0] + high[0]) / 2, high[1] + (line + 1) * size / 30, high[2]])
        _write(space, text, NOTES, place, size / 100)
    space.reset_extents(low, high)
    drawing.set_modelspace_vport(1.3 * size, ((low + high) / 2)[:2].tolist())
    report(None, "Writing the drawing")
    stream = io.StringIO(newline="\r\n")
    drawing.write(stream)
    return drawing.encode(stream.getvalue())


def _add_box(space: Any, corners: list[list[float]], layer: str) -> Any:
    """A polyface lists its corners and then its faces, all as vertices.

    ezdxf's own `append_faces` searches for the shared corners, which takes several times as long.
    """
    mesh = space.add_polyface({"layer": layer, "m_count": len(corners), "n_count": len(_FACES)})
    mesh.append_vertices([*corners, *[(0, 0, 0)] * len(_FACES)], {"layer": layer})
    for record, face in zip(mesh.vertices[len(corners) :], _FACES, strict=True):
        record.dxf.flags = VTX_3D_POLYFACE_MESH_VERTEX
        record.update_dxf_attribs({f"vtx{i}": corner + 1 for i, corner in enumerate(face)})
    return mesh


def _world_corners(handover: Handover) -> Floats:
    """By unit and corner: easting, northing and elevation."""
    project = handover.project
    boxes = unit_boxes(project)
    if (lost := np.flatnonzero(np.isnan(boxes).any(axis=(1, 2)))).size:
        raise InputError(f"The unit {project.units[lost[0]].id} lies too far out to be drawn.")
    x, y, depth = (boxes[:, axis, _CORNERS[:, axis]] for axis in range(3))
    return np.stack((project.survey or MineGrid()).to_world(x, y, depth), axis=2)


def _layers(handover: Handover) -> Iterator[tuple[str, int]]:
    """For each unit, the name and colour of its layer. The numbers make layers sort by time."""
    project, accounts = handover.project, handover.result.accounts
    calendar, producing = project.calendar, accounts.producing
    digits = max(2, len(str(calendar.periods)))
    for unit, start in zip(project.units, accounts.first_draw.tolist(), strict=True):
        if start < 0:
            yield (MINED_BEFORE, _PALE) if unit.drawn else (NOT_MINED, _GREY)
            continue
        date = "" if calendar.start_year is None else f" {calendar.label(start)}"
        step = (start - producing[0]) * (len(_RAMP) - 1) / max(len(producing) - 1, 1)
        yield f"Period {start + 1:0{digits}}{date}", _RAMP[round(step)]


def _attributes(handover: Handover, row: int) -> Iterator[str]:
    project, draw = handover.project, handover.result.accounts.draw[row : row + 1]
    unit, (span,) = units_as_shown(project)[row], spans(draw)
    values: dict[str, object] = {"unit": unit.id, "area": unit.area, "level": unit.level}
    values["ore_tonnes"] = unit.ore_tonnes
    values |= {f"grade {name}": grade for name, grade in unit.grades.items()}
    if span:
        values["first"], values["last"] = map(project.calendar.label, span)
    values["share"] = round(float(draw.sum()), 6)
    values |= {key: value for key in ("pin", "drawn") if (value := getattr(unit, key))}
    for key, value in values.items():
        # Extended data counts its limit of 255 in bytes.
        yield printable(f"{key}={value}").encode()[:255].decode(errors="ignore")


def _write(space: Any, text: str, layer: str, place: Floats, height: float) -> None:
    # In a TEXT entity %%, ^ and \U+ begin codes.
    text = printable(text)[:_LONGEST_TEXT].replace("^", "^ ").replace("\\", "\\U+005C")
    text = text.replace("%", "%%%") if "%%" in text else text
    entity = space.add_text(text, height=height, dxfattribs={"layer": layer})
    entity.set_placement(place.tolist(), align=TextEntityAlignment.MIDDLE_CENTER)
