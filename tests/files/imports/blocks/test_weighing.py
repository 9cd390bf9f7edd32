import numpy as np
import pytest

from tests.block_models import cells, read, table

CENTRES = (cells(6, 5, 4) + 0.5) * [10, 5, 4]
EVERY = np.arange(120)
TOP = CENTRES[:, 2] > 12
TONNES, SHORT_TON, CUBIC_FOOT = 60_000, 0.90718474, 0.3048**3


def with_column(name, values):
    return table(f"x,y,z,sg,cu,{name}", CENTRES, 2.5, 1, values)


@pytest.mark.parametrize(
    ("name", "values", "warned"),
    [
        ("VOL", EVERY % 3 + 1, True),
        ("volume", 200, False),
        ("ore_t", 500 * (EVERY % 2), True),
        ("waste_tonnes", EVERY, True),
        ("contained_tonnes", 5, False),
        ("cu_tonnes", 5, False),
        ("tons", 500 / SHORT_TON, False),
        ("In", EVERY / 200, False),
        ("in_ppm", EVERY / 2, False),
        ("IN", EVERY / 2, True),
        ("prop", EVERY / 300, True),
        ("topo", 320, False),
    ],
)
def test_a_guess_is_checked_against_size_and_density(run, name, values, warned):
    result = run(with_column(name, values))
    assert result.tonnes == pytest.approx(TONNES)
    assert (f"'{name}'" in result.warnings) == warned


@pytest.mark.parametrize(
    ("name", "full"),
    [
        ("volume", 200),
        ("tonnes", 500),
        ("ORE %", 100),
        ("ore_pct", 100),
        ("TOPO", 100),
        ("ORE%", 1),
    ],
)
def test_partial_blocks(run, name, full):
    assert run(with_column(name, np.where(TOP, full / 2, full))).tonnes == TONNES * 7 / 8


def test_a_column_that_the_user_names_is_not_doubted(run):
    result = run(with_column("VOL", 2), "--column", "VOL=volume")
    assert (result.tonnes, result.warnings) == (600, "")


def test_tonnes_that_disagree_are_used_with_a_warning(run):
    result = run(with_column("tonnes", 400))
    assert result.tonnes == 48_000
    assert "volume × density to 60,000 t" in result.warnings
    assert "density of about" in run(table("x,y,z,tonnes,cu", CENTRES, 5, 1)).warnings


@pytest.mark.parametrize(
    ("name", "factor"),
    [("density", 12.5), ("TF", 13), ("Tonnage Factor", 9), ("dens (ft3/ton)", 12)],
)
def test_tonnage_factors(run, name, factor):
    result = run(table(f"x,y,z,{name},cu", CENTRES, factor, 1), "--feet")
    assert result.tonnes == pytest.approx(24_000 / factor * SHORT_TON)
    assert ("tonnage factor" in result.warnings) == ("ft3" not in name)


def test_a_tonnage_factor_in_a_model_in_metres(run):
    assert "--feet" in run(table("x,y,z,TF,cu", CENTRES, 12, 1)).warnings
    assert "tonnage factor" in run(table("x,y,z,sg,cu", CENTRES, 11.5, 1)).warnings


def test_tons_in_feet_are_metric_if_the_density_says_so(run):
    result = run(with_column("tons", 500 * CUBIC_FOOT), "--feet")
    assert (result.tonnes, result.warnings) == (pytest.approx(TONNES * CUBIC_FOOT), "")


@pytest.mark.parametrize("lacking", [-99, 0, np.nan])
def test_missing_densities(run, lacking):
    text = table("x,y,z,sg,cu", CENTRES, np.where(EVERY % 5, 2.5, lacking), 1)
    assert "Blocks affected: 24" in run(text).warnings
    result = run(text, "--density", 2.5)
    assert (result.tonnes, result.warnings) == (TONNES, "")


@pytest.mark.parametrize("air", [0, 0.0012, -99])
@pytest.mark.parametrize("density", [None, 2.5])
def test_air_does_not_raise_the_surface(tmp_path, air, density):
    text = table("x,y,z,sg,cu", CENTRES, np.where(TOP, air, 2.5), np.where(TOP, -99, 1))
    (tmp_path / "model.csv").write_text(text, encoding="utf-8")
    model = read(tmp_path / "model.csv", density=density)
    assert model.grid.elevations == (0, 12)
    assert model.tonnes.sum() == pytest.approx(45_000, rel=1e-3)


def test_blocks_that_are_called_air(run):
    rows = [f"{x},{y},{z},{'AIR' if z > 12 else 'ore'},1" for x, y, z in CENTRES]
    assert run("\n".join(["x,y,z,rock,cu", *rows]), "--density", 2.5).tonnes == 45_000


@pytest.mark.parametrize("copied", [1, 30, 120])
@pytest.mark.parametrize(("name", "value"), [("sg", 2.5), ("tonnes", 500)])
def test_copies_count_once(run, copied, name, value):
    text = table(f"x,y,z,{name},cu", np.vstack([CENTRES, CENTRES[:copied]]), value, 1)
    result = run(text)
    assert (result.blocks, result.tonnes) == (120, TONNES)
    assert "same place" in result.warnings
    added = run(text, "--repeats", "add")
    assert (added.tonnes, added.warnings) == (TONNES + 500 * copied, "")


def test_rows_that_differ_share_their_block(run):
    result = run(table("x,y,z,sg,cu", np.vstack([CENTRES] * 2), 2.5, np.repeat([1, 3], 120)))
    assert (result.tonnes, result.grades) == (TONNES, {"cu": 2})
    assert "equal shares" in result.warnings


@pytest.mark.parametrize(("name", "half"), [("tonnes", 250), ("volume", 100), ("fill", 0.5)])
def test_equal_parcels_add_up(run, name, half):
    centres, parts = np.vstack([CENTRES, CENTRES[:40]]), np.repeat([1, 2, 1], [40, 80, 40])
    result = run(table(f"x,y,z,sg,cu,{name}", centres, 2.5, 1, parts * half))
    assert (result.blocks, result.tonnes, result.warnings) == (160, TONNES, "")


def test_parcels_that_overfill_their_block(run):
    text = table("x,y,z,tonnes,cu", np.vstack([CENTRES] * 2), 500, np.repeat([1, 3], 120))
    assert "same place" in run(text).warnings
