"""Sets of cylinder waves, and how each leaves into free space.

Fields go as exp(j order phi + j kz z). Magnetic fields and currents are multiplied by the impedance of
free space, so admittances are pure numbers. A current J on a face is counted per unit area of the
copper's surface, of radius b, which keeps every matrix symmetric. Nothing here integrates.
"""

from abc import ABC, abstractmethod

import numpy as np

from helixcli.physics.arrays import Integers, Numbers, Reals
from helixcli.physics.cylinder import layers
from helixcli.physics.cylinder.layers import LayerAdmittance, Sublayer
from helixcli.physics.cylinder.tensor import Tensor
from helixcli.physics.special import bessel, debye


class Waves(ABC):
    """Waves at one frequency, with their copper at radius b. The arrays broadcast together."""

    def __init__(self, k0: float, b: float, order: Reals, kz: Numbers, square: Numbers) -> None:
        self.k0, self.b, self.order, self.kz = k0, b, order, kz
        self.square = square  # of the radial wavenumber in air
        self._layers: dict[tuple[Sublayer, bool, bool], LayerAdmittance] = {}
        self._air: dict[float, Tensor] = {}

    @property
    def ks(self) -> Reals:
        return self.order / self.b

    def radial_square(self, index_squared: complex) -> Numbers:
        value: Numbers = self.k0**2 * (index_squared - 1) + self.square
        return value

    def divisor(self, square: Numbers) -> Numbers:
        """The radial wavenumber squared, as it is used in the ratios that are 0 / 0 where it vanishes."""
        return square

    @abstractmethod
    def dirichlet_to_neumann(
        self, square: Numbers, inner: float, outer: float
    ) -> bessel.DirichletToNeumann: ...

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

    def layer_admittance(self, sublayer: Sublayer, grounded: bool, probe: bool) -> LayerAdmittance:
        """Kept, so that cylinders which differ in one layer share the others."""
        key = sublayer, grounded, probe
        if key not in self._layers:
            self._layers[key] = (
                layers.flat(self, sublayer, probe)
                if sublayer.flat
                else layers.curved(self, sublayer, grounded, probe)
            )
        return self._layers[key]


class IntegerOrderWaves(Waves):
    """Whole orders at any complex kz, shape (orders, kz).

    Near kz = k0, pass the radial wavenumber in air as `radial`: k0^2 - kz^2 loses its digits.
    """

    def __init__(
        self, k0: float, b: float, orders: Integers, kz: Numbers, radial: Numbers | None = None
    ) -> None:
        self._orders = orders
        self._radial = bessel.outgoing_root(k0**2 - kz**2) if radial is None else radial + 0j
        super().__init__(k0, b, orders[:, None].astype(float), kz, self._radial**2)

    def dirichlet_to_neumann(self, square: Numbers, inner: float, outer: float) -> bessel.DirichletToNeumann:
        return bessel.dirichlet_to_neumann(
            np.multiply.outer([inner, outer], bessel.outgoing_root(square)), self._orders
        )

    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        n, radial = np.abs(self._orders), self._radial
        ks = n[:, None] / radius
        lead = radial * bessel.hankel_ratios(radial * radius, int(n.max()))[n]
        # Written through `lead`, the excess keeps its digits as the direction nears the axis.
        return self.square, lead - ks, lead * (2 * ks - lead) / self.square


class EvanescentWaves(Waves):
    """Waves of any order, far from every turning point: well beyond each layer's wavenumber and 1 / a, or
    above the real axis on a large cylinder.
    """

    def __init__(self, k0: float, b: float, ks: Numbers, kz: Numbers) -> None:
        super().__init__(k0, b, ks * b, kz, k0**2 - kz**2)
        self._size = np.where(ks.real < 0, -self.order, self.order)

    def divisor(self, square: Numbers) -> Numbers:
        least = 1e-7 * np.abs(self.ks) ** 2  # step just aside
        return np.where(np.abs(square) < least, -least, square)

    def dirichlet_to_neumann(self, square: Numbers, inner: float, outer: float) -> bessel.DirichletToNeumann:
        return debye.dirichlet_to_neumann(self._size, square, inner, outer)

    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        square = self.divisor(self.square)
        slope = debye.decaying_slope(self._size, square * radius**2) / radius
        return self.square, slope, ((self.order / radius) ** 2 - slope**2) / square


class FractionalOrderWaves(EvanescentWaves):
    """Waves of any real order at any kz, point by point. Debye's expansion serves only where it is
    accurate.
    """

    def _debye_region(self, square: Numbers, radius: float) -> tuple[Reals, Numbers]:
        """The orders' sizes, and where they are well past their turning points."""
        order = np.abs(self.order)
        q_squared = np.real(order**2 - square * radius**2)
        return order, (q_squared > 400) & (np.abs(q_squared) ** 1.5 > 30 * order**2)

    def dirichlet_to_neumann(self, square: Numbers, inner: float, outer: float) -> bessel.DirichletToNeumann:
        order, far = self._debye_region(square, outer)
        parts = np.empty((4, order.size), complex)
        parts[:, far] = debye.dirichlet_to_neumann(order[far], square[far], inner, outer)
        x = np.multiply.outer([inner, outer], bessel.outgoing_root(square[~far]))
        parts[:, ~far] = bessel.fractional_dirichlet_to_neumann(x, order[~far])
        return bessel.DirichletToNeumann(*parts)

    def _outgoing(self, radius: float) -> tuple[Numbers, Numbers, Numbers]:
        square = self.divisor(self.square)
        order, far = self._debye_region(square, radius)
        slope = np.empty(order.size, complex)
        slope[far] = debye.decaying_slope(order[far], square[far] * radius**2)
        slope[~far] = bessel.hankel_slope(bessel.outgoing_root(square[~far]) * radius, order[~far])
        return self.square, slope / radius, (order**2 - slope**2) / (square * radius**2)
