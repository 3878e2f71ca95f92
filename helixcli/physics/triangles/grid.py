"""A regular grid over a mesh, on which a smooth kernel acts as a convolution (eq. E52).

Cubic B-splines carry the mesh's currents to the grid's nodes, and carry the potentials there back to the
mesh. A "field" is a current in that form: its divergence, J_s, J_z and the posts' vertical current, at each
node.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse

from helixcli import cores
from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, blocks, product
from helixcli.physics.triangles import potentials
from helixcli.physics.triangles.mesh import RwgFunctions

DIVERGENCE, ROUND, AXIAL, VERTICAL = range(4)  # the order of a field's parts
SPANNED = 5.0  # steps; a triangle that is longer is cut up to be carried to the grid
# The overlaps of a cubic B-spline with itself, and with those that are one, two and three nodes away.
_OVERLAPS = np.array([2416, 1191, 120, 1]) / 5040


class Axis(NamedTuple):
    """The grid's nodes in one direction."""

    first: float  # m
    step: float
    nodes: int
    padded: int  # the length of a discrete transform in which the convolution does not wrap round
    # On an axis that closes round the tube, the fields have the wave exp(j shift x) taken out, and then
    # repeat.
    shift: float = 0.0

    @classmethod
    def over(cls, x: Reals, step: float, reach: float = math.inf) -> "Axis":
        """The nodes that hold the splines of points at `x`, for a kernel that ends at a distance `reach`."""
        nodes = int(np.ptp(x) / step) + 5
        padded = nodes + math.ceil(min(reach / step + 2, nodes - 1))
        return cls(float(x.min()) - 1.5 * step, step, nodes, int(fft.next_fast_len(padded, real=True)))

    @classmethod
    def closed(cls, period: float, longest_step: float, shift: float) -> "Axis":
        """The nodes of one `period` round the tube, for currents that advance in phase by `shift` rad/m."""
        nodes = int(fft.next_fast_len(math.ceil(period / longest_step), real=True))
        return cls(0.0, period / nodes, nodes, nodes, shift)

    @property
    def wavenumbers(self) -> Reals:
        """The wavenumber of each place in a discrete transform, in rad/m."""
        k: Reals = math.tau * fft.fftfreq(self.padded, self.step) + self.shift
        return k

    @property
    def offsets(self) -> Integers:
        """The signed number of steps between two nodes, for each place in a table of the padded length."""
        steps = np.rint(fft.fftfreq(self.padded) * self.padded).astype(np.intp)
        return np.clip(steps, 1 - self.nodes, self.nodes - 1)

    def splines(self, x: Reals) -> tuple[Integers, Numbers]:
        """The four nodes about each x, and their weights. Both have shape (x, 4)."""
        place = (x - self.first) / self.step
        nodes = np.floor(place).astype(np.intp)[:, None] + np.arange(-1, 3)
        apart = np.abs(place[:, None] - nodes)
        weights = ((2 - apart) ** 3 - 4 * np.maximum(1 - apart, 0) ** 3) / 6
        if self.shift:
            weights = weights * np.exp(-1j * self.shift * self.step * nodes)
        return nodes % self.nodes, weights

    def blur(self, k: Numbers) -> Numbers:
        """The Fourier transform of one spline."""
        return np.square(np.square(np.sinc(k * self.step / (2 * math.pi))))

    def overlap(self, k: Numbers) -> Numbers:
        """O of eq. E52: the square of `blur`, summed over the wavenumbers that the grid confuses with k."""
        cosines = np.cos(np.multiply.outer(k * self.step, np.arange(1, 4)))
        total: Numbers = _OVERLAPS[0] + 2 * cosines @ _OVERLAPS[1:]
        return total

    def transform(self, k: Numbers) -> Complexes:
        """The matrix that takes values at the nodes to their source's transform, shape (k, nodes)."""
        resolved = np.abs(k.real) * self.step < math.pi
        waves = np.empty((k.size, self.nodes), complex)
        waves[:, 0] = np.exp(-1j * k * self.first) * resolved / self.blur(k * resolved)
        waves[:, 1:] = np.exp(-1j * (k - self.shift) * self.step)[:, None]
        return np.cumprod(waves, axis=1, out=waves)


def on_fields(tables: Numbers) -> Numbers:
    """Rewrite tables of eq. E49's kernels for a field, which has no charge but its divergence less its V.

    The two kernels of a post then take in that of the charge. The tables are changed in place.
    """
    tables[..., potentials.VERTICAL, :, :] += tables[..., potentials.CHARGE, :, :]
    tables[..., potentials.CROSS, :, :] += tables[..., potentials.CHARGE, :, :]
    tables[..., potentials.CROSS, :, :] *= -1
    return tables


