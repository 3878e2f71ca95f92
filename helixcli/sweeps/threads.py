"""Holds the linear algebra library (BLAS) to one thread. The matrices are small, so threads only slow it."""

import contextlib
import os
import threading
from collections.abc import Iterator
from importlib import import_module
from typing import Any

_SETTINGS = "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS"


class _OneThread:
    """A context that holds BLAS to one thread until its last user leaves. It needs the `threads` extra."""

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0
        self._controller: Any = None
        self._limit: Any = None
        self._advised = False

    @contextlib.contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._inside:
                with contextlib.suppress(ImportError):
                    self._controller = (
                        self._controller or import_module("threadpoolctl").ThreadpoolController()
                    )
                    self._limit = self._controller.limit(limits=1, user_api="blas")
            self._inside += 1
        try:
            yield
        finally:
            with self._lock:
                self._inside -= 1
                if not self._inside and self._limit:
                    self._limit.restore_original_limits()

    def advice(self) -> list[str]:
        """A warning, the first time only, if the threads could not be held. Call it inside the context."""
        first, self._advised = not self._advised, True
        if not first or os.cpu_count() == 1 or any(os.environ.get(name) == "1" for name in _SETTINGS):
            return []
        if self._controller is None:
            cause = "threadpoolctl is not installed"
        elif not self._controller.select(user_api="blas").lib_controllers:
            cause = "this threadpoolctl does not find numpy's BLAS"
        else:
            return []
        return [
            f"{cause}, so BLAS keeps its threads, which can cost ten times the processor time; run "
            "`pip install 'threadpoolctl>=3.5'`, or set OPENBLAS_NUM_THREADS=1 before Python starts"
        ]


one_thread = _OneThread()
