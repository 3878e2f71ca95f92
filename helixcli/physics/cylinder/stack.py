"""The conducting cylinder and its dielectric layers: the radii and materials that enter eqs. E4 to E11."""

import math
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

from helixcli.physics.constants import FLAT


class CylinderLayer(NamedTuple):
    """A uniform dielectric shell, which may be uniaxial about the radius as a woven laminate is."""

    thickness: float  # m
    permittivity: complex = 1.0  # relative, for a radial field; loss is a negative imaginary part
    permeability: complex = 1.0
    anisotropy: float = 1.0  # the permittivity for a tangential field, over the radial one

    @property
    def refractive_index(self) -> float:
        """The larger of its refractive indices."""
        return float(abs(self.permittivity * self.permeability * max(self.anisotropy, 1)) ** 0.5)

    def lossless(self) -> "CylinderLayer":
        return self._replace(permittivity=self.permittivity.real, permeability=self.permeability.real)


class Cylinder(NamedTuple):
    """A conductor with layers `under` the copper and `over` it, each set listed outwards."""

    radius: float  # a, m
    under: tuple[CylinderLayer, ...] = ()
    over: tuple[CylinderLayer, ...] = ()

    @property
    def flat(self) -> bool:
        return self.radius >= FLAT

    @property
    def thickness(self) -> float:
        """h, the height of the copper above the conductor, in metres."""
        return math.fsum(layer.thickness for layer in self.under)

    @property
    def outer(self) -> float:
        """b, the radius of the copper."""
        return self.radius + self.thickness

    @property
    def top(self) -> float:
        """The radius at which free space begins."""
        return self.outer + math.fsum(layer.thickness for layer in self.over)

    @property
    def faces(self) -> list[float]:
        """The radii of the conductor and of each layer's outer face."""
        inner = [*accumulate((layer.thickness for layer in self.under[:-1]), initial=self.radius)]
        return [*inner, *accumulate((layer.thickness for layer in self.over), initial=self.outer)]

    @property
    def refractive_index(self) -> float:
        """No wave on the cylinder is slower than this index, measured on the copper's surface."""
        radii = self.faces[1:]
        indices = (
            layer.refractive_index * max(radius / self.outer, 1)
            for layer, radius in zip(self.under + self.over, radii, strict=False)
        )
        return max(indices, default=1.0)

    @property
    def equivalent(self) -> CylinderLayer:
        """The one layer that has the capacitance and inductance of those under the copper."""
        if len(self.under) == 1:
            return self.under[0]._replace(anisotropy=1.0)
        elastance = sum(layer.thickness / layer.permittivity for layer in self.under)
        inductance = sum(layer.thickness * layer.permeability for layer in self.under)
        return CylinderLayer(self.thickness, self.thickness / elastance, inductance / self.thickness)

    def mapped(self, change: Callable[[CylinderLayer], CylinderLayer]) -> "Cylinder":
        """The same cylinder with `change` applied to every layer."""
        return Cylinder(self.radius, tuple(map(change, self.under)), tuple(map(change, self.over)))

    def lossless(self) -> "Cylinder":
        return self.mapped(CylinderLayer.lossless)

    def loss_stages(self) -> list["Cylinder"]:
        """The lossless cylinder, and then the same with each layer's dielectric loss added in turn."""
        stages = [self.lossless()]
        split, layers = len(self.under), list(stages[0].under + stages[0].over)
        for index, layer in enumerate(self.under + self.over):
            layers[index] = layers[index]._replace(permittivity=layer.permittivity)
            stages.append(self._replace(under=tuple(layers[:split]), over=tuple(layers[split:])))
        return stages

    def simplified(self) -> "Cylinder":
        """The same cylinder, with like neighbours joined and without layers that change nothing."""
        over = _joined(self.over)
        if over and over[-1][1:] == CylinderLayer(0.0)[1:]:
            over = over[:-1]
        return Cylinder(self.radius, _joined(self.under), over)


Media = list[tuple[float, Cylinder]]  # each k0, with the cylinder there


def _joined(layers: Iterable[CylinderLayer]) -> tuple[CylinderLayer, ...]:
    joined: list[CylinderLayer] = []
    for layer in layers:
        if joined and joined[-1][1:] == layer[1:]:
            joined[-1] = layer._replace(thickness=joined[-1].thickness + layer.thickness)
        elif layer.thickness:
            joined.append(layer)
    return tuple(joined)


def coated(radius: float, thickness: float, permittivity: complex, permeability: complex = 1.0) -> Cylinder:
    """A cylinder with one layer under the copper and none over it."""
    return Cylinder(radius, (CylinderLayer(thickness, permittivity, permeability),))
