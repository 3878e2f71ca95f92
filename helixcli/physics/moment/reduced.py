"""The moment matrix projected onto a few of its solutions (eq. E30), for long sweeps and for finding poles.

The projection is real, so the small system is symmetric and passive as the large one is. A "drive" is one
excitation: a set of coefficients for the driven functions.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder

from helixcli.physics.arrays import Complexes, Numbers, Reals, blocks
from helixcli.physics.moment.ground_coupling import GroundCoupling, stencil
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span, eliminate
from helixcli.physics.moment.poles import Pencil, Pole

HIGH_Q = 10.0  # above this Q, the solution at a resonance is that resonance's current alone


class ProjectedBodyCoupling:
    """A finite body's matrices, projected as each is needed."""

    def __init__(self, body: GroundCoupling, vectors: Complexes) -> None:
        self._body, self._spectra = body, body.projection(vectors)
        self._nodes: dict[int, Complexes] = {}

    def at(self, k0: Numbers) -> Complexes:
        """k0 times the body's projected matrix at each real k0, shape (k0, functions, functions)."""
        numbers, weights = stencil(self._body.spacing, k0)
        needed, index = np.unique(numbers, return_inverse=True)
        for number in set(needed.tolist()) - self._nodes.keys():
            self._nodes[number] = self._body.node(number, self._spectra)
        nodes = np.array([self._nodes[number] for number in needed.tolist()])
        matrices: Complexes = np.einsum(
            "kn,knij->kij", weights * k0[:, None], nodes[index.reshape(numbers.shape)]
        )
        return matrices

    def projected(self, vectors: Complexes) -> "ReprojectedBodyCoupling":
        """The ground's coupling between the sums of functions in `vectors`, with no new solve of it."""
        return ReprojectedBodyCoupling(self, vectors)


class ReprojectedBodyCoupling(NamedTuple):
    """A projected coupling, as the functions that are the columns of `vectors` see it."""

    whole: "ProjectedBodyCoupling | ReprojectedBodyCoupling"
    vectors: Complexes

    def at(self, k0: Numbers) -> Complexes:
        matrices: Complexes = self.vectors.conj().T @ self.whole.at(k0) @ self.vectors
        return matrices

    def projected(self, vectors: Complexes) -> "ReprojectedBodyCoupling":
        return ReprojectedBodyCoupling(self, vectors)


class System(NamedTuple):
    """One sector, projected."""

    series: Complexes  # Chebyshev coefficients of k0 times the matrix: the unknowns, then the drives
    unknowns: int
    vectors: Complexes  # V of eq. E30
    body: ProjectedBodyCoupling | ReprojectedBodyCoupling | None = None
    sector: int = 0  # its index among those of the whole matrix


class ReducedModel:
    """A reduced-order model of the antenna over a span of k0, with one small system for each sector."""

    def __init__(self, span: Span, systems: list[System]) -> None:
        self.span, self.systems = span, systems

    def _matrices(self, system: System, k0: Numbers) -> Complexes:
        matrices = self.span.evaluate(system.series, k0)
        return matrices + system.body.at(k0) if system.body else matrices

    def impedances(self, k0: Reals) -> Complexes:
        """The drives' impedance matrix (eq. E29), relative to free space's, shape (k0, drives, drives)."""
        drives = self.systems[0].series.shape[-1] - self.systems[0].unknowns
        total = np.zeros((k0.size, drives, drives), complex)
        for system in self.systems:
            for part in blocks(k0.size, system.series[0].size):
                total[part] += eliminate(self._matrices(system, k0[part]), system.unknowns)[0]
        total /= k0[:, None, None]
        return total

    def impedance(self, k0: Reals) -> Complexes:
        """Each drive's own input impedance, with the others open, shape (k0, drives)."""
        return np.diagonal(self.impedances(k0), axis1=1, axis2=2)

    def coefficients(self, k0: float, drives: Complexes) -> list[Complexes]:
        """Each system's coefficients, unknown and driven, when the drives have these amplitudes."""
        return [
            np.append(
                eliminate(self._matrices(system, np.array([k0]))[0], system.unknowns)[1] @ drives, drives
            )
            for system in self.systems
        ]

    def reaction(self, k0: float, coefficients: list[Complexes]) -> complex:
        """Twice the complex power that each system's coefficients take together, over the impedance of free
        space.
        """
        matrices = (self._matrices(system, np.array([k0]))[0] for system in self.systems)
        return (
            complex(sum(np.vdot(x, matrix @ x) for x, matrix in zip(coefficients, matrices, strict=True)))
            / k0
        )

    def truncated(self, terms: int) -> "ReducedModel":
        """With only the first polynomials in frequency; a negative number leaves out the last."""
        return ReducedModel(
            self.span, [system._replace(series=system.series[:terms]) for system in self.systems]
        )

    def moved(self, pole: Pole) -> Pole | None:
        """The pole of this model that is nearest to one found on the endless tube, or None."""
        return self._pencil(self.systems[0]).nearest(pole.wavenumber)

    def mode_current(self, pole: Pole) -> Numbers:
        """The first system's unknowns at one of its poles, on an arbitrary scale."""
        current: Numbers = self._pencil(self.systems[0]).linearised(pole.wavenumber)[1][0]
        return current

    @cached_property
    def interpolation_error(self) -> float:
        """The largest relative change in an impedance when the last polynomial is left out."""
        k0 = np.linspace(*self.span, 41)
        full, rough = self.impedance(k0), self.truncated(-1).impedance(k0)
        scale = np.maximum(np.abs(full), np.median(np.abs(full), axis=0))
        return float(np.max(np.abs(full - rough) / scale))

    def poles(self) -> list[Pole]:
        """The resonances within the span."""
        low, high = self.span
        return [
            pole
            for system in self.systems
            for pole in self._pencil(system).within((low + high) / 2, 0.75 * (high - low))
            if low < pole.wavenumber.real < high and pole.wavenumber.imag > 0
        ]

    def denominator(self, k0: Reals, near: Complexes) -> tuple[Complexes, Complexes]:
        """D of eq. E57 at each k0, for the first system's poles that are nearest to these; and those poles.

        Its slope is the endless tube's, which has none of a body's ripple.
        """
        from scipy.optimize import linear_sum_assignment

        system, n = self.systems[0], self.systems[0].unknowns
        slopes = self.span.evaluate(chebder(system.series, scl=2 / (self.span.high - self.span.low)), k0)
        steps = np.linalg.eigvals(np.linalg.solve(-slopes[:, :n, :n], self._matrices(system, k0)[:, :n, :n]))
        poles = np.array(
            [own[linear_sum_assignment(np.abs(near[:, None] - own))[1]] for own in k0[:, None] + steps]
        )
        nearest = np.abs(poles - k0[:, None]).argmin(axis=0)
        return (poles / k0[:, None] - 1).prod(axis=1), poles[nearest, np.arange(near.size)]

    def distance_to_pole(self, k0: complex) -> float:
        """How far the nearest resonance is from a complex k0 that is close to it, relative."""
        return float(min(abs(self._pencil(system).linearised(k0)[0][0]) for system in self.systems) / abs(k0))

    def _pencil(self, system: System) -> Pencil:
        """A system and its derivative in k0, as the eigenproblem of eq. E31."""
        width = self.span.high - self.span.low
        rates = chebder(system.series, scl=2 / width)

        def at(k0: Numbers) -> tuple[Complexes, Complexes]:
            matrix, slope = self.span.evaluate(system.series, k0), self.span.evaluate(rates, k0)
            if system.body:  # the body is solved only at real k0, so it is continued along its tangent
                before, own, after = (system.body.at(k0.real + 1e-4 * width * i) for i in (-1, 0, 1))
                tangent = (after - before) / (2e-4 * width)
                return matrix + own + 1j * k0.imag[:, None, None] * tangent, slope + tangent
            return matrix, slope

        return Pencil(at, system.unknowns)


