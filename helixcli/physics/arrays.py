"""Array types, and helpers that bound the memory and time of the large sums, such as eqs. E14 and E33."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

# These are written out, since importing numpy.typing would add 1 % to a replay.
Reals = np.ndarray[tuple[Any, ...], np.dtype[np.floating[Any]]]
Complexes = np.ndarray[tuple[Any, ...], np.dtype[np.complexfloating[Any, Any]]]
Integers = np.ndarray[tuple[Any, ...], np.dtype[np.intp]]
Numbers = np.ndarray[tuple[Any, ...], np.dtype[Any]]  # real or complex, as the arguments are
Grid = tuple[Reals, Reals]  # directions: every theta with every phi, in radians

BLOCK = 100_000  # elements in one temporary array


class Cost(NamedTuple):
    """The time and memory of a computation, good to a factor of two or three, on one 2 GHz core."""

    seconds: float
    memory: float  # bytes


def blocks(count: int, width: int = 1) -> Iterator[slice]:
    """Slices of range(count), for items that each need `width` elements of scratch space."""
    step = max(1, BLOCK // width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def stepped(size: float, steps: int) -> float:
    """Round a size to one of so many `steps` in an octave, so that nearly equal cases share a mesh."""
    return float(2 ** (round(steps * math.log2(size)) / steps))


def keep_scratch() -> None:
    """Stop glibc from returning each temporary array to the system, which costs a third of a solve.

    It keeps freed memory up to the size of the largest block that it has yet released, to at most 32 MB.
    """
    np.empty(30_000_000, np.uint8)


def product(left: Numbers, right: Numbers) -> Numbers:
    """left @ right. A real left with a complex right takes half the work that numpy would give it."""
    if left.dtype == float and right.dtype == complex:
        mixed: Numbers = (left @ np.ascontiguousarray(right).view(float)).view(complex)
        return mixed
    plain: Numbers = left @ right
    return plain
