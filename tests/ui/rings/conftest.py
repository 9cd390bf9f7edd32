from functools import cache

import pytest

from slc_desktop.files.ring_schedule_file import load_ring_schedule
from slc_desktop.planning.solving import solve
from slc_desktop.schedule.rings.verifier import verify_rings
from tests.mines import CASES, case

TINY = case("rings-tiny")
GIVEN = load_ring_schedule(CASES / "schedules" / "rings-tiny.json")


@cache
def tiny_units():
    return solve(TINY, gap=1e-6).result


@pytest.fixture
def ringed(empty_window, application):
    """A ring mine without any schedule."""
    empty_window.document.open(TINY)
    application.processEvents()
    return empty_window


@pytest.fixture
def scheduled(empty_window, application):
    empty_window.document.open(TINY, tiny_units(), ring_result=verify_rings(TINY, GIVEN))
    application.processEvents()
    return empty_window
