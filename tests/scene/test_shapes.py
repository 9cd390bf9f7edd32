import numpy as np
import pytest

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.project_file import load_project
from slc_desktop.mine.blocks.model import BlockGrid
from slc_desktop.mine.blocks.reconciliation import Deposit
from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.geometry.boxes import DEPTH, X, Y, unit_boxes
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.inputs.reference import pack_reference
from slc_desktop.mine.rings.outline import ring_outlines
from slc_desktop.mine.rings.table import ring_table
from slc_desktop.scene import values
from slc_desktop.scene.blocks import BlockSkin
from slc_desktop.scene.camera import LONG_SECTION, PLAN, OrbitCamera
from slc_desktop.scene.mesh import Body, pick
from slc_desktop.scene.mine_scene import MineScene
from slc_desktop.scene.options import DRIVES, KIND, ORE, ClipPlane, ViewOptions
from slc_desktop.scene.surfaces import merged, surfaces_of
from slc_desktop.schedule.progress import as_designed, by_unit
from tests.mines import case
from tests.ring_mines import generated, ragged

VEIN, RINGED = case("vein-18"), generated(3)
EVERYTHING, ONLY_RINGS = ViewOptions(), ViewOptions(hidden=frozenset([DRIVES]))


def volume(mesh):
    """It is right only if the skin is closed and all its faces look outward."""
    corners = mesh.points[mesh.triangles]
    return np.linalg.det(corners - corners[:1, :1]).sum() / 6


def ore_mesh(project, options=ONLY_RINGS, moment=None):
    scene, moment = MineScene(project), moment or as_designed(project)
    return scene.ore.remaining(options, moment, scene.tunnels.drives_driven(moment.driven))


def drawn_by(project, share, driven=1.0):
    units, headings = len(project.units), len(project.development)
    return by_unit(project, np.full(units, share), np.full(headings, driven), np.zeros(units, bool))


def ring_volume(project):
    table, (x, depth) = ring_table(project), ring_outlines(project).T
    areas = np.abs((x * np.roll(depth, 1, axis=0) - depth * np.roll(x, 1, axis=0)).sum(axis=0)) / 2
    return areas @ (table.counts * np.abs(table.drive_step))


def test_the_skin_of_the_units_holds_their_volume_and_has_no_inner_faces():
    mesh, boxes = ore_mesh(VEIN), unit_boxes(VEIN)
    assert volume(mesh) == pytest.approx(np.diff(boxes).prod(axis=1).sum())
    along_strike = mesh.points[np.abs(mesh.normals[:, X]) > 0.9, X]
    assert set(along_strike) == {boxes[:, X].min(), boxes[:, X].max()}


def test_the_skin_of_the_rings_holds_their_volume():
    assert volume(ore_mesh(RINGED)) == pytest.approx(ring_volume(RINGED))


def test_more_rings_need_no_more_faces():
    few, many = (ore_mesh(generated(3, rings=count, shift=0)) for count in (16, 160))
    assert len(many.triangles) < 1.2 * len(few.triangles)


@pytest.mark.parametrize(
    ("axis", "place"), [(X, 41.3), (X, 52.5), (Y, 3.1), (DEPTH, 0.37), (DEPTH, 0.52)]
)
def test_the_two_sides_of_a_plane_are_closed_and_make_the_whole(axis, place):
    whole = ore_mesh(RINGED, EVERYTHING)
    place = np.interp(place, (0, 1), whole.extent[:, axis]) if axis == DEPTH else place
    high, low = (
        ore_mesh(RINGED, ViewOptions(clip=ClipPlane(axis, place, flipped)))
        for flipped in (False, True)
    )
    assert high.extent[0, axis] == pytest.approx(place) == low.extent[1, axis]
    assert volume(high) + volume(low) == pytest.approx(volume(whole), rel=1e-4)


