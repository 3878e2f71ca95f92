"""How long work tells its caller what it is doing."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]  # what is being done, steps finished, steps in all


def silent(label: str, done: int, total: int) -> None:
    """Take a report of progress, and show it to nobody."""
