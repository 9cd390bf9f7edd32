import random

import pytest

from slc_desktop.files.project_file import load_project
from slc_desktop.mine.edits import follow_geometry
from slc_desktop.mine.edits.cave import with_cave_rules
from slc_desktop.mine.edits.links import add_link, remove_links, reset_links
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.links import vertical_links
from slc_desktop.mine.inputs.rows import Level
from slc_desktop.mine.templates.starting import lay_out
from tests.mine.edits.furnished import links
from tests.mines import case, shared_file


def drawn(*rows, step=1):
    """Each letter is a unit, as wide as it is repeated."""
    mine = case("vein-18")
    units = tuple(
        changed(mine.units[0], id=name, level=f"L{n}", x=row.index(name), width=row.count(name))
        for n, row in enumerate(rows)
        for name in sorted(set(row) - {" "})
    )
    levels = tuple(Level(id=f"L{n}", depth=25 * n, height=25) for n in range(len(rows)))
    return changed(mine, units=units, levels=levels, design=changed(mine.design, front_step=step))


@pytest.mark.parametrize(
    ("rows", "step", "unit", "waits_for"),
    [
        (["abcde", "fghij"], 1, "h", "bcd"),
        (["abcde", "fghij"], 1, "f", "ab"),
        (["abc", "def", "ghi"], 2, "h", "ace"),
        (["abc", "def", "ghi"], 2, "e", "b"),
        (["aabbccdd", " eeffgg"], 1, "f", "bc"),  # staggered
        (["abcdefgh", "  iiii"], 1, "i", "bcdefg"),  # wide under narrow
        (["aaaabbbb", "cdefghij"], 1, "e", "a"),  # narrow under wide
        (["aaaabbbb", "cdefghij"], 1, "f", "ab"),
        (["a b", "c d"], 1, "d", "b"),  # a pillar between
        (["a", "b", "cd"], 1, "d", "b"),  # the ore widens
        (["ab", " c", " d"], 1, "d", "c"),  # the ore narrows: c waits for a already
        (["ab", "  ", " d"], 1, "d", "ab"),  # a barren level
    ],
)
def test_a_unit_waits_for_the_columns_on_either_side(rows, step, unit, waits_for):
    found = [
        before for before, after, _ in vertical_links(drawn(*rows, step=step)) if after == unit
    ]
    assert "".join(sorted(found)) == waits_for


def test_the_cone_is_that_of_the_reference_case():
    mine = load_project(shared_file("cases/cave-240.json"))
    assert links(with_cave_rules(reset_links(mine))) == links(mine) != links(reset_links(mine))


@pytest.mark.parametrize("seed", range(10))
def test_the_cone_follows_edits_of_a_long_ragged_mine(seed):
    rng, names = random.Random(seed), map(chr, range(0x100, 0x400))
    rows = ["".join(next(names) * rng.randint(1, 4) for _ in range(25)) for _ in range(5)]
    mine = lay_out(drawn(*rows, step=1 + seed % 2))
    for _ in range(30):
        gone = rng.choice(mine.units)
        mine = follow_geometry(mine, changed(mine, units=tuple(u for u in mine.units if u != gone)))
        assert links(mine) == links(lay_out(mine))


def test_the_cave_rules_keep_what_was_decided_by_hand():
    mine = remove_links(add_link(case("vein-18"), "MU1", "MU18"), {("MU2", "MU8", "vertical")})
    cave = with_cave_rules(mine)
    assert (cave.rules.stay_behind, cave.rules.levels_per_year) == (True, 2)
    assert {("MU1", "MU18"), ("MU3", "MU10"), ("MU4", "MU9")} <= links(cave)
    assert ("MU2", "MU8") not in links(cave)
    assert with_cave_rules(cave) is cave
    strict = changed(mine, rules=changed(mine.rules, levels_per_year=1))
    assert with_cave_rules(strict).rules.levels_per_year == 1
