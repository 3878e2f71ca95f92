"""Chebyshev series in the patch's wavenumbers, sampled at the cylinder's (ks, kz), for eqs. E14 and E32.

The transform of a function of finite extent is smooth, so a short series in (k across, k along) holds it up
to some limit of wavenumber. The two samplers evaluate such series at the points of a quadrature, or do the
transpose.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, blocks, product
from helixcli.physics.helix import Rectangle


def node_count(phase: float) -> int:
    """The even number of Chebyshev nodes that resolves exp(j phase x) over -1 < x < 1."""
    return 2 * math.ceil((phase + 4 * math.cbrt(phase) + 6) / 2)


def interpolation_nodes(limit: float, extent: float) -> tuple[Reals, Reals]:
    """Wavenumbers within +-limit that fix the transform of a function within +-extent.

    Also gives the matrix from values there to Chebyshev coefficients. No node is at zero.
    """
    count = node_count(limit * extent)
    points = chebpts1(count)
    to_series = chebvander(points, count - 1).T * (2 / count)
    to_series[0] /= 2
    return limit * points, to_series


class PointSampler:
    """Samples series at a table of points (ks, kz), each divided by the series' limit.

    `ks` is a column, or has the table's shape. Only the `wanted` points count. If the patch's axes are the
    cylinder's and `ks` is a column, the sums over the two axes separate.
    """

    def __init__(self, patch: Rectangle, ks: Numbers, kz: Numbers, wanted: Numbers | None = None) -> None:
        self._shape = np.broadcast_shapes(ks.shape, kz.shape)
        self._wanted = np.ones(self._shape, bool) if wanted is None else wanted
        self._separable = patch.aligned and ks.shape[1] == 1
        self._axial = round(patch.angle / (math.pi / 2)) % 2 == 1
        self._x: Numbers
        self._y: Numbers
        if self._separable:
            (x_s, y_s), (x_z, y_z) = patch.to_patch(ks[:, 0], 0 * ks[:, 0]), patch.to_patch(0 * kz, kz)
            self._x, self._y = (x_s, y_z) if self._axial else (x_z, y_s)
        else:
            self._x, self._y = (np.ravel(part) for part in patch.to_patch(ks, kz))

    def _polynomials(self, rows: int, columns: int) -> Iterator[tuple[Integers, Numbers, Numbers]]:
        """In blocks: the points' indices, and the polynomials across and along, shape (points, degree)."""
        real = (self._x.imag == 0) & (self._y.imag == 0)
        for chosen, x, y in ((real, self._x.real, self._y.real), (~real, self._x, self._y)):
            points = np.flatnonzero(self._wanted.ravel() & chosen)
            for part in blocks(points.size, max(rows, columns)):
                at = points[part]
                yield at, chebvander(x[at], rows - 1), chebvander(y[at], columns - 1)

    def evaluate(self, series: Numbers) -> Complexes:
        """The values, shape (functions, *table), of series of shape (functions, across, along)."""
        count, rows, columns = series.shape
        if self._separable:
            x, y = chebvander(self._x, rows - 1), chebvander(self._y, columns - 1)
            table: Complexes = (
                product(x, series @ y.T) if self._axial else product(y, series.swapaxes(1, 2) @ x.T)
            )
            return np.where(self._wanted, table, 0j)
        values = np.zeros((count, self._x.size), complex)
        for points, across, along in self._polynomials(rows, columns):
            for one, coefficients in zip(values, series, strict=True):
                one[points] = np.einsum("jp,pj->p", product(coefficients.T, across.T), along)
        return values.reshape(count, *self._shape)

    def moments(self, values: Complexes, rows: int, columns: int) -> Complexes:
        """The transpose of `evaluate`: sums of the values times each pair of polynomials."""
        if self._separable:
            x, y = chebvander(self._x, rows - 1), chebvander(self._y, columns - 1)
            round_, axial = (x, y) if self._axial else (y, x)
            sums: Numbers = product(round_.T, values).reshape(-1, len(axial)) @ axial
            sums = sums.reshape(len(values), -1, axial.shape[1])
            return sums if self._axial else sums.swapaxes(1, 2)
        series = np.zeros((len(values), rows, columns), complex)
        for points, across, along in self._polynomials(rows, columns):
            by_row = np.ascontiguousarray(along)
            for one, table in zip(series, values, strict=True):
                one += product(across.T, by_row * table.take(points)[:, None])
        return series


