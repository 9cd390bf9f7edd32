"""The solver's processes. HiGHS can ignore a cancel for a minute; a process ends at once."""

import logging
import os
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO

from slc_desktop.optimize.processes.channel import Channel
from slc_desktop.optimize.processes.messages import Ended, Message, SolveJob

# Each worker holds the compiled model, which takes about this much for each unit and period.
_BYTES_A_CELL = 4_000
_MEMORY_FOR_WORKERS = 4e9
_MOST_WORKERS = 16
_MOST_ERROR_LINES = 500
log = logging.getLogger(__name__)


def worker_count(job: SolveJob) -> int:
    """One a core, as far as memory allows, but never fewer than the two parts to play."""
    if job.formulation == "paper":
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cells = len(job.project.units) * job.project.calendar.periods
    return max(2, min(cores or 2, _MOST_WORKERS, int(_MEMORY_FOR_WORKERS / _BYTES_A_CELL / cells)))


def _launch(low_priority: bool) -> subprocess.Popen[bytes]:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    if getattr(sys, "frozen", False):
        command = [sys.executable, "--solver-worker"]
    else:
        # -P keeps the user's working folder off the path; this package need not be installed.
        command = [sys.executable, "-P", "-m", "slc_desktop.optimize.processes.worker"]
        paths = [str(Path(__file__).resolve().parents[3]), environment.get("PYTHONPATH", "")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        flags |= subprocess.BELOW_NORMAL_PRIORITY_CLASS * low_priority
    process = subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=environment,
        creationflags=flags,
        # Its own group, so that Ctrl+C reaches only the process that keeps the best schedule.
        process_group=None if sys.platform == "win32" else 0,
    )
    if sys.platform != "win32" and low_priority:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, 6)
    return process


def _log_errors(pipe: IO[bytes], worker_index: int) -> None:
    with suppress(OSError), pipe:
        if text := b"".join(deque(pipe, maxlen=_MOST_ERROR_LINES)).decode(errors="replace").strip():
            log.error("Solver process %d wrote:\n%s", worker_index, text)


class WorkerPool:
    """Use in a `with`: leaving it ends every process."""

    #: Set by a window, which must get a core whenever it wants one.
    low_priority = False

    def __init__(self, job: SolveJob) -> None:
        self._job = job
        self._processes: list[subprocess.Popen[bytes]] = []
        self._error_readers: list[threading.Thread] = []
        self._channels: list[Channel] = []
        self._inbox: SimpleQueue[tuple[int, Message | None]] = SimpleQueue()
        self.running: set[int] = set()

    def __enter__(self) -> "WorkerPool":
        for worker_index in range(worker_count(self._job)):
            self.running.add(worker_index)
            try:
                process = _launch(self.low_priority)
            except OSError as error:
                self._inbox.put((worker_index, Ended(f"it could not be started: {error}")))
                break
            self._processes.append(process)
            assert process.stdin is not None
            assert process.stdout is not None
            channel = Channel(process.stdout, process.stdin, partial(self._post, worker_index))
            channel.send(replace(self._job, worker_index=worker_index))
            self._channels.append(channel)
            reader = threading.Thread(
                target=_log_errors, args=(process.stderr, worker_index), daemon=True
            )
            self._error_readers.append(reader)
            reader.start()
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
        for process, channel in zip(self._processes, self._channels, strict=True):
            process.wait()
            channel.finish_sending()
            channel.finish_receiving()
        for reader in self._error_readers:
            reader.join(timeout=1)

    def _post(self, worker_index: int, message: Message | None) -> None:
        self._inbox.put((worker_index, message))

    def receive(self, seconds: float) -> tuple[int, Message] | None:
        try:
            worker_index, message = self._inbox.get(timeout=seconds)
        except Empty:
            return None
        if worker_index not in self.running:
            return None
        if message is None:
            message = Ended("it was ended from outside, or crashed")
        if isinstance(message, Ended):
            self.running.remove(worker_index)
        return worker_index, message

    def tell_others(self, sender: int, message: Message) -> None:
        for worker_index, channel in enumerate(self._channels):
            if worker_index != sender and worker_index in self.running:
                channel.send(message)
