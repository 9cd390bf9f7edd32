import numpy as np
import pytest

from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.scene.camera import CROSS_SECTION, ISOMETRIC, LONG_SECTION, PLAN, OrbitCamera

CAMERA = OrbitCamera(20, 30, np.array([5e5, 7e6, 300]), 2.5, (900, 500))
POINT = CAMERA.centre + np.array([40, -25, 60])


def way_on_screen(camera, way):
    return (camera.project(camera.centre + way) - camera.project(camera.centre))[:2] / camera.scale


@pytest.mark.parametrize("azimuth", [0, 35, 90, 250])
def test_the_plan_has_north_at_the_top_and_east_to_the_right(azimuth):
    plan, grid = CAMERA.preset(PLAN, azimuth), MineGrid(azimuth=azimuth)
    assert way_on_screen(plan, grid.to_mine(0, 1, 0)) == pytest.approx([0, -1], abs=1e-6)
    assert way_on_screen(plan, grid.to_mine(1, 0, 0)) == pytest.approx([1, 0], abs=1e-6)


@pytest.mark.parametrize(("name", "right"), [(LONG_SECTION, (1, 0, 0)), (CROSS_SECTION, (0, 1, 0))])
def test_the_sections_face_as_those_of_the_layout(name, right):
    section = CAMERA.preset(name, 35)
    assert way_on_screen(section, right) == pytest.approx([1, 0], abs=1e-6)
    assert way_on_screen(section, (0, 0, 1)) == pytest.approx([0, 1], abs=1e-6)


def test_the_isometric_views_shorten_all_axes_alike_and_go_round_the_four_corners():
    camera, headings = CAMERA, []
    for _ in range(5):
        camera = camera.preset(ISOMETRIC, 0)
        lengths = [np.hypot(*way_on_screen(camera, way)) for way in np.eye(3)]
        assert lengths == pytest.approx([(2 / 3) ** 0.5] * 3)
        headings.append(camera.heading)
    assert headings == [-45, 45, 135, -135, -45]


def test_what_is_under_the_mouse_stays_there_or_follows_it():
    x, y, _ = CAMERA.project(POINT)
    assert CAMERA.orbited(70, 25, POINT).project(POINT)[:2] == pytest.approx([x, y])
    assert CAMERA.zoomed(3, x, y).project(POINT)[:2] == pytest.approx([x, y])
    assert CAMERA.panned(12, -7).project(POINT)[:2] == pytest.approx([x + 12, y - 7])
    assert CAMERA.orbited(0, 500).plunge == 90


def test_a_fit_holds_every_point_and_fills_one_way():
    points = POINT + np.random.default_rng(1).uniform(-400, 400, (50, 3))
    seen = CAMERA.fitted(points, (30, 20)).project(points)
    assert (seen[:, 1].min(), seen[:, 1].max()) == pytest.approx((20, 480))
    assert 30 <= seen[:, 0].min() < seen[:, 0].max() <= 870
