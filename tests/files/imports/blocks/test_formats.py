import numpy as np
import pytest

from tests.block_models import FAULTS, cells, datamine, in_world, omf, read, table
from tests.mines import shared_file

PLACES = cells(8, 6, 5)
CENTRES = (PLACES + 0.5) * [10, 5, 4]
GRADES = (1 + PLACES @ [0.1, 0.2, 0.4]).round(2)
# As GSLIB lists them.
LISTED = GRADES.reshape(8, 6, 5).ravel(order="F")
WIDTHS = [[10] * 8, [5] * 6, [4] * 5]
GSLIB = "Invented\n1 8 6 5 5 2.5 2 10 5 4\ncu\n"


def assert_is_the_model(path, centres=CENTRES, **settings):
    model = read(path, density=2.5, **settings)
    order = np.argsort(model.grid.centres @ [1, 1e-3, 1e-6])
    expected = np.argsort(centres @ [1, 1e-3, 1e-6])
    assert np.abs(model.grid.centres[order] - centres[expected]).max() < 1e-3
    assert model.grades["cu"][order].tolist() == GRADES[expected].tolist()
    assert model.tonnes.sum() == 120_000
    return model


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (GSLIB + table("", LISTED), {}),
        ("lode (8x6x5)\n1\ncu\n" + table("", LISTED), {"size": (10, 5, 4)}),
        ("# Invented\n8 6 5\n0 0 0\n10 5 4\ncu\n" + table("", LISTED), {}),
        ("Points\n4\nX\nY\nZ\ncu\n" + table("", CENTRES, GRADES, separator="  "), {}),
    ],
    ids=["GSLIB", "SGeMS", "GslibIO", "points"],
)
def test_gslib(tmp_path, text, settings, ending):
    (tmp_path / "model").write_text(text, encoding="utf-8", newline=ending)
    assert not assert_is_the_model(tmp_path / "model", **settings).doubts


def test_a_grid_must_have_its_number_of_rows(run):
    assert "has 239 rows" in run(GSLIB + table("", LISTED[1:]), "--density", 2.5).refused
    result = run(GSLIB + table("", np.tile(LISTED, 3)), "--density", 2.5)
    assert result.blocks == 240
    assert "3 realisations" in result.warnings


@pytest.mark.parametrize("number", ["<f4", "<f8", ">f4"])
def test_datamine(tmp_path, run, number):
    stored = dict(zip(("XC", "YC", "ZC"), CENTRES.T, strict=True))
    stored |= {"ROCK": [b"ORE"] * 240, "cu": GRADES}
    constants = {"XINC": 10, "YINC": 5, "ZINC": 4}
    turn = {"X0": 4000, "Y0": 7000, "Z0": 300, "ANGLE1": -70, "ROTAXIS1": 3}
    (path := tmp_path / "model.dm").write_bytes(datamine(stored, constants, number))
    assert_is_the_model(path)
    assert "cut short" in run(path.read_bytes()[:-4096], name="short.dm").refused
    path.write_bytes(datamine(stored, constants | turn, number))
    assert assert_is_the_model(path, in_world(CENTRES, 20, (4000, 7000, 300))).grid.azimuth == 20
    stored["ROCK"][:40] = [b"AIR"] * 40
    assert run(datamine(stored, constants, number), "--density", 2.5).tonnes == 100_000


def test_omf(tmp_path):
    (path := tmp_path / "model.omf").write_bytes(omf(WIDTHS, {"cu": GRADES}, origin=[-1000, 0, 0]))
    assert not assert_is_the_model(path).doubts
    axes = {"axis_u": [0.5, -(0.75**0.5), 0], "axis_v": [0.75**0.5, 0.5, 0], "axis_w": [0, 0, 1]}
    path.write_bytes(omf(WIDTHS, {"cu": GRADES}, **axes))
    assert assert_is_the_model(path, in_world(CENTRES, 150, (1000, 0, 0))).grid.azimuth == 150
    path.write_bytes(omf(WIDTHS, {"cu": LISTED}, origin=[-1000, 0, 0]))
    assert "x changes fastest" in assert_is_the_model(path).doubts[0].cause


def test_an_omf_file_with_two_models(run):
    data = omf([[10, 20], [5], [4, 2]], {"cu": [1] * 4, "sg": [2] * 4}, ["old", "new"])
    assert "--sheet" in run(data).refused
    assert run(data, "--sheet", "new").tonnes == 1800


def test_an_old_workbook(run):
    result = run(FAULTS / "old-workbook.xls")
    assert (result.blocks, result.tonnes, result.grades) == (24, 30_000, {"cu": 1.5})


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [
        ("model.dmx", b"\0\1", ".dmx"),
        ("model.BMF", b"TBMS2.0\0", "Vulcan"),
        ("model.bin", b"PAR1\0", "Parquet"),
        ("model.omf", b"PK\3\4", "OMF 2"),
    ],
)
def test_other_formats_are_named(run, name, start, kind):
    refused = run(start, name=name).refused
    assert kind in refused
    assert "CSV" in refused


@pytest.mark.parametrize("separator", [",", " ", "\t"])
@pytest.mark.parametrize("count", [3_000, 50_000])
def test_too_many_columns(run, separator, count):
    header = separator.join(f"c{n}" for n in range(count))
    text = table(header, np.ones((3, count)), separator=separator)
    assert "limit of 2,048 columns" in run(text).refused


@pytest.mark.parametrize(
    ("name", "column", "blocks", "size", "grade"),
    [
        ("estimativas_KO.gslib", "CU", 30_420, 19.98631 * 19.817653 * 9.619695, 0.82187),
        ("pygslib_kt3d.out", "Estimate", 2_500, 1, 2.393868),
        ("omf_v1_test_file.omf", "Random Data", 3_000, 1, 0.510312),
    ],
)
def test_public_files(run, name, column, blocks, size, grade):
    result = run(shared_file(f"data/{name}"), "--grade", column, "--density", 2)
    assert (result.blocks, result.tonnes) == (blocks, pytest.approx(2 * blocks * size))
    assert result.grades[column] == pytest.approx(grade, abs=1e-6)
    assert not result.warnings
