"""A rectangle on the unrolled cylinder: s runs round it, z along it.

The patch's own axes are xi, across the width, and zeta, along the length.
"""

import math
from typing import NamedTuple, TypeVar

from helixcli.physics.arrays import Numbers

Coordinate = TypeVar("Coordinate", float, Numbers)


class Rectangle(NamedTuple):
    length: float  # m
    width: float  # m
    angle: float  # radians from the circumference to the length

    def to_patch(self, s: Coordinate, z: Coordinate) -> tuple[Coordinate, Coordinate]:
        """The (xi, zeta) components of a vector given as (s, z)."""
        sine, cosine = math.sin(self.angle), math.cos(self.angle)
        return s * sine - z * cosine, s * cosine + z * sine

    def to_cylinder(self, xi: Coordinate, zeta: Coordinate) -> tuple[Coordinate, Coordinate]:
        """The (s, z) components of a vector given as (xi, zeta)."""
        sine, cosine = math.sin(self.angle), math.cos(self.angle)
        return xi * sine + zeta * cosine, zeta * sine - xi * cosine

    @property
    def height(self) -> float:
        """Extent along the cylinder's axis."""
        return self.length * abs(math.sin(self.angle)) + self.width * abs(math.cos(self.angle))

    def room(self, period: float) -> tuple[float, float]:
        """The width and the length at which the patch meets a copy `period` further round.

        It overlaps that copy only when it exceeds both.
        """
        across, along = self.to_patch(period, 0.0)
        return abs(across), abs(along)

    def clearance(self, period: float) -> float:
        """Distance to a copy `period` further round; negative when the two overlap."""
        across, along = self.room(period)
        gaps = across - self.width, along - self.length
        return math.hypot(*gaps) if min(gaps) > 0 else max(gaps)
