"""The moment matrix as a polynomial in frequency (eq. E28), and the currents and power from it (eq. E29).

The impedance resonates, but k0 times the matrix is smooth. So a few "fills", each an evaluation of eq. E12 at
one frequency, fix it over a whole span.
"""

import copy
import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from helixcli.physics.arrays import Complexes, Cost, Numbers, Reals, product
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment.basis import SeparableFunctions
from helixcli.physics.moment.ground_coupling import GroundCoupling
from helixcli.physics.moment.high_spectrum import HighSpectrum
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.low_spectrum import LowSpectrum
from helixcli.physics.moment.panels import sum_panels
from helixcli.physics.moment.window import choose_window

FILLS = 5  # frequencies at which the matrix is filled, until `with_more_fills` asks for more


class Span(NamedTuple):
    """A range of k0, in rad/m."""

    low: float
    high: float

    def inner_frequencies(self) -> tuple[float, float]:
        """The span's two ends in Hz, each moved in a little so that rounding cannot take it outside."""
        return hertz(self.low) * (1 + 1e-9), hertz(self.high) * (1 - 1e-9)

    def nodes(self, count: int) -> Reals:
        """Chebyshev-Lobatto points. Those of 2 count - 1 include them."""
        nodes: Reals = self.low + (self.high - self.low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        return nodes

    def polynomials(self, k0: Numbers, count: int) -> Numbers:
        """Chebyshev polynomials at real or complex k0, shape (k0, count)."""
        x = (2 * k0 - self.low - self.high) / (self.high - self.low)
        values = np.ones((count, x.size), x.dtype)
        values[1:2], twice = x, 2 * x
        for degree in range(2, count):  # numpy's chebvander takes far longer to set up
            values[degree] = twice * values[degree - 1] - values[degree - 2]
        return values.T

    def growth(self, k0: complex, count: int) -> float:
        """The size of the last of `count` polynomials at a complex k0, which multiplies the series' error."""
        return float(abs(self.polynomials(np.array([k0]), count)[0, -1]))

    def fit(self, values: Complexes) -> Complexes:
        """Chebyshev coefficients from values at the nodes, along the first axis."""
        count = len(values)
        inverse = np.linalg.inv(self.polynomials(self.nodes(count), count))
        series: Complexes = (inverse @ values.reshape(count, -1).view(float)).view(complex)
        return series.reshape(values.shape)

    def evaluate(self, series: Complexes, k0: Numbers) -> Complexes:
        """The polynomials with coefficients `series` at each k0, on the first axis."""
        values = product(self.polynomials(k0, len(series)), series.reshape(len(series), -1))
        shaped: Complexes = values.reshape(k0.size, *series.shape[1:])
        return shaped


def eliminate(matrix: Complexes, unknowns: int) -> tuple[Complexes, Complexes]:
    """Eq. E29: the driven functions' impedance matrix, and the unknown currents that each sets up.

    The matrix's first `unknowns` rows and columns are the unknown functions'. Leading axes are kept.
    """
    n = unknowns
    currents = -np.linalg.solve(matrix[..., :n, :n], matrix[..., :n, n:])
    return matrix[..., n:, n:] + matrix[..., n:, :n] @ currents, currents.astype(complex, copy=False)


class MatrixInterpolant:
    """Each sector's moment matrix over a span of k0, relative to the impedance of free space.

    `medium` gives the cylinder at each k0, and each `level` refines the quadrature. The matrix is filled when
    it is first needed, and never changes after that. It is that of an endless tube.
    """

    def __init__(
        self,
        layout: Layout,
        medium: Callable[[float], Cylinder],
        span: Span,
        level: int,
        basis: SeparableFunctions,
    ) -> None:
        self.layout, self.medium, self.span, self.level, self.basis = layout, medium, span, level, basis
        self._window = choose_window(medium(span.high), layout, span.high, level)

    @cached_property
    def _low(self) -> LowSpectrum:
        media = [(k0, self.medium(k0)) for k0 in self.span]
        return LowSpectrum(self.layout, self.basis.sides, self._window, media, self.level)

    @cached_property
    def _high(self) -> HighSpectrum:
        return HighSpectrum(
            self.layout, self.basis.sides, self._window, self.medium(self.span.high), self.level
        )

    @cached_property
    def _high_kernel(self) -> Complexes:
        """The Chebyshev series of k0 times the high spectrum's kernel. With no poles, it needs few terms."""
        nodes = self.span.nodes(FILLS).tolist()
        return self.span.fit(np.array([k0 * self._high.kernel(k0, self.medium(k0)) for k0 in nodes]))

    @cached_property
    def series(self) -> list[Complexes]:
        """Each sector's C_m of eq. E28, shape (fills, functions, functions)."""
        return [self._fitted(values) for values in self._fill(self._nodes(FILLS))]

    def _nodes(self, count: int) -> Reals:
        """The k0 at which a series of so many terms is filled."""
        return self.span.nodes(count)

    def _fitted(self, values: Complexes) -> Complexes:
        """The series that has these values at its nodes."""
        return self.span.fit(values)

    @property
    def fills(self) -> int:
        return len(self.series[0])

    @property
    def samples(self) -> Reals:
        """The k0 at which to solve for eq. E30: enough for those solutions to span the ones between."""
        return self.span.nodes(5 + min(self.basis.modes // 4, 12))

    def cost(self, fills: int) -> Cost:
        """The cost of filling the matrix at `fills` frequencies, and of reducing it."""
        pairs = [side.odd.size for side in self.basis.sides]
        entries = sum(sector.direction.size**2 for sector in self.basis.sectors)
        solves = self.samples.size * sum(sector.unknowns**3 for sector in self.basis.sectors)
        low = self._low.cost(self.span.high, self.medium(self.span.high), fills)
        return Cost(
            low.seconds + fills * (2e-7 * entries + 4e-7 * math.prod(pairs)) + 2.5e-10 * solves,
            low.memory + (24 * fills + 60) * entries + 300 * math.prod(pairs),
        )

    def _high_kernels(self, nodes: Reals) -> Complexes:
        return self.span.evaluate(self._high_kernel, nodes) / nodes[:, None, None]

    def _fill(self, nodes: Reals) -> list[Complexes]:
        """k0 times each sector's matrix (eq. E12) at these k0, shape (nodes, functions, functions)."""
        media = [(float(k0), self.medium(float(k0))) for k0 in nodes]
        high_kernels = self._high_kernels(nodes)
        values = [
            np.empty((nodes.size, *2 * sector.direction.shape), complex) for sector in self.basis.sectors
        ]
        for index, (k0, low) in enumerate(zip(nodes.tolist(), self._low.panels(media), strict=True)):
            reactions = sum_panels(low + self._high.panels(high_kernels[index]), self.basis.sides)
            for fills, matrix in zip(
                values, self.basis.completed(k0, self.basis.matrices(reactions)), strict=True
            ):
                np.multiply(matrix, k0, out=fills[index])
        return values

    def filled_with(self, series: list[Complexes], radiated: Complexes | None = None) -> Self:
        """A copy that has this `series`, and perhaps this `radiated` part of it, in place of a fill of its
        own.
        """
        filled = copy.copy(self)
        filled.series = series
        vars(filled).pop("radiated", None)
        if radiated is not None:
            filled.radiated = radiated
        return filled

    def with_more_fills(self, factor: int) -> Self:
        """A copy whose polynomials have `factor` times the degree. It is filled only at the new nodes."""
        nodes = self.span.nodes(factor * (self.fills - 1) + 1)
        new = np.arange(nodes.size) % factor > 0
        to_series = np.linalg.inv(self.span.polynomials(nodes, nodes.size))
        finer = []
        for old, between in zip(self.series, self._fill(nodes[new]), strict=True):
            # The series gains the polynomial that is zero at the old nodes, and mends it at the new.
            between -= self.span.evaluate(old, nodes[new])
            series = product(to_series[:, new], between.reshape(len(between), -1)).reshape(-1, *old.shape[1:])
            series[: len(old)] += old
            finer.append(series)
        return self.filled_with(finer)

    @cached_property
    def radiated(self) -> Complexes:
        """The part of the one sector's series that is radiated or guided."""
        nodes = self._nodes(self.fills)
        lossless = self._low.panels([(float(k0), self.medium(float(k0)).lossless()) for k0 in nodes])
        radiated = [
            k0 * self.basis.matrices(sum_panels(panels, self.basis.sides, real=True))[0]
            for k0, panels in zip(nodes, lossless, strict=True)
        ]
        return self._fitted(np.array(radiated, complex))

    def at(self, sector: int, k0: float, body: GroundCoupling | None = None) -> Complexes:
        """A sector's matrix at one k0.

        A finite `body` takes the place of the endless tube's radiation (eq. E43).
        """
        here = np.array([k0])
        matrix: Complexes = self.span.evaluate(self.series[sector], here)[0] / k0
        return matrix - self.span.evaluate(self.radiated, here)[0] / k0 + body.at(k0) if body else matrix

    def port_impedances(self, sector: int, k0: float, body: GroundCoupling | None = None) -> Complexes:
        """The impedance matrix of a sector's driven functions: one solve serves every feed."""
        return eliminate(self.at(sector, k0, body), self.basis.sectors[sector].unknowns)[0]

    def currents(
        self, k0: float, ports: list[Numbers], body: GroundCoupling | None = None
    ) -> list[Complexes]:
        """Each sector's coefficients, unknown and driven, given the driven ones."""
        solved = []
        for sector, ((_, n, _), port) in enumerate(zip(self.basis.sectors, ports, strict=True)):
            coefficients = np.concatenate([np.zeros(n, complex), port])
            if port.any():
                z = self.at(sector, k0, body)
                coefficients[:n] = -np.linalg.solve(z[:n, :n], z[:n, n:] @ port)
            solved.append(coefficients)
        return solved

    def input_powers(self, k0: float, cylinders: list[Cylinder], currents: list[Complexes]) -> Reals:
        """The watts that the same currents would take on each of some endless cylinders.

        With one loss added at a time, the differences give the power that each loss absorbs.
        """
        weights = self.basis.weights(currents)
        totals = self._low.totals(k0, cylinders, weights) + self._high.totals(k0, cylinders, weights)
        return ETA0 / 2 * totals.real


class Sketch(MatrixInterpolant):
    """A matrix that is exact at one k0, and good within a few per cent of it, from only two fills.

    Most of k0 times the matrix is linear in k0 squared. A design's trials need no more.
    """

    def __init__(self, whole: MatrixInterpolant, k0: float) -> None:
        super().__init__(whole.layout, whole.medium, whole.span, whole.level, whole.basis)
        self._pair: Reals = k0 * np.array([1, 1.015])

    @property
    def samples(self) -> Reals:
        return self._pair

    def _nodes(self, count: int) -> Reals:
        return self._pair

    def _high_kernels(self, nodes: Reals) -> Complexes:
        return np.array([self._high.kernel(k0, self.medium(k0)) for k0 in nodes.tolist()])

    def _fitted(self, values: Complexes) -> Complexes:
        first, second = self._pair**2
        shares = (self.span.nodes(3) ** 2 - first) / (second - first)
        weights = self.span.fit(np.column_stack([1 - shares, shares]) + 0j).real
        series: Complexes = product(weights, values.reshape(2, -1))
        return series.reshape(3, *values.shape[1:])
