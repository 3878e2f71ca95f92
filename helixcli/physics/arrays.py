"""Array types, and the slicing that keeps a long computation's memory bounded."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.intp]
Numbers = NDArray[Any]  # real or complex, as the arguments are
Grid = tuple[Reals, Reals]  # directions: every theta with every phi, in radians

BLOCK = 100_000  # elements in one temporary array


def blocks(count: int, width: int = 1) -> Iterator[slice]:
    """Slices of range(count), for items that each need `width` elements of scratch space."""
    step = max(1, BLOCK // width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))
