"""Sets of cylinder waves, and how each crosses one layer or leaves into free space.

Fields go as exp(j order phi + j kz z). Magnetic fields and currents are multiplied by the impedance of
free space, so admittances are pure numbers. A current J on a face is counted per unit area of the
copper's surface, of radius b, which keeps every matrix symmetric. Nothing here integrates.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Integers, Numbers, Reals
from helixcli.physics.cylinder.stack import Layer
from helixcli.physics.special import bessel, debye
from helixcli.physics.special.hyperbolic import tanh_remainders

THIN = 0.004  # of the radius. A thinner layer is flat to within 1e-6, and has no turning point to fear.
SHELL = 0.01  # of the radius. A woven layer has no Bessel solution, so it is cut into flat shells this thick.
MOST_SHELLS = 24
LONGEST_PIECE = 1.4  # radians of phase across one piece, so that only its TEM wave can resonate in it

Pair = tuple[Numbers, Numbers]  # (s, z)


class Tensor(NamedTuple):
    """A 2 x 2 matrix in the (s, z) axes."""

    ss: Numbers
    sz: Numbers
    zs: Numbers
    zz: Numbers

    def apply(self, s: Numbers | float, z: Numbers | float) -> Pair:
        return self.ss * s + self.sz * z, self.zs * s + self.zz * z

    def determinant(self) -> Numbers:
        value: Numbers = self.ss * self.zz - self.sz * self.zs
        return value

    def inverse(self) -> "Tensor":
        """Of a symmetric one."""
        scale = 1 / self.determinant()
        off = -self.sz * scale
        return Tensor(self.zz * scale, off, off, self.ss * scale)

    def transposed(self) -> "Tensor":
        return Tensor(self.ss, self.zs, self.sz, self.zz)

    def plus(self, other: "Tensor") -> "Tensor":
        off = self.sz + other.sz
        return Tensor(self.ss + other.ss, off, off, self.zz + other.zz)

    def times(self, other: "Tensor") -> "Tensor":
        (ss, zs), (sz, zz) = self.apply(other.ss, other.zs), self.apply(other.sz, other.zz)
        return Tensor(ss, sz, zs, zz)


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


class Waves(ABC):
    """Waves at one frequency, with their copper at radius b. The arrays broadcast together."""

    def __init__(self, k0: float, b: float, order: Reals, kz: Numbers, square: Numbers) -> None:
        self.k0, self.b, self.order, self.kz = k0, b, order, kz
        self.square = square  # of the radial wavenumber in air
        self._slabs: dict[tuple[Piece, bool, bool], Slab] = {}
        self._air: dict[float, Tensor] = {}

    @property
    def ks(self) -> Reals:
        return self.order / self.b

    def radial_square(self, index_squared: complex) -> Numbers:
        value: Numbers = self.k0**2 * (index_squared - 1) + self.square
        return value

    def _divisor(self, square: Numbers) -> Numbers:
        """The radial wavenumber squared, as it is used in the ratios that are 0 / 0 where it vanishes."""
        return square

    @abstractmethod
    def _stiffness(self, square: Numbers, inner: float, outer: float) -> bessel.Stiffness: ...

    @abstractmethod
    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        """In air: the radial wavenumber squared, H' / H, and (ks^2 - (H' / H)^2) over that square."""

    def air(self, radius: float) -> Tensor:
        """Y of free space outside a radius."""
        if radius not in self._air:
            square, slope, excess = self._outgoing(radius)
            ks, scale = self.order / radius, -1j * radius / (self.k0 * self.b) / slope
            off = scale * self.kz * ks
            self._air[radius] = Tensor(scale * square, off, off, scale * (self.k0**2 * excess - ks**2))
        return self._air[radius]

    def slab(self, piece: Piece, grounded: bool, probe: bool) -> Slab:
        """Kept, so that cylinders which differ in one layer share the others."""
        key = piece, grounded, probe
        if key not in self._slabs:
            self._slabs[key] = (
                self._flat(piece, probe) if piece.flat else self._curved(piece, grounded, probe)
            )
        return self._slabs[key]

    def _curved(self, piece: Piece, grounded: bool, probe: bool) -> Slab:
        """E_z and H_z each obey Bessel's equation. E fixes the first, and the slope of the second."""
        layer, inner, outer = piece.layer, piece.start, piece.start + piece.layer.thickness
        index_squared = layer.permittivity * layer.permeability
        square = self.radial_square(index_squared)
        divisor = self._divisor(square)
        stiff = self._stiffness(divisor, inner, outer)
        scale = 1j / (self.k0 * layer.permeability * self.b)
        soft, twist, n_squared = scale / stiff.determinant, self.order * self.kz, self.order**2
        electric = self.k0**2 * index_squared / divisor

        def block(first: float, second: float, neumann: Numbers, dirichlet: Numbers) -> Tensor:
            h = soft * neumann
            sz, turning = h * twist * first, h * n_squared
            zs = sz if first == second else sz * (second / first)
            return Tensor(
                h * (square * (first * second)), sz, zs, electric * (turning - scale * dirichlet) - turning
            )

        outside = block(outer, outer, stiff.inner, stiff.outer)
        crossing = self._curved_crossing(piece, divisor, stiff) if probe else None
        if grounded:
            return Slab(outside, outside, outside, stiff.determinant, crossing)
        inside, across = (
            block(inner, inner, stiff.outer, stiff.inner),
            block(inner, outer, stiff.across, stiff.across),
        )
        return Slab(inside, across, outside, stiff.determinant, crossing)

    def _curved_crossing(self, piece: Piece, square: Numbers, stiff: bessel.Stiffness) -> Crossing:
        """Only integrals of H_z across the layer are approximate, and their error is of second order.

        They are those of a flat layer in log(radius), corrected for its taper. Whatever their error, the
        result conserves charge and power exactly.
        """
        layer, inner, outer = piece.layer, piece.start, piece.start + piece.layer.thickness
        n, half = self.order, math.log1p(layer.thickness / inner) / 2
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
        axial = self.kz * inverse
        return Crossing(
            (-inner * n * at_inner, axial * (1 - n**2 * at_inner)),
            (outer * n * at_outer, axial * (n**2 * at_outer - 1)),
            -1j * self.k0 * layer.permeability * self.b * stored * inverse,
        )

    def _flat(self, piece: Piece, probe: bool) -> Slab:
        """A flat shell at its middle radius, where TE and TM waves part. Radius times E_s is continuous."""
        layer, inner, outer = piece.layer, piece.start, piece.start + piece.layer.thickness
        middle, span = math.sqrt(inner * outer), math.log1p(layer.thickness / inner)
        ks, kz, k0, depth = self.order / middle, self.kz, self.k0, middle * span
        index_squared = layer.permittivity * layer.permeability
        through = ks**2 - self.radial_square(index_squared)

        def line(q_squared: Numbers) -> Pair:
            """q coth(q depth) and -q csch(q depth)."""
            q = np.sqrt(q_squared + 0j)
            decay = np.exp(-depth * q)
            half = q / (1 + decay) ** 2 / np.tanh(depth / 2 * q)
            return half * (1 + decay**2), -2 * half * decay

        magnetic = line(layer.weave * through)
        electric = magnetic if layer.weave == 1 else line(through + k0**2 * index_squared * (1 - layer.weave))
        scale, inverse = -1j * middle / (self.b * k0 * layer.permeability), 1 / through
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
            lid = 1j * k0 * layer.permeability * self.b * span * inverse
            crossing = Crossing((-low * g_s, -g_z), (high * g_s, g_z), lid)
        return Slab(
            stretched(own, low, low),
            stretched(block(1), low, high),
            stretched(own, high, high),
            through,
            crossing,
        )


