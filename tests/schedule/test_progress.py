from types import SimpleNamespace

import numpy as np
import pytest

from slc_desktop.schedule.progress import ScheduleProgress
from tests.mines import tiny, unit


@pytest.mark.parametrize(
    ("shape", "runs", "shares"),
    [("ramp", "down", [1, 0.5]), ("raise", "up", [0.5, 1]), ("drift", "any", [0.75, 0.75])],
)
def test_within_a_period_a_ramp_or_raise_is_driven_one_level_after_another(shape, runs, shares):
    heading = {"kind": "way", "area": "A", "length": 10, "cost_per_metre": 0}
    project = tiny(
        [unit("U")],
        periods=1,
        development_kinds=[{"id": "way", "shape": shape, "runs": runs}],
        development=[heading | {"level": level} for level in ("L1", "L2")],
    )
    idle = np.zeros((1, 1))
    accounts = SimpleNamespace(draw=idle, active=idle > 0, advance=np.ones((2, 1)), periods=1)
    progress = ScheduleProgress(project, SimpleNamespace(project=project, accounts=accounts))
    assert progress.at(0.75).driven == pytest.approx(shares)
    assert progress.at(1).driven == pytest.approx([1, 1])
