"""The one line on a terminal that shows how far a long command has come."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from helixcli.cli import terminal
from helixcli.progress import Progress

if TYPE_CHECKING:
    import threading

CELLS = 16  # of the bar
REDRAWN = 0.2  # seconds between two drawings of it


def _time_left(seconds: float) -> str:
    """A time, as roughly as it is known."""
    if seconds < 1:
        return "working"
    if seconds < 90:
        return f"about {round(seconds) if seconds < 15 else 5 * round(seconds / 5)} s left"
    return f"about {round(seconds / 60)} min left"


class ProgressBar(Progress):
    """Draws a job's progress if it is `shown`. A thread redraws it, so that it moves during a long step."""

    def __init__(self, shown: bool) -> None:
        super().__init__()
        self._shown, self._process, self._drawn = shown, os.getpid(), -REDRAWN
        self._paused = False
        self._redrawing: tuple[threading.Thread, threading.Event] | None = None
        if shown and hasattr(os, "register_at_fork"):  # a process with threads cannot safely start a worker
            os.register_at_fork(before=self._pause, after_in_parent=self._resume)

    def _pause(self) -> None:
        self._paused = self._redrawing is not None
        self.hide()

    def _resume(self) -> None:
        if self._paused:
            self.change()

    def line(self) -> str:
        """The bar, the time left and what is being done."""
        fraction, seconds = self.reading()
        return (
            f"[{'#' * int(CELLS * fraction):<{CELLS}}] {_time_left(seconds)}: {self.activity or 'starting'}"
        )

    def _draw(self) -> None:
        self._drawn = time.monotonic()
        terminal.show_line(self.line())

    def change(self) -> None:
        if not self._shown or self._redrawing or os.getpid() != self._process:
            return
        import threading

        def redraw() -> None:
            while not stop.wait(REDRAWN):
                self._draw()

        if time.monotonic() > self._drawn + REDRAWN:
            self._draw()
        stop = threading.Event()
        self._redrawing = threading.Thread(target=redraw, daemon=True), stop
        self._redrawing[0].start()

    def hide(self) -> None:
        """Clear the line, so that something else can be printed. The next report brings the bar back."""
        if self._redrawing:
            (thread, stop), self._redrawing = self._redrawing, None
            stop.set()
            thread.join()
            terminal.show_line("")


@contextmanager
def shown(quiet: bool) -> Iterator[ProgressBar]:
    """The bar of one job, which is cleared when the job ends. It shows on a terminal, if not `quiet`."""
    bar = ProgressBar(not quiet and terminal.is_terminal())
    try:
        yield bar
    finally:
        bar.hide()
