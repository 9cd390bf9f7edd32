"""Invented block models, and files of them in several formats."""

import json
import struct
import zlib
from itertools import product
from pathlib import Path

import numpy as np

from slc_desktop.files.imports.blocks.columns import BlockColumns, guess_roles, in_feet
from slc_desktop.files.imports.blocks.model import BlockReader
from slc_desktop.files.imports.blocks.reader import open_blocks

FAULTS = Path(__file__).parent / "faults" / "blocks"


def cells(*counts):
    """With the last axis changing fastest."""
    return np.array(list(product(*map(range, counts))), dtype=float)


def in_world(local, azimuth=90, corner=(512_000, 7_456_000, 300)):
    east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    return (local @ [[east, north, 0], [-north, east, 0], [0, 0, 1]] + corner).round(3)


def sub_blocked(parent, parts, share, seed=0, counts=(6, 5, 4)):
    """Centres and sizes. This `share` of the parents is divided."""
    parent, places = np.array(parent, dtype=float), cells(*counts)
    divided = np.random.default_rng(seed).permutation(len(places)) < share * len(places)
    small = ((places[divided][:, None] + (cells(*parts) + 0.5) / parts) * parent).reshape(-1, 3)
    whole = (places[~divided] + 0.5) * parent
    sizes = [np.tile(parent, (len(whole), 1)), np.tile(parent / parts, (len(small), 1))]
    return np.vstack([whole, small]), np.vstack(sizes)


def table(header, *columns, separator=","):
    """A column may be one number for all rows, or several columns side by side."""
    count = max(len(column) for column in columns if np.ndim(column))
    rows = np.column_stack([c if np.ndim(c) else np.full(count, c) for c in columns])
    lines = [separator.join(f"{value:.12g}" for value in row) for row in rows.tolist()]
    return "\n".join([header, *lines] if header else lines) + "\n"


def read(path, grade="cu", **settings):
    file = open_blocks(path)
    roles, _ = guess_roles(file, others=[grade])
    columns = BlockColumns(roles, [grade], feet=in_feet(file), guessed=frozenset(roles), **settings)
    return BlockReader(file).read(columns)


def datamine(stored, constants, number="<f4"):
    """A column of bytes is text of one word."""
    size = np.dtype(number).itemsize

    def word(value):
        return value.ljust(size) if isinstance(value, bytes) else np.array(value, number).tobytes()

    def page(words):
        return b"".join(map(word, words)).ljust(512 * size, b"\0")

    records, each = list(zip(*stored.values(), strict=True)), 508 // len(stored)
    pages = [records[start : start + each] for start in range(0, len(records), each)]
    words = [b""] * 24 + [0, len(stored) + len(constants), len(pages) + 1, len(pages[-1])]
    for place, name in enumerate([*stored, *constants], start=1):
        kind = b"A" if name in stored and isinstance(stored[name][0], bytes) else b"N"
        letters = name.encode().ljust(8)
        words += [letters[:4], letters[4:], kind, place * (name in stored), 1, 0]
        words.append(constants.get(name, 0))
    return page(words) + b"".join(page([v for row in rows for v in row]) for rows in pages)


def omf(widths, data, names=("lode",), **geometry):
    body, index = b"", {}
    for name, values in data.items():
        packed = zlib.compress(np.asarray(values, "<f8").tobytes())
        place = {"start": 60 + len(body), "length": len(packed), "dtype": "<f8"}
        index[f"{name} array"] = {"__class__": "ScalarArray", "array": place}
        index[name] = {
            "__class__": "ScalarData",
            "name": name,
            "location": "cells",
            "array": f"{name} array",
        }
        body += packed
    tensors = {f"tensor_{axis}": side for axis, side in zip("uvw", widths, strict=True)}
    index["grid"] = {"__class__": "VolumeGridGeometry", **tensors, **geometry}
    for name in names:
        index[name] = {
            "__class__": "VolumeElement",
            "name": name,
            "geometry": "grid",
            "data": list(data),
        }
    index["project"] = {"__class__": "Project", "origin": [1000, 0, 0]}
    head = b"\x84\x83\x82\x81" + b"OMF-v0.9.0".ljust(48, b"\0") + struct.pack("<Q", 60 + len(body))
    return head + body + json.dumps(index).encode()
