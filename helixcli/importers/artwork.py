"""Copper as a file or a case draws it, before it is laid on the tube. Lengths are in metres."""

from typing import Any, NamedTuple

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point


class StatedLaminate(NamedTuple):
    """The dielectric between the front copper and its ground, as far as a board file states it."""

    thickness: float
    permittivity: float | None = None
    loss_tangent: float | None = None


class Artwork(NamedTuple):
    copper: Any  # a geometry of shapely's
    pins: tuple[Pin, ...] = ()  # plated holes that reach the ground, each with its drill's diameter
    probes: tuple[Pin, ...] = ()  # those round which the ground is cleared
    lines: tuple[Point, ...] = ()  # ends of lines that the file marks as ports
    origin: Point | None = None  # what lies at phi = 0 and z = 0; None for the copper's middle
    flat: bool = False  # whether such a file is drawn to be etched flat
    notes: tuple[str, ...] = ()
    outline: Any = None  # the board's edge, as a polygon, if the file has one
    ground: Any = None  # the copper of the layer that is the ground, if the file has one
    layers: tuple[str, ...] = ()  # the names that `drawing.layer` can choose from
    laminate: StatedLaminate | None = None

    def noting(self, note: str) -> "Artwork":
        return self._replace(notes=(*self.notes, note))


class Hints(NamedTuple):
    """What a case says that settles a doubt about its file. As in the readers, lengths are in millimetres."""

    layer: str | None = None
    unit: float | None = None  # the size of one of the file's units, in place of the size that it states
    outermost: str | None = None  # "copper" or "ground": what a shape round all the others is
    probes: tuple[Point, ...] = ()
    lines: tuple[Point, ...] = ()
