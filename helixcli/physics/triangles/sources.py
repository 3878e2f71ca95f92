"""A mesh's solved currents as a source of radiation (eq. E32), on a tube or on a flat board."""

import math
from functools import partial

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Numbers
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.moment import kernel
from helixcli.physics.moment.basis import COMPONENT
from helixcli.physics.moment.currents import aperture_field
from helixcli.physics.triangles.operator import Operator


def source(operator: Operator, k0: float, coefficients: Complexes) -> Source | PlanarSource:
    """The currents, in amperes, on the cylinder without its losses."""
    cylinder, grid, layout = operator.cylinder.lossless().simplified(), operator.coarse_grid, operator.layout
    currents = ETA0 * grid.currents(coefficients[:, None])[:, 0]
    if cylinder.flat:
        size = math.hypot(layout.patch.length, layout.patch.width)
        return PlanarSource(cylinder, k0, size, partial(grid.transform_at, currents))

    def aperture(orders: Integers, kz: Numbers, radial: Numbers) -> tuple[Numbers, Numbers]:
        waves = IntegerOrderWaves(k0, cylinder.outer, orders, kz, radial)
        return aperture_field(waves, cylinder, *grid.transform(currents, orders / cylinder.outer, kz))

    def one_way(orders: Integers, kz: Numbers, radial: Numbers) -> Numbers:
        green = kernel.kernel(IntegerOrderWaves(k0, cylinder.outer, orders, kz, radial), cylinder)
        own, test = (grid.transform(currents, orders / cylinder.outer, k) for k in (kz, kz.conj()))
        return np.asarray(np.einsum("ink,ijnk,jnk->nk", test.conj(), green[COMPONENT], own))

    def reaction(orders: Integers, kz: Numbers, radial: Numbers) -> Numbers:
        return one_way(orders, kz, radial) + one_way(orders, -kz, radial)

    return Source(cylinder, k0, layout.ring, layout.patch.height, aperture, reaction)
