"""Many scenarios on one network, on any executor."""

from .cluster import dask_executor
from .study import sweep

__all__ = ["dask_executor", "sweep"]
