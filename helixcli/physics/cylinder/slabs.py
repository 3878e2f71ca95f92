"""How a set of waves crosses one layer. Conventions are those of `waves`."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.cylinder.stack import Layer
from helixcli.physics.cylinder.tensor import Pair, Tensor
from helixcli.physics.special import bessel
from helixcli.physics.special.hyperbolic import tanh_remainders

THIN = 0.004  # of the radius. A thinner layer is flat to within 1e-6, and has no turning point to fear.
SHELL = 0.01  # of the radius. A woven layer has no Bessel solution, so it is cut into flat shells this thick.
MOST_SHELLS = 24
LONGEST_PIECE = 1.4  # radians of phase across one piece, so that only its TEM wave can resonate in it


class WaveSet(Protocol):
    """What a layer needs of the waves that cross it. `waves.Waves` supplies and describes these."""

    k0: float
    b: float
    order: Reals
    kz: Numbers

    def radial_square(self, index_squared: complex) -> Numbers: ...

    def divisor(self, square: Numbers) -> Numbers: ...

    def stiffness(self, square: Numbers, inner: float, outer: float) -> bessel.Stiffness: ...


class Crossing(NamedTuple):
    """What a unit current that crosses a layer outwards does, with metal on both faces.

    On each face it acts as the sheet j g. `lid` is its own impedance.
    """

    inner: Pair
    outer: Pair
    lid: Numbers


class Slab(NamedTuple):
    """Y in J = -Y E for a layer's two faces. `across` gives J on the inner from E on the outer.

    On the conductor only `outer` is needed, and the others repeat it.
    """

    inner: Tensor
    across: Tensor
    outer: Tensor
    resonance: Numbers  # changes sign where the layer resonates between metal faces, and Y has a pole
    crossing: Crossing | None


class Piece(NamedTuple):
    layer: Layer
    start: float  # its inner radius
    flat: bool


def pieces(layer: Layer, start: float, k0: float) -> list[Piece]:
    """A layer as the slabs in which it is solved, outwards."""
    span = math.log1p(layer.thickness / start)
    count = math.ceil(k0 * layer.refraction * layer.thickness / LONGEST_PIECE)
    if layer.weave != 1:
        count = max(count, min(math.ceil(span / SHELL), MOST_SHELLS))
    part = layer._replace(thickness=layer.thickness / count)
    return [Piece(part, start + i * part.thickness, layer.weave != 1 or span < THIN) for i in range(count)]


def curved(waves: WaveSet, piece: Piece, grounded: bool, probe: bool) -> Slab:
    """E_z and H_z each obey Bessel's equation. E fixes the first, and the slope of the second."""
    layer, inner, outer = piece.layer, piece.start, piece.start + piece.layer.thickness
    index_squared = layer.permittivity * layer.permeability
    square = waves.radial_square(index_squared)
    divisor = waves.divisor(square)
    stiff = waves.stiffness(divisor, inner, outer)
    scale = 1j / (waves.k0 * layer.permeability * waves.b)
    soft, twist, n_squared = scale / stiff.determinant, waves.order * waves.kz, waves.order**2
    electric = waves.k0**2 * index_squared / divisor

    def block(first: float, second: float, neumann: Numbers, dirichlet: Numbers) -> Tensor:
        h = soft * neumann
        sz, turning = h * twist * first, h * n_squared
        zs = sz if first == second else sz * (second / first)
        return Tensor(
            h * (square * (first * second)), sz, zs, electric * (turning - scale * dirichlet) - turning
        )

    outside = block(outer, outer, stiff.inner, stiff.outer)
    crossing = _curved_crossing(waves, piece, divisor, stiff) if probe else None
    if grounded:
        return Slab(outside, outside, outside, stiff.determinant, crossing)
    inside, across = (
        block(inner, inner, stiff.outer, stiff.inner),
        block(inner, outer, stiff.across, stiff.across),
    )
    return Slab(inside, across, outside, stiff.determinant, crossing)


def _curved_crossing(waves: WaveSet, piece: Piece, square: Numbers, stiff: bessel.Stiffness) -> Crossing:
    """Only integrals of H_z across the layer are approximate, and their error is of second order.

    They are those of a flat layer in log(radius), corrected for its taper. Whatever their error, the
    result conserves charge and power exactly.
    """
    layer, inner, outer = piece.layer, piece.start, piece.start + piece.layer.thickness
    n, half = waves.order, math.log1p(layer.thickness / inner) / 2
    taper = square * (inner * outer)
    z: Numbers = (n**2 - taper) * half**2
    deficit, skew = tanh_remainders(z)
    tilt = skew * (2 * half**4) * taper
    mean = half * (1 - z * deficit)
    low, high = mean - tilt, mean + tilt
    soft = 1 / stiff.determinant
    at_inner = (stiff.outer * low - stiff.across * high) * soft
    at_outer = (stiff.inner * high - stiff.across * low) * soft
    inverse = 1 / square
    stored = 2 * half - n**2 * (2 * half**3 * deficit + low * at_inner + high * at_outer)
    axial = waves.kz * inverse
    return Crossing(
        (-inner * n * at_inner, axial * (1 - n**2 * at_inner)),
        (outer * n * at_outer, axial * (n**2 * at_outer - 1)),
        -1j * waves.k0 * layer.permeability * waves.b * stored * inverse,
    )


def flat(waves: WaveSet, piece: Piece, probe: bool) -> Slab:
    """A flat shell at its middle radius, where TE and TM waves part. Radius times E_s is continuous."""
    layer, inner, outer = piece.layer, piece.start, piece.start + piece.layer.thickness
    middle, span = math.sqrt(inner * outer), math.log1p(layer.thickness / inner)
    ks, kz, k0, depth = waves.order / middle, waves.kz, waves.k0, middle * span
    index_squared = layer.permittivity * layer.permeability
    through = ks**2 - waves.radial_square(index_squared)

    def line(q_squared: Numbers) -> Pair:
        """q coth(q depth) and -q csch(q depth)."""
        q = np.sqrt(q_squared + 0j)
        decay = np.exp(-depth * q)
        half = q / (1 + decay) ** 2 / np.tanh(depth / 2 * q)
        return half * (1 + decay**2), -2 * half * decay

    magnetic = line(layer.weave * through)
    electric = magnetic if layer.weave == 1 else line(through + k0**2 * index_squared * (1 - layer.weave))
    scale, inverse = -1j * middle / (waves.b * k0 * layer.permeability), 1 / through
    transverse = ks**2 + kz**2
    along = 1 / np.where(transverse == 0, 1, transverse)

    def block(which: int) -> tuple[Numbers, Numbers, Numbers]:
        te = scale * electric[which]
        excess = (-scale * k0**2 * index_squared * inverse * magnetic[which] - te) * along
        zz = te + excess * kz**2
        return te + excess * ks**2, excess * (ks * kz), zz

    def stretched(parts: tuple[Numbers, Numbers, Numbers], first: float, second: float) -> Tensor:
        ss, sz, zz = parts
        return Tensor(ss * (first * second), sz * first, sz * second, zz)

    own, low, high = block(0), inner / middle, outer / middle
    crossing = None
    if probe:
        g_s, g_z = ks * inverse, kz * inverse
        lid = 1j * k0 * layer.permeability * waves.b * span * inverse
        crossing = Crossing((-low * g_s, -g_z), (high * g_s, g_z), lid)
    return Slab(
        stretched(own, low, low),
        stretched(block(1), low, high),
        stretched(own, high, high),
        through,
        crossing,
    )
