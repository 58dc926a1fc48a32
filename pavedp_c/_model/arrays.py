"""Names for the array types that cross module borders."""

from typing import Any, TypeAlias

import msgspec
import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
CodeArray: TypeAlias = NDArray[np.int32]
BoolArray: TypeAlias = NDArray[np.bool_]
AnyArray: TypeAlias = NDArray[Any]

# Sections x years: 0 for no work, k + 1 for the scenario's treatment k.
Actions: TypeAlias = NDArray[np.uint8]

# Equal-length columns by name, as pandas.DataFrame(...) accepts them.
Table: TypeAlias = dict[str, AnyArray]


def built_in(value: object) -> Any:
    """Return results in the types of JSON: arithmetic on an array leaves NumPy's scalars."""
    return msgspec.to_builtins(value, enc_hook=lambda each: each.tolist())
