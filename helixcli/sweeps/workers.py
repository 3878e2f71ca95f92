"""Worker processes that answer in order, and never outlive this one."""

import contextlib
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, TypeVar

from helixcli.errors import ComputationError
from helixcli.spelling import for_shell, in_shell, option

MOST_ON_WINDOWS = 61  # it can wait on no more handles
_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def usable(jobs: int, items: int) -> int:
    """The number of processes to use for so many items, when `jobs` are asked for."""
    return max(1, min(jobs, items, MOST_ON_WINDOWS if sys.platform == "win32" else jobs))


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    """Block the signals that end a process. A new worker inherits that, so Ctrl-C cannot hit its imports."""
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


def _answer(work: Callable[[Item], Answer], item: Item, shell: bool) -> Answer:
    """Do one item in a worker, with messages spelt for the shell or for Python as the parent's are."""
    with for_shell(shell):
        return work(item)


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
                pending.append(pool.submit(_answer, work, item, in_shell()))
            if len(pending) > 4 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor:
        raise ComputationError("a worker process died", f"try fewer {option('jobs')}") from None
    finally:
        if pending:
            stopper.send_bytes(b"stop")
        pool.shutdown(cancel_futures=True)
        stop.close()
        stopper.close()
