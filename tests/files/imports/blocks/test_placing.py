import numpy as np
import pytest

from tests.block_models import cells, in_world, read, sub_blocked, table

PLAIN, SIZED = "x,y,z,sg,cu", "x,y,z,dx,dy,dz,sg,cu"
SIZE = np.array([10, 5, 4])
LOCAL = (cells(6, 5, 4) + 0.5) * SIZE
CENTRES = in_world(LOCAL)
TONNES = 120 * 200 * 2.5


@pytest.fixture
def model(tmp_path):
    def model(text, **settings):
        (tmp_path / "model.csv").write_text(text, encoding="utf-8")
        return read(tmp_path / "model.csv", **settings)

    return model


def assert_bears(grid, azimuth):
    assert abs((grid.azimuth - azimuth + 90) % 180 - 90) < 0.03


@pytest.mark.parametrize("azimuth", [0, 3, 20, 44, 45, 46, 89, 90, 134.5, 135, 150, 179, 243.7])
@pytest.mark.parametrize("size", [(20, 5, 5), (4, 12, 3), (10, 8, 6)])
def test_sides_follow_any_rotation(model, azimuth, size):
    local = np.random.default_rng(1).permutation((cells(5, 6, 3) + 0.5) * size)
    found = model(table(SIZED, in_world(local, azimuth), *size, 2.5, 1))
    assert_bears(found.grid, azimuth)
    assert (found.grid.sizes == size).all()
    assert not found.doubts
    found = model(table(PLAIN, in_world(local, azimuth), 2.5, 1))
    assert found.tonnes.sum() == pytest.approx(90 * np.prod(size) * 2.5, rel=1e-4)
    assert not found.doubts


@pytest.mark.parametrize("azimuth", [10, 62, 90, 155, 180])
@pytest.mark.parametrize("parts", [(2, 2, 2), (4, 1, 2), (3, 3, 1)])
def test_rotated_sub_blocks_with_sizes(model, azimuth, parts):
    local, sizes = sub_blocked((24, 12, 6), parts, 0.3)
    found = model(table(SIZED, in_world(local, azimuth), sizes, 2.5, 1))
    assert_bears(found.grid, azimuth)
    assert not found.doubts


@pytest.mark.parametrize("azimuth", [90, 27, 140])
@pytest.mark.parametrize("share", [0.02, 0.1, 0.4])
@pytest.mark.parametrize("size", [None, (10, 5, 4)])
def test_a_sparse_model(model, azimuth, share, size):
    places = cells(25, 25, 12)
    places = places[np.random.default_rng(2).random(len(places)) < share]
    found = model(table(PLAIN, in_world(places * SIZE, azimuth), 2.5, 1), size=size)
    assert found.tonnes.sum() == pytest.approx(len(places) * 500, rel=1e-4)
    assert not found.doubts
    if size:
        assert_bears(found.grid, azimuth)


@pytest.mark.parametrize("azimuth", [90, 25])
@pytest.mark.parametrize("share", [0.02, 0.3, 0.97])
@pytest.mark.parametrize(
    "parts", [(2, 2, 2), (3, 3, 3), (4, 4, 2), (5, 5, 1), (1, 1, 3), (2, 3, 1)]
)
def test_sub_blocks_without_sizes_are_never_misread_in_silence(run, parts, share, azimuth):
    local, _ = sub_blocked((30, 15, 12), parts, share)
    text = table(PLAIN, in_world(local, azimuth), 2.5, 1)
    result = run(text)
    assert "sub-block" in (result.refused or result.warnings)
    assert run(text, "--size", 30, 15, 12).tonnes == pytest.approx(120 * 5400 * 2.5)


def test_an_octree_of_several_levels(run):
    local, sizes = sub_blocked((16, 16, 8), (2, 2, 2), 0.4)
    again = (sizes[:, 0] == 8) & (np.arange(len(local)) % 3 == 0)
    smallest = (local[again][:, None] + (cells(2, 2, 2) - 0.5) * [4, 4, 2]).reshape(-1, 3)
    text = table(PLAIN, in_world(np.vstack([local[~again], smallest])), 2.5, 1)
    assert "sub-blocks" in run(text).refused
    assert run("# parent block size: 16 16 8\n" + text).tonnes == 120 * 2048 * 2.5


def test_parents_beside_their_sub_blocks_are_refused(run):
    local, sizes = sub_blocked(SIZE, (2, 2, 2), 1)
    text = table(
        SIZED, in_world(np.vstack([LOCAL, local])), np.vstack([LOCAL * 0 + SIZE, sizes]), 2.5, 1
    )
    assert "overlap" in run(text).refused
    assert run(text, "--repeats", "add").tonnes == 2 * TONNES


def test_a_size_that_does_not_fit_the_centres(run):
    text = table(PLAIN, CENTRES, 2.5, 1)
    assert "overlap" in run(text, "--size", 20, 10, 8).refused
    assert "10 × 5 × 4 m apart" in run(text, "--size", 5, 2.5, 2).warnings


@pytest.mark.parametrize("dip", [20, 45, 75, 90])
def test_a_dipping_model_keeps_its_tonnes(run, dip):
    cos, sin = np.cos(np.radians(dip)), np.sin(np.radians(dip))
    local, sizes = sub_blocked((10, 12, 4), (2, 2, 2), 0.3)
    centres = in_world(local @ [[1, 0, 0], [0, cos, -sin], [0, sin, cos]], 70)
    assert run(table(SIZED, centres, sizes, 2.5, 1)).tonnes == 120 * 480 * 2.5


