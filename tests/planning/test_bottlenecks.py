import io

import numpy as np
import openpyxl
import pytest

from slc_desktop.files.exports.handover import Handover
from slc_desktop.files.exports.workbook import workbook_bytes
from slc_desktop.planning.bottlenecks import limit_use
from slc_desktop.planning.limits import put
from slc_desktop.planning.worth import estimate_worth, most_telling, with_more
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.planning.plant_bound import MINE, best
from tests.ui.driving import result_of


def test_shares_and_binding_periods():
    uses = {use.limit.title: use for use in limit_use(best().accounts)}
    assert list(uses) == [
        "Plant maximum",
        "Mining maximum",
        "Cu head grade minimum",
        "Active units, mine",
    ]
    assert uses["Plant maximum"].binds.tolist() == [True, True, False]
    np.testing.assert_allclose(uses["Mining maximum"].share, [0.5, 0.5, 0.25])
    np.testing.assert_allclose(uses["Cu head grade minimum"].share, [0.25, 0.4, 0.5])


def test_a_tenth_more_is_a_looser_limit_and_a_whole_count():
    limits = {use.limit.title: use.limit for use in limit_use(best().accounts)}
    assert with_more(MINE, limits["Plant maximum"]).limits.processing.max == 880
    assert with_more(MINE, limits["Active units, mine"]).limits.max_active == 4
    assert with_more(MINE, limits["Cu head grade minimum"]).elements[0].head_grade.min == 0.45


def test_the_worth_of_more_plant():
    # 880 t a year: 1,760 / 2 + (240 + 760) / 4 + 240 / 8 = 1,160, against 1,100.
    (worth,) = estimate_worth(best(), 60)
    assert (worth.titles, worth.within_gap) == (("Plant maximum",), False)
    assert (worth.gain, worth.at_most) == pytest.approx((60, 60), abs=0.02)


def test_what_more_search_alone_gains_is_not_counted():
    poor = verify(MINE, Schedule(draw={"Lean": (0.8, 0.2, 0)}))
    (worth,) = estimate_worth(poor, 60)
    assert worth.gain == pytest.approx(60, abs=0.02)


def test_the_workbook_lists_the_binding_limits():
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(Handover(best()))))
    rows = [row for row in book["Binding limits"].iter_rows(values_only=True) if row[0]]
    assert rows[1:] == [("Plant maximum", year, "t", 800, pytest.approx(800)) for year in (1, 2)]


def test_limits_that_bind_together_are_loosened_together():
    project = put(MINE, ("limits", "mining", "max"), 800.0)
    worths = list(estimate_worth(result_of(project, draw=best().schedule.draw), 60))
    both = ("Plant maximum", "Mining maximum")
    gains = {worth.titles: worth.gain for worth in worths}
    assert gains == pytest.approx({both: 60, both[:1]: 0, both[1:]: 0}, abs=0.02)
    assert most_telling("Mining maximum", worths).titles == both