class LineSampler:
    """A much faster `PointSampler`, for a column of ks and a row of kz on an oblique patch.

    Each ks is a slanting line in the plane of the patch's wavenumbers. A series is evaluated first where the
    lines cross a few nodes of one axis, and then interpolated along each line. Those crossings reach further
    out on the other axis, so its series must span `stretch` times the limit.
    """

    def __init__(self, patch: Rectangle, ks: Reals, kz: Numbers, phases: tuple[float, float]) -> None:
        """`phases` is the limit times each side's extent."""
        direction, starts = patch.to_patch(0.0, 1.0), patch.to_patch(ks, 0 * ks)
        stretch = self.stretch(patch, phases)
        self._own = own = int(stretch[1] == 1)
        slope = direction[1 - own] / direction[own]
        self._nodes = chebpts1(node_count(phases[own] + abs(slope) * phases[1 - own] + 4))
        self._weights = (-1.0) ** np.arange(self._nodes.size) * np.sqrt(1 - self._nodes**2)  # barycentric
        crossings = starts[1 - own].T + slope * (self._nodes[:, None] - starts[own].T)
        self._crossings = crossings / stretch[1 - own]  # shape (nodes, lines)
        self._points = starts[own] + direction[own] * kz

    @staticmethod
    def stretch(patch: Rectangle, phases: tuple[float, float]) -> tuple[float, float]:
        """The factors on the limit (across, along). The axis that then needs fewer terms is stretched."""
        x, y = (abs(part) for part in patch.to_patch(0.0, 1.0))
        across, along = (1 + x) / y, (1 + y) / x
        return (across, 1.0) if phases[0] * across <= phases[1] * along else (1.0, along)

    def _along(self) -> Iterator[tuple[slice, Complexes, Complexes]]:
        """Barycentric interpolation along the lines, in blocks.

        Yields a slice of the lines; 1 / (point - node), shape (lines, points, nodes); and each point's
        denominator.
        """
        # A point beyond the limit has no weight. The offset keeps every point off the nodes.
        points = np.where(np.abs(self._points.real) < 1, self._points, 0) + 1e-100j
        for part in blocks(len(points), points.shape[1] * self._nodes.size):
            inverses = points[part, :, None] - self._nodes
            np.reciprocal(inverses, inverses)
            yield part, inverses, (inverses @ (self._weights + 0j))[..., None]

    def evaluate(self, series: Numbers) -> Complexes:
        """The values, shape (functions, ks, kz), of series of shape (functions, across, along)."""
        ordered = series.transpose((2, 1, 0) if self._own else (1, 2, 0)) + 0j
        own, other, count = ordered.shape
        at_nodes = product(chebvander(self._nodes, own - 1), ordered.reshape(own, -1))
        crossed = product(chebvander(self._crossings, other - 1), at_nodes.reshape(-1, other, count))
        on_lines = np.ascontiguousarray(crossed.swapaxes(0, 1) * self._weights[:, None])
        values = np.concatenate(
            [inverses @ on_lines[part] / total for part, inverses, total in self._along()]
        )
        return values.transpose(2, 0, 1)

    def moments(self, values: Complexes, rows: int, columns: int) -> Complexes:
        """The transpose of `evaluate`, shape (functions, rows, columns)."""
        own, other = (columns, rows) if self._own else (rows, columns)
        table = np.ascontiguousarray(values.transpose(1, 2, 0))
        crossed = np.empty((self._nodes.size, len(table), len(values)), complex)
        for part, inverses, total in self._along():
            crossed[:, part] = (inverses.swapaxes(1, 2) @ (table[part] / total)).swapaxes(0, 1)
        at_nodes = product(chebvander(self._crossings, other - 1).swapaxes(1, 2), crossed)
        sums = product(
            chebvander(self._nodes, own - 1).T * self._weights, at_nodes.reshape(self._nodes.size, -1)
        )
        ordered: Complexes = sums.reshape(own, other, -1).transpose((2, 1, 0) if self._own else (2, 0, 1))
        return ordered
