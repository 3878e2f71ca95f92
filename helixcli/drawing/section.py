"""A cross-section through the copper of one face, and the layered cylinder that the physics makes of it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from helixcli.drawing.stack import Ground, Slab, Stack
from helixcli.physics.cavity.modes import Cavity, skin_depth
from helixcli.physics.constants import EXACT
from helixcli.physics.cylinder.stack import Cylinder, CylinderLayer
from helixcli.physics.microstrip import FOIL, conductor_loss, magnetic_filling


def _layer(slab: Slab) -> CylinderLayer:
    anisotropy = (slab.in_plane_permittivity or slab.permittivity) / slab.permittivity
    return CylinderLayer(
        slab.thickness, slab.permittivity * (1 - 1j * slab.loss_tangent), anisotropy=anisotropy
    )


@dataclass(frozen=True)
class CrossSection:
    """The ground, the layers and the metal of one face: all that sets the wave on a line of that face."""

    ground: Ground
    stack: Stack
    face: str
    conductivity: float  # of the copper, in S/m
    foil: float | None  # the copper's thickness in metres; None if it is solved as a sheet

    @cached_property
    def height(self) -> float:
        """The copper's height over the ground, in metres."""
        return self.stack.height(self.face)

    @property
    def radius(self) -> float:
        """The radius of the copper's surface, in metres."""
        return self.ground.radius + self.height

    @cached_property
    def cylinder(self) -> Cylinder:
        """The layered cylinder with perfect metal, and with one layer for each of the stack's."""
        under, over = self.stack.under(self.face), self.stack.over(self.face)
        return Cylinder(self.ground.radius, tuple(map(_layer, under)), tuple(map(_layer, over)))

    def lossy(self, width: float, frequency: float) -> Cylinder:
        """The layered cylinder with the metal's loss too, under a strip `width` metres wide.

        Between two plates, their surface impedance acts as a permeability of 1 + (1 - j) delta / h. Under a
        strip it is scaled to give Wheeler's loss from the energy that the layers there hold.
        """
        cylinder, height = self.cylinder, self.height
        strip, ground = conductor_loss(width, height, self.foil or FOIL)
        skin = strip * skin_depth(frequency, self.conductivity)
        skin += ground * skin_depth(frequency, self.ground.conductivity)
        filling = magnetic_filling(width / height, cylinder.equivalent.permittivity.real, frequency * height)
        metal = 1 + (1 - 1j) * skin / (height * filling)
        return cylinder._replace(under=tuple(layer._replace(permeability=metal) for layer in cylinder.under))

    def with_perfect_metal(self) -> "CrossSection":
        return replace(self, ground=self.ground._replace(conductivity=math.inf), conductivity=math.inf)

    def cavity(self, length: float, width: float) -> Cavity:
        """The cavity formula's patch of this size. Under several layers it is only a first estimate."""
        carrier = self.stack.under(self.face)[-1]
        if (len(self.stack.slabs) == 1 and not carrier.in_plane_permittivity) or not carrier.thickness:
            permittivity = carrier.permittivity
        else:
            from helixcli.physics.cylinder.statics import plain_permittivity  # it loads scipy

            permittivity = plain_permittivity(self.cylinder.simplified(), width)
        return Cavity(length, width, self.height, float(permittivity), EXACT)

    def foil_contrast(self, foil: float) -> float:
        """The permittivity under the copper, over that of what the edges of so thick a foil lie in."""
        cylinder = self.cylinder.lossless()
        left, beside = foil, 1.0
        for layer in cylinder.over:
            beside += (layer.permittivity.real - 1) * min(layer.thickness, left) / foil
            left = max(left - layer.thickness, 0.0)
        return cylinder.equivalent.permittivity.real / beside
