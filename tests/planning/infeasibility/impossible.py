"""Tiny mines without a schedule, each for a cause of its own that can be worked by hand."""

from typing import NamedTuple

from slc_desktop.mine.inputs.project import Project
from tests.mines import element, tiny, unit


class Impossible(NamedTuple):
    """`changes` are among the relaxations, and the first of them is the smallest."""

    project: Project
    cause: str
    changes: tuple[str, ...]


def units(count, **changes):
    return [unit(f"U{number + 1}", **changes) for number in range(count)]


def drift(length, area="A"):
    return {"kind": "drift", "area": area, "level": "L1", "length": length, "cost_per_metre": 1}


ABOVE = [{"before": "U1", "after": "U2", "kind": "vertical"}]

EVIDENT = {
    "ore out of reach": Impossible(
        tiny(
            units(3),
            periods=4,
            development=[drift(30)],
            limits={
                "processing": {"min": [0, 400, 400, 400]},
                "development": {"drift": {"max": 10}},
            },
        ),
        "The plant's minimum of 400 t in year 2 cannot be met: the first ore is reachable in "
        "year 3.",
        (
            "Raise the maximum drift advance from 10 m to 20 m in year 2.",
            "Lower the plant's minimum from 400 t to 0 t in year 2.",
        ),
    ),
    "minimum above another maximum": Impossible(
        tiny(units(3), limits={"processing": {"min": 800}, "mining": {"max": [900, 600, 900]}}),
        "The plant's minimum of 800 t in year 2 cannot be met: the mining maximum is 600 t. "
        "The shortfall is 200 t.",
        (
            "Lower the plant's minimum from 800 t to 600 t in year 2.",
            "Raise the mining maximum from 600 t to 800 t in year 2.",
        ),
    ),
    "too few LHDs": Impossible(
        tiny(
            units(4),
            limits={"mining": {"min": [0, 900, 0]}, "max_active": 1},
            rules={"max_draw": 0.5},
        ),
        "The mining minimum of 900 t in year 2 cannot be met: the mine's limit of 1 active unit "
        "can give at most 500 t at the maximum draw of 50%. The shortfall is 400 t.",
        (
            "Lower the mining minimum from 900 t to 500 t in year 2.",
            "Raise the mine's limit on active units from 1 to 2 in year 2.",
            "Raise the maximum draw from 50% to 90%.",
        ),
    ),
    "reserves run out": Impossible(
        tiny(units(2), limits={"processing": {"min": 800}}),
        "The plant's minimum cannot be met in every period up to year 3: by then it adds up to "
        "2,400 t, which is 400 t more than the 2,000 t of reserves within reach.",
        ("Lower the plant's minimum from 800 t to 400 t in year 3.",),
    ),
    "no blend is rich enough": Impossible(
        tiny(
            units(2, grade=1.8),
            elements=[element(head_grade={"min": 2})],
            limits={"processing": {"min": [0, 500, 0]}},
        ),
        "The plant's minimum of 500 t in year 2 cannot be met: the richest ore within reach has "
        "1.8%, so no blend meets the minimum Cu head grade of 2%.",
        (
            "Lower the minimum Cu head grade from 2% to 1.8% in year 2.",
            "Lower the plant's minimum from 500 t to 0 t in year 2.",
        ),
    ),
    "behind a unit that is never mined": Impossible(
        tiny([unit("U1", pin="never_mine"), unit("U2", pin="must_mine")], sequence=ABOVE),
        "U2 must be mined, but cannot be drawn at all: U2 follows U1, which is pinned never to be "
        "mined.",
        ("Remove the must-mine pin of U2.", "Remove the never-mine pin of U1."),
    ),
    "a start before the access": Impossible(
        tiny(
            [unit("U1", latest_start=2)],
            development=[drift(30)],
            limits={"development": {"drift": {"max": 10}}},
        ),
        "U1 is pinned to start by year 2, but cannot start before year 3: "
        "U1 cannot be reached by development before year 3.",
        ("Move the latest start of U1 from year 2 to year 3.",),
    ),
    "too few periods": Impossible(
        tiny([unit("U1", pin="must_mine")], rules={"max_draw": 0.25}),
        "U1 must be mined, but that takes 4 years at the maximum draw of 25%, and it cannot "
        "start before year 1, which leaves only 3 years.",
        (
            "Raise the maximum draw from 25% to 33.4%.",
            "Remove the must-mine pin of U1.",
            "Add 1 year, to end with year 4.",
        ),
    ),
    "development runs out": Impossible(
        tiny(
            units(1),
            development=[drift(25)],
            limits={"development": {"drift": {"min": [0, 0, 40]}}},
        ),
        "The minimum drift advance of 40 m in year 3 cannot be met: only 25 m can be driven by "
        "then. The shortfall is 15 m.",
        ("Lower the minimum drift advance from 40 m to 25 m in year 3.",),
    ),
    "a running unit cannot be finished": Impossible(
        tiny(
            [unit("U1", drawn=0.1, in_production=True)],
            periods=1,
            limits={"mining": {"max": 750}},
            rules={"finish_started": True},
        ),
        "Finishing U1 takes 900 t, counting any ore that must come first. That is 150 t more "
        "than the mining and plant limits allow by year 1.",
        (
            "Raise the mining maximum from 750 t to 900 t in year 1.",
            "Add 1 year, to end with year 2.",
            "Let started units close partly drawn.",
        ),
    ),
    "an overfull stockpile": Impossible(
        tiny(
            units(1),
            limits={"processing": {"max": 300}},
            stockpiles=[
                {"id": "ROM", "reclaim_grades": {"Cu": 1}, "capacity": 500, "opening_tonnes": 900}
            ],
        ),
        "Stockpile ROM is at least 100 t over its capacity of 500 t in year 1: it opens with 900 "
        "t, and the plant's maximum takes only 300 t by then.",
        ("Raise the capacity of stockpile ROM from 500 t to 600 t in year 1.",),
    ),
    "frozen periods break a limit": Impossible(
        tiny(units(2), limits={"mining": {"max": 800}}, frozen={"periods": 1, "draw": {"U1": [1]}}),
        "The frozen periods break a rule: in year 1, mining is 1,000 t, above the maximum of 800.",
        ("Raise the mining maximum from 800 t to 1,000 t in year 1.", "Unfreeze year 1."),
    ),
}

#: Two units must start in year 1, and one LHD serves both. Only the solver can tell.
CROWDED = tiny(units(2, latest_start=1), limits={"max_active": 1})
#: The rich unit lies under a lean one, and half of that spoils the blend.
BURIED = tiny(
    [unit("U1", 0.2), unit("U2", 1.0, level="L2")],
    periods=1,
    sequence=ABOVE,
    elements=[element(head_grade={"min": 0.9})],
    limits={"processing": {"min": 500}},
)
