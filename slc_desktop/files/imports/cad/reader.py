"""The surfaces and strings of a DXF drawing, by layer, in metres."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from slc_desktop import figures
from slc_desktop.files.cad_marks import APPLICATION_ID
from slc_desktop.files.imports.reading.settings import some
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.progress import Report, unwatched
from slc_desktop.mine.inputs.reference import MAX_NUMBERS
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.lines import DrawnLine

_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
# By the code of the header's $INSUNITS. CAD programs write inches and millimetres by default.
_FEET = {2: 0.3048, 21: 1200 / 3937}
_DOUBTED = {1: "inches", 4: "millimetres", 5: "centimetres", 7: "kilometres"}
# Metres by which the chords of a curve may leave it.
_CHORD = 0.05
_DEEPEST_BLOCK, _MOST_THINGS, _FARTHEST = 16, 3_000_000, 1e8
_EARTH = "#8c7a5b"


@dataclass
class DrawingLayer:
    """`centre_lines` are the strings without those that we drew as something else than a drive."""

    colour: str
    triangles: list[Any] = field(default_factory=list)
    strings: list[Floats] = field(default_factory=list)
    centre_lines: list[DrawnLine] = field(default_factory=list)

    @property
    def area(self) -> float:
        a, b, c = np.reshape(self.triangles, (-1, 3, 3)).transpose(1, 0, 2)
        return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)

    @property
    def length(self) -> float:
        return float(sum(np.linalg.norm(np.diff(s, axis=0), axis=1).sum() for s in self.strings))

    def describe(self) -> str:
        parts = []
        if self.triangles:
            parts.append(f"{figures.count(len(self.triangles), 'triangle')}, {self.area:,.2f} m²")
        if self.strings:
            parts.append(f"{figures.count(len(self.strings), 'string')}, {self.length:,.2f} m")
        return "; ".join(parts)


@dataclass(frozen=True)
class Drawing:
    name: str
    layers: dict[str, DrawingLayer]
    notes: list[str]
    #: Says what is neither a surface nor a string, if anything is.
    left_out: list[str]

    def chosen(self, names: Collection[str] = ()) -> dict[str, DrawingLayer]:
        """All layers, unless some are named. Case does not count, as in CAD."""
        known = {name.casefold() for name in self.layers}
        if unknown := [name for name in names if name.casefold() not in known]:
            listed = some([f"'{name}'" for name in self.layers], 20)
            raise InputError(
                f"{self.name} has nothing on a layer '{unknown[0]}', only on {listed}."
            )
        wanted = {name.casefold() for name in names} or known
        return {name: layer for name, layer in self.layers.items() if name.casefold() in wanted}


def read_drawing(path: Path, report: Report = unwatched) -> Drawing:
    report(None, f"Reading {path.name}")
    document = _opened(path)
    units = document.header.get("$INSUNITS", 0)
    reader = _Collector(document, path.name, _FEET.get(units, 1.0), report)
    reader.collect(document.modelspace())
    notes, left_out = [], []
    if units in _FEET:
        notes.append(f"{path.name} says that it is in feet, and is converted to metres.")
    elif units in _DOUBTED:
        notes.append(f"{path.name} says that it is in {_DOUBTED[units]}, but is read in metres.")
    if reader.skipped:
        listed = some([f"{count:,} {kind}" for kind, count in reader.skipped.most_common()], 8)
        left_out.append(f"These are neither a surface nor a string, and are left out: {listed}.")
    layers = {name: own for name, own in reader.layers.values() if own.triangles or own.strings}
    if not layers:
        raise InputError(" ".join([f"{path.name} has no surface and no string.", *left_out]))
    return Drawing(path.name, layers, notes, left_out)


def _opened(path: Path) -> Any:
    from ezdxf.filemanagement import readfile

    try:
        with path.open("rb") as file:
            start = file.read(6)
            file.seek(max(path.stat().st_size - 200, 0))
            end = file.read()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if start.startswith((b"AC1", b"AC2")):
        raise InputError(f"{path.name} is a DWG drawing. Save it as DXF in your CAD program.")
    if b"EOF" not in end.replace(b"\0", b""):
        raise InputError(f"{path.name} is not a DXF drawing, or its end is missing.")
    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    # ezdxf raises errors of many kinds for a damaged file. Its `recover` would read a damaged
    # coordinate as 0.
    try:
        return readfile(path)
    except Exception as error:
        raise InputError(f"{path.name} is damaged: {str(error)[:200]}") from error


class _Collector:
    def __init__(self, document: Any, name: str, scale: float, report: Report) -> None:
        self._document, self._name, self._scale, self._report = document, name, scale, report
        self.layers: dict[str, tuple[str, DrawingLayer]] = {}
        self.skipped: Counter[str] = Counter()
        self._things = self._points = 0

    def collect(self, entities: Iterable[Any]) -> None:
        for entity, name in self._exploded(entities, "0", 0):
            if (key := name.casefold()) not in self.layers:
                self.layers[key] = name, DrawingLayer(self._colour(name))
            name, layer = self.layers[key]
            try:
                faces, points = _shape(entity, _CHORD / self._scale)
            except (ValueError, IndexError, ArithmeticError, TypeError) as error:
                raise self._fault(entity, name, "is damaged") from error
            triangles = np.array(list(_triangles(faces))).reshape(-1, 3, 3) * self._scale
            string = np.array(points).reshape(-1, 3) * self._scale
            if not ((np.abs(triangles) < _FARTHEST).all() and (np.abs(string) < _FARTHEST).all()):
                raise self._fault(entity, name, "has a point that is not on the earth")
            self._points += 3 * len(triangles) + len(string)
            layer.triangles += list(triangles)
            if len(string) > 1:
                layer.strings.append(string)
                layer.centre_lines += _centre_line(entity, name, string)
            elif not faces:
                self.skipped[entity.dxftype()] += 1

    def _fault(self, entity: Any, layer: str, cause: str) -> InputError:
        return InputError(f"{self._name}: a {entity.dxftype()} on the layer '{layer}' {cause}.")

    def _exploded(
        self, entities: Iterable[Any], outer: str, depth: int
    ) -> Iterator[tuple[Any, str]]:
        """What a block holds on the layer 0 takes the layer of the block's insertion."""
        for entity in entities:
            self._things += 1
            if self._things % 1000 == 0:
                self._report(None, f"Read {self._things:,} objects")
            if self._things > _MOST_THINGS or 3 * self._points > 2 * MAX_NUMBERS:
                raise InputError(f"{self._name} is too large. Save fewer layers, or simplify them.")
            layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
            layer = outer if layer == "0" else layer
            if entity.dxftype() != "INSERT":
                yield entity, layer
            elif depth == _DEEPEST_BLOCK or entity.block() is None:
                raise self._fault(entity, layer, "names a block that is missing or holds itself")
            elif entity.mcount > 1:
                yield from self._exploded(entity.multi_insert(), layer, depth + 1)
            else:
                yield from self._exploded(entity.virtual_entities(), layer, depth + 1)

    def _colour(self, name: str) -> str:
        """White and black would be lost in one of the themes."""
        from ezdxf.colors import aci2rgb

        if name not in self._document.layers:
            return _EARTH
        layer = self._document.layers.get(name)
        rgb = layer.rgb or (aci2rgb(layer.color) if 0 < layer.color < 256 else (0, 0, 0))
        return "#{:02x}{:02x}{:02x}".format(*rgb) if 0 < sum(rgb) < 765 else _EARTH