@pytest.mark.parametrize(
    "stray", [(0, 0, 0), (512_005, 7_456_002.5, 9_002), (530_005, 7_456_002.5, 302)]
)
def test_a_stray_block(run, model, stray):
    text = table(SIZED, np.vstack([CENTRES[:50], stray, CENTRES[50:]]), *SIZE, 2.5, 1)
    assert "far from the rest, and are counted: 1 block, from row 52" in run(text).warnings
    assert run(text, "--drop-strays").tonnes == TONNES
    if stray[0]:
        assert model(text).grid.elevations == (300, 316)


@pytest.mark.parametrize(
    "header",
    [
        "Est;Nord;Cote;Densité",
        "Rechtswert;Hochwert;Höhe;Dichte",
        "Coordenada X;Coordenada Y;Elevação;Peso específico",
        "Восток, м;Север, м;Отметка, м;Объёмный вес",
        "Doğu;Kuzey;Kot;Yoğunluk",
        "东坐标;北坐标;标高;体重",
        "Centro X;Centro Y;Centro Z;Densidad (t/m3)",
    ],
)
def test_headers_in_other_languages(run, header):
    assert run(table(f"{header};cu", CENTRES, 2.5, 1, separator=";")).tonnes == TONNES


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("X_From,Y_From,Z_From,X_To,Y_To,Z_To", [CENTRES - SIZE / 2, CENTRES + SIZE / 2]),
        ("min_x,min_y,min_z,dx,dy,dz", [CENTRES - SIZE / 2, *SIZE]),
        ("xmin,ymin,zmin", [CENTRES - SIZE / 2]),
        ("x,y,z,xmin,ymin,zmin,xmax,ymax,zmax", [CENTRES, CENTRES - SIZE / 2, CENTRES + SIZE / 2]),
        ("x,y,z,xmin,ymin,zmin,xmax,ymax,zmax", [CENTRES, 0, 0, 0, 6e5, 8e6, 900]),
        ("_X,_Y,_Z", [CENTRES]),
        ("_X,_Y,_Z,X,Y,Z", [*SIZE, CENTRES]),
    ],
)
def test_bounds_and_sizes(model, header, columns):
    grid = model(table(f"{header},sg,cu", *columns, 2.5, 1)).grid
    assert (grid.centres == CENTRES).all()
    assert (grid.sizes == SIZE).all()


@pytest.mark.parametrize("above", ["", "Invented blocks\n", "# x is east\n"])
@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_no_header(run, above, separator):
    text = above + table("", np.arange(120), CENTRES, 2.5, 1.5, separator=separator)
    result = run(text, "--grade", "6", "--column", "5=density")
    assert (result.blocks, result.tonnes, result.grades) == (120, TONNES, {"6": 1.5})
    assert "2, 3, 4 are taken for x, y and z" in result.warnings


def test_benches_may_be_counted_from_the_top(run):
    text = table("col,row,bench,sg,cu", cells(6, 5, 4) + 1, 2.5, 1)
    assert "upside down" in run(text, "--size", 10, 5, 4).warnings
    assert not run(text, "--size", 10, 5, -4).warnings


@pytest.mark.parametrize("azimuth", [30, 160, 250])
@pytest.mark.parametrize("already", [False, True])
def test_a_rotated_datamine_export(model, azimuth, already):
    header = f"{SIZED},X0,Y0,Z0,ANGLE1,ROTAXIS1"
    world = in_world(LOCAL, azimuth)
    turn = (512_000, 7_456_000, 300, azimuth - 90, 3)
    grid = model(table(header, world if already else LOCAL, *SIZE, 2.5, 1, *turn)).grid
    assert np.abs(grid.centres - world).max() < 1e-3
    assert_bears(grid, azimuth)


def test_a_first_block_without_a_grade_is_no_origin(run):
    header, first, *others = table(SIZED, CENTRES, *SIZE, 2.5, 1).splitlines()
    text = "\n".join([header, "R,R,R,R,R,R,R,R", first.removesuffix("1"), *others])
    assert run(text).tonnes == TONNES


def test_the_origin_row_of_a_local_grid(run):
    header, *blocks = table(SIZED, LOCAL, *SIZE, 2.5, 1).splitlines()
    result = run("\n".join([header, "R,R,R,R,R,R,R,R", "0,10,0,5,0,4,1", *blocks]))
    assert result.tonnes == TONNES
    assert "origin" in result.warnings


@pytest.mark.parametrize("parts", [(3, 3, 3), (5, 5, 1)])
def test_parents_among_ragged_sub_blocks(run, parts):
    local, _ = sub_blocked((15, 20, 15), parts, 0.4)
    local = local[np.random.default_rng(0).random(len(local)) < 0.5]
    assert "sub-blocks" in run(table(PLAIN, in_world(local), 2.5, 1)).refused


def test_sub_blocks_a_parents_side_apart_are_not_taken_for_a_tilt(run):
    local, sizes = sub_blocked((12, 24, 12), (3, 3, 3), 0.2)
    result = run(table(PLAIN, in_world(local, 140), 2.5, 1), "--size", 12, 24, 12)
    assert result.tonnes == pytest.approx(2.5 * sizes.prod(axis=1).sum())


def test_a_large_rotated_model_with_coarse_coordinates(model):
    centres = in_world(cells(200, 40, 4) * (25, 25, 15), 100).round(1)
    found = model(table(PLAIN, centres, 1, 1))
    assert (found.tonnes.sum(), found.grid.azimuth, found.doubts) == (32_000 * 9375, 100, ())
