"""A mine that only its plant holds back, and its optimum: 1,600 / 2 + 1,000 / 4 + 400 / 8."""

from tests.mines import element, tiny, unit
from tests.ui.driving import result_of

MINE = tiny(
    [unit("Rich", 2.0), unit("Lean", 1.0)],
    elements=[element(head_grade={"min": 0.5})],
    limits={"processing": {"max": 800}, "mining": {"min": 0, "max": 1600}, "max_active": 3},
)


def best():
    return result_of(MINE, draw={"Rich": (0.8, 0.2, 0), "Lean": (0, 0.6, 0.4)})
