"""What a finite body adds to the moment matrix (eqs. E42, E43), and the patch's currents as its source.

The patch and its layers are replaced by the field on the bare tube that looks the same from outside. That
field is kept local by letting the space round the layers absorb, except towards broadside. So it is exact
there and near the patch, and holds no guided wave, as if the layers ended a little beyond the patch. The body
takes all the power that this field gives it, and adds the reactance by which it differs from an endless tube.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import erfc

from helixcli.physics.arrays import Complexes, Integers, Reals
from helixcli.physics.body import surface
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.green import stacked
from helixcli.physics.cylinder.layers import LayerAdmittance, Sublayer
from helixcli.physics.cylinder.stack import Cylinder, CylinderLayer
from helixcli.physics.cylinder.tensor import Tensor
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.body_grid import SMOOTHING, BodyGrid
from helixcli.physics.moment.ground_coupling import GroundCoupling, Spectra, fields_on_ground
from helixcli.physics.moment.layout import Layout


@lru_cache(maxsize=256)
def _admittances(grid: BodyGrid, k0: float) -> tuple[Complexes, Complexes]:
    """Y less the endless tube's Y, and the conductance Gamma, of eq. E43: shape (orders, values, values)."""
    mesh, orders = grid.mesh(), np.array(grid.orders)
    endless = surface.endless_admittances(mesh, k0, orders)
    finite = endless.copy()
    finite[: grid.reflected_orders] = [
        modal.admittance for modal in surface.modal_admittances(mesh, k0, orders[: grid.reflected_orders])
    ]
    values, vectors = np.linalg.eigh(finite + finite.conj().swapaxes(1, 2))
    # A field that radiates nothing is left with a rounding error of either sign.
    conductance = vectors * np.maximum(values / 2, 0)[:, None] @ vectors.conj().swapaxes(1, 2)
    return finite - endless, conductance


@lru_cache(maxsize=4)
def _modal_admittances(grid: BodyGrid, k0: float) -> list[surface.ModalAdmittance]:
    return surface.modal_admittances(grid.mesh(), k0, np.array(grid.orders))


def _axial(grid: BodyGrid) -> tuple[Reals, float]:
    """The kz of eq. E42's sum, and their interval. That keeps the periodic copies off the aperture."""
    interval = 2 * math.pi / (5 * grid.half * grid.step)
    count = math.ceil(min(math.pi / grid.step, 1.3 / grid.step + 12 / grid.smoothing) / interval)
    return interval * (np.arange(-count, count) + 0.5), interval


@lru_cache(maxsize=12)
def _outside(
    grid: BodyGrid, layout: Layout, hollow: Cylinder, k0: float
) -> tuple[IntegerOrderWaves, Tensor, LayerAdmittance]:
    """What eq. E42 needs that the substrate's material does not change; `hollow` has air in its place.

    They are the waves, which have met the covers; the space beyond; and air as thick as all the layers.
    """
    kz, orders = _axial(grid)[0], layout.ring.orders(grid.orders[-1])
    waves = IntegerOrderWaves(k0, hollow.outer, orders, kz)
    for cover in stacked(hollow, k0)[1]:
        waves.layer_admittance(cover, False, False)
    # The waves in that space fade over the aperture's usual margin.
    absorbing: Any = k0 * (1 - 1j / (2 * math.pi * SMOOTHING[1]))
    broadside, faded, everywhere = (
        IntegerOrderWaves(k, hollow.outer, orders, axial).air(hollow.top)
        for k, axial in ((k0, np.zeros(1)), (absorbing, np.zeros(1)), (absorbing, kz))
    )
    near = np.exp(-((kz / k0) ** 2))
    load = everywhere.plus(
        Tensor(*(near * (true - part) for true, part in zip(broadside, faded, strict=True)))
    )
    air = Sublayer(CylinderLayer(hollow.top - hollow.radius), hollow.radius, False)
    return waves, load, waves.layer_admittance(air, False, False)


