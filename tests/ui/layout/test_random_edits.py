"""Whatever is done to a mine, it stays valid, survives its file, and can be undone."""

import json

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from slc_desktop.files.project_file import ProjectFile, from_data, to_bytes
from slc_desktop.mine import edits
from slc_desktop.mine.cells.reading import Cell, fields
from slc_desktop.mine.cells.writing import with_cells
from slc_desktop.mine.checks import find_errors
from slc_desktop.mine.edits import cave, links, splitting, structure, units
from slc_desktop.mine.edits.overlaps import overlapping_pairs
from slc_desktop.mine.edits.period_length import set_period_length
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.geometry.boxes import level_rows, zones
from slc_desktop.mine.geometry.links import geometric_links, link_key, retreats
from slc_desktop.mine.geometry.routes import access_links
from slc_desktop.mine.inputs.project import TABLES
from slc_desktop.mine.problems import InputError
from slc_desktop.ui.document.document import Document
from slc_desktop.ui.layout.menus import RETREATS
from tests.mine.edits.furnished import furnished
from tests.mines import case

PICK = st.integers(0, 999)
METRES = st.sampled_from([-50, -25, -12.5, 0, 7.3, 25, 50, 100])


def pick(rows, number):
    return rows[number % len(rows)]


def contents(project):
    metal = [sum(u.ore_tonnes * u.grades[e.id] for u in project.units) for e in project.elements]
    return [sum(unit.ore_tonnes for unit in project.units), *metal]


class Planner(RuleBasedStateMachine):
    @initialize(start=st.integers(0, 2))
    def open(self, start):
        starts = [furnished(), furnished(scheme="decline", staggered=True), case("vein-18")]
        self.original = starts[start]
        self.deleted_access = False
        self.document = Document(self.original)

    @property
    def mine(self):
        return self.document.project

    def unit(self, number):
        return pick(self.mine.units, number)

    def do(self, edit, *arguments):
        try:
            self.document.apply(edit.__name__, edit(self.mine, *arguments))
        except InputError:
            return False
        return True

    @rule(n=PICK, along=METRES, levels=st.integers(-1, 1), across=st.sampled_from([0, 0, 70]))
    def move(self, n, along, levels, across):
        self.do(units.move_units, {self.unit(n).id}, along, levels, across)

    @rule(n=PICK, by=METRES, add=st.booleans())
    def add_or_resize(self, n, by, add):
        unit = self.unit(n)
        if add:
            self.do(units.add_unit, unit.level, (unit.x + by, unit.x + by + 20))
        else:
            self.do(units.resize_unit, unit.id, (unit.x, unit.x + unit.width + by / 2))

    @rule(numbers=st.lists(PICK, min_size=1, max_size=3))
    def duplicate(self, numbers):
        self.do(units.duplicate_units, {self.unit(n).id for n in numbers})

    @rule(n=PICK, merge=st.booleans())
    def split_or_merge(self, n, merge):
        before, unit = contents(self.mine), self.unit(n)
        row = [each.id for each in level_rows(self.mine)[unit.level]]
        if merge:
            self.do(splitting.merge_units, row[row.index(unit.id) :][:2])
        else:
            self.do(splitting.split_units, {unit.id})
        assert contents(self.mine) == pytest.approx(before, rel=1e-12)

    @rule(n=PICK, level=st.booleans(), after=st.booleans())
    def insert(self, n, level, after):
        if level:
            self.do(structure.insert_level, pick(self.mine.levels, n).id, after)
        else:
            self.do(structure.insert_area, pick(self.mine.areas, n).id, after)

    @rule(n=PICK)
    def boundary(self, n):
        if len(areas := zones(self.mine).areas) > 1:
            self.do(structure.move_boundary, *areas[:2], self.unit(n).x)

    @rule(a=PICK, b=PICK)
    def link(self, a, b):
        self.do(links.add_link, self.unit(a).id, self.unit(b).id)

    @rule(n=PICK, retreat=st.sampled_from(list(RETREATS)), across=st.booleans())
    def retreat(self, n, retreat, across):
        self.do(links.set_retreat, [pick(self.mine.areas, n).id], retreat)
        self.do(links.link_across_areas, across)

    @rule(step=st.sampled_from([None, 1, 2, "all rules"]))
    def front(self, step):
        if step == "all rules":
            self.do(cave.with_cave_rules)
        else:
            field = next(f for f in fields(self.mine, "design") if f.key == "front_step")
            self.do(with_cells, [(Cell("design", None, field), step)])

    @rule(table=st.sampled_from([*TABLES, "units", "sequence"]), n=PICK)
    def delete(self, table, n):
        if rows := getattr(self.mine, table):
            self.deleted_access |= table == "development_links"
            self.do(edits.delete_rows, table, [n % len(rows)])

    @rule(
        table=st.sampled_from(["elements", "areas", "levels", "units", "development_kinds"]),
        n=PICK,
        name=st.sampled_from(["007", "<b>", "Ö 1.2", "MU2", "A1"]),
    )
    def rename(self, table, n, name):
        rows = self.mine.kinds if table == "development_kinds" else getattr(self.mine, table)
        self.do(edits.rename, table, n % len(rows), name)

    @rule(periods=st.integers(1, 20), scheme=st.sampled_from([None, "shaft", "decline"]))
    def horizon_and_access(self, periods, scheme):
        assert self.do(edits.set_periods, periods)
        assert scheme is None or self.do(edits.set_scheme, scheme)

    @rule(per_year=st.sampled_from([1, 2, 4]))
    def period_length(self, per_year):
        self.do(lambda mine: set_period_length(changed(mine, frozen=None), per_year).project)

    @rule()
    def undo(self):
        self.document.undo_stack.undo()

    @invariant()
    def is_valid_and_round_trips(self):
        assert not find_errors(self.mine)
        assert not overlapping_pairs(self.mine)
        assert from_data(json.loads(to_bytes(ProjectFile(self.mine))), "test").project == self.mine

    @invariant()
    def links_are_the_geometrys_but_for_those_touched_by_hand(self):
        asked = set(geometric_links(self.mine, retreats(self.mine)))
        listed = set(map(link_key, self.mine.sequence))
        assert all(link.by_hand or link_key(link) in asked for link in self.mine.sequence)
        assert asked - listed <= set(map(link_key, self.mine.design.removed_links))

    @invariant()
    def access_links_join_each_area_to_the_one_on_its_left(self):
        listed = {k for k in self.mine.development_links if k.after_area and not k.after_level}
        assert listed <= set(access_links(self.mine))
        assert self.deleted_access or listed == set(access_links(self.mine))

    def teardown(self):
        if hasattr(self, "document"):
            self.document.undo_stack.setIndex(0)
            assert self.mine == self.original


TestPlanner = Planner.TestCase
TestPlanner.settings = settings(max_examples=40, stateful_step_count=25)
