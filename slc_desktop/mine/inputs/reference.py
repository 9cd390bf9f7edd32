"""A surface or a set of strings from CAD, kept with the project to be looked at."""

import base64
import zlib
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slc_desktop.mine.inputs.fields import Spec, Value

_Points = NDArray[np.float64]
#: Of one list of numbers. A drawing with more could not be turned on the screen.
MAX_NUMBERS = 18_000_000
_FARTHEST = 1e9
_PACKED = "Whole numbers, packed as the page on file formats describes."


class Reference(Value):
    """Make one with `pack_reference`, and read it with `unpack_reference`."""

    name: Annotated[str, Spec("Name")]
    colour: Annotated[str, Spec("Colour", help="Of its layer, such as #8c7a5b.")] = "#8c7a5b"
    triangles: Annotated[str, Spec("Triangles", help=_PACKED)] = ""
    strings: Annotated[str, Spec("Strings", help=_PACKED)] = ""
    string_sizes: Annotated[str, Spec("Points of each string", help=_PACKED)] = ""


class ReferenceShape(NamedTuple):
    """Easting, northing and elevation: by triangle and corner, and by string and point."""

    triangles: _Points
    strings: list[_Points]


def pack_reference(
    name: str, colour: str, triangles: _Points | None = None, strings: Sequence[_Points] = ()
) -> Reference:
    """To the millimetre. Raises `ValueError` for a point that is nowhere, or for too many."""
    return Reference(
        name=name,
        colour=colour,
        triangles="" if triangles is None else _pack_points(triangles),
        strings=_pack_points(np.vstack(strings)) if strings else "",
        string_sizes=_pack(np.array([len(string) for string in strings], dtype=np.int64)),
    )


def unpack_reference(reference: Reference) -> ReferenceShape:
    """Raises `ValueError` if the text is damaged."""
    points, sizes = _unpack_points(reference.strings), _unpack(reference.string_sizes)
    if (sizes < 0).any() or sizes.sum() != len(points):
        raise ValueError("its strings do not match their points")
    triangles = _unpack_points(reference.triangles).reshape(-1, 3, 3)
    return ReferenceShape(triangles, np.split(points, np.cumsum(sizes))[:-1])


def _pack_points(points: _Points) -> str:
    """Steps from point to point are small numbers, which compress well."""
    if not (np.abs(points) < _FARTHEST).all():
        raise ValueError("a coordinate is not a number, or is too large")
    millimetres = np.rint(np.reshape(points, (-1, 3)) * 1000).astype(np.int64)
    return _pack(np.diff(millimetres, axis=0, prepend=0).T)


def _unpack_points(text: str) -> _Points:
    return np.asarray(_unpack(text).reshape(3, -1).T.cumsum(axis=0) / 1000)


def _pack(numbers: NDArray[np.int64]) -> str:
    if numbers.size > MAX_NUMBERS:
        raise ValueError(f"it has more than {MAX_NUMBERS // 3:,} points")
    packed = zlib.compress(numbers.astype("<i8").tobytes()) if numbers.size else b""
    return base64.b64encode(packed).decode("ascii")


def _unpack(text: str) -> NDArray[np.int64]:
    reader = zlib.decompressobj()
    try:
        data = reader.decompress(base64.b64decode(text, validate=True), 8 * MAX_NUMBERS + 1)
    except zlib.error as error:
        raise ValueError("its numbers cannot be unpacked") from error
    if text and not reader.eof:
        raise ValueError("its numbers are cut short, or are too many")
    return np.frombuffer(data, "<i8")
