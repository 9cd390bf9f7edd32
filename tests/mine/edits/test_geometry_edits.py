import pytest

from slc_desktop.mine.delivery import Delivery
from slc_desktop.mine.edits import follow_geometry
from slc_desktop.mine.edits.links import add_link, remove_links, reset_links, set_retreat
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.splitting import merge_units, split_units
from slc_desktop.mine.edits.structure import insert_area, insert_level, move_boundary
from slc_desktop.mine.edits.units import delete_units, duplicate_units, move_units, resize_unit
from slc_desktop.mine.inputs.rows import Link
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine
from slc_desktop.mine.templates.starting import lay_out
from tests.mine.edits.furnished import furnished, lengths, links, unit_of
from tests.mines import case


def totals(project):
    metal = [sum(u.ore_tonnes * u.grades[e.id] for u in project.units) for e in project.elements]
    ore, diluted = (
        sum(getattr(u, key) for u in project.units) for key in ("ore_tonnes", "diluted_tonnes")
    )
    return [ore, diluted, *metal, Delivery(project).value[:, 0].sum()]


def test_split_and_merge_conserve_tonnes_metal_and_value():
    mine = furnished()
    for edited in (split_units(mine, {"MU3"}, at=57), merge_units(mine, {"MU3", "MU4"})):
        assert len(edited.units) != len(mine.units)
        assert totals(edited) == pytest.approx(totals(mine), rel=1e-12)
        assert lengths(edited) == lengths(mine)


def test_both_halves_inherit_frozen_work_and_scenarios():
    split = split_units(furnished(), {"MU1", "MU9"})
    assert split.frozen.draw == {"MU1": (0, 0.5), "MU13": (0, 0.5)}
    tonnes = [(o.row, o.value) for o in split.scenarios[0].overrides if o.field == "ore_tonnes"]
    assert tonnes == [("MU9", 500), ("MU14", 500)]


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        ({"MU3", "MU7"}, "Level"),
        ({"MU6", "MU7"}, "Area"),
        ({"MU1", "MU2"}, "frozen"),
        ({"MU9", "MU10"}, "scenario 'Other'"),
    ],
)
def test_a_merge_that_would_lose_something_is_refused(names, reason):
    with pytest.raises(InputError, match=reason):
        merge_units(furnished(), names)


def test_links_follow_a_deleted_unit():
    assert ("MU2", "MU10") in links(delete_units(furnished(), {"MU6"}))


def test_an_edit_of_a_long_mine_gives_the_links_of_a_fresh_layout():
    mine = build_mine(Blueprint(areas=4, levels=4, units_across=8, staggered=True))
    mine = delete_units(mine, {"MU40", "MU41", "MU73"})
    mine = resize_unit(mine, "MU42", (190, 262.5))
    mine = move_units(mine, {"MU30"}, -525, levels=2)
    assert links(mine) == links(lay_out(mine))


def test_a_removed_link_stays_away_when_its_unit_leaves_and_returns():
    mine = remove_links(furnished(), {("MU4", "MU8", "vertical")})
    back = move_units(move_units(mine, {"MU4"}, 100), {"MU4"}, -100)
    assert links(back) == links(mine)
    assert ("MU4", "MU8") in links(reset_links(back))


def test_a_link_made_by_hand_survives_the_geometry_coming_and_going():
    mine = add_link(move_units(furnished(), {"MU4"}, 100), "MU4", "MU8")
    assert ("MU4", "MU8") in links(move_units(move_units(mine, {"MU4"}, -100), {"MU4"}, 100))


def test_split_and_merge_pass_on_what_was_done_by_hand():
    mine = remove_links(add_link(furnished(), "MU2", "MU8"), {("MU4", "MU8", "vertical")})
    split = split_units(mine, {"MU8"})
    assert {("MU2", "MU8"), ("MU2", "MU13")} <= links(split)
    assert not {("MU4", "MU8"), ("MU4", "MU13")} & links(split)
    assert links(merge_units(split, {"MU8", "MU13"})) == links(mine)


