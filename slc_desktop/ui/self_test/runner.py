"""`slc-desktop --self-test`: does a planner's day in small, and says whether each step worked."""

import io
import os
import platform
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from slc_desktop import __version__
from slc_desktop.ui.help.self_test_dialog import FAILED, PASSED, STEP_COUNT
from slc_desktop.ui.self_test.steps import STEPS, SelfTest, SelfTestError
from slc_desktop.ui.shell.application import create_application


def main() -> int:
    """For a process of its own: settings and autosaves go to a folder that is then deleted."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", line_buffering=True)
    print(f"SLC Desktop {__version__} on {platform.platform()}\n{STEP_COUNT}{len(STEPS)}")
    with tempfile.TemporaryDirectory(prefix="slc-", ignore_cleanup_errors=True) as folder:
        os.environ["SLC_DESKTOP_HOME"] = folder
        create_application()
        trial = SelfTest(Path(folder))
        # Qt hands an error in a slot or a paint to these hooks, and carries on.
        sys.excepthook = lambda _, error, __: trial.errors.append(error)
        threading.excepthook = lambda raised: trial.errors.append(
            raised.exc_value or SelfTestError()
        )
        try:
            passed = all(_passes(trial, title, step) for title, step in STEPS)
        finally:
            trial.end()
    print("The self-test passed." if passed else "The self-test failed.")
    return 0 if passed else 1


def _passes(trial: SelfTest, title: str, step: Callable[[SelfTest], str]) -> bool:
    began = time.monotonic()
    try:
        found = step(trial)
        trial.raise_errors()
    except SelfTestError as error:
        print(f"{FAILED}{title}: {error}")
    except Exception:
        print(f"{FAILED}{title}:\n{traceback.format_exc()}")
    else:
        print(f"{PASSED}{title}: {found} ({time.monotonic() - began:.1f} s)")
        return True
    return False
