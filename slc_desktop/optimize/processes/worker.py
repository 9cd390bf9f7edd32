"""A solver process. It takes one job on its standard input, and ends when that closes."""

import faulthandler
import logging
import os
import sys
import traceback
from contextlib import suppress
from queue import SimpleQueue

from slc_desktop.optimize.processes.channel import Channel
from slc_desktop.optimize.processes.messages import Ended, Message, SolveJob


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
    inbox: SimpleQueue[Message] = SimpleQueue()

    def receive(message: Message | None) -> None:
        if message is None:
            os._exit(0)
        inbox.put(message)

    channel = Channel(incoming, outgoing, receive)
    try:
        job = inbox.get()
        assert isinstance(job, SolveJob)
        _work(job, channel, inbox)
        channel.send(Ended())
    except MemoryError:
        channel.send(Ended("it ran out of memory"))
    except Exception as error:
        channel.send(Ended(repr(error), traceback.format_exc()))
    channel.finish_sending()
    os._exit(0)


def _work(job: SolveJob, channel: Channel, inbox: SimpleQueue[Message]) -> None:
    if job.formulation == "paper":
        from slc_desktop.optimize.processes.as_printed import solve_as_printed

        solve_as_printed(job, channel)
    else:
        from slc_desktop.optimize.processes.roles import run_role
        from slc_desktop.optimize.processes.state import WorkerState

        run_role(WorkerState(job, channel.send, inbox))


if __name__ == "__main__":
    main()
