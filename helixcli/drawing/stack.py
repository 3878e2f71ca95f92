"""The ground, and the layers of dielectric over it. Lengths are in metres.

A face is the outer surface of a layer, and has that layer's name. The ground's own surface is the face
GROUND.
"""

import cmath
import math
from typing import NamedTuple

from helixcli.drawing import polygons
from helixcli.physics.constants import FLAT
from helixcli.physics.helix import BodyShape

GROUND, SUBSTRATE = "ground", "substrate"


class BoardShape(NamedTuple):
    """The edge at which a finite board's ground and layers end, in the drawing's coordinates."""

    outline: tuple[tuple[float, float], ...]
    closed: bool = False  # whether it is bent right round, and its two ends are joined

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of the board's outline."""
        xs, ys = zip(*self.outline, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    @property
    def area(self) -> float:
        return abs(polygons.area(self.outline))

    @property
    def rectangular(self) -> bool:
        """Whether the board is a rectangle with its sides along x and y."""
        left, bottom, right, top = self.bounds
        return self.area > 0.9999 * (right - left) * (top - bottom)

    def room_behind(self, end: tuple[float, float], heading: float) -> float:
        """How far a line could run back from its `end` before it left the board. It heads in at so many
        degrees.
        """
        back = -cmath.exp(1j * math.radians(heading))
        corners = [(complex(*corner) - complex(*end)) / back for corner in self.outline]
        if self.closed:  # it has no sides
            levels = [(level - end[1]) / back.imag for level in self.bounds[1::2] if abs(back.imag) > 1e-9]
            return max(levels, default=math.inf)
        crossings = (
            a.real - a.imag * (b.real - a.real) / (b.imag - a.imag)
            for a, b in zip(corners, corners[1:] + corners[:1], strict=True)
            if (a.imag > 0) != (b.imag > 0)
        )
        return max(min((distance for distance in crossings if distance > -1e-3), default=0.0), 0.0)


class Ground(NamedTuple):
    """The metal under the layers."""

    radius: float
    body: BodyShape | None  # its outline; None for an endless tube or plane
    conductivity: float  # S/m
    board: BoardShape | None = None  # where a board of finite size ends, which is then all the metal

    @property
    def finite(self) -> bool:
        """Whether the metal is a body or a board, and not endless."""
        return bool(self.body or self.board)

    @property
    def flat(self) -> bool:
        return self.radius >= FLAT


class Slab(NamedTuple):
    """One layer of dielectric, with the name that its keys have in a case."""

    name: str
    thickness: float
    permittivity: float
    loss_tangent: float
    in_plane_permittivity: float | None  # None if the layer is isotropic


class Stack(NamedTuple):
    """All the layers, listed outwards from the ground."""

    slabs: tuple[Slab, ...]

    @property
    def names(self) -> list[str]:
        return [slab.name for slab in self.slabs]

    def under(self, face: str) -> tuple[Slab, ...]:
        """The layers between the ground and a face."""
        return self.slabs[: [GROUND, *self.names].index(face)]

    def over(self, face: str) -> tuple[Slab, ...]:
        """The layers outside a face."""
        return self.slabs[len(self.under(face)) :]

    def height(self, face: str) -> float:
        """The distance from the ground to a face."""
        return math.fsum(slab.thickness for slab in self.under(face))
