"""A solver process. It takes one job on its standard input, and ends when that closes."""

import faulthandler
import logging
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue

from slc_desktop.optimize.clock import clock
from slc_desktop.optimize.processes.channel import Channel
from slc_desktop.optimize.processes.messages import Ended, Envelope, Message, SolveJob, Tick


def main() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    if sys.platform == "win32":
        import msvcrt

        for pipe in (incoming, outgoing):
            msvcrt.setmode(pipe.fileno(), os.O_BINARY)
    # Whatever a library prints must stay out of the pipe. And on Windows, loading a library
    # can hang on a standard input that another thread is reading.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for standard in (0, 1):
        with suppress(OSError):
            os.dup2(nowhere, standard)
    # The engine logs what is written here. A windowed program has no `sys.stderr` of its own.
    with suppress(OSError):
        sys.stderr = os.fdopen(2, "w", buffering=1, encoding="utf-8", errors="backslashreplace")
        faulthandler.enable()
        logging.basicConfig(format="%(name)s: %(message)s")
    inbox: SimpleQueue[Envelope] = SimpleQueue()

    def receive(envelope: Envelope | None) -> None:
        if envelope is None:
            os._exit(0)
        inbox.put(envelope)

    channel = Channel(incoming, outgoing, receive)
    job = inbox.get().message
    assert isinstance(job, SolveJob)

    def send(message: Message) -> None:
        channel.send(Envelope(clock.now(), job.worker_index, message))

    try:
        if job.effort is not None:
            clock.count_work(lambda: send(Tick()))
        _work(job, send, inbox)
        send(Ended())
    except MemoryError:
        send(Ended("it ran out of memory"))
    except Exception as error:
        send(Ended(repr(error), traceback.format_exc()))
    channel.finish_sending()
    os._exit(0)


def _work(job: SolveJob, send: Callable[[Message], None], inbox: SimpleQueue[Envelope]) -> None:
    if job.formulation == "paper":
        from slc_desktop.optimize.processes.as_printed import solve_as_printed

        solve_as_printed(job, send)
    else:
        from slc_desktop.optimize.processes.roles import run_role
        from slc_desktop.optimize.processes.state import WorkerState

        run_role(WorkerState(job, send, inbox))


if __name__ == "__main__":
    main()
