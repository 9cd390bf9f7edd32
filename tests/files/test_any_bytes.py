"""Whatever bytes a parser is given, it returns a value or raises an InputError."""

import random
import re
from contextlib import suppress

import numpy as np
import pytest

from slc_desktop.files.imports.blocks.columns import BlockColumns, guess_grades, guess_roles
from slc_desktop.files.imports.blocks.model import BlockReader
from slc_desktop.files.imports.blocks.reader import open_blocks
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.files.imports.workbook.transfer import import_workbook, inputs_workbook_bytes
from slc_desktop.files.project_file import ProjectFile, read_project_file, to_bytes
from slc_desktop.mine.problems import InputError
from tests.block_models import FAULTS, omf
from tests.mines import case

TRIES = 8
WORDS = [
    b"", b"0", b"-1", b"1e308", b"-1e30", b"1e-300", b"nan", b"inf", b"9" * 400, b'"', b"\0", b"\n",
    b"\r", b",", b";", b" ", b"#", b"\xff\xfe", b"null", b"[]", b"{}", b"true", b"x", b"1e11",
    b"[" * 2000, b"\\ud800", b"\xef\xbb\xbf", b"0.5", b"Total",
]  # fmt: skip


def damaged(data, seed):
    chance = random.Random(seed)
    for _ in range(chance.choice([1, 1, 2, 5])):
        start = chance.randrange(min(len(data), chance.choice([150, 1 << 30])) + 1)
        end, kind = start + chance.choice([0, 1, 4, 40]), chance.randrange(7)
        if kind < 3 and (word := re.compile(rb"[\w.]+").search(data, start)):
            data = data[: word.start()] + chance.choice(WORDS) + data[word.end() :]
        elif kind == 3:
            data = data[:start] + chance.randbytes(end - start) + data[end:]
        elif kind == 4:
            data = data[:start]
        else:
            data = data[:start] + chance.choice([*WORDS, data[start:]]) + data[end:]
    return data


def feed(parse, data, path, tries):
    noise = [random.Random(size).randbytes(size) for size in (0, 7, 5000)]
    for content in [*noise, *(damaged(data, f"{path.name}{n}") for n in range(tries))]:
        path.write_bytes(content)
        with suppress(InputError):
            parse(path)


def read_blocks(path):
    file = open_blocks(path)
    roles, _ = guess_roles(file)
    grades = guess_grades(file, list(roles.values())) or file.headers[-1:]
    size = (10, 10, 5) if "i" in roles else None
    columns = BlockColumns(roles, grades, density=2.7, size=size, guessed=frozenset(roles))
    model = BlockReader(file).read(columns)
    assert np.isfinite(model.tonnes).all()
    assert (model.tonnes >= 0).all()
    assert np.isfinite(model.grid.centres).all()


@pytest.mark.parametrize("name", sorted(path.name for path in FAULTS.iterdir()))
def test_block_models(tmp_path, name):
    feed(read_blocks, (FAULTS / name).read_bytes(), tmp_path / name, TRIES)


def test_omf(tmp_path):
    data = omf([[10] * 3, [5] * 2, [4] * 2], {"cu": range(12)}, origin=[0, 0, 0])
    feed(read_blocks, data, tmp_path / "model.omf", 20 * TRIES)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("units", b"id,Ore (kt),Cu (%),drawn\nMU1,78.5,1.2,40%\nMU2,60,0.9,0\n"),
        ("limits", b"period;mining.max\n1;500000\nall;1.234,5\n"),
        ("settings", b"key\tvalue\ndiscount_rate\t8%\nperiods\t12\n"),
        ("elements", b"id,price [1],price [2]\nCu,8500,8600\n"),
    ],
)
def test_tables(tmp_path, name, data):
    project = case("small-1")
    feed(lambda path: import_table(project, path, name), data, tmp_path / name, 8 * TRIES)


def test_the_inputs_workbook(tmp_path):
    project = case("small-1")
    data = inputs_workbook_bytes(project)
    feed(lambda path: import_workbook(project, path), data, tmp_path / "inputs.xlsx", TRIES)


def test_the_project_file(tmp_path):
    data = to_bytes(ProjectFile(case("small-1")))
    feed(read_project_file, data, tmp_path / "mine.slc", 30 * TRIES)
