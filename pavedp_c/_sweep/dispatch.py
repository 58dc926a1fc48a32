"""Submits a sweep's tasks to an executor, sending the network to each worker only once.

Threads share it, a process pool reads it from a temporary file, and Dask holds it as one value.
Any other executor gets one batch of tasks a worker. Only schedules and bounds are sent back.
"""

import os
import pickle
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

from .._model.network import Network
from .task import Outcome, Task, perform

Futures: TypeAlias = Iterator[Future[list[Outcome]]]


def dispatch(
    executor: Executor, network: Network, tasks: Sequence[Task]
) -> AbstractContextManager[Futures]:
    """Return a context that gives futures whose results, joined, are in the tasks' order.

    Leaving it frees the network and, where it can, stops the tasks that are running.
    """
    if isinstance(executor, ThreadPoolExecutor):
        return _by_reference(executor, network, tasks)
    if isinstance(executor, ProcessPoolExecutor):
        return _by_file(executor, network, tasks)
    if isinstance(
        executor, getattr(sys.modules.get("distributed.cfexecutor"), "ClientExecutor", ())
    ):
        return _by_dask(executor, network, tasks)
    return _in_batches(executor, network, tasks)


@contextmanager
def _by_reference(executor: Executor, network: Network, tasks: Sequence[Task]) -> Iterator[Futures]:
    wanted = threading.Event()
    wanted.set()
    try:
        yield (executor.submit(perform, network, [task], wanted.is_set) for task in tasks)
    finally:
        wanted.clear()


@contextmanager
def _by_file(executor: Executor, network: Network, tasks: Sequence[Task]) -> Iterator[Futures]:
    """A pool cannot address one process, so each fetches the network for itself."""
    with tempfile.TemporaryDirectory(prefix="pavedp-", ignore_cleanup_errors=True) as folder:
        file = Path(folder, "network.pickle")
        with file.open("wb") as stream:
            pickle.dump(network, stream, pickle.HIGHEST_PROTOCOL)
        yield (executor.submit(_perform_from_file, file, task) for task in tasks)


def _perform_from_file(file: Path, task: Task) -> list[Outcome]:
    return perform(_latest_network(file), [task], file.exists)


@lru_cache(maxsize=1)
def _latest_network(file: Path) -> Network:
    with file.open("rb") as stream:
        network: Network = pickle.load(stream)
    return network


@contextmanager
def _by_dask(executor: Any, network: Network, tasks: Sequence[Task]) -> Iterator[Futures]:
    # A task's result, unlike scattered data, is made again if every worker that has it is lost.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        payload = pickle.dumps(network, pickle.HIGHEST_PROTOCOL)
        remote = executor._client.submit(pickle.loads, payload, pure=False)
    try:
        yield (executor.submit(perform, remote, [task]) for task in tasks)
    finally:
        remote.release()


@contextmanager
def _in_batches(executor: Executor, network: Network, tasks: Sequence[Task]) -> Iterator[Futures]:
    """Nothing is known of these workers, so each gets one call with its share of the tasks."""
    workers = getattr(executor, "_max_workers", None) or getattr(executor, "num_workers", None)
    count = min(workers or os.cpu_count() or 1, len(tasks))
    ends = [len(tasks) * batch // count for batch in range(count + 1)]
    yield (executor.submit(perform, network, tasks[first:stop]) for first, stop in pairwise(ends))
