"""How work uses the machine: BLAS on one thread, and worker processes that never outlive this one."""

import contextlib
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from importlib import import_module
from typing import Any, TypeVar

from helixcli.errors import ComputationError

MOST_ON_WINDOWS = 61  # it can wait on no more handles
_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class _OneThread:
    """Holds BLAS to one thread while any caller is inside, and then gives the process its threads back.

    The matrices are small, so threads only slow them. This needs the `threads` extra.
    """

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0
        self._controller: Any = None
        self._limit: Any = None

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


one_thread = _OneThread()


def usable(jobs: int, items: int) -> int:
    return max(1, min(jobs, items, MOST_ON_WINDOWS if sys.platform == "win32" else jobs))


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    """A worker started meanwhile inherits the hold, so Ctrl-C cannot strike it while it imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDINGS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(stop: Any) -> None:
    """Leave Ctrl-C to the parent, and end at once when it says so or dies."""
    from multiprocessing import connection, parent_process

    for number in _ENDINGS:
        signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDINGS)
    parent = parent_process()

    def watch() -> None:
        connection.wait([stop, parent.sentinel] if parent else [stop])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run(work: Callable[[Item], Answer], items: Iterable[Item], jobs: int) -> Generator[Answer, None, None]:
    """Answers in the order of the items, each as soon as it and those before it are done.

    `jobs` is a result of `usable`.
    """
    if jobs == 1:
        yield from map(work, items)
        return
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
    from multiprocessing import Pipe

    stop, stopper = Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(stop,))
    pending: deque[Future[Answer]] = deque()
    try:
        for item in items:
            with _signals_held():
                pending.append(pool.submit(work, item))
            if len(pending) > 4 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor:
        raise ComputationError("a worker process died; try fewer --jobs") from None
    finally:
        if pending:
            stopper.send_bytes(b"stop")
        pool.shutdown(cancel_futures=True)
        stop.close()
        stopper.close()
