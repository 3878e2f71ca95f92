"""Projects a mesh's matrix onto the few currents that its ports set up over a span (eq. E30).

The currents are found together. Each pass solves the small system at several frequencies, and adds the
corrections that one factorisation of the rough reactance makes from their residuals.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag
from scipy.sparse.linalg import splu

from helixcli.physics.arrays import Complexes, Numbers, Reals, blocks
from helixcli.physics.constants import ETA0
from helixcli.physics.triangles.operator import Operator
from helixcli.physics.triangles.subspace import Subspace

LOAD = 50 / ETA0  # that ends each driven port while the currents are sought; any other needs the same ones
TRIED = 15  # frequencies
AT_ONCE = 14  # the most currents that one pass adds for each driven port
WEAKEST = 0.03  # of the largest correction in a pass; a smaller one waits for a later pass
# The true reactance is 0.4 to 1.05 times the rough one. With Chebyshev's three points in that range, this
# quadratic in their ratio is nearly in proportion to the ratio's inverse.
SHARPENING = 1.498, -2.175, 1.0
MOST_PASSES = 60
LEAST_COUPLING = 3e-4  # a weaker wave, of under -70 dB, is found only as closely as one of this size
SNAPSHOTS = 41  # the fewest frequencies whose solutions decide which currents are kept
KEPT = 1e-5  # the least part of a solution that a current must carry; the error is about its square


class SearchTolerance(NamedTuple):
    """How closely the passes find the currents, as their residuals estimate it."""

    reflection: float  # the error in a scattering parameter between driven ports
    coupling: float  # the relative error in the strongest wave that leaves a port which is not driven


FULL = SearchTolerance(3e-6, 0.02)
POLES_ONLY = SearchTolerance(3e-4, math.inf)  # enough to place a resonance to a small part of its width


class Ports(NamedTuple):
    """The ports, whose functions are the mesh's last. Any other posts are shorts."""

    number: int
    driven: Sequence[int]  # the indices of those whose currents are sought
    loads: Callable[[Reals], Complexes] | None = None  # on the others, over free space's: shape (k0, number)

    @classmethod
    def all_driven(cls, count: int) -> "Ports":
        return cls(count, range(count))

    def terminations(self, k0: Reals) -> Complexes:
        """The impedance that ends each port at each k0, over that of free space."""
        loads = self.loads(k0) if self.loads else np.empty((k0.size, self.number), complex)
        loads[:, self.driven] = LOAD
        return loads


class Projection(NamedTuple):
    """A small system: its unknowns first, and then one function for each port, which carries 1 A."""

    series: Complexes  # Chebyshev coefficients in k0, shape (fills, functions, functions)
    vectors: Numbers  # each function on the mesh, shape (mesh's functions, functions)
    ports: int
    residual: float  # the error in a reflection; it is over the tolerance only if the search gave up


class _RoughInverse:
    """The inverse of the rough reactance among the unknown functions, each of which is scaled by `scale`."""

    def __init__(self, operator: Operator, ports: int) -> None:
        rough = operator.rough_reactance[:-ports, :-ports]
        self.scale: Reals = 1 / np.sqrt(np.abs(rough.diagonal()))[:, None]
        scaling = sparse.diags(self.scale[:, 0])
        self._operator, self._ports = operator, ports
        self._real = rough.dtype == float
        self._factors = splu(
            (scaling @ rough @ scaling).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=1e-3,
            options={"SymmetricMode": True},
        )

    def __call__(self, residuals: Numbers) -> Numbers:
        columns = np.ascontiguousarray(residuals).view(float) if self._real else residuals
        return np.ascontiguousarray(self._factors.solve(columns)).view(residuals.dtype)

    def sharpened(self, steps: Numbers) -> Numbers:
        """Corrections from the rough reactance, brought nearer to those that the true one would give."""
        total, power = SHARPENING[0] * steps, steps
        for factor in SHARPENING[1:]:
            images = self._operator.reactance(np.pad(power * self.scale, ((0, self._ports), (0, 0))))
            images = images.real if steps.dtype == float else images  # a grid's phases can leave it complex
            power = self(images[: -self._ports] * self.scale)
            total = total + factor * power
        return total


def _leading_sums(columns: Numbers, known: Numbers, most: int) -> Numbers:
    """The sums of some `columns` that hold most of what they add to the orthonormal `known` directions."""
    beyond = columns - known @ (known.conj().T @ columns)
    squares, right = np.linalg.eigh(beyond.conj().T @ beyond)
    kept = np.flatnonzero(squares > WEAKEST**2 * squares[-1])[-most:]
    sums: Numbers = columns @ (right[:, kept] / np.sqrt(squares[kept]))
    return sums


def _orthonormal(columns: Numbers, known: Numbers) -> Numbers:
    """Orthonormal directions that add the `columns` to the orthonormal `known` ones."""
    for _ in range(2):
        columns = np.linalg.qr(columns - known @ (known.conj().T @ columns))[0]
    return np.ascontiguousarray(columns)


