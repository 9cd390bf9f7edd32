"""Every file in tests/faults/blocks gives its right totals, or is refused for its cause."""

import json
import re

import pytest

from slc_desktop.files.project_file import load_project
from tests.block_models import FAULTS, read

EXPECTED = json.loads((FAULTS / "expected.json").read_text(encoding="utf-8"))
#: With the flags that then give the right totals, if any do.
REFUSED = {
    "subblocks-thirds.csv": ["--size", 12, 12, 12],
    "no-header.blocks": ["--column", "6=tonnes"],
    "empty-v2.omf": None,
    "negative-dz.csv": None,
}
WARNED = {
    "repeated-blocks.csv", "indices-with-subblock-number.csv", "leapfrog-octree-no-sizes.csv",
    "search-volume.csv", "ore-tonnes-only.csv", "ore-percent.csv", "tonnage-factor.csv",
    "feet-tons.csv", "far-below.csv", "subblocks-thirds.csv", "no-header.blocks",
}  # fmt: skip


@pytest.mark.parametrize("name", EXPECTED)
def test_totals(run, tmp_path, name):
    expected = EXPECTED[name]
    output = ["-o", tmp_path / "mine.slc"] if "project" in expected else []
    result = run(FAULTS / name, *expected["flags"], *output)
    if name in REFUSED:
        assert re.search(expected["words"], result.refused)
        if REFUSED[name] is None:
            return
        result = run(FAULTS / name, *expected["flags"], *REFUSED[name])
    assert result.blocks == expected["blocks"]
    assert result.tonnes == pytest.approx(expected["tonnes"], rel=2e-5)
    assert result.grades == pytest.approx(expected["grades"], abs=1e-5)
    if name in WARNED:
        assert re.search(expected["words"], result.warnings)
    elif name != "rotated-filtered.csv":
        assert not result.warnings


@pytest.mark.parametrize("name", [name for name in EXPECTED if "project" in EXPECTED[name]])
def test_projects(run, tmp_path, name):
    flags, expected = EXPECTED[name]["flags"], EXPECTED[name]["project"]
    result = run(FAULTS / name, *flags, "-o", tmp_path / "mine.slc")
    project, held = load_project(tmp_path / "mine.slc"), result.reconciliation["in_units"]
    bearing = re.search(r"x axis bears ([\d.]+)°", result.err)
    found = {
        "units": len(project.units),
        "tonnes_in_units": held["tonnes"],
        "grade_in_units": 100 * held["metal"]["Cu"] / held["tonnes"],
        "unit_length": project.units[0].length,
        "x_axis_bears": bearing and float(bearing[1]),
        "surface": project.survey.surface,
    }
    for key in expected.keys() - {"corner"}:
        assert found[key] == pytest.approx(expected[key], rel=5e-3 if "length" in key else 2e-4)


def test_a_rotated_datamine_model_lies_at_its_corner():
    first = read(FAULTS / "datamine-rotated.csv", "CU").grid.centres[0]
    assert first == pytest.approx([4006.830, 7001.830, 302.5], abs=1e-3)


def test_levels_counted_downward():
    model = read(FAULTS / "level-from-top.csv", size=(10, 10, -5), origin=(0, 0, 320))
    assert model.grid.centres[0].tolist() == [10, 10, 305]


def test_no_mine_is_made_past_the_limit_of_extent(run, tmp_path):
    assert "stray" in run(FAULTS / "far-below.csv", "-o", tmp_path / "mine.slc").refused
