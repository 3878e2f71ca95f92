"""The Green's function as six scalar kernels (eq. E49), and their short-range parts as Gaussians (eq. E50).

An array of kernels has them on one axis in the order of the constants below. All are even in both
wavenumbers.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gamma, gammaincc

from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import Waves
from helixcli.physics.moment import kernel

# Between charges; between currents round the tube; between currents along it; between a current's divergence
# and a post; between posts; and the curvature's addition between a current round the tube and a post.
CHARGE, ROUND, AXIAL, CROSS, VERTICAL, SKEW = range(6)

HARMONICS = 3  # cos(0), cos(2 psi) and cos(4 psi), in the direction psi of the wave
WIDEST = 2.4  # the widest Gaussian's deviation, times the split's wavenumber
RATIO = 1.5  # between the deviations of neighbouring Gaussians
REACH = 4.2  # deviations, beyond which a Gaussian is nothing
RIDGE = 3e-4  # keeps the widest Gaussians, which the fit hardly sees, from growing large
_DECAY = np.array([1, 1, 1, 2, 2, 2])[:, None, None]  # each kernel falls as this power of a very large k


def scalar_kernels(waves: Waves, cylinder: Cylinder) -> Complexes:
    """k0 times the kernels of eq. E49, shape (6, *waves)."""
    ss, sz, sv, zz, zv, vv = kernel.kernel(waves, cylinder)
    axial = waves.ks == 0
    ks, kz = np.where(axial, 1.0, waves.ks), waves.kz
    # At order 0 any P will do. This one keeps the electrostatic part out of the other kernels.
    charge = np.where(axial, zz / (kz**2 + waves.k0**2), sz / (ks * kz))
    parts = charge, ss - waves.ks**2 * charge, zz - kz**2 * charge, -zv / kz - charge, vv - charge
    scaled: Complexes = waves.k0 * np.stack([*parts, np.where(axial, 0, zv / kz - sv / ks)])
    return scaled


class Gaussians(NamedTuple):
    """The terms of eq. E50. Their coefficients have shape (..., HARMONICS, deviations)."""

    split: float  # rad/m; above it, the Gaussians are the whole kernel
    deviations: Reals  # m, from the widest

    @classmethod
    def between(cls, split: float, finest: float) -> "Gaussians":
        """Enough of them to resolve a kernel down to a distance of `finest` metres."""
        count = math.ceil(math.log(WIDEST / split / finest, RATIO)) + 1
        return cls(split, WIDEST / split / RATIO ** np.arange(count))

    @property
    def reach(self) -> float:
        return REACH * float(self.deviations[0])

    def fit(self, kernels: Callable[[Reals, Reals], Reals], height: float) -> Reals:
        """The coefficients of six real `kernels` of (ks, kz), for copper at this height over the metal."""
        k = np.geomspace(self.split, 1.5 / self.deviations[-1], 4 * self.deviations.size)
        angles = (np.arange(4) + 0.5) * np.pi / 8
        # All but the first are small differences of large numbers at a large k, where they follow a power of
        # it.
        held = np.minimum(k, max(100 / height, 4 * self.split))
        values, own = (kernels(np.outer(np.cos(angles), x), np.outer(np.sin(angles), x)) for x in (held, k))
        values *= (held / k) ** _DECAY
        values[CHARGE] = own[CHARGE]
        harmonics = np.cos(2 * np.outer(np.arange(HARMONICS), angles)) @ values / 2
        harmonics[:, 0] /= 2
        scales = np.stack(3 * [height / (1 + k * height)] + 3 * [1 / k**2])
        squares, coefficients = np.outer(k, self.deviations) ** 2, []
        for parts, scale in zip(harmonics, scales, strict=True):
            for order, part in enumerate(parts):
                terms = squares**order * np.exp(-squares / 2) / scale[:, None]
                sizes = np.interp(1 / self.deviations, k, scale)
                system = np.vstack([terms * sizes, RIDGE * np.eye(sizes.size)])
                target = np.append(part / scale, np.zeros(sizes.size))
                coefficients.append(sizes * np.linalg.lstsq(system, target, rcond=None)[0])
        fitted = np.reshape(coefficients, (6, HARMONICS, -1))
        fitted[SKEW, 1:] = 0  # of second order in the curvature
        return fitted

    def spectrum(self, coefficients: Reals, ks: Numbers, kz: Numbers) -> Numbers:
        """The sums of eq. E50 at wavenumbers that may be complex, shape (..., *wavenumbers)."""
        ks, kz = np.broadcast_arrays(ks, kz)
        s, z, squares = ks.ravel() ** 2, kz.ravel() ** 2, self.deviations[:, None] ** 2
        envelope, total = np.exp(-squares * (s + z) / 2), 0j
        for order, polynomial in enumerate((1.0, s - z, s * s - 6 * s * z + z * z)):
            total = total + coefficients[..., order, :] @ (squares**order * envelope) * polynomial
        return np.reshape(total, (*coefficients.shape[:-2], *ks.shape))

    def tails(self, coefficients: Reals, radii: Reals, moment: int) -> Reals:
        """M of eq. E51: minus each kernel's integral times rho^(1 + moment), from each radius outwards.

        The coefficients have shape (kernels, harmonics, deviations), and the result (harmonics, radii,
        kernels).
        """
        orders = np.arange(coefficients.shape[1])[:, None, None]
        power, squares = orders + 1 + moment / 2, (radii[:, None] / self.deviations) ** 2 / 2
        terms = (-2.0) ** orders * gamma(power) * gammaincc(power, squares)
        terms *= (math.sqrt(2) * self.deviations) ** moment / (-2 * math.pi)
        tails: Reals = terms @ coefficients.transpose(1, 2, 0)
        return tails
