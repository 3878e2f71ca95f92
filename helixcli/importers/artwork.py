"""Copper as a file or a case draws it, before it is laid on the tube. Lengths are in metres."""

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
