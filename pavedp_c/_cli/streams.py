"""Standard output and error: any text, any encoding, and a reader who may have left."""

import errno
import io
import os
import re
import sys
from typing import TextIO

# Control characters, and those that reverse the direction of text. Line ends may stay.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def tolerate_any_text() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def harmless(text: str) -> str:
    """Return text that cannot steer the terminal."""
    return _CONTROLS.sub(lambda found: repr(found[0])[1:-1], text)


def to_stdout(text: str) -> None:
    _write(sys.stdout, text)


def to_stderr(message: str) -> None:
    _write(sys.stderr, harmless(message) + "\n")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # What is still buffered would fail again as Python exits.
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        # After `| head` the files are still wanted. Windows reports a closed pipe as EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL) and stream is sys.stdout:
            raise