def test_a_files_own_links_and_lengths_outlast_edits():
    opened = case("vein-18")
    odd = Link(before="MU1", after="MU18", kind="vertical")
    listed = tuple(k for k in opened.sequence if (k.before, k.after) != ("MU6", "MU12"))
    opened = changed(opened, sequence=(*listed, odd))
    edited = move_units(move_units(opened, {"MU6"}, 50), {"MU6"}, -50)
    assert links(edited) == links(opened)
    assert resize_unit(edited, "MU18", (125, 200)).development == opened.development


def test_a_file_without_horizontal_links_is_not_given_any():
    opened = case("vein-18")
    opened = changed(opened, sequence=tuple(k for k in opened.sequence if k.kind == "vertical"))
    assert {link.kind for link in insert_level(opened, "L3", True).sequence} == {"vertical"}


def test_a_cycle_is_refused_by_name():
    with pytest.raises(InputError, match="MU1 > MU5 > MU9 > MU1"):
        add_link(furnished(), "MU9", "MU1")
    with pytest.raises(InputError, match="cycle"):
        set_retreat(
            add_link(set_retreat(furnished(), ["A1"], "none"), "MU2", "MU1"),
            ["A1"],
            "left_to_right",
        )


def test_lengths_follow_until_one_is_typed():
    mine = furnished()
    wider = resize_unit(mine, "MU4", (75, 125))
    assert lengths(wider)["operational A2 L1"] == 75 + 3 * 60
    typed = tuple(
        changed(h, length=1.0) if h.kind == "operational" else h for h in wider.development
    )
    overridden = follow_geometry(wider, changed(wider, development=typed))
    assert lengths(resize_unit(overridden, "MU4", (75, 100)))["operational A2 L1"] == 1
    assert [h.follows_geometry for h in overridden.development] == [h.length != 1 for h in typed]


def test_metres_already_driven_do_not_grow_with_the_heading():
    mine = furnished()
    mine = changed(mine, development=tuple(changed(h, done=1.0) for h in mine.development))
    wider = resize_unit(mine, "MU4", (75, 125))
    assert sum(h.done * h.length for h in wider.development) == pytest.approx(
        sum(lengths(mine).values())
    )


def test_a_level_above_the_top_shares_the_listed_shaft():
    taller = insert_level(case("vein-18"), "L1", below=False)
    assert [level.depth for level in taller.levels] == [275, 300, 325, 350]
    assert (lengths(taller)["shaft L4"], lengths(taller)["shaft L1"]) == (600, 50)


def test_a_level_in_the_middle_pushes_the_others_down():
    taller = insert_level(furnished(), "L1", below=True)
    assert [(k.id, k.depth) for k in taller.levels] == [
        ("L1", 200),
        ("L4", 225),
        ("L2", 250),
        ("L3", 275),
    ]
    assert {("MU1", "MU13"), ("MU13", "MU5")} <= links(taller)
    assert sum(h.length for h in taller.development if h.kind == "shaft") == 300


def test_a_new_level_carries_a_stagger_on():
    assert unit_of(insert_level(furnished(staggered=True), "L3", True), "MU13").x == 12.5


def test_an_area_in_the_middle_gets_room_and_headings():
    wider = insert_area(furnished(), "A1", right=True)
    assert [area.id for area in wider.areas] == ["A1", "A3", "A2"]
    assert unit_of(wider, "MU3").x == 100
    assert lengths(wider)["orepass A3 L2"] == lengths(wider)["orepass A1 L2"]


def test_overlaps_and_empty_areas_are_refused():
    with pytest.raises(InputError, match="MU1 would overlap MU2"):
        move_units(furnished(), {"MU1"}, 5)
    with pytest.raises(InputError, match="leave A2 without units"):
        move_boundary(furnished(), "A1", "A2", 500)


def test_a_duplicate_takes_the_first_gap_that_fits():
    assert duplicate_units(delete_units(furnished(), {"MU3"}), {"MU1"}).units[-1].x == 50
    assert duplicate_units(delete_units(furnished(), {"MU3"}), {"MU1", "MU2"}).units[-2].x == 100