def test_an_isolated_level_has_only_its_own_ore_and_headings():
    level, scene, options = VEIN.levels[1], MineScene(VEIN), ViewOptions(level=VEIN.levels[1].id)
    depths = ore_mesh(VEIN, options).extent[:, DEPTH]
    assert depths.tolist() == [level.depth, level.depth + level.height]
    rows = scene.tunnels.headings[scene.tunnels.on_show(options)]
    assert {VEIN.development[row].level for row in rows} == {level.id}


@pytest.mark.parametrize("project", [VEIN, RINGED])
def test_what_is_drawn_leaves_the_ore(project):
    moment, whole = drawn_by(project, 0.25), volume(ore_mesh(project))
    assert volume(ore_mesh(project, moment=moment)) == pytest.approx(0.75 * whole, rel=0.02)
    assert not len(ore_mesh(project, moment=drawn_by(project, 1.0)).points)
    # Only the ends of drives that lie in the footwall's pillar are left.
    stumps = ore_mesh(project, EVERYTHING, drawn_by(project, 1.0))
    assert volume(stumps) < 0.02 * whole


def test_a_unit_retreats_from_the_hanging_wall_and_its_drifts_go_with_it():
    tunnels, moment = MineScene(VEIN).tunnels, drawn_by(VEIN, 0.25)
    near, far = unit_boxes(VEIN)[0, Y]
    front = far - (far - near) / 4
    assert ore_mesh(VEIN, moment=moment).extent[:, Y] == pytest.approx([near, front])
    rows, ends = tunnels.driven(EVERYTHING, moment.driven, moment.drawn)
    assert ends[tunnels.units[rows] >= 0, 1, Y] == pytest.approx(front)


def test_a_decline_advances_along_its_route():
    project = load_project(SAMPLES / "decline.slc")
    tunnels = MineScene(project).tunnels
    ramp = ViewOptions(hidden=frozenset(KIND + k.id for k in project.kinds if k.shape != "ramp"))

    def metres(driven):
        moment = drawn_by(project, 0.0, driven)
        rows, ends = tunnels.driven(ramp, moment.driven, moment.drawn)
        assert volume(tunnels.mesh(rows, ends)) > 0
        return np.linalg.norm(np.diff(ends, axis=1), axis=2).sum()

    whole = sum(heading.length for heading in project.development if heading.kind == "decline")
    assert (metres(0.3), metres(1.0)) == pytest.approx((0.3 * whole, whole), rel=1e-3)


def test_drives_wait_for_their_heading():
    undeveloped = ore_mesh(RINGED, EVERYTHING, drawn_by(RINGED, 0.0, 0.0))
    assert volume(undeveloped) == pytest.approx(ring_volume(RINGED))
    assert volume(ore_mesh(RINGED, EVERYTHING)) > 1.02 * ring_volume(RINGED)


def test_a_pick_finds_each_ring_from_above_and_the_nearest_from_the_side():
    scene, table = MineScene(RINGED), ring_table(RINGED)
    bodies = [Body(ORE, ore_mesh(RINGED), None)]
    whole = OrbitCamera().fitted(scene.points(EVERYTHING))

    def picked(camera, row):
        place = [
            (table.left[row] + table.right[row]) / 2 + 1,
            (table.near[row] + table.far[row]) / 2,
        ]
        x, y, _ = camera.project(np.array([*place, RINGED.levels[table.level[row]].depth + 5]))
        hit = pick(bodies, camera, x, y)
        return scene.ore.part(hit.owner, hit.point[Y])

    for row in np.flatnonzero(table.level == 0)[::5]:
        ring = table.unit[row], table.drive[row], table.number[row]
        assert picked(whole.preset(PLAN, 90), row) == ring
    assert picked(whole.preset(LONG_SECTION, 90), 0).ring == table.counts[0] - 1
    assert pick(bodies, whole, 1, 1) is None


