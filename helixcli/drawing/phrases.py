"""How a message names a point of a drawing, and counts its parts."""

from collections.abc import Sequence


def place(point: Sequence[float]) -> str:
    """A point in metres, as a message shows it."""
    return f"({round(1e3 * point[0], 3):zg}, {round(1e3 * point[1], 3):zg}) mm"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
