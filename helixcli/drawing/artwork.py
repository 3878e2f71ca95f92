"""Copper as a file or a case draws it, before it is laid on the tube. Lengths are in metres."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point


class Artwork(NamedTuple):
    copper: Any  # a geometry of shapely's
    pins: tuple[Pin, ...] = ()  # plated holes that reach the ground, each with its drill's diameter
    probes: tuple[Pin, ...] = ()  # those round which the ground is cleared
    lines: tuple[Point, ...] = ()  # ends of lines that the file marks as ports
    origin: Point | None = None  # what lies at phi = 0 and z = 0; None for the copper's middle
    flat: bool = False  # whether such a file is drawn to be etched flat
    notes: tuple[str, ...] = ()

    def noting(self, note: str) -> "Artwork":
        return self._replace(notes=(*self.notes, note))


def place(point: Sequence[float]) -> str:
    """A point, for a message."""
    return f"({round(1e3 * point[0], 3):zg}, {round(1e3 * point[1], 3):zg}) mm"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
