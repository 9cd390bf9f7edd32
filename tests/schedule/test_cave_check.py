import random
from pathlib import Path

import pytest

from slc_desktop.files.project_file import load_project
from slc_desktop.mine.edits.cave import with_cave_rules
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.project import Limits
from slc_desktop.mine.templates.starting import lay_out
from slc_desktop.schedule.cave_check import FindingKind, check_cave
from slc_desktop.schedule.replan import rolled_forward
from tests.caves import scheduled, section
from tests.optimize.solving import EXACT, best_accounts

UNDERCUT, SINKING, STEP, ABANDONED, IDLING = FindingKind
RUNNING = {"in_production": True}


def found(project, **draw):
    return {f.kind: ("".join(f.units), f.period) for f in scheduled(project, **draw).findings}


def told(project, **draw):
    return [str(finding) for finding in scheduled(project, **draw).findings]


def test_a_unit_drawn_further_than_the_one_above_undercuts_it():
    mine = section(["a", "b"])
    assert told(mine, a=(0.5, 0.1, 0.4), b=(0, 0.62, 0.38)) == [
        "Undercut: 1 unit is drawn further than the rock above. For example, at the end of "
        "year 2, b is 62% drawn, but a above it is only 60% drawn."
    ]
    assert found(mine, a=(0.5, 0.1, 0.4), b=(0, 0.61, 0.39)) == {}
    assert found(mine, a=(0.5, 0.45, 0.05), b=(0, 1)) == {UNDERCUT: ("b", 1)}


def test_what_is_above_is_read_from_the_geometry():
    staggered, draw = section(["aabb", " cc"]), {"a": (1,), "b": (0, 1), "c": (1,)}
    assert found(staggered, **draw) == {UNDERCUT: ("c", 0)}
    assert found(section(["a", " ", "b"]), a=(0, 1), b=(1,)) == {UNDERCUT: ("b", 0)}
    assert found(section(["a", "  b"]), a=(0, 1), b=(1,)) == {}


def test_moving_a_unit_changes_the_findings_of_its_result():
    result = scheduled(section(["a", "b"]), a=(0, 1), b=(1,))
    a, b = result.project.units
    assert result.findings
    assert not result.relabelled(changed(result.project, units=(a, changed(b, x=99.0)))).findings


def test_three_levels_in_a_year_sink_too_fast():
    mine = section(["a", "b", "c", "d", "e"])
    chimney = {"a": (1,), "b": (0, 1), "c": (0, 1), "d": (0, 1), "e": (0, 1)}
    assert told(mine, **chimney) == [
        "Sinking too fast: 4 units are opened where the cave sinks more than 2 levels in a year. "
        "For example, 4 levels start in year 2, from b down to e."
    ]
    assert found(mine, **chimney) == {SINKING: ("bcde", 1)}
    assert found(mine, a=(1,), b=(1,), c=(0, 1), d=(0, 1), e=(0, 0, 1)) == {}


def test_a_year_is_any_twelve_months():
    mine, draw = section(["a", "b", "c"], 8, per_year=4), {"a": (0, 0, 1), "b": (0, 0, 0, 1)}
    (text,) = told(mine, **draw, c=(0, 0, 0, 0, 0, 1))
    assert "3 levels start in the 12 months to the end of quarter 6, from a down to c" in text
    assert found(mine, **draw, c=(0, 0, 0, 0, 0, 0, 1)) == {}


def test_a_step_in_the_front_is_found_across_areas_but_not_beside_a_pillar():
    mine, draw = section(["ab", "cd"]), {"a": (1,), "b": (0, 0.2, 0.8)}
    assert told(mine, **draw, c=(0, 0.71, 0.29)) == [
        "Step in the front: 1 unit is drawn more than one and a half levels below the cave in the "
        "next column. For example, at the end of year 2, c is 71% drawn, but b higher up in the "
        "next column is only 20% drawn."
    ]
    assert found(mine, **draw, c=(0, 0.7, 0.3)) == {}
    assert found(mine, a=(1,), c=(0, 1)) == {STEP: ("c", 1)}
    assert found(section(["ab", "cd"], b={"pin": "never_mine"}), a=(1,), c=(0, 1)) == {}


def test_a_unit_left_over_mined_rock_is_abandoned():
    mine = section(["a", "b"])
    assert told(mine, a=(0.5,), b=(0, 0.4, 0.6)) == [
        "Abandoned: 1 unit is left unfinished over rock that is mined. For example, a stops at "
        "50%, but b below it is 100% drawn at the end of year 3."
    ]
    assert found(mine, b=(0.05,)) == {ABANDONED: ("a", 0)}
    assert found(mine, a=(0.5,), b=(0, 0.5)) == {}
    assert found(section(["a", "b"], 2), a=(0.3, 0.2), b=(0, 1)) == {UNDERCUT: ("b", 1)}


