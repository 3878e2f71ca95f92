"""What the couplings of the copper to a finite ground share (eqs. E42 and E43), be it a body or a board.

The copper and its layers are replaced by the field on the bare ground that looks the same from outside. The
ground is solved for that field at a ladder of frequencies, and its reaction is interpolated between them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.layers import LayerAdmittance
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.tensor import Tensor
from helixcli.physics.cylinder.waves import Waves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.basis import SeparableFunctions
from helixcli.physics.moment.layout import Layout

Spectra = Callable[[Reals, Reals], Numbers]  # F of eq. E32 at every ks with every kz: (ks, kz, functions)


class GroundCurrents(Protocol):
    """The currents on a finite ground, as a source of radiation."""

    highest_order: int  # of the azimuthal orders in its far field

    def far_field(self, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        """R exp(jkR) (E_theta, E_phi) in volts, shape (theta, phi)."""

    def power(self) -> float:
        """The watts that it radiates over the whole sphere."""


def separable_spectra(basis: SeparableFunctions, layout: Layout) -> Spectra:
    """The spectra of a basis whose functions are products of profiles (eq. E18)."""

    def spectra(round_: Reals, axial: Reals) -> Numbers:
        ks, kz = np.broadcast_arrays(round_[:, None], axial)
        across, along = basis.sides
        x, y = (
            np.where(np.abs(k) * side.size < 1e-4, 1e-4 / side.size, k)  # each is 0 / 0 at 0
            for side, k in zip(basis.sides, layout.patch.to_patch(ks.ravel(), kz.ravel()), strict=True)
        )
        return basis.spectra((across.transforms(x), along.transforms(y)), (x, y)).reshape(*ks.shape, -1)

    return spectra


def fields_on_ground(
    waves: Waves, cylinder: Cylinder, patch: Rectangle, load: Tensor, air: LayerAdmittance
) -> Complexes:
    """(E_s, E_z) on the bare ground for a unit F in each of a patch's directions, shape (2, *waves, 3).

    The layers end in the admittance `load`. The field on their outer face is carried back to the ground
    through `air`, which is a layer of air as thick as them all (eq. E42).
    """
    green, back = LayeredGreen(waves, cylinder, probe=True, beyond=load), air.mutual.transposed()
    sheets: list[tuple[Numbers | float, Numbers | float]] = [
        patch.to_cylinder(1.0, 0.0),
        patch.to_cylinder(0.0, 1.0),
        (-green.probe[0], -green.probe[1]),
    ]
    fields = []
    for sheet in sheets:
        j_s, j_z = air.outer.plus(load).apply(*green.at_top(*green.impedance.apply(*sheet)))
        fields.append(
            np.array([back.sz * j_z - back.zz * j_s, back.zs * j_s - back.ss * j_z]) / back.determinant()
        )
    return np.stack(fields, axis=-1)


def stencil(spacing: float, k0: Numbers) -> tuple[Integers, Numbers]:
    """For cubic interpolation: the four solved frequencies about each k0, and their weights.

    Both have shape (k0, 4). Frequency number i is at k0 = exp(i x spacing).
    """
    place = np.log(k0) / spacing
    first = np.floor(place).astype(np.intp)
    x = place - first
    weights = [
        -x * (x - 1) * (x - 2) / 6,
        (x * x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x * x - 1) * x / 6,
    ]
    return first[:, None] + np.arange(-1, 3), np.stack(weights, axis=-1)


class GroundCoupling(ABC):
    """What a finite ground adds to the moment matrix, for functions that each flow in one of three
    `directions`.

    `spectra` has those functions' transforms, shape (ks, kz, functions). The ground is solved at frequencies
    that are `spacing` apart in log k0.
    """

    def __init__(self, spacing: float, directions: Integers, spectra: Numbers) -> None:
        self.spacing, self._directions, self._spectra = spacing, directions, spectra
        self._nodes: dict[int, Complexes] = {}

    @abstractmethod
    def node(self, number: int, spectra: Complexes | None = None) -> Complexes:
        """The ground's part of the matrix at one of the frequencies at which it is solved, over free space's
        ohms.

        With `spectra` from `projection`, it is for those sums of the functions, at far less cost.
        """

    @abstractmethod
    def radiating(self, k0: float, currents: Complexes) -> tuple[GroundCurrents, float]:
        """The ground as the copper's currents, in amperes, drive it; and the watts that they give it."""

    def projection(self, vectors: Complexes) -> Complexes:
        """The spectra of sums of the functions, shape (ks, kz, 3, vectors)."""
        rows = self._spectra.reshape(-1, self._directions.size)
        parts = [rows[:, own] @ vectors[own] for own in self._directions == np.arange(3)[:, None]]
        spectra: Complexes = np.stack(parts, axis=1).reshape(*self._spectra.shape[:2], 3, -1)
        return spectra

    def at(self, k0: float) -> Complexes:
        """The ground's part of the matrix, interpolated to k0, relative to the impedance of free space."""
        (numbers,), (weights,) = stencil(self.spacing, np.array([k0]))
        self._nodes |= {number: self.node(number) for number in numbers.tolist() if number not in self._nodes}
        matrix: Complexes = np.tensordot(weights, [self._nodes[number] for number in numbers.tolist()], 1)
        return matrix
