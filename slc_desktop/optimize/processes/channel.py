"""Envelopes over a pair of pipes. Threads do the waiting, so neither side ever blocks the other."""

import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from slc_desktop.optimize.processes.messages import Envelope


class Channel:
    """`receive` is called from a thread with each message, and with None once the pipe ends."""

    def __init__(
        self, incoming: IO[bytes], outgoing: IO[bytes], receive: Callable[[Envelope | None], None]
    ) -> None:
        self._outbox: SimpleQueue[Envelope | None] = SimpleQueue()
        self._reader = threading.Thread(target=_read, args=(incoming, receive), daemon=True)
        self._writer = threading.Thread(target=self._write, args=(outgoing,), daemon=True)
        self._reader.start()
        self._writer.start()

    def send(self, message: Envelope) -> None:
        self._outbox.put(message)

    def finish_sending(self) -> None:
        self._outbox.put(None)
        self._writer.join()

    def finish_receiving(self) -> None:
        self._reader.join(timeout=1)

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (message := self._outbox.get()) is not None:
                pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()


def _read(pipe: IO[bytes], receive: Callable[[Envelope | None], None]) -> None:
    try:
        with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            while True:
                receive(pickle.load(pipe))
    finally:
        receive(None)
