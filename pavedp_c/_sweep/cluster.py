"""Connects to a Dask scheduler for the command line."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from .._model.errors import InputError

CONNECT_SECONDS = 10


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Give an executor on the cluster whose scheduler is at `address`."""
    import asyncio  # slow to load

    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            'A scheduler needs the dask extra. In the checkout, run: pip install ".[dask]"'
        ) from None
    remedy = 'Give the address that "dask scheduler" prints, as tcp://HOST:PORT.'
    if not address.strip():
        raise InputError(f"The scheduler's address is empty. {remedy}")
    try:
        asyncio.run(_knock(distributed, address))
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}": {error}.\n{remedy}') from None
    with client:
        yield client.get_executor(pure=False)


async def _knock(distributed: ModuleType, address: str) -> None:
    """Try the address first: a Client that fails to connect later hangs in its destructor."""
    security = distributed.Security().get_connection_args("client")
    connection = await distributed.comm.connect(address, CONNECT_SECONDS, **security)
    await connection.close()