def reduce(
    interpolant: MatrixInterpolant, drives: list[Numbers], samples: Reals | None = None
) -> ReducedModel:
    """Project the matrix by eq. E30 for each sector's drives, shape (drives, driven functions).

    It serves the whole span, or else only about the k0 in `samples`.
    """
    return _projected(interpolant, drives, interpolant.samples if samples is None else samples, None)


def ripple(interpolant: MatrixInterpolant, drives: list[Numbers]) -> float:
    """A rough `ReducedModel.interpolation_error`, where that is much quicker than `reduce`; or else 0."""
    if interpolant.samples.size < 2 * interpolant.fills:
        return 0.0
    return _projected(
        interpolant, drives, interpolant.span.nodes(interpolant.fills), None
    ).interpolation_error


def coarse_error(
    interpolant: MatrixInterpolant, drives: list[Numbers], poles: list[Pole], terms: int
) -> float:
    """An estimate of the basis's error: the largest relative shift of a pole on the next smaller basis.

    The poles are those of the interpolant's first `terms` polynomials.
    """
    if not poles:
        return 0.0
    # At one sharp resonance the solution is its current. Broad ones must be projected as they were found.
    alone = len(poles) == 1 and poles[0].quality_factor > HIGH_Q
    coarse = _projected(
        interpolant, drives, np.array([poles[0].wavenumber]) if alone else interpolant.samples, terms
    )
    return max(coarse.distance_to_pole(pole.wavenumber) for pole in poles)


def _projected(
    interpolant: MatrixInterpolant, drives: list[Numbers], samples: Numbers, coarse: int | None
) -> ReducedModel:
    """Project onto the solutions at the k0 in `samples`.

    If `coarse` is given, use the next smaller basis and only that many polynomials.
    """
    systems = []
    sectors = zip(interpolant.basis.sectors, interpolant.series, drives, strict=True)
    for index, (sector, whole, ports) in enumerate(sectors):
        if not ports.any():
            continue
        series = whole[:coarse]
        n, size = sector.unknowns, sector.direction.size
        kept = sector.coarse if coarse else np.arange(n)
        driven = np.zeros((size, len(ports)), complex)
        driven[n:] = ports.T
        parts = [part for part in (driven.real, driven.imag) if part.any()]
        both = np.hstack(parts)[n:]
        solved = np.hstack(
            [
                np.linalg.solve(z[np.ix_(kept, kept)] if coarse else z[:n, :n], z[kept, n:] @ both)
                for part in blocks(samples.size, size**2 // 8)
                for z in interpolant.span.evaluate(series, samples[part])
            ]
        )
        scale = np.sqrt(np.abs(np.diagonal(series[0])))[kept, None]
        snapshots = np.hstack([solved.real, solved.imag]) * scale
        norms = np.linalg.norm(snapshots, axis=0)
        left, values, _ = np.linalg.svd(snapshots / np.maximum(norms, 1e-6 * norms.max() + 1e-300), False)
        rank = int(np.sum(values > 1e-7))
        vectors = np.hstack([np.zeros((size, rank)), driven])
        vectors[kept, :rank] = left[:, :rank] / scale
        systems.append(System(vectors.conj().T @ (series @ vectors), rank, vectors, sector=index))
    return ReducedModel(interpolant.span, systems)