class _CurrentSearch:
    """The search for the currents that some `voltages` set up, which has a column for each drive."""

    def __init__(self, operator: Operator, ports: Ports, found: Subspace, voltages: Numbers) -> None:
        self._span, self._ports, self._found, self._voltages = operator.span, ports, found, voltages

    def solutions(self, k0: Reals) -> Complexes:
        """The amplitudes of the currents found so far, in a column for each drive at each k0."""
        small, own = self._span.evaluate(self._found.series, k0), np.arange(self._ports.number)
        small[:, own, own] += k0[:, None] * self._ports.terminations(k0)
        driving = k0[:, None, None] * (self._found.vectors.conj().T @ self._voltages)
        return np.hstack(list(np.linalg.solve(small, driving)))

    def residuals(self, k0: Reals, solved: Complexes) -> Complexes:
        """What those solutions leave unsatisfied on each of the mesh's unknown functions."""
        reactions = self._found.reactions(np.repeat(k0, self._voltages.shape[1]), solved)
        left: Complexes = (reactions - np.kron(k0, self._voltages))[: -self._ports.number]
        return left

    def aim(self, tolerance: SearchTolerance, k0: Reals, solved: Complexes) -> float:
        """The error in a reflection below which the passes may end.

        The error in a wave that leaves a port which is not driven is of first order in the residual, and so
        is about the square root of that.
        """
        loads = np.repeat(self._ports.terminations(k0), self._voltages.shape[1], axis=0).T
        waves = 2 * np.abs(solved[: self._ports.number]) * np.sqrt(LOAD * np.abs(loads))
        coupled = np.delete(waves, self._ports.driven, axis=0)
        strongest = max(float(coupled.max()), LEAST_COUPLING) if coupled.size else math.inf
        return min(tolerance.reflection, (tolerance.coupling * strongest) ** 2)

    def trimmed(self, residual: float) -> Projection:
        """The small system on only those sums of the currents that the solutions use.

        Most of the currents served to correct the rough reactance, and far fewer sums of them do as well.
        """
        found, ports = self._found, self._ports.number
        count = max(SNAPSHOTS, found.vectors.shape[1] // (2 * self._voltages.shape[1]))
        k0 = self._span.nodes(count)
        snapshots = np.hstack([self.solutions(k0[part]) for part in blocks(count, found.series[0].size)])[
            ports:
        ]
        snapshots /= np.linalg.norm(snapshots, axis=0) + np.finfo(float).tiny
        columns = snapshots.view(float) if found.vectors.dtype == float else snapshots
        sums, sizes, _ = np.linalg.svd(columns, full_matrices=False)
        change = np.roll(block_diag(np.eye(ports), sums[:, sizes > KEPT]), -ports, axis=1)
        return Projection(change.conj().T @ found.series @ change, found.vectors @ change, ports, residual)


def project(
    operator: Operator,
    ports: Ports,
    fills: int,
    tolerance: SearchTolerance = FULL,
    start: Projection | None = None,
    source: Reals | None = None,
) -> Projection:
    """Find the currents that the driven ports set up, with the matrix filled at so many frequencies.

    The search can `start` from an earlier one's currents. If a `source` gives a voltage for each function,
    the currents are those that it sets up instead.
    """
    span, size, count = operator.span, operator.functions.count, ports.number
    inverse, unknowns = _RoughInverse(operator, count), size - count
    real = operator.rough_reactance.dtype == float and operator.layout.ring.symmetric
    at_ports = np.eye(size, count, -unknowns, float if real else complex)
    found = Subspace(operator, fills, np.roll(start.vectors, count, axis=1) if start else at_ports)
    orthonormal, voltages = found.vectors[:unknowns, count:] / inverse.scale, at_ports[:, ports.driven]
    if source is not None:  # of such a size that it drives about as much current as a port does
        voltages = np.pad(source[:unknowns, None] / inverse.scale, ((0, count), (0, 0)))
        voltages /= np.sqrt(size * LOAD * span.low)
    search, k0 = _CurrentSearch(operator, ports, found, voltages), span.nodes(TRIED)
    for _ in range(MOST_PASSES):
        solved = search.solutions(k0)
        residuals = search.residuals(k0, solved) * inverse.scale
        steps = inverse(residuals)
        error = float(np.abs(residuals * steps).sum(axis=0).max() * 2 * LOAD / span.low)
        if error < search.aim(tolerance, k0, solved):
            break
        most = AT_ONCE * voltages.shape[1]
        leading = _leading_sums(steps.view(float) if real else steps, orthonormal, most)
        new = _orthonormal(inverse.sharpened(leading), orthonormal)
        orthonormal = np.hstack([orthonormal, new])
        found.add(np.pad(new * inverse.scale, ((0, count), (0, 0))))
    return search.trimmed(error)