@lru_cache(maxsize=32)
def _transfer(grid: BodyGrid, layout: Layout, cylinder: Cylinder, k0: float) -> Complexes:
    """The weighted integrand of eq. E42 for a unit F in each direction, shape (2, orders, kz, 3).

    The first axis is (E_s, E_z) on the bare tube. It does not depend on the copper, but for its angle.
    """
    (kz, interval), patch = _axial(grid), layout.patch
    hollow = cylinder._replace(under=tuple(CylinderLayer(layer.thickness) for layer in cylinder.under))
    waves, load, air = _outside(grid, layout, hollow, k0)
    fields = fields_on_ground(waves.borrowed(), cylinder, patch, load, air)
    weights = interval / (2 * math.pi * layout.period) / np.sinc(kz * grid.step / (2 * math.pi)) ** 2
    smooth = erfc((np.abs(kz) - k0) * grid.smoothing / 4 - 2.2) / 2
    transfer: Complexes = fields * (smooth * weights)[:, None]
    return transfer


class BodyCoupling(GroundCoupling):
    """The sum in eq. E43, for functions that each flow in one of the layout's three `directions`.

    `solving` is called with k0 before each slow solve of the body. "Values" are those of the field at the
    aperture's nodes, as in `body.surface`.
    """

    def __init__(
        self,
        grid: BodyGrid,
        layout: Layout,
        medium: Callable[[float], Cylinder],
        directions: Integers,
        spectra: Spectra,
        solving: Callable[[float], None],
    ) -> None:
        self.grid, self._medium, self._solving = grid, medium, solving
        self._layout = layout._replace(patch=Rectangle(0, 0, layout.patch.angle))  # its size is in `spectra`
        self._mesh = grid.mesh()
        self._orders = layout.ring.orders(grid.orders[-1])
        self._index = np.searchsorted(grid.orders, np.abs(self._orders))
        self._kz = _axial(grid)[0]
        self._waves = np.exp(1j * np.outer(self._mesh.z[self._mesh.aperture], self._kz))
        super().__init__(grid.spacing, directions, spectra(self._orders / layout.outer, self._kz))

    def _fields(self, k0: float, spectra: Complexes | None = None) -> list[Complexes]:
        """Each function's field e (eq. E42) and test field (eq. E43), shape (orders, values, functions).

        `spectra`, from `projection`, stand for sums of the functions.
        """
        transfer = _transfer(self.grid, self._layout, self._medium(k0).lossless(), k0)
        waves = self._waves
        if spectra is None:
            weighted = [
                transfer[..., self._directions] * own for own in (self._spectra, self._spectra.conj())
            ]
        else:
            by_order = transfer.transpose(1, 2, 0, 3)
            weighted = [np.moveaxis(by_order @ own, 2, 0) for own in (spectra, spectra.conj())]
        return [
            np.concatenate(list(phase @ own), axis=1)
            for phase, own in zip((waves, waves.conj()), weighted, strict=True)
        ]

    def _summed(self, fields: list[Complexes], change: Complexes, conductance: Complexes) -> Complexes:
        """The admittances are for orders of 0 and above. A negative order's has E_phi reversed."""
        flip = np.where(self._orders[:, None] < 0, np.repeat([-1, 1], change.shape[-1] // 2), 1)[..., None]
        (own, test), size = (flip * field for field in fields), fields[0].shape[-1]
        changed, conducted = (
            np.concatenate([matrices[index] @ field for index, field in zip(self._index, own, strict=True)])
            for matrices in (change, conductance)
        )
        reaction, power = -test.reshape(-1, size).T @ changed, own.reshape(-1, size).conj().T @ conducted
        whole: Complexes = (power + (reaction - reaction.conj().T) / 2) / self._layout.patches
        return whole

    def node(self, number: int, spectra: Complexes | None = None) -> Complexes:
        k0 = math.exp(number * self.grid.spacing)
        self._solving(k0)
        return self._summed(self._fields(k0, spectra), *_admittances(self.grid, k0))

    def radiating(self, k0: float, currents: Complexes) -> tuple[surface.SurfaceCurrents, float]:
        self._solving(k0)
        solved = _modal_admittances(self.grid, k0)
        by_order = [
            surface.mirrored(solved[i]) if n < 0 else solved[i]
            for n, i in zip(self._orders, self._index, strict=True)
        ]
        fields = 1j * ETA0 * self._fields(k0, self.projection(currents[:, None]))[0][..., 0]
        flux = sum(
            (field.conj() @ modal.admittance @ field).real
            for modal, field in zip(by_order, fields, strict=True)
        )
        return surface.SurfaceCurrents(self._mesh, k0, self._orders, by_order, fields), float(flux) / (
            2 * ETA0
        )
