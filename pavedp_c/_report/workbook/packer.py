"""Zips the parts of a workbook. zlib needs no GIL, so a second thread can pack behind the first."""

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO
from zipfile import ZipFile

# The packer waits for the GIL several times a block, so blocks are large and some may queue.
_BLOCK_BYTES = 12 << 20
_MOST_QUEUED = 4


class Packer:
    def __init__(self, archive: ZipFile, workers: int) -> None:
        self._archive = archive
        self._thread = ThreadPoolExecutor(1) if workers > 1 else None
        self._queued: deque[Future[None]] = deque()
        self._part: IO[bytes] | None = None

    def add(self, name: str, texts: Iterable[str]) -> None:
        block: list[bytes] = []
        for text in texts:
            block.append(text.encode(errors="replace"))
            if sum(map(len, block)) >= _BLOCK_BYTES:
                self._send(name, block, is_last=False)
                block = []
        self._send(name, block, is_last=True)

    def close(self) -> None:
        try:
            while self._queued:
                self._queued.popleft().result()
        finally:
            if self._thread is not None:
                self._thread.shutdown(cancel_futures=True)
            if self._part is not None:
                self._part.close()

    def _send(self, name: str, block: list[bytes], is_last: bool) -> None:
        if self._thread is None:
            self._pack(name, block, is_last)
            return
        self._queued.append(self._thread.submit(self._pack, name, block, is_last))
        if len(self._queued) > _MOST_QUEUED:
            self._queued.popleft().result()

    def _pack(self, name: str, block: list[bytes], is_last: bool) -> None:
        self._part = self._part or self._archive.open(name, "w")
        self._part.write(b"".join(block))
        if is_last:
            self._part.close()
            self._part = None
