from math import inf
from random import Random

import pytest

from slc_desktop.mine.checks import find_errors
from slc_desktop.planning.limits import period_limits
from slc_desktop.planning.unit_story import Stories, Story
from tests.mines import element, tiny, unit
from tests.optimize.random_mines import random_mine
from tests.optimize.solving import optimum
from tests.planning.infeasibility.impossible import ABOVE, drift
from tests.planning.plant_bound import best
from tests.ui.driving import result_of

FIRST, SECOND = (1, 0, 0), (0, 1, 0)


def driven(**areas):
    return [
        {"kind": "drift", "area": a, "level": "L1", "fractions": row} for a, row in areas.items()
    ]


def test_a_full_plant_holds_back_the_leaner_unit():
    stories = Stories(best())
    assert stories.of("Lean") == Story(
        "Drawn in full in years 2 and 3.",
        ("The plant's maximum (800 t) leaves no room for it in year 1.",),
    )
    assert stories.of("Rich").reasons == ("Nothing held it back: it starts in year 1.",)
    assert stories.of("Unknown") is None


@pytest.mark.parametrize(
    ("second", "changes", "draw", "reason"),
    [
        (
            {},
            {"sequence": ABOVE},
            {"U1": (0.4, 0.6, 0), "U2": SECOND},
            "It waits for 50% of U1, above it, which is 40% drawn by the end of year 1.",
        ),
        (
            {},
            {"sequence": ABOVE, "rules": {"vertical_lag": 1}},
            {"U1": FIRST, "U2": SECOND},
            "It must start at least 1 year after U1, above it.",
        ),
        (
            {"earliest_start": 2},
            {},
            {"U2": SECOND},
            "It is pinned to start no earlier than year 2.",
        ),
        (
            {},
            {"areas": [{"id": "A", "max_active": 1}, {"id": "B", "max_active": 0}]},
            {"U1": FIRST, "U2": SECOND},
            "The limit on active units in area A (1) leaves no room for it in year 1.",
        ),
        (
            {},
            {},
            {"U2": SECOND},
            "No limit was full in year 1: the optimiser found no better schedule with it drawn "
            "sooner.",
        ),
        ({"pin": "never_mine"}, {}, {}, "It is pinned never to be mined."),
        (
            {"cost_per_tonne": 4},
            {},
            {},
            "It does not pay: it would lose at least USD 3.00 a tonne.",
        ),
        (
            {"grades": {"Cu": 0.5}},
            {"elements": [element(head_grade={"min": 1})]},
            {"U1": FIRST},
            "Its ore is leaner than the minimum Cu head grade (1%), and the blend has no room for "
            "it in years 1 to 3.",
        ),
        (
            {"drawn": 0.3},
            {},
            {},
            "It was closed before the schedule begins, and a closed unit stays closed.",
        ),
        (
            {},
            {"development": [drift(4000)]},
            {},
            "Its access, drift A L1, is not completed. That would cost at least USD 4,000 more, "
            "and the unit would earn USD 1,000, before discounting.",
        ),
        (
            {},
            {"development": [drift(40)], "limits": {"development": {"drift": {"max": 10}}}},
            {},
            "Development cannot reach it by year 3, when the schedule ends.",
        ),
    ],
)
def test_the_one_reason(second, changes, draw, reason):
    result = result_of(tiny([unit("U1"), unit("U2", **second)], **changes), draw=draw)
    assert Stories(result).of("U2").reasons == (reason,)


def test_access_that_is_as_early_as_it_can_be_and_access_that_queues():
    project = tiny(
        [unit("U1"), unit("U2", area="B")],
        periods=4,
        development=[drift(20), drift(10, "B")],
        limits={"development": {"drift": {"max": 10}}},
    )
    stories = Stories(
        result_of(
            project,
            draw={"U1": (0, 1, 0, 0), "U2": (0, 0, 1, 0)},
            development=driven(A=(0.5, 0.5, 0, 0), B=(0, 0, 1, 0)),
        )
    )
    assert stories.of("U1").reasons == (
        "Its access, drift A L1, is completed in year 2, as early as the development limits and "
        "their order allow.",
    )
    assert stories.of("U2").reasons == (
        "Its access, drift B L1, is completed in year 3. In year 2 development is already at the "
        "maximum drift advance.",
    )


def test_a_losing_unit_is_drawn_only_to_open_the_one_below():
    project = tiny([unit("U1", cost_per_tonne=2), unit("U2", 5.0)], sequence=ABOVE)
    story = Stories(result_of(project, draw={"U1": (0.5, 0, 0), "U2": FIRST})).of("U1")
    assert story.summary == "Drawn to 50% in year 1."
    assert story.reasons[-1] == "It loses USD 1.00 a tonne, but opens the way to U2."


def test_a_remnant_is_held_only_by_a_limit_that_has_no_room_for_it():
    remnant = unit("U2", drawn=0.97, in_production=True)
    project = tiny([unit("U1"), remnant], limits={"processing": {"max": 1000}})
    crowded = Stories(result_of(project, draw={"U1": FIRST})).of("U2")
    assert crowded.reasons == ("The plant's maximum (1,000 t) leaves no room for it in year 1.",)
    roomy = Stories(result_of(project, draw={"U1": (0.95, 0.05, 0)})).of("U2")
    assert "plant" not in " ".join(roomy.reasons)


def test_a_last_share_under_the_minimum_draw_is_not_blamed_on_the_plant():
    project = tiny([unit("U1")], limits={"processing": {"max": 970}}, rules={"min_draw": 0.05})
    story = Stories(result_of(project, draw={"U1": (0.97, 0, 0)})).of("U1")
    assert story.reasons[1:] == ("Its last 3% is less than the minimum draw.",)


def _without_limits(project, reasons):
    """Lifts those that the reasons name, and no other."""
    text = " ".join(reasons).lower()
    for limit in period_limits(project):
        if limit.name.lower() in text:
            project = limit.write(project, limit.loosened(inf))
    return project


def test_lifting_the_limits_that_a_story_blames_changes_the_outcome():
    """The mine always gains. Now and then, another unit takes the room that is freed."""
    moved = []
    for project in (random_mine(Random(seed), extras=False) for seed in range(60)):
        value, work = (None, None) if find_errors(project) else optimum(project)
        stories = work and Stories(result_of(project, **dict(work)))
        for row in project.units if stories else ():
            reasons = stories.of(row.id).reasons
            if blamed := [r for r in reasons if "no room for it" in r or "needed later" in r]:
                lifted, new = optimum(_without_limits(project, blamed))
                assert lifted > value + 1e-4, (row.id, reasons)
                moved.append(new.draw.get(row.id) != work.draw.get(row.id))
    assert len(moved) > 20
    assert sum(moved) > 0.85 * len(moved)
