"""The spectral Green's function of a conducting cylinder with any layers, at the copper's surface.

The faces between layers are eliminated one by one, from the conductor out and from free space in.
Conventions are those of `waves`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Numbers
from helixcli.physics.cylinder.slabs import Slab, pieces
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.tensor import Pair, Tensor
from helixcli.physics.cylinder.waves import Waves


class _Step(NamedTuple):
    """One eliminated face: its admittance with metal beyond, and minus its E for a unit E on the next."""

    pivot: Tensor
    follows: Tensor


class LayeredGreen:
    """How a cylinder answers a set of waves.

    With `probe`, it also holds a unit current from the conductor to the copper. Outside, that acts as the
    sheet j `probe`; its own impedance is that sheet's plus `lid`, the value under a metal lid.
    `beyond` replaces the admittance of free space.
    """

    def __init__(
        self, waves: Waves, cylinder: Cylinder, probe: bool = False, beyond: Tensor | None = None
    ) -> None:
        faces, split = cylinder.faces, len(cylinder.under)
        under = [p for i, layer in enumerate(cylinder.under) for p in pieces(layer, faces[i], waves.k0)]
        over = [p for i, layer in enumerate(cylinder.over, split) for p in pieces(layer, faces[i], waves.k0)]
        self._slabs = [waves.slab(piece, index == 0, probe) for index, piece in enumerate(under)]
        self._inward: list[_Step] = []
        self._outward: list[_Step] = []

        self.below, crossing = self._slabs[0].outer, self._slabs[0].crossing
        self.probe: Pair = crossing.outer if crossing else (np.zeros(()), np.zeros(()))
        self.lid: Numbers = crossing.lid if crossing else np.zeros(())
        for slab in self._slabs[1:]:
            self._climb(slab)

        self.above = waves.air(cylinder.top) if beyond is None else beyond
        for piece in reversed(over):
            slab = waves.slab(piece, False, False)
            self._slabs.append(slab)
            pivot = slab.outer.plus(self.above)
            follows = pivot.inverse().times(slab.across.transposed())
            self._outward.insert(0, _Step(pivot, follows))
            self.above = _less(slab.inner, slab.across, follows)
        self.admittance = self.below.plus(self.above)  # Y in J = -Y E

    def _climb(self, slab: Slab) -> None:
        pivot = slab.inner.plus(self.below)
        inverse = pivot.inverse()
        follows = inverse.times(slab.across)
        self._inward.append(_Step(pivot, follows))
        self.below = _less(slab.outer, slab.across.transposed(), follows)
        if crossing := slab.crossing:
            g_s, g_z = self.probe[0] + crossing.inner[0], self.probe[1] + crossing.inner[1]
            e_s, e_z = inverse.apply(g_s, g_z)
            passed = follows.transposed().apply(g_s, g_z)
            self.lid = self.lid + crossing.lid + g_s * e_s + g_z * e_z
            self.probe = crossing.outer[0] - passed[0], crossing.outer[1] - passed[1]

    @property
    def impedance(self) -> Tensor:
        """Z in E = -Z J, for a current sheet J on the copper's surface."""
        return self.admittance.inverse()

    def at_top(self, e_s: Numbers, e_z: Numbers) -> Pair:
        """E where free space begins, from E on the copper's surface."""
        for step in self._outward:
            e_s, e_z = step.follows.apply(-e_s, -e_z)
        return e_s, e_z

    def _pivots(self) -> Iterator[Tensor]:
        yield self.admittance
        yield from (step.pivot for step in self._inward + self._outward)

    def dispersion(self) -> tuple[Numbers, Numbers]:
        """For bound waves on a lossless cylinder: a count that steps by one at each guided wave, and a size.

        The count is Wittrick and Williams's: the negative eigenvalues of every pivot, and the layers' own
        resonances. The size is the logarithm of a determinant with no poles, whose sign is the count's
        parity.
        """
        count: Numbers = np.zeros((), int)
        size: Numbers = np.zeros(())
        for pivot in self._pivots():
            determinant = -np.real(pivot.determinant())  # of jY, which is real
            count = count + np.where(determinant < 0, 1, 2 * (np.imag(pivot.ss) > 0))
            size = size + np.log(np.abs(determinant) + 1e-300)
        for slab in self._slabs:
            count = count + (np.real(slab.resonance) < 0)
            size = size + np.log(np.abs(slab.resonance) + 1e-300)
        return count, size


def _less(own: Tensor, first: Tensor, second: Tensor) -> Tensor:
    """own - first second, which is symmetric."""
    off = own.sz - first.ss * second.sz - first.sz * second.zz
    return Tensor(
        own.ss - first.ss * second.ss - first.sz * second.zs,
        off,
        off,
        own.zz - first.zs * second.sz - first.zz * second.zz,
    )
