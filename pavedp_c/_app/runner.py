"""Long work in a child process, so that the page stays quick and outlives a crash."""

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pavedp_c as pv

_REPORT_SECONDS = 0.1
_LOST = (
    "The work ended without a result. It may have run out of memory, or been ended by another "
    "program. Your files are as you left them, so you can try again."
)
_ENDED = "The work was ended before it had a result."


class _Failure(NamedTuple):
    words: str
    is_infeasible: bool


class Task:
    """Runs `work(call, *arguments)`, and gives its result and warnings to `keep`, on a thread."""

    def __init__(
        self,
        folder: Path,
        work: Callable[..., Any],
        arguments: tuple[Any, ...],
        keep: Callable[..., None],
    ) -> None:
        self.progress = pv.Progress("starting")
        self.gap: float | None = None  # the latest that was reported
        self.failure = ""
        self.is_infeasible = False
        self.is_running, self.is_stopping = True, False
        self._started, self._loss = time.monotonic(), _LOST
        # A fork would copy the server's threads' locks, and its socket.
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._sending = threading.Lock()
        self._process = context.Process(target=_serve, args=(theirs, folder), daemon=True)
        self._process.start()
        theirs.close()
        self._listener = threading.Thread(
            target=self._listen, args=((work, arguments), keep), daemon=True
        )
        self._sending.acquire()  # until the work is sent, which must come before any stop
        self._listener.start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def stop(self) -> None:
        """Ask for the best result so far; the second time, end the process."""
        if self.is_stopping:
            self.end()
        self.is_stopping = True
        with self._sending, suppress(OSError):
            self._pipe.send("stop")

    def end(self) -> None:
        self._loss = _ENDED
        self._process.kill()

    def _listen(self, order: object, keep: Callable[..., None]) -> None:
        try:
            try:
                self._pipe.send(order)
            finally:
                self._sending.release()
            while isinstance(message := self._pipe.recv(), pv.Progress):
                self.progress = message
                self.gap = self.gap if message.gap is None else message.gap
            if isinstance(message, _Failure):
                self.failure, self.is_infeasible = message
            else:
                keep(*message)
        except (EOFError, OSError):
            self.failure = self._loss
        except Exception as error:
            self.failure = fault(error)
        finally:
            self.is_running = False
            with self._sending:
                self._pipe.close()
            self._process.join()


def fault(error: BaseException) -> str:
    """Return what to tell the user of any error."""
    if isinstance(error, pv.InputError | pv.InfeasibleError | pv.StoppedError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Close other programs, or plan fewer sections or years at once."
    if isinstance(error, OSError):
        place = f"{error.filename2 or error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Close the file if another program has it open."
    return (
        f"This is a fault in pavedp, not in your input ({type(error).__name__}: {error}). "
        "Please report it."
    )


def _serve(pipe: Any, folder: Path) -> None:
    """The child's whole life. It sends progress, and then a result or a failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C in the terminal is for the server
    reported = 0.0

    def report(progress: pv.Progress) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _REPORT_SECONDS:
            reported = time.monotonic()
            pipe.send(progress)
        if pipe.poll():
            call.cancel()

    call = pv.Call(report, folder=folder)
    with suppress(EOFError, ConnectionError):  # the server has gone
        try:
            work, arguments = pipe.recv()
            with call:
                result = work(call, *arguments)
            pipe.send((result, call.warnings))
        except Exception as error:
            pipe.send(_Failure(fault(error), isinstance(error, pv.InfeasibleError)))
        # To leave with a stop unread could reset the pipe, and lose the result.
        while True:
            pipe.recv()
