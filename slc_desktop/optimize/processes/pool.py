"""The solver's processes. HiGHS can ignore a cancel for a minute; a process ends at once."""

import ctypes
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
from slc_desktop.optimize.processes.messages import Ended, Envelope, Found, Mailbox, SolveJob, Tick

# What a worker takes to start, and for each unit and period. They may have half of the memory.
_BYTES_A_WORKER, _BYTES_A_CELL, _SHARE_OF_MEMORY = 150e6, 5_000, 0.5
_MOST_WORKERS = 16
_MOST_ERROR_LINES = 500
log = logging.getLogger(__name__)


def worker_count(job: SolveJob) -> int:
    """One a core, as far as memory allows, but never fewer than the two parts to play."""
    if job.formulation == "paper":
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cells = len(job.project.units) * job.project.calendar.periods
    fitting = _SHARE_OF_MEMORY * physical_memory() / (_BYTES_A_WORKER + _BYTES_A_CELL * cells)
    return max(2, min(cores or 2, _MOST_WORKERS, int(fitting)))


def physical_memory() -> int:
    if sys.platform == "win32":
        # MEMORYSTATUSEX: its size and a percentage, and then seven sizes, the first the total.
        status = (ctypes.c_uint64 * 8)(64)
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(status[1])
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def _launch(low_priority: bool) -> subprocess.Popen[bytes]:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    environment["PYTHONHASHSEED"] = "0"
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
        self._job = replace(job, workers=worker_count(job))
        self._processes: list[subprocess.Popen[bytes]] = []
        self._error_readers: list[threading.Thread] = []
        self._channels: list[Channel] = []
        self._inbox: SimpleQueue[Envelope] = SimpleQueue()
        self.running = set(range(self._job.workers))
        self._alive = set(self.running)
        self._mailbox = Mailbox(self.running, counted=job.effort is not None)

    def __enter__(self) -> "WorkerPool":
        for worker_index in range(self._job.workers):
            try:
                process = _launch(self.low_priority)
            except OSError as error:
                for missing in range(worker_index, self._job.workers):
                    self._inbox.put(
                        Envelope(0.0, missing, Ended(f"it could not be started: {error}"))
                    )
                break
            self._processes.append(process)
            assert process.stdin is not None
            assert process.stdout is not None
            channel = Channel(process.stdout, process.stdin, partial(self._post, worker_index))
            channel.send(Envelope(0.0, -1, replace(self._job, worker_index=worker_index)))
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

    def _post(self, worker_index: int, envelope: Envelope | None) -> None:
        lost = Envelope(0.0, worker_index, Ended("it was ended from outside, or crashed"))
        self._inbox.put(envelope or lost)

    def receive(self, seconds: float) -> Envelope | None:
        """The next message for the engine. The other workers have it by then."""
        if (held := self._take()) is not None:
            return held
        try:
            stamp, sender, message = envelope = self._inbox.get(timeout=seconds)
        except Empty:
            return None
        if sender in self._alive:
            if isinstance(message, Ended):
                self._alive.remove(sender)
            passed = (message.candidate or Tick()) if isinstance(message, Found) else message
            for other, channel in enumerate(self._channels):
                if other != sender and other in self._alive:
                    channel.send(Envelope(stamp, sender, passed))
            self._mailbox.put(envelope)
        return self._take()

    def _take(self) -> Envelope | None:
        envelope = self._mailbox.take()
        if envelope is not None and isinstance(envelope.message, Ended):
            self.running.remove(envelope.sender)
        return envelope
