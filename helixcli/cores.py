"""Shares independent pieces of the large sums, such as eqs. E51 and E52, among the processor's cores.

The pieces run in threads, since numpy and scipy let go of Python's lock while they work on an array. Their
results come back in order, so no figure depends on the number of cores.
"""

import contextvars
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

MOST_THREADS = 4  # more would wait for Python's lock

Piece = TypeVar("Piece")
Result = TypeVar("Result")


def available() -> int:
    """How many threads a solve may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


def shared(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> list[Result]:
    """The result of `work` on each piece, in their order."""
    listed = list(pieces)
    if (threads := min(available(), len(listed))) < 2:
        return [work(piece) for piece in listed]
    pool = ThreadPoolExecutor(threads)
    try:
        # Each piece runs in a copy of the caller's context, which holds numpy's handling of errors.
        futures = [pool.submit(contextvars.copy_context().run, work, piece) for piece in listed]
        return [future.result() for future in futures]
    finally:  # after a failure or Ctrl-C, the pieces that have not begun are dropped
        pool.shutdown(cancel_futures=True)
