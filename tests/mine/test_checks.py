import json

import pytest

from slc_desktop.mine.checks import check_project
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.project import Calendar, Project
from tests.mines import CASES, case, case_path

NAN = float("nan")


def changed(*changes):
    data = json.loads(case_path("small-3").read_text(encoding="utf-8"))
    del data["format"], data["version"]
    for *path, key, value in changes:
        record = data
        for step in path:
            record = record[step]
        record[key] = value
    return Project.model_validate(data)


ERRORS = [
    (("units", 2, "area", "A9"), "units, row 3 (MU3), area: there is no area 'A9'"),
    (("units", 7, "grades", "Zn", 1), "units, row 8 (MU8), grades.Zn: there is no element 'Zn'"),
    (("sequence", 0, "after", "X"), "sequence, row 1 (MU1 > X), after: there is no unit 'X'"),
    (("development", 2, "kind", "adit"), "development, row 3 (adit A1 L1), kind: there is no kind"),
    (("development", 0, "area", "A1"), "row 1 (shaft A1 L1), area: 'shaft' belongs to the whole"),
    (("development", 3, "area", None), "row 4 (manway_vent L1), area: a heading of the kind"),
    (("development", 10, "level", "L1"), "row 11 (shaft L1), kind: is a duplicate of row 1"),
    (("elements", 1, "id", "Cu"), "elements, row 2 (Cu), id: is a duplicate of row 1"),
    (("sequence", 4, {"before": "MU5", "after": "MU1", "kind": "vertical"}), "MU1 > MU5 > MU1"),
    (("sequence", 7, "after", "MU7"), "in a cycle: MU7 > MU7"),
    (("limits", "mining", "min", 3e5), "limits, mining.min: the minimum 300,000 is above the"),
    (("limits", "development", "adit", {}), "limits, development.adit: there is no kind or fleet"),
    (("elements", 0, "head_grade", "min", [0] * 10 + [3]), "head_grade.min: in period 11, the min"),
    (
        ("elements", 0, "plant_recovery", [0.8, 0.9]),
        "(Cu), plant_recovery: has 2 values, but the calendar has 11 periods",
    ),
    (("units", 0, "ore_tonnes", NAN), "units, row 1 (MU1), ore_tonnes: the value is not a number"),
    (
        ("units", 3, "cost_per_tonne", [1] * 10 + [-2]),
        "cost_per_tonne: in period 11, -2 is negative",
    ),
    (
        ("units", 1, "recovery", 85),
        "recovery: 85 is not a fraction from 0 to 1: for 85% write 0.85",
    ),
    (("discount_rate", 15), "project, discount_rate: 15 is not a fraction"),
    (("areas", 0, "max_active", 2.5), "areas, row 1 (A1), max_active: 2.5 is not a whole number"),
    (("rules", "max_draw", 0.01), "rules, min_draw: the minimum 0.05 is above the maximum draw"),
    (("rules", "objective", "deviation"), "rules, objective: least deviation needs"),
    (("frozen", {"periods": 2, "draw": {"MU1": [0]}}), "frozen, draw.MU1: has 1 values for 2"),
    (
        ("development_links", [{"before": "orepass", "after": "shaft"}]),
        "headings wait for each other",
    ),
    (
        (
            "stockpiles",
            [
                {
                    "id": "S",
                    "reclaim_grades": {"Cu": 1},
                    "opening_tonnes": 5,
                    "opening_grades": {"Cu": 0.5},
                }
            ],
        ),
        "would create metal",
    ),
]
WARNINGS = [
    (("limits", "development", "shaft", "max", 40), "calendar, periods: the horizon is too short"),
    (("limits", "processing", "min", 100), "before the first is reachable, in year 6"),
    (("elements", 1, "price", 240_000), "price: the ore earns over 20 times its cost"),
    (("elements", 0, "head_grade", {"min": 9}), "head_grade.min: no unit has so high a grade"),
    (("units", 4, "grades", {"Cu": 1}), "row 5 (MU5), grades.Au: no grade is given"),
    (("limits", "mining", "max", 251), "mining.max: is below the minimum draw"),
    (("levels", 1, "depth", 100), "is shallower than L1"),
]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_the_reference_cases_have_no_problems(path):
    assert check_project(case(path.stem)) == []


@pytest.mark.parametrize(
    ("change", "text", "severity"),
    [(*row, "error") for row in ERRORS] + [(*row, "warning") for row in WARNINGS],
)
def test_a_problem_names_its_place_and_cause(change, text, severity):
    problems = check_project(changed(change))
    assert [p.severity for p in problems if text in str(p)] == [severity], problems


def test_a_price_ten_times_too_low_is_a_warning():
    project = changed(("elements", 0, "price", 850), ("elements", 1, "price", 7.5))
    assert ["no unit pays" in problem.message for problem in check_project(project)] == [True]


def test_all_errors_are_reported_at_once():
    picked = [ERRORS[index] for index in (0, 6, 8, 10, 13, 14, 16)]
    report = "\n".join(map(str, check_project(changed(*(change for change, _ in picked)))))
    assert [text for _, text in picked if text not in report] == []


def test_the_digest_follows_only_what_a_schedule_depends_on():
    original = digest(changed())
    assert digest(changed(("name", "Other"), ("units", 0, "x", -5))) == original
    for change in (("units", 0, "grades", "Au", 1), ("sequence", []), ("rules", "min_draw", 0.1)):
        assert digest(changed(change)) != original


def test_periods_are_labelled_by_date():
    quarters = Calendar(periods=9, periods_per_year=4, start_year=2030, start_period=3)
    assert [quarters.label(index) for index in (0, 2)] == ["Q3 2030", "Q1 2031"]
    assert Calendar(periods=9, periods_per_year=12, start_year=2030).name(13) == "Feb 2031"
    assert Calendar(periods=9).name(6) == "year 7"
