"""One dielectric layer as a two-port: its admittances (eqs. E5, E6) and a probe's terms in it (eq. E9).

The units and signs are those of `waves`.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.cylinder.stack import CylinderLayer
from helixcli.physics.cylinder.tensor import Pair, Tensor
from helixcli.physics.special import bessel
from helixcli.physics.special.hyperbolic import tanh_remainders

THIN = 0.004  # of the radius. A thinner layer is flat to within 1e-6, and has no turning point to fear.
SHELL = 0.01  # of the radius. A woven layer has no Bessel solution, so it is cut into flat shells this thick.
MOST_SHELLS = 24
MOST_PHASE = 1.4  # radians across one sublayer, so that only its TEM wave can resonate between metal faces


class WaveSet(Protocol):
    """What a layer needs of the waves that cross it. `waves.Waves` supplies and describes these."""

    k0: float
    b: float
    order: Reals
    kz: Numbers

    def radial_square(self, index_squared: complex) -> Numbers: ...

    def divisor(self, square: Numbers) -> Numbers: ...

    def dirichlet_to_neumann(
        self, square: Numbers, inner: float, outer: float
    ) -> bessel.DirichletToNeumann: ...


class ProbeTerms(NamedTuple):
    """Eq. E9: the effect of a unit radial current through a layer that has metal on both faces.

    On each face it acts as the sheet current j g, with g in `inner` and `outer`. `shorted` is its
    self-impedance z_c.
    """

    inner: Pair
    outer: Pair
    shorted: Numbers


class LayerAdmittance(NamedTuple):
    """The 2 x 2 blocks of Y in J = -Y E, for the tangential fields on a layer's two faces.

    `inner` is Y11, `outer` is Y22, and `mutual` is Y12, which gives J on the inner face from E on the outer.
    For a curved layer on the conductor only `outer` is computed, and the others repeat it.
    """

    inner: Tensor
    mutual: Tensor
    outer: Tensor
    resonance: Numbers  # changes sign where the layer resonates between metal faces, and Y has a pole
    probe_terms: ProbeTerms | None


class Sublayer(NamedTuple):
    """A layer, or a slice of one, that is solved in one step."""

    layer: CylinderLayer
    start: float  # its inner radius, m
    flat: bool  # whether it is taken as a flat shell (eq. E6), and not solved in Bessel functions


def sublayers(layer: CylinderLayer, start: float, k0: float) -> list[Sublayer]:
    """Slice a layer whose inner radius is `start` into sublayers, listed outwards."""
    span = math.log1p(layer.thickness / start)
    count = math.ceil(k0 * layer.refractive_index * layer.thickness / MOST_PHASE)
    if layer.anisotropy != 1:
        count = max(count, min(math.ceil(span / SHELL), MOST_SHELLS))
    part = layer._replace(thickness=layer.thickness / count)
    return [
        Sublayer(part, start + i * part.thickness, layer.anisotropy != 1 or span < THIN) for i in range(count)
    ]


def curved(waves: WaveSet, sublayer: Sublayer, grounded: bool, probe: bool) -> LayerAdmittance:
    """The exact admittances of an isotropic layer (eq. E5). If `grounded`, it lies on the conductor.

    E_z and H_z each obey Bessel's equation. The tangential E on the faces fixes the values of the first, and
    the radial derivatives of the second.
    """
    layer, inner, outer = sublayer.layer, sublayer.start, sublayer.start + sublayer.layer.thickness
    index_squared = layer.permittivity * layer.permeability
    square = waves.radial_square(index_squared)
    divisor = waves.divisor(square)
    dtn = waves.dirichlet_to_neumann(divisor, inner, outer)
    scale = 1j / (waves.k0 * layer.permeability * waves.b)
    compliance, n_kz, n_squared = scale / dtn.determinant, waves.order * waves.kz, waves.order**2
    electric = waves.k0**2 * index_squared / divisor

    def block(first: float, second: float, neumann: Numbers, dirichlet: Numbers) -> Tensor:
        """Y between the faces at two radii, from the entries of S that act on H_z and on E_z."""
        h = compliance * neumann
        sz, h_n_squared = h * n_kz * first, h * n_squared
        zs = sz if first == second else sz * (second / first)
        return Tensor(
            h * (square * (first * second)),
            sz,
            zs,
            electric * (h_n_squared - scale * dirichlet) - h_n_squared,
        )

    outside = block(outer, outer, dtn.inner, dtn.outer)
    probe_terms = _curved_probe_terms(waves, sublayer, divisor, dtn) if probe else None
    if grounded:
        return LayerAdmittance(outside, outside, outside, dtn.determinant, probe_terms)
    inside, mutual = (
        block(inner, inner, dtn.outer, dtn.inner),
        block(inner, outer, dtn.mutual, dtn.mutual),
    )
    return LayerAdmittance(inside, mutual, outside, dtn.determinant, probe_terms)


def _curved_probe_terms(
    waves: WaveSet, sublayer: Sublayer, square: Numbers, dtn: bessel.DirichletToNeumann
) -> ProbeTerms:
    """Eq. E9 for a curved layer. `square` is the radial wavenumber squared.

    Only the integrals of H_z across the layer are approximate, and their error is of second order. They are
    those of a flat layer in log(radius), corrected for its taper. Whatever their error, the result conserves
    charge and power exactly.
    """
    layer, inner, outer = sublayer.layer, sublayer.start, sublayer.start + sublayer.layer.thickness
    n, half = waves.order, math.log1p(layer.thickness / inner) / 2
    taper = square * (inner * outer)
    z: Numbers = (n**2 - taper) * half**2
    deficit, skew = tanh_remainders(z)
    tilt = skew * (2 * half**4) * taper
    mean = half * (1 - z * deficit)
    low, high = mean - tilt, mean + tilt
    compliance = 1 / dtn.determinant
    at_inner = (dtn.outer * low - dtn.mutual * high) * compliance
    at_outer = (dtn.inner * high - dtn.mutual * low) * compliance
    inverse = 1 / square
    stored = 2 * half - n**2 * (2 * half**3 * deficit + low * at_inner + high * at_outer)
    axial = waves.kz * inverse
    return ProbeTerms(
        (-inner * n * at_inner, axial * (1 - n**2 * at_inner)),
        (outer * n * at_outer, axial * (n**2 * at_outer - 1)),
        -1j * waves.k0 * layer.permeability * waves.b * stored * inverse,
    )


def flat(waves: WaveSet, sublayer: Sublayer, probe: bool) -> LayerAdmittance:
    """The admittances (eq. E6) and probe's terms (eq. E9) of a layer taken as flat at its mean radius.

    TE and TM waves are then separate transmission lines. The scaling keeps radius times E_s continuous.
    """
    layer, inner, outer = sublayer.layer, sublayer.start, sublayer.start + sublayer.layer.thickness
    middle, span = math.sqrt(inner * outer), math.log1p(layer.thickness / inner)
    ks, kz, k0, depth = waves.order / middle, waves.kz, waves.k0, middle * span
    index_squared = layer.permittivity * layer.permeability
    q_normal_squared = ks**2 - waves.radial_square(index_squared)

    def line(q_squared: Numbers) -> Pair:
        """q coth(q depth) and -q csch(q depth)."""
        q = np.sqrt(q_squared + 0j)
        decay = np.exp(-depth * q)
        half = q / (1 + decay) ** 2 / np.tanh(depth / 2 * q)
        return half * (1 + decay**2), -2 * half * decay

    magnetic = line(layer.anisotropy * q_normal_squared)
    electric = (
        magnetic
        if layer.anisotropy == 1
        else line(q_normal_squared + k0**2 * index_squared * (1 - layer.anisotropy))
    )
    scale, inverse = -1j * middle / (waves.b * k0 * layer.permeability), 1 / q_normal_squared
    transverse = ks**2 + kz**2
    along = 1 / np.where(transverse == 0, 1, transverse)

    def block(which: int) -> tuple[Numbers, Numbers, Numbers]:
        """The (ss, sz, zz) entries at the mean radius: 0 for a face with itself, 1 for the two faces."""
        te = scale * electric[which]
        excess = (-scale * k0**2 * index_squared * inverse * magnetic[which] - te) * along
        zz = te + excess * kz**2
        return te + excess * ks**2, excess * (ks * kz), zz

    def stretched(parts: tuple[Numbers, Numbers, Numbers], first: float, second: float) -> Tensor:
        ss, sz, zz = parts
        return Tensor(ss * (first * second), sz * first, sz * second, zz)

    own, low, high = block(0), inner / middle, outer / middle
    probe_terms = None
    if probe:
        g_s, g_z = ks * inverse, kz * inverse
        shorted = 1j * k0 * layer.permeability * waves.b * span * inverse
        probe_terms = ProbeTerms((-low * g_s, -g_z), (high * g_s, g_z), shorted)
    return LayerAdmittance(
        stretched(own, low, low),
        stretched(block(1), low, high),
        stretched(own, high, high),
        q_normal_squared,
        probe_terms,
    )
