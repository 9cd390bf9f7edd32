"""The mine in the site's coordinates: units on layers by period, and strings by level."""

import io
import re
from collections.abc import Iterator
from itertools import chain, product
from typing import Any

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import VTX_3D_POLYFACE_MESH_VERTEX

from slc_desktop.files.cad_marks import APPLICATION_ID
from slc_desktop.files.exports.dxf_lines import (
    DatedString,
    development_strings,
    drive_strings,
    ring_strings,
)
from slc_desktop.files.exports.handover import Handover, printable
from slc_desktop.files.exports.tables import spans
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.checks import require_valid
from slc_desktop.mine.edits.drives import units_as_shown
from slc_desktop.mine.flow.origin import flow_note
from slc_desktop.mine.geometry.boxes import unit_boxes
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError
from slc_desktop.schedule.accounts import Accounts

NOT_MINED, MINED_BEFORE, NAMES, NOTES = "Not mined", "Mined before", "Unit names", "Notes"

# Corner 4x + 2y + depth has the high end of each axis that is 1. Faces turn outward.
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_FACES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
# AutoCAD's numbered colours from blue to yellow, which programs without true colour also show.
_RAMP = (170, 160, 150, 140, 130, 120, 100, 80, 60, 50)
_GREY, _PALE = 8, 9
_METRES = 6
_LONGEST_TEXT = 200
_NOT_IN_A_LAYER = re.compile(r'[<>/\\":;?*|=`,]')


def dxf_bytes(handover: Handover, report: Report = unwatched, rings: bool = False) -> bytes:
    return drawing_bytes(handover.result.accounts, handover.warning, rings, report)


def design_bytes(project: Project, rings: bool = False, report: Report = unwatched) -> bytes:
    """Of a project that has no schedule, and so without dates."""
    require_valid(project)
    return drawing_bytes(
        Accounts(project, Activity()), "The design, without a schedule", rings, report
    )


def drawing_bytes(
    accounts: Accounts, warning: str = "", rings: bool = False, report: Report = unwatched
) -> bytes:
    """With `rings`, it has the outline of every ring."""
    project, corners = accounts.project, _world_corners(accounts.project)
    drawing = new("R2010", units=_METRES)
    drawing.appids.add(APPLICATION_ID)
    drawing.layers.add(NAMES).off()
    space = drawing.modelspace()
    layers = list(_layers(accounts))
    for name, colour in sorted(set(layers)):
        drawing.layers.add(name, color=colour)
    for row, ((layer, _), points) in enumerate(zip(layers, corners.tolist(), strict=True)):
        report(row / len(layers), "Drawing the units")
        unit = project.units[row]
        mesh = _add_box(space, points, layer)
        mesh.set_xdata(
            APPLICATION_ID, [(1000, text) for text in _marks(_attributes(accounts, row))]
        )
        _write(space, unit.id, NAMES, corners[row].mean(axis=0), unit.width / 8)
    strings = [*development_strings(accounts), *drive_strings(accounts)]
    points = np.vstack([*corners, *(string.points for string in strings)])
    low, high = points.min(axis=0), points.max(axis=0)
    size = float((high - low)[:2].max())
    drawing.layers.add(NOTES)
    notes = flow_note(project), warning, printable(project.name) or "Mine"
    for line, text in enumerate(filter(None, notes)):
        place = np.array([(low[0] + high[0]) / 2, high[1] + (line + 1) * size / 30, high[2]])
        _write(space, text, NOTES, place, size / 100)
    space.reset_extents(low, high)
    drawing.set_modelspace_vport(1.3 * size, ((low + high) / 2)[:2].tolist())
    count, texts = len(strings) + rings * sum(len(d.tonnes) for d in project.drives), []
    producing = accounts.producing
    for number, string in enumerate(chain(strings, ring_strings(accounts) if rings else ())):
        report(number / count, "Drawing the development and the rings")
        texts.append(_polyline(drawing, string, _colour(string.start, producing)))
    report(None, "Writing the drawing")
    stream = io.StringIO()
    drawing.write(stream)
    whole = stream.getvalue()
    end = whole.index("\n  0\nENDSEC\n", whole.index("\nSECTION\n  2\nENTITIES\n")) + 1
    return drawing.encode("".join([whole[:end], *texts, whole[end:]]).replace("\n", "\r\n"))


