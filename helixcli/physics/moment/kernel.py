"""The Green's function in the patch's axes, and the cut that splits its spectrum in two."""

import itertools
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import erfc

from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import Waves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.basis import COMPONENT, AxisBasis, pairs
from helixcli.physics.moment.layout import Layout

# Each component's sign when the order changes sign, in the cylinder's axes.
MIRROR = np.array([1, -1, -1, 1, 1, 1])
# How often each component is divided by k across, and by k along.
_POWERS = np.array([[2.0, 1, 1, 0, 0, 0], [0, 1, 0, 2, 1, 0]])[..., None, None]


class SpectralWindow(NamedTuple):
    """A smooth step in |k| that leaves `start` at 1e-7 and ends at `stop`.

    Below it the orders are summed one by one. Above it the Green's function is smooth and its
    field dies within `reach`, so the sum equals an integral over the patch and its near copies.
    """

    start: float
    spread: float

    @property
    def stop(self) -> float:
        return self.start + 7.2 * self.spread

    @property
    def reach(self) -> float:
        return 7.5 / self.spread

    def below(self, k: Numbers) -> Numbers:
        weight: Numbers = erfc((k - self.start) / self.spread - 3.7) / 2
        return weight


def choose_window(cylinder: Cylinder, layout: Layout, k0: float, level: int) -> SpectralWindow:
    """Above every pole, where Debye's expansion holds, and with few copies within reach.

    A narrow step shortens the sum below it, but lengthens the reach that the integral above must resolve.
    """
    slowest, patch = 1.15 * k0 * cylinder.refraction, layout.patch
    longest, start = max(patch.length, patch.width), 3.5 / cylinder.radius
    if start > max(4 * slowest, 16 / longest, 7 / layout.period):
        spread = 0.1 * start  # on a thin wire the step lies far out, so a late and narrow one ends soonest
    else:
        curved = max(2 / cylinder.radius, 4 / layout.period)
        own = max(1.15 * k0 * cylinder.equivalent.refraction, curved)
        start, gap = max(own, slowest), patch.clearance(layout.period)
        balanced = max(0.7 * math.sqrt(start / longest), 0.15 * start, 0.6 * curved)
        clear = 1.001 * SpectralWindow(start, 1.0).reach / gap if gap > 0 else math.inf
        spread = min(max(balanced, clear), max(0.6 * own, 0.35 * start))
    return SpectralWindow(start * 1.25**level, spread * 1.25**level)


def kernel(waves: Waves, cylinder: Cylinder) -> Complexes:
    """Reactions between unit currents round, along and (times j) out of the cylinder, shape (6, ...)."""
    response = LayeredGreen(waves, cylinder, probe=True)
    impedance, (g_s, g_z) = response.impedance, response.probe
    e_s, e_z = impedance.apply(-g_s, -g_z)
    return np.stack(
        [impedance.ss, impedance.sz, e_s, impedance.zz, e_z, response.lid - g_s * e_s - g_z * e_z]
    )


@lru_cache(maxsize=8)
def rotation(patch: Rectangle) -> Reals:
    """The matrix that turns a kernel's six components into the patch's axes."""
    axes = np.eye(3)
    axes[:2, :2] = np.transpose([patch.to_patch(1.0, 0.0), patch.to_patch(0.0, 1.0)])
    rows, columns = pairs(3)
    turned: Reals = np.einsum("ci,cj,ijk->ck", axes[rows], axes[columns], np.eye(6)[COMPONENT])
    return turned


def rotated(values: Complexes, patch: Rectangle) -> Complexes:
    """A kernel between currents across, along and vertical."""
    turned: Complexes = (rotation(patch) @ values.reshape(6, -1).view(float)).view(complex)
    return turned.reshape(values.shape)


def per_charge(values: Numbers, k_across: Reals, k_along: Reals) -> Complexes:
    """A kernel of shape (6, k_across, k_along), restated for unit divergences of the currents.

    The electrostatic part is then the same in all six components. It cancels exactly for a loop of
    current, however roughly the kernel is interpolated.
    """
    x, y = k_across[:, None] ** -_POWERS[0], k_along ** -_POWERS[1]
    scaled: Complexes = values * (x * y)
    return scaled


class ReactionPanel(NamedTuple):
    """A kernel on a grid, and each side's products there. Its sum is a part of the reactions."""

    across: Reals  # shape (products, nodes across)
    values: Complexes  # shape (6, nodes across, nodes along)
    along: Reals
    factors: tuple[float, float]  # for the reactions that are even in k, and for the odd


def odd_pairs(sides: tuple[AxisBasis, AxisBasis]) -> Numbers:
    """Which products across times products along are odd in k."""
    odd: Numbers = sides[0].odd[:, None] != sides[1].odd
    return odd


def contract(across: Reals, values: Complexes, along: Reals) -> Complexes:
    """Sum a kernel on a grid against two tables, shape (6, rows across, rows along)."""
    return product(across, product(along, values.swapaxes(1, 2)).swapaxes(1, 2))


def summed(terms: list[ReactionPanel], sides: tuple[AxisBasis, AxisBasis]) -> Complexes:
    """The reactions, shape (6, products across, products along). They are large, so each is written once."""
    rows, columns = (
        [slice(0, even), slice(even, None)] for even in (np.count_nonzero(~s.odd) for s in sides)
    )
    total = np.zeros((6, sides[0].odd.size, sides[1].odd.size), complex)
    for (i, some), (j, others) in itertools.product(enumerate(rows), enumerate(columns)):
        block, own = total[:, some, others], [term for term in terms if term.factors[i != j]]
        if own and block.size:
            left = np.hstack([term.factors[i != j] * term.across[some] for term in own])
            right = np.concatenate([product(t.along[others], t.values.swapaxes(1, 2)) for t in own], axis=2)
            np.matmul(left, right.swapaxes(1, 2).copy().view(float), out=block.view(float))
    return total