class Grid:
    """The grid over a mesh, with the given `axes` round the tube and along it.

    Fields and potentials are kept only at the nodes that some current reaches, as columns of shape (values,
    vectors).
    """

    def __init__(self, functions: RwgFunctions, axes: tuple[Axis, Axis]) -> None:
        self.axes, self._shape = axes, (axes[0].nodes, axes[1].nodes)
        points, weights, owners = functions.quadrature(SPANNED * min(axis.step for axis in axes))
        (rows, across), (columns, along) = (axis.splines(x) for axis, x in zip(axes, points.T, strict=True))
        splines = sparse.csc_matrix(
            (
                (across[:, :, None] * along[:, None]).ravel(),
                (rows[:, :, None] * self._shape[1] + columns[:, None]).ravel(),
                16 * np.arange(len(rows) + 1),
            ),
            (math.prod(self._shape), len(rows)),
        )
        # The integral over each triangle of each spline, and of that times s and times z.
        plain, *moments = (
            splines @ sparse.csc_matrix((weights * factor, (np.arange(owners.size), owners)))
            for factor in (1.0, *points.T)
        )
        parts = [
            plain @ constant if slope is None else plain @ constant + moments[axis] @ slope
            for constant, slope, axis in (functions.divergence, *functions.currents, functions.vertical)
        ]
        spread = sparse.vstack(parts).tocsr()
        self._reached = np.flatnonzero(np.diff(spread.indptr))
        self._spread = spread[self._reached]
        self._gather = self._spread.conj().T.tocsr()

    def fields(self, coefficients: Numbers) -> Numbers:
        """The fields of some currents, which are given by their functions' coefficients in columns."""
        fields: Numbers = self._spread @ coefficients
        return fields

    def tested(self, potentials: Numbers) -> Numbers:
        """The reaction of each of the mesh's functions with some potentials, shape (functions, vectors)."""
        reactions: Numbers = product(self._gather, potentials)
        return reactions

    def _at_every_node(self, fields: Numbers) -> Numbers:
        """Fields with zeros where no current reaches, shape (4, vectors, s, z)."""
        whole = np.zeros((fields.shape[1], 4 * math.prod(self._shape)), fields.dtype)
        whole[:, self._reached] = fields.T
        return whole.reshape(-1, 4, *self._shape).swapaxes(0, 1)

    def _convolve(self, tables: Numbers, fields: Numbers, results: Complexes) -> None:
        """Write the potentials of a few fields into `results`, of shape (sets, vectors, values)."""
        (rows, columns), (padded_rows, padded_columns) = self._shape, (axis.padded for axis in self.axes)
        at_nodes = self._at_every_node(fields)
        if not at_nodes[VERTICAL].any():
            at_nodes = at_nodes[:VERTICAL]
        spectra = fft.fft(fft.fft(at_nodes, padded_rows, axis=-2), padded_columns, overwrite_x=True)
        divergence, along_s, along_z, *posts = spectra
        products = np.empty((len(divergence), 4, padded_rows, padded_columns), complex)
        for result, (p, a_s, a_z, mixed, own, skew) in zip(results, tables, strict=True):
            factors = zip((p, a_s, a_z, mixed), (divergence, along_s, along_z, divergence), strict=True)
            for number, (table, spectrum) in enumerate(factors):
                np.multiply(table, spectrum, out=products[:, number])
            products[:, VERTICAL] -= skew * along_s
            for vertical in posts:
                for number, table in ((DIVERGENCE, mixed), (ROUND, skew), (VERTICAL, own)):
                    products[:, number] += table * vertical
            back = fft.ifft(fft.ifft(products, overwrite_x=True)[..., :columns], axis=-2, overwrite_x=True)
            np.take(back[..., :rows, :].reshape(len(result), -1), self._reached, 1, result, "clip")

    def potentials(self, tables: Numbers, fields: Numbers) -> Complexes:
        """The potentials that each set of tables gives some fields, shape (values, sets, vectors).

        The tables are those of `on_fields`, and have shape (sets, 6, s, z). A few vectors are taken at a
        time, so that their transforms stay in the processor's cache.
        """
        results = np.empty((len(tables), *fields.T.shape), complex)
        cores.shared(
            lambda part: self._convolve(tables, fields[:, part], results[:, part]),
            blocks(fields.shape[1], 4 * self.axes[0].padded * self.axes[1].padded),
        )
        return np.ascontiguousarray(results.transpose(2, 0, 1))

    def currents(self, coefficients: Numbers) -> Numbers:
        """Some currents in the form that `transform` takes, shape (3, vectors, s, z)."""
        currents = np.empty((3, coefficients.shape[1], *self._shape), complex)
        for part in blocks(coefficients.shape[1], math.prod(self._shape) // 4):
            _, along_s, along_z, vertical = self._at_every_node(self.fields(coefficients[:, part]))
            currents[:, part] = 1j * along_s, 1j * along_z, vertical
        return currents

    def transform(self, currents: Numbers, ks: Numbers, kz: Numbers) -> Complexes:
        """F of eq. E32 for `currents`, at every ks with every kz: shape (..., ks, kz)."""
        values: Complexes = self.axes[0].transform(ks) @ currents @ self.axes[1].transform(kz).T
        return values

    def transform_at(self, currents: Numbers, ks: Numbers, kz: Numbers) -> Complexes:
        """F of eq. E32 for `currents`, at a flat list of points (ks, kz): shape (..., points)."""
        (short, long), wavenumbers = self.axes, (ks, kz)
        if short.nodes > long.nodes:
            short, long, wavenumbers, currents = long, short, (kz, ks), currents.swapaxes(-1, -2)
        distinct, which = np.unique(wavenumbers[1], return_inverse=True)
        rows = currents.reshape(-1, long.nodes).T
        summed = np.empty((distinct.size, rows.shape[1]), complex)
        for part in blocks(distinct.size, long.nodes):
            summed[part] = long.transform(distinct[part]) @ rows
        by_node = summed.reshape(distinct.size, math.prod(currents.shape[:-2]), short.nodes)
        values = np.empty((ks.size, by_node.shape[1], 1), complex)
        for part in blocks(ks.size, rows.shape[1]):
            values[part] = by_node[which[part]] @ short.transform(wavenumbers[0][part])[..., None]
        return values.T.reshape(*currents.shape[:-2], ks.size)