def _polyline(drawing: Any, string: DatedString, colour: int) -> str:
    """A 3D polyline as text: ezdxf's objects would take minutes for the rings of a large mine."""
    layer = _NOT_IN_A_LAYER.sub("_", printable(string.layer))[-_LONGEST_TEXT:]
    if layer not in drawing.layers:
        drawing.layers.add(layer, color=_GREY)
    handle, common = drawing.entitydb.handles.next, f"100\nAcDbEntity\n  8\n{layer}\n"
    own, space = handle(), drawing.modelspace().block_record_handle
    return "".join(
        [
            f"  0\nPOLYLINE\n  5\n{own}\n330\n{space}\n{common} 62\n{colour}\n100\nAcDb3dPolyline\n"
            f" 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n{8 + string.closed}\n"
            f"1001\n{APPLICATION_ID}\n",
            *(f"1000\n{text}\n" for text in _marks(string.attributes)),
            *(
                f"  0\nVERTEX\n  5\n{handle()}\n330\n{own}\n{common}100\nAcDbVertex\n"
                f"100\nAcDb3dPolylineVertex\n 10\n{x}\n 20\n{y}\n 30\n{z}\n 70\n32\n"
                for x, y, z in string.points.round(3 if string.closed else 8).tolist()
            ),
            f"  0\nSEQEND\n  5\n{handle()}\n330\n{own}\n{common}",
        ]
    )


def _colour(start: int, producing: range) -> int:
    if start < 0:
        return _GREY
    step = (start - producing.start) * (len(_RAMP) - 1) / max(len(producing) - 1, 1)
    return _RAMP[min(max(round(step), 0), len(_RAMP) - 1)]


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


def _world_corners(project: Project) -> Floats:
    """By unit and corner: easting, northing and elevation."""
    boxes = unit_boxes(project)
    if (lost := np.flatnonzero(np.isnan(boxes).any(axis=(1, 2)))).size:
        raise InputError(f"The unit {project.units[lost[0]].id} lies too far out to be drawn.")
    x, y, depth = (boxes[:, axis, _CORNERS[:, axis]] for axis in range(3))
    return np.stack((project.survey or MineGrid()).to_world(x, y, depth), axis=2)


def _layers(accounts: Accounts) -> Iterator[tuple[str, int]]:
    """For each unit, the name and colour of its layer. The numbers make layers sort by time."""
    project = accounts.project
    calendar, producing = project.calendar, accounts.producing
    digits = max(2, len(str(calendar.periods)))
    for unit, start in zip(project.units, accounts.first_draw.tolist(), strict=True):
        if start < 0:
            yield (MINED_BEFORE, _PALE) if unit.drawn else (NOT_MINED, _GREY)
            continue
        date = "" if calendar.start_year is None else f" {calendar.label(start)}"
        yield f"Period {start + 1:0{digits}}{date}", _colour(start, producing)


def _attributes(accounts: Accounts, row: int) -> dict[str, object]:
    project, draw = accounts.project, accounts.draw[row : row + 1]
    unit, (span,) = units_as_shown(project)[row], spans(draw)
    values: dict[str, object] = {"unit": unit.id, "area": unit.area, "level": unit.level}
    values["ore_tonnes"] = unit.ore_tonnes
    values |= {f"grade {name}": grade for name, grade in unit.grades.items()}
    if span:
        values["first"], values["last"] = map(project.calendar.label, span)
    values["share"] = round(float(draw.sum()), 6)
    return values | {key: value for key in ("pin", "drawn") if (value := getattr(unit, key))}


def _marks(values: dict[str, object]) -> Iterator[str]:
    for key, value in values.items():
        # Extended data counts its limit of 255 in bytes.
        yield printable(f"{key}={value}").encode()[:255].decode(errors="ignore")


def _write(space: Any, text: str, layer: str, place: Floats, height: float) -> None:
    # In a TEXT entity %%, ^ and \U+ begin codes.
    text = printable(text)[:_LONGEST_TEXT].replace("^", "^ ").replace("\\", "\\U+005C")
    text = text.replace("%", "%%%") if "%%" in text else text
    entity = space.add_text(text, height=height, dxfattribs={"layer": layer})
    entity.set_placement(place.tolist(), align=TextEntityAlignment.MIDDLE_CENTER)