def _shape(entity: Any, chord: float) -> tuple[list[list[Any]], list[Any]]:
    """Its faces, and the points of its string."""
    from ezdxf.path import make_path
    from ezdxf.render.mesh import MeshBuilder

    kind = entity.dxftype()
    if kind == "3DFACE":
        return [entity.wcs_vertices()], []
    if kind == "LINE":
        return [], [entity.dxf.start.xyz, entity.dxf.end.xyz]
    if kind == "MESH":
        return list(MeshBuilder.from_mesh(entity).faces_as_vertices()), []
    if kind == "POLYLINE" and entity.is_poly_face_mesh:
        return [[vertex.dxf.location for vertex in face[:-1]] for face in entity.faces()], []
    if kind == "POLYLINE" and entity.is_polygon_mesh:
        return list(MeshBuilder.from_polyface(entity).faces_as_vertices()), []
    if kind in _CURVES:
        path = make_path(entity)
        if not all(
            abs(metres) < _FARTHEST for point in path.control_vertices() for metres in point
        ):
            raise ValueError(kind)
        return [], [point.xyz for point in path.flattening(chord)]
    return [], []


def _triangles(faces: list[list[Any]]) -> Iterator[list[Any]]:
    from ezdxf.math.triangulation import mapbox_earcut_3d

    for face in faces:
        corners = list(dict.fromkeys(face))
        if len(corners) > 4:
            yield from ([point.xyz for point in own] for own in mapbox_earcut_3d(corners))
            continue
        if len(corners) == 4:
            a, b, c, d = corners
            # The diagonal must start at the hollow corner, if there is one.
            corners = (
                corners if (b - a).cross(c - a).dot((c - a).cross(d - a)) >= 0 else [b, c, d, a]
            )
        for n in range(2, len(corners)):
            yield [corners[0].xyz, corners[n - 1].xyz, corners[n].xyz]


def _centre_line(entity: Any, layer: str, points: Floats) -> list[DrawnLine]:
    tags = entity.get_xdata(APPLICATION_ID) if entity.has_xdata(APPLICATION_ID) else ()
    marks = dict(str(tag.value).partition("=")[::2] for tag in tags)
    if marks and next(iter(marks)) != "drive":
        return []

    def metres(key: str) -> float | None:
        try:
            return number if 0.1 <= abs(number := float(marks.get(key, ""))) < 1e4 else None
        except ValueError:
            return None

    start = ", ".join(f"{metres:.1f}" for metres in points[0])
    place = f"The line on '{layer}' from ({start})"
    width = metres("width")
    name, unit = (marks.get(key, "").strip() for key in ("drive", "unit"))
    return [DrawnLine(place, points, name, unit, width and abs(width), metres("step"))]