def test_each_face_of_a_ring_has_that_ring_s_row_of_the_colour_table():
    mesh, table = ore_mesh(RINGED), ring_table(RINGED)
    paint, y = (each[mesh.triangles].mean(axis=1) for each in (mesh.paint, mesh.points[:, Y]))
    rows = (paint[:, 2] + paint[:, 1]).astype(int)
    assert (table.drive[rows] == mesh.owners).all()
    assert ((table.near[rows] - 0.01 <= y) & (y <= table.far[rows] + 0.01)).all()


def test_the_values_of_the_rings_add_up_to_those_of_their_units():
    project = ragged(2)
    table, delivery = ring_table(project), Delivery(project)
    of_units, of_rings = values.net_values(project)
    worth = delivery.value.mean(axis=1)
    assert of_units * delivery.ore == pytest.approx(worth)
    assert table.by_unit(np.nan_to_num(of_rings) * table.tonnes)[:-1] == pytest.approx(worth[:-1])
    assert values.dilutions(project).units[-1] == 0.2
    assert values.extractions(project).units[-1] == pytest.approx(1.2)


@pytest.mark.parametrize("azimuth", [90, 30])
def test_the_blocks_above_a_cut_off_show_only_their_skin_in_the_mine_s_grid(azimuth):
    grid, size = (
        MineGrid(easting=5e5, northing=7e6, surface=900, azimuth=azimuth),
        np.array([10, 5, 4]),
    )
    places = np.array(list(np.ndindex(4, 3, 2)))
    centres = np.column_stack(grid.to_world(*((places + 0.5) * size).T))
    blocks = BlockGrid(centres, np.tile(size, (24, 1)).astype(float), azimuth)
    skin = BlockSkin(Deposit(blocks, np.ones(24), VEIN.elements, 1.0 + places[None, :, X]))
    mesh = skin.mesh(grid, skin.chosen(grid, 3.0, EVERYTHING.kept), np.zeros(24, int))
    assert mesh.extent == pytest.approx(np.array([[20, 0, 0], [40, 15, 8]]), abs=1e-6)
    assert volume(mesh) == pytest.approx(12 * size.prod())
    assert len(mesh.triangles) == 2 * 2 * (6 + 4 + 6)


def test_a_reference_is_moved_into_the_mine_s_grid_and_damage_is_named():
    grid = MineGrid(easting=5e5, northing=7e6, surface=900, azimuth=30)
    own = np.array([[0.0, 0, 10], [50, 0, 10], [0, 40, 30]])
    world = np.column_stack(grid.to_world(*own.T))
    whole = pack_reference("Fault", "#000000", world[None], [world])
    broken = whole.model_copy(update={"triangles": whole.triangles[:8]})
    good, bad = surfaces_of(VEIN.model_copy(update={"survey": grid, "references": (whole, broken)}))
    assert good.mesh.points == pytest.approx(own, abs=0.002)
    assert good.lines == pytest.approx(own[[[0, 1], [1, 2]]], abs=0.002)
    assert "cut short" in bad.damage


def test_a_very_fine_surface_is_merged_and_keeps_its_area():
    squares = np.array(list(np.ndindex(80, 80, 1)))[:, None]
    fine = np.vstack(
        [
            squares + np.array(half)
            for half in ([(0, 0, 0), (1, 0, 0), (1, 1, 0)], [(0, 0, 0), (1, 1, 0), (0, 1, 0)])
        ]
    )
    coarse = merged(fine.astype(float), most=3000)
    area = np.cross(coarse[:, 1] - coarse[:, 0], coarse[:, 2] - coarse[:, 0])[:, 2].sum() / 2
    assert 500 < len(coarse) <= 3000
    assert area == pytest.approx(6400, rel=0.06)


def test_rings_can_give_way_to_their_units():
    scene = MineScene(RINGED, with_rings=False)
    mesh = scene.ore.remaining(ONLY_RINGS, as_designed(RINGED), np.zeros((len(RINGED.drives), 2)))
    assert volume(mesh) == pytest.approx(np.diff(unit_boxes(RINGED)).prod(axis=1).sum())