def test_three_years_at_the_minimum_over_other_work_are_idling():
    mine, slow = section(["a", "b"]), (0.5, 0.05, 0.05, 0.05, 0.35)
    assert told(mine, a=slow, b=(0, 0, 0, 0, 1)) == [
        "Idling: 1 unit is kept open at the minimum draw for 3 years or more. For example, a gives "
        "only 15% of its tonnes from year 2 to year 4, while b below it waits."
    ]
    assert "b below it is being drawn" in told(mine, a=slow, b=(0, 0.3, 0.2))[0]
    assert found(mine, a=slow) == {}
    assert found(mine, a=(0.05, 0.05, 0.8, 0.05, 0.05), b=(0, 0, 0, 0, 1)) == {}
    assert found(mine, a=(0.5, 0.05, 0.06, 0.05, 0.34), b=(0, 0, 0, 0, 1)) == {}


@pytest.mark.parametrize(
    ("rules", "share", "quarters", "idle"),
    [
        ({"min_draw": 0.0125}, 0.0125, 12, True),
        ({"min_draw": 0.0125}, 0.0125, 11, False),
        ({"min_draw": 0.05}, 0.05, 12, False),  # 20% a year is production
        ({"min_draw": 0.0}, 0.0, 12, True),
        ({"min_draw": 0.02, "max_draw": 0.03}, 0.02, 12, False),
    ],
)
def test_idling_is_measured_in_years(rules, share, quarters, idle):
    mine = section(["a", "b"], 16, per_year=4, rules=rules)
    usual = max(share, 0.03)
    upper, lower = (usual, *[share] * quarters, usual), (*[0] * 14, usual)
    assert found(mine, a=upper, b=lower) == ({IDLING: ("a", 1)} if idle else {})


def test_the_past_of_a_running_mine_is_no_finding():
    past = {"started_periods_ago": 1, **RUNNING}
    mine = section(
        ["ax", "b", "c", "d"],
        per_year=4,
        a={"drawn": 0.2},
        b={"drawn": 0.6, **past},
        c={"drawn": 0.9, **past},
        d={"drawn": 0.1, **past},
    )
    assert found(mine) == found(mine, b=(0.1, 0.3), c=(0.1,), d=(0.5, 0.4)) == {}


def test_what_a_running_mine_does_next_is_checked():
    mine = section(["a", "b"], a={"drawn": 0.5, **RUNNING}, b={"drawn": 0.6, **RUNNING})
    assert found(mine, a=(0.1, 0.4), b=(0.4,)) == {UNDERCUT: ("b", 0)}
    assert found(section(["a", "b"], a={"drawn": 0.5}), b=(1,)) == {ABANDONED: ("a", 0)}
    past = {"drawn": 1.0, "started_periods_ago": 2}
    mine = section(["a", "b", "c"], per_year=4, a=past, b=past)
    assert found(mine, c=(0, 1)) == {SINKING: ("c", 1)}
    assert found(mine, c=(0, 0, 1)) == {}


def test_rolling_past_a_finding_drops_it():
    result = scheduled(section(["a", "b"]), a=(0.5, 0.2, 0.3), b=(0.9, 0.1))
    assert result.findings
    assert rolled_forward(result, 2)[1].findings == ()


def test_the_cave_rules_mend_the_smallest_example():
    mine = load_project(Path(__file__).parents[1] / "faults" / "projects" / "undercut.json")
    assert {UNDERCUT, SINKING} <= {finding.kind for finding in check_cave(best_accounts(mine))}
    assert check_cave(best_accounts(with_cave_rules(mine))) == ()


SHAPES = (
    ["abc", "def", "ghi", "jkl"],
    ["aabbcc", " ddeeff", "gghhii", " jjkk"],
    ["aaab", "c dd", " eef", "gghh"],
)


def rich_at_depth(seed):
    rng, rows = random.Random(seed), SHAPES[seed % 3]
    per_year = (1, 2, 4, 12)[seed % 4]
    grades = {
        name: {"grades": {"Cu": rng.uniform(0.1, 1) * 3**level}}
        for level, row in enumerate(rows)
        for name in sorted(set(row))
    }
    rules = {"vertical_fraction": (0, 0.2, 0.5, 0.8, 1)[seed % 5], "horizontal_fraction": 0}
    mine = lay_out(section(rows, per_year + 3, per_year, rules, **grades))
    limits = Limits(mining={"max": rng.uniform(6_000, 11_000) / mine.calendar.periods})
    return changed(mine, limits=limits, development=())


@pytest.mark.parametrize("seed", range(15))
def test_a_schedule_that_keeps_the_cave_rules_has_no_finding_but_idling(seed, monkeypatch):
    monkeypatch.setitem(EXACT, "mip_rel_gap", 0.1)
    mine = rich_at_depth(seed)
    free = best_accounts(changed(mine, sequence=()))
    assert {finding.kind for finding in check_cave(free)} - {IDLING}
    ruled = best_accounts(with_cave_rules(mine))
    assert any(ruled.first_draw[row] >= 0 for row, u in enumerate(mine.units) if u.level != "L0")
    assert {finding.kind for finding in check_cave(ruled)} <= {IDLING}
