"""The ground, and the layers of dielectric over it. Lengths are in metres.

A face is the outer surface of a layer, and has that layer's name. The ground's own surface is the face
GROUND.
"""

import math
from typing import NamedTuple

from helixcli.physics.constants import FLAT
from helixcli.physics.helix import BodyShape

GROUND, SUBSTRATE = "ground", "substrate"


class Ground(NamedTuple):
    """The metal under the layers."""

    radius: float
    body: BodyShape | None  # its outline; None for an endless tube or plane
    conductivity: float  # S/m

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