class Whole(Waves):
    """Whole orders at any complex kz, shape (orders, kz).

    Near kz = k0, pass the radial wavenumber in air as `radial`: k0^2 - kz^2 loses its digits.
    """

    def __init__(
        self, k0: float, b: float, orders: Integers, kz: Numbers, radial: Numbers | None = None
    ) -> None:
        self._orders = orders
        self._radial = bessel.outgoing_root(k0**2 - kz**2) if radial is None else radial + 0j
        super().__init__(k0, b, orders[:, None].astype(float), kz, self._radial**2)

    def _stiffness(self, square: Numbers, inner: float, outer: float) -> bessel.Stiffness:
        return bessel.stiffness(np.multiply.outer([inner, outer], bessel.outgoing_root(square)), self._orders)

    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        n, radial = np.abs(self._orders), self._radial
        ks = n[:, None] / radius
        lead = radial * bessel.hankel_ratios(radial * radius, int(n.max()))[n]
        # Written through `lead`, the excess keeps its digits as the direction nears the axis.
        return self.square, lead - ks, lead * (2 * ks - lead) / self.square


class Evanescent(Waves):
    """Waves of any order, far from every turning point: well beyond each layer's wavenumber and 1 / a, or
    above the real axis on a large cylinder.
    """

    def __init__(self, k0: float, b: float, ks: Numbers, kz: Numbers) -> None:
        super().__init__(k0, b, ks * b, kz, k0**2 - kz**2)
        self._size = np.where(ks.real < 0, -self.order, self.order)

    def _divisor(self, square: Numbers) -> Numbers:
        least = 1e-7 * np.abs(self.ks) ** 2  # step just aside
        return np.where(np.abs(square) < least, -least, square)

    def _stiffness(self, square: Numbers, inner: float, outer: float) -> bessel.Stiffness:
        return debye.stiffness(self._size, square, inner, outer)

    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        square = self._divisor(self.square)
        slope = debye.decaying_slope(self._size, square * radius**2) / radius
        return self.square, slope, ((self.order / radius) ** 2 - slope**2) / square


class Fractional(Evanescent):
    """Waves of any real order at any kz, point by point. Debye's expansion serves only where it is
    accurate.
    """

    def _parted(self, square: Numbers, radius: float) -> tuple[Reals, Numbers]:
        """The orders' sizes, and where they are well past their turning points."""
        order = np.abs(self.order)
        q_squared = np.real(order**2 - square * radius**2)
        return order, (q_squared > 400) & (np.abs(q_squared) ** 1.5 > 30 * order**2)

    def _stiffness(self, square: Numbers, inner: float, outer: float) -> bessel.Stiffness:
        order, far = self._parted(square, outer)
        parts = np.empty((4, order.size), complex)
        parts[:, far] = debye.stiffness(order[far], square[far], inner, outer)
        x = np.multiply.outer([inner, outer], bessel.outgoing_root(square[~far]))
        parts[:, ~far] = bessel.fractional_stiffness(x, order[~far])
        return bessel.Stiffness(*parts)

    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        square = self._divisor(self.square)
        order, far = self._parted(square, radius)
        slope = np.empty(order.size, complex)
        slope[far] = debye.decaying_slope(order[far], square[far] * radius**2)
        slope[~far] = bessel.hankel_slope(bessel.outgoing_root(square[~far]) * radius, order[~far])
        return self.square, slope / radius, (order**2 - slope**2) / (square * radius**2)
