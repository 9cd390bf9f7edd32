import ctypes
import errno
import os
import re
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from slc_desktop.cli import main, solve
from slc_desktop.files.disk import WriteError
from slc_desktop.files.error_log import data_folder
from slc_desktop.files.project_file import save_project
from slc_desktop.files.rescue import write_or_rescue
from slc_desktop.files.schedule_file import load_schedule
from slc_desktop.planning.awake import kept_awake
from tests.held_files import hold
from tests.mines import CASES, tiny, unit

INTERRUPTED_IMPORT = """
import signal, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == sys.argv[1]:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                pass

sys.meta_path.insert(0, Interrupter())
from slc_desktop.cli import main
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture
def command(tmp_path):
    save_project(tiny([unit("U")]), tmp_path / "mine.slc")
    (tmp_path / "out.json").write_bytes(b"earlier")
    return ["solve", str(tmp_path / "mine.slc"), "-o", str(tmp_path / "out.json")]


def test_a_full_disk_is_found_before_the_solve(command, monkeypatch, capsys):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr(solve, "solve", lambda *_, **__: pytest.fail("it solved first"))
    assert main(command) == 2
    assert "the disk is full" in capsys.readouterr().err


def test_a_schedule_that_cannot_be_written_is_saved_beside(command, monkeypatch, capsys, tmp_path):
    hold(monkeypatch, "out.json")
    assert main(command) == 2
    spare = re.search("saved as (.*) instead", capsys.readouterr().err)[1]
    assert load_schedule(spare).npv == pytest.approx(500)
    assert (tmp_path / "out.json").read_bytes() == b"earlier"


def test_a_folder_that_has_gone_costs_no_result(tmp_path):
    with pytest.raises(WriteError, match="does not exist") as raised:
        write_or_rescue({tmp_path / "gone" / "table.csv": b"table", tmp_path / "b.slc": b"b"})
    (spare,) = data_folder().glob("table-rescued-*.csv")
    assert str(spare) in str(raised.value)
    assert (spare.read_bytes(), (tmp_path / "b.slc").read_bytes()) == (b"table", b"b")


@pytest.mark.parametrize("module", ["numpy", "slc_desktop.optimize.engine"])
def test_ctrl_c_during_start_up_ends_the_command_and_writes_nothing(command, tmp_path, module):
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED_IMPORT, module, *command],
        cwd=CASES.parents[1], capture_output=True, text=True, check=False,
    )  # fmt: skip
    assert (done.returncode, done.stderr) == (128 + signal.SIGINT, "")
    assert (tmp_path / "out.json").read_bytes() == b"earlier"


def test_windows_stays_awake_until_the_outermost_solve_ends(monkeypatch):
    states = [0x80000000]

    def request(state):
        states.append(state.value)
        return ctypes.c_int32(states[-2]).value

    system = SimpleNamespace(kernel32=SimpleNamespace(SetThreadExecutionState=request))
    monkeypatch.setattr(ctypes, "windll", system, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    with kept_awake():
        with kept_awake():
            pass
        assert states[-1] == 0x80000001
    assert states[-1] == 0x80000000
