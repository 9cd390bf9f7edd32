import logging
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def engine_faults(tmp_path_factory, monkeypatch):
    """No test may end with a disproven bound, a rejected schedule or a failed worker in the log.

    A test that provokes one takes it out of this list.
    """
    monkeypatch.setenv("SLC_DESKTOP_HOME", str(tmp_path_factory.getbasetemp() / "home"))
    faults, handler = [], logging.Handler(logging.WARNING)
    handler.emit = lambda record: faults.append(record.getMessage())
    logging.getLogger("slc_desktop.optimize").addHandler(handler)
    yield faults
    logging.getLogger("slc_desktop.optimize").removeHandler(handler)
    assert faults == []
