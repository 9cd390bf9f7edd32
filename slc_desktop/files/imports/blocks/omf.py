"""The block models in a file of the Open Mining Format, version 1.

A short header gives the place of an index in JSON, which gives the places of compressed arrays.
"""

import json
import math
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from slc_desktop.files.disk import cause
from slc_desktop.files.imports.blocks.block_file import (
    MAX_BLOCK_COLUMNS,
    SAMPLE_ROWS,
    BlockFile,
    Loaded,
    ModelAxes,
    own_names,
    require_few_blocks,
    sample_of,
)
from slc_desktop.files.imports.reading.settings import UnsettledError, some
from slc_desktop.files.imports.reading.text import too_wide
from slc_desktop.mine.arrays import Floats
from slc_desktop.mine.blocks.model import Doubt
from slc_desktop.mine.blocks.progress import Report
from slc_desktop.mine.problems import InputError

_MAGIC = b"\x84\x83\x82\x81"
_INDEX_PLACE = slice(52, 60)
_MOST_INDEX_BYTES = 200 << 20
_GEOMETRY = ("x", "y", "z", "dx", "dy", "dz")


@dataclass(frozen=True, eq=False)
class _Volume:
    """`widths` are those of the blocks along each axis. `arrays` is keyed by column."""

    widths: list[Floats]
    arrays: dict[str, Any]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.widths))


def is_omf(head: bytes) -> bool:
    return head.startswith(_MAGIC)


@contextmanager
def _or_damaged(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {path}: {cause(error)}.") from error
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
        zlib.error,
    ) as error:
        raise InputError(f"{path.name} is a damaged OMF file.") from error


def open_omf(path: Path, wanted: str | None) -> BlockFile:
    with _or_damaged(path):
        with path.open("rb") as file:
            file.seek(int.from_bytes(file.read(_INDEX_PLACE.stop)[_INDEX_PLACE], "little"))
            index = json.loads(file.read(_MOST_INDEX_BYTES))
        kinds: dict[str, list[Any]] = {}
        for entry in index.values():
            kinds.setdefault(entry["__class__"], []).append(entry)
        project, elements = kinds["Project"][0], kinds.get("VolumeElement", [])
        titles = own_names([str(element.get("name", "")) for element in elements])
        element = elements[_chosen(path, titles, wanted)]
        grid = index[element["geometry"]]
        volume = _volume(path, index, element)
        headers = [*_GEOMETRY, *volume.arrays]
        start = _columns(path, volume, headers, min(math.prod(volume.shape), SAMPLE_ROWS // 4))
        return BlockFile(
            path,
            headers,
            sample_of(start),
            partial(_load, volume),
            f"units: {project.get('units', '')}",
            sheets=titles if len(titles) > 1 else (),
            axes=_axes(project, grid),
        )


def _chosen(path: Path, titles: list[str], wanted: str | None) -> int:
    if not titles:
        raise InputError(
            f"{path.name} is an OMF file without a block model. OMF 1 cannot hold sub-blocks: "
            "export a sub-blocked model as CSV, with the sizes of its blocks."
        )
    if wanted in titles or (wanted is None and len(titles) == 1):
        return titles.index(wanted) if wanted else 0
    question = f"{path.name} holds the block models {some(list(map(repr, titles)))}."
    raise UnsettledError(question, "--sheet NAME", titles)


def _volume(path: Path, index: dict[str, Any], element: dict[str, Any]) -> _Volume:
    widths = [np.array(index[element["geometry"]][f"tensor_{a}"], dtype=float) for a in "uvw"]
    if not all(side.ndim == 1 and len(side) and np.isfinite(side).all() for side in widths):
        raise ValueError("no widths")
    require_few_blocks(math.prod(map(len, widths)), path.name)
    data = [index[key] for key in element.get("data", [])]
    data = [d for d in data if d["__class__"] == "ScalarData" and d["location"] == "cells"]
    if len(data) > MAX_BLOCK_COLUMNS:
        raise too_wide(path.name, MAX_BLOCK_COLUMNS)
    names = own_names([str(entry.get("name", "")) for entry in data])
    # The grid, and no attribute of the same name, places the blocks.
    names = [f"{name} attribute" if name.lower() in _GEOMETRY else name for name in names]
    arrays = {name: index[d["array"]]["array"] for name, d in zip(names, data, strict=True)}
    return _Volume(widths, arrays)


def _axes(project: dict[str, Any], grid: dict[str, Any]) -> ModelAxes:
    origin = np.array([entry.get("origin", [0, 0, 0]) for entry in (project, grid)], dtype=float)
    stated = [grid.get(f"axis_{name}", unit) for name, unit in zip("uvw", np.eye(3), strict=True)]
    axes = np.array(stated, dtype=float)
    if origin.shape != (2, 3) or not (np.abs(origin) < 1e12).all():
        raise ValueError("no origin")
    if axes.shape != (3, 3) or not np.allclose(axes @ axes.T, np.eye(3), atol=1e-3):
        raise ValueError("the axes are not square")
    return ModelAxes(origin.sum(axis=0), axes)


def _array(path: Path, place: dict[str, Any], count: int) -> Floats:
    """Its first `count` values."""
    if place["dtype"] not in ("<f8", "<i8"):
        raise ValueError(place["dtype"])
    with path.open("rb") as file:
        file.seek(place["start"])
        packed = file.read(max(min(place["length"], 9 * count + (1 << 17)), 0))
    data = zlib.decompressobj().decompress(packed, 8 * count)
    values = np.frombuffer(data, place["dtype"], count).astype(float)
    return np.where(np.isfinite(values), values, np.nan)


def _columns(path: Path, volume: _Volume, headers: Sequence[str], count: int) -> dict[str, Floats]:
    """The last axis changes fastest."""
    cells = np.unravel_index(np.arange(count), volume.shape)
    sides = [*(np.cumsum(side) - side / 2 for side in volume.widths), *volume.widths]
    columns = {}
    for header in headers:
        if header in volume.arrays:
            columns[header] = _array(path, volume.arrays[header], count)
        else:
            number = _GEOMETRY.index(header)
            columns[header] = sides[number][cells[number % 3]]
    return columns


def _roughness(values: Floats) -> float:
    steps = (np.abs(np.diff(values, axis=axis)) for axis in range(3))
    return sum(float(step.mean()) for step in steps if step.size)


def _load(volume: _Volume, file: BlockFile, headers: Sequence[str], report: Report) -> Loaded:
    report(None, "Reading blocks")
    count, shape = math.prod(volume.shape), volume.shape
    with _or_damaged(file.path):
        columns = _columns(file.path, volume, headers, count)
    # Programs differ on which axis changes fastest. In the wrong order, an orebody is noise.
    stored = [header for header in headers if header in volume.arrays]
    votes = []
    for header in stored:
        values = np.clip(np.nan_to_num(columns[header]), 0, 1e9)
        usual, other = (_roughness(values.reshape(shape, order=order)) for order in ("C", "F"))
        if usual or other:
            votes.append(other < 0.8 * usual)
    if not votes or not all(votes) or count < 100:
        return Loaded(columns, np.arange(1, count + 1))
    columns |= {header: columns[header].reshape(shape, order="F").ravel() for header in stored}
    doubt = Doubt(
        "The values form an orebody only if x changes fastest, which is not the usual order in "
        "OMF. They are read in that order. Check where the ore lies."
    )
    return Loaded(columns, np.arange(1, count + 1), doubts=[doubt])
