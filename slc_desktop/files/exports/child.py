"""Exports that another of our programs makes, in a process of its own.

The report needs Qt, which `slc` must not load. The model needs Pyomo, which would stall the window.
"""

import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import slc_desktop
from slc_desktop.files.project_file import ProjectFile, write_project_file
from slc_desktop.mine.inputs.project import Project
from slc_desktop.mine.problems import InputError

_POLL_SECONDS = 0.05


def report_from_child(
    saved: ProjectFile, rings: bool = False, step: int | None = None, scenario: str = ""
) -> bytes:
    """With `rings`, of the ring schedule, whose draw sheet is for `step`."""
    command = _program("slc-desktop", "slc_desktop.ui.exporting.offscreen", "--write-report")
    flags = ["rings", *([] if step is None else [str(step)])] if rings else []
    if scenario:
        # By its place: a name could be taken for a flag.
        flags = ["scenario", str([each.id for each in saved.project.scenarios].index(scenario))]
    return _made_by(command, saved, flags, ".pdf", threading.Event())


def model_from_child(project: Project, suffix: str, cancelled: threading.Event) -> bytes:
    """Empty if it was cancelled."""
    command = [*_program("slc", "slc_desktop.cli"), "export"]
    return _made_by(command, ProjectFile(project), ["-o"], suffix, cancelled)


def _program(name: str, module: str, *frozen_flags: str) -> list[str]:
    if getattr(sys, "frozen", False):
        own = Path(sys.executable)
        return [str(own.with_name(name + own.suffix)), *frozen_flags]
    return [sys.executable, "-P", "-m", module]


def _made_by(
    command: list[str], saved: ProjectFile, flags: list[str], suffix: str, stop: threading.Event
) -> bytes:
    # The package may be run from a checkout, without being installed.
    paths = [str(Path(slc_desktop.__file__).parents[1]), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    with tempfile.TemporaryDirectory(prefix="slc-", ignore_cleanup_errors=True) as folder:
        source, output, log = (Path(folder, name) for name in ("in.slc", f"out{suffix}", "log"))
        write_project_file(saved, source)
        with log.open("wb") as errors:
            try:
                process = subprocess.Popen(
                    [*command, str(source), *flags, str(output)],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=errors,
                    env=environment | {"PYTHONIOENCODING": "utf-8"},
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            except OSError as error:
                raise InputError(f"Cannot start {command[0]}: {error.strerror}.") from error
        try:
            while process.poll() is None:
                if stop.wait(_POLL_SECONDS):
                    return b""
        finally:
            process.kill()
            process.wait()
        if process.returncode or not output.exists():
            said = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
            reason = said[-1] if said else f"it ended with status {process.returncode}"
            raise InputError(f"The program that writes the {suffix} file failed: {reason}")
        return output.read_bytes()
