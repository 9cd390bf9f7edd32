import numpy as np
import pytest

from slc_desktop.mine.inputs.design import Design
from slc_desktop.mine.rings.outline import centre_lines, drive_profiles, ring_outlines
from tests.mines import case


def area(corners):
    x, z = corners.T
    return abs(x @ np.roll(z, 1) - z @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(
    "design", [Design(), Design(side_hole_angle=85), Design(drive_width=40, drive_height=40)]
)
def test_a_ring_and_its_drive_take_the_spacing_times_the_level_height(design):
    project = case("rings-tiny").model_copy(update={"design": design})
    for ring, drive in zip(ring_outlines(project), drive_profiles(project), strict=True):
        assert area(ring) + area(drive) == pytest.approx(15 * 25)


def test_the_first_drive_by_hand():
    project = case("rings-tiny")
    assert centre_lines(project)[0].tolist() == [[7.5, 195, 325], [7.5, 208, 325]]
    assert drive_profiles(project)[0, :2].tolist() == [[10.5, 325], [10.5, 320.5]]
    assert ring_outlines(project)[0, 5] == pytest.approx([7.5, 300 - 4.5 - 4.5 * 3**0.5])
