"""The propagation constant and impedance of an endless strip wound on the cylinder (eqs. E26, E27).

A current that travels along it with the phase constant beta has one kz for each order, so its impedance per
metre is a single sum. The wave is where the reactance vanishes, and the power-current impedance is minus half
the reactance's slope against beta.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from helixcli.physics.arrays import Complexes, Numbers
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import EvanescentWaves, FractionalOrderWaves, PlaneWaves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment import kernel
from helixcli.physics.moment.basis import pair_index
from helixcli.physics.moment.chebyshev import interpolation_nodes
from helixcli.physics.moment.high_spectrum import axis_weights
from helixcli.physics.moment.paths import path_above
from helixcli.physics.moment.rectangle import choose_profiles
from helixcli.physics.moment.window import SpectralWindow

STEP = 2e-3  # relative, in beta, for the slope


class LineMode(NamedTuple):
    """The strip as a transmission line (eq. E27)."""

    wavenumber: complex  # rad/m; what the layers and the metal absorb is a negative imaginary part
    impedance: complex  # over that of free space
    leak: float = 0.0  # nepers a metre that it radiates

    def abcd(self, length: float) -> Complexes:
        """The ABCD matrix of a length of it."""
        cosine, sine = cmath.cos(self.wavenumber * length), 1j * cmath.sin(self.wavenumber * length)
        return np.array([[cosine, sine * self.impedance], [sine / self.impedance, cosine]])


class _Strip:
    """The moment method across a strip's width (eq. E26).

    At a helix angle of 0 the strip is taken never to meet itself, so its orders are continuous.
    """

    def __init__(self, cylinder: Cylinder, k0: float, width: float, angle: float) -> None:
        self._k0, self._axes = k0, Rectangle(math.inf, width, angle)
        self._side = choose_profiles(width, cylinder.thickness, 0.0, 0)._replace(
            cosines=4 + int(k0 * cylinder.refractive_index * width)
        )
        start = max(1.15 * k0 * cylinder.refractive_index, 2 / cylinder.radius)
        gap = 2 * math.pi * cylinder.outer * abs(math.sin(angle)) - width if angle else math.inf
        self._window = SpectralWindow(start, max(0.6 * start, 7.5 / gap))
        moments = axis_weights(self._side, np.zeros(1), self._window, cylinder, 0)
        far = moments.nodes > start
        weights = moments.cosine[0][:, far] * (1 - self._window.below(moments.nodes[far]))
        self._high = np.append(moments.nodes[far], -moments.nodes[far])
        self._high_weights = np.hstack([weights, weights * (1 - 2 * self._side.odd[:, None])])

    def _low_spectrum(self, cylinder: Cylinder, beta: float) -> tuple[Numbers, Numbers]:
        """The k across the strip below the window, and the weighted products, shape (products, k)."""
        window, side, sine = self._window, self._side, math.sin(self._axes.angle)
        if not sine:
            k, weights = path_above(window, self._k0 * cylinder.refractive_index, side.size, 0)
            k, weights = np.append(k, -k), np.tile(weights * window.below(k), 2)
            limit = float(k.real.max())
            nodes, to_series = interpolation_nodes(limit, side.size)
            return k, side.products(nodes) @ to_series.T @ chebvander(k / limit, nodes.size - 1).T * weights
        b = cylinder.outer
        centre, reach = beta * b * math.cos(self._axes.angle), window.stop * b * abs(sine)
        k = (np.arange(math.ceil(centre - reach), centre + reach) - centre) / (b * sine)
        k = np.where(np.abs(k) * side.size < 1e-5, 1e-5 / side.size, k)  # a current across is 0 / 0 at 0
        return k, side.products(k) * window.below(np.abs(k)) / (b * abs(sine))

    def impedance(self, cylinder: Cylinder, beta: float) -> complex:
        """z of eq. E26: the impedance per metre, over free space's, of 1 A with this phase constant."""
        parts = np.zeros((3, self._side.odd.size), complex)
        for kind, (k, weights) in (
            (PlaneWaves if cylinder.flat else FractionalOrderWaves, self._low_spectrum(cylinder, beta)),
            (EvanescentWaves, (self._high, self._high_weights)),
        ):
            ks, kz = self._axes.to_cylinder(k, np.full(k.size, beta))
            values = kernel.rotated(
                kernel.kernel(kind(self._k0, cylinder.outer, ks.real, kz), cylinder), self._axes
            )
            parts += np.array([values[3], values[1] / k, values[0] / k**2]) @ weights.T
        along, mixed, across = parts[:, pair_index(*self._side.pairs)] / (2 * math.pi)
        matrix = np.block([[along, mixed[:, 1:]], [mixed[1:], across[1:, 1:]]])
        return complex(1 / np.linalg.inv(matrix)[0, 0])


def _root(impedance: Callable[[float], complex], beta: float) -> tuple[float, complex, complex] | None:
    """The beta at which the reactance vanishes, the resistance there, and dz / dbeta; or None.

    It takes Newton's steps in beta squared, in which the reactance is nearly linear.
    """
    for _ in range(20):
        before, after = (impedance(beta * (1 + sign * STEP)) for sign in (-1, 1))
        value, slope = (before + after) / 2, (after - before) / (2 * STEP * beta)
        if slope.imag >= 0:
            return None
        change = -value.imag / slope.imag / beta
        moved = beta * math.sqrt(1 + 2 * min(max(change, -0.2), 0.3))
        if abs(change) < STEP:
            return moved, value.real + 0j, slope * moved / beta
        beta = moved
    return None


def wound(cylinder: Cylinder, k0: float, width: float, angle: float, index: float) -> LineMode | None:
    """The wave on an endless helix, whose turns must not touch (eq. E27); None if there is no such wave.

    `width` is in metres, `angle` is in radians from the circumference, and `index` estimates beta / k0.
    """
    strip, lossless = _Strip(cylinder, k0, width, 0.0 if cylinder.flat else angle), cylinder.lossless()
    found = _root(lambda beta: strip.impedance(lossless, beta), k0 * index)
    if found is None:
        return None
    beta, radiated, slope = found
    impedance = -slope.imag / 2
    if cylinder == lossless:
        return LineMode(beta, impedance, max(radiated.real, 0) / (2 * impedance))
    # Loss in series and loss in shunt both damp the wave, but turn its impedance opposite ways.
    metal = cylinder.mapped(lambda layer: layer._replace(permittivity=layer.permittivity.real))
    base, in_series, in_all = (
        strip.impedance(one, beta).real / (2 * impedance) for one in (lossless, metal, cylinder)
    )
    damping, turning = in_all - base, 2 * in_series - in_all - base
    return LineMode(beta - 1j * damping, impedance * (1 - 1j * turning / beta), max(base, 0))


def single(cylinder: Cylinder, k0: float, width: float, angle: float, index: float) -> LineMode | None:
    """The wave on a piece of line too short to pass itself, with the arguments of `wound`.

    It is a blend, by sin(angle)^2, of the waves on a strip round the tube and on one along it.
    """
    total = np.zeros(3, complex)
    for share, axis in ((math.cos(angle) ** 2, 0.0), (math.sin(angle) ** 2, math.pi / 2)):
        if share > 1e-9:
            wave = wound(cylinder, k0, width, axis, index)
            if wave is None:
                return None
            total += share * np.array(wave)
    return LineMode(complex(total[0]), complex(total[1]), total[2].real)
