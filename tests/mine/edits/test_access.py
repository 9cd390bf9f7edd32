import pytest

from slc_desktop.mine.development.network import heading_waits
from slc_desktop.mine.edits import delete_rows, follow_geometry, set_scheme
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.structure import insert_area
from slc_desktop.mine.edits.units import delete_units
from slc_desktop.mine.geometry.routes import Routes
from slc_desktop.mine.inputs.rows import HeadingKey
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine
from tests.mine.edits.furnished import furnished, lengths


def three_areas():
    """One unit of 25 m in each area: MU1 to MU3 on L1, and MU4 to MU6 on L2."""
    return build_mine(Blueprint(areas=3, levels=2, units_across=1))


def moved(mine, area, metres):
    units = tuple(changed(u, x=u.x + metres) if u.area == area else u for u in mine.units)
    return follow_geometry(mine, changed(mine, units=units))


def order(mine):
    return sorted((k.before_area, k.after_area) for k in mine.development_links if k.after_area)


def test_a_drift_waits_for_its_neighbour_towards_the_shaft():
    waits = heading_waits(three_areas())
    assert HeadingKey("operational", "A2", "L2") in waits["operational", "A3", "L2"]
    assert HeadingKey("operational", "A3", "L2") not in waits["operational", "A2", "L2"]


def test_the_links_follow_areas_and_the_scheme():
    mine = three_areas()
    assert order(set_scheme(mine, "decline")) == order(mine) == [("A1", "A2"), ("A2", "A3")]
    assert order(insert_area(mine, "A1", right=True)) == [("A1", "A4"), ("A2", "A3"), ("A4", "A2")]
    assert order(delete_rows(mine, "areas", [1])) == [("A1", "A3")]
    assert order(moved(mine, "A1", 100)) == [("A2", "A3"), ("A3", "A1")]
    off = changed(mine, design=changed(mine.design, connected_access=False))
    assert order(follow_geometry(mine, off)) == []


def test_a_link_that_was_deleted_stays_away():
    mine = delete_rows(three_areas(), "development_links", [0])
    assert order(insert_area(mine, "A3", right=True)) == [("A2", "A3"), ("A3", "A4")]


def test_the_drive_through_an_area_without_ore_is_still_driven():
    mine = three_areas()
    barren, key = delete_units(mine, {"MU5"}), HeadingKey("operational", "A3", "L2")
    assert lengths(barren)["operational A2 L2"] == 0
    assert lengths(barren)[str(key)] == lengths(mine)[str(key)] + 25
    assert [point[0] for point in next(Routes(barren).lines(key))] == [25, 75]


def test_an_order_that_a_link_by_hand_forbids_is_refused():
    with pytest.raises(InputError, match="cycle"):
        moved(furnished(), "A1", 200)
