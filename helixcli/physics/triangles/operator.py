"""The moment matrix of a mesh over a span of frequency, as a sum of sparse and smooth parts (eq. E53).

It is never formed whole. As elsewhere, it is k0 times the impedance matrix, over that of free space.
"""

import cmath
import math
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import EvanescentWaves
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.paths import QuadratureBlock
from helixcli.physics.triangles import metal_loss, near, potentials
from helixcli.physics.triangles.mesh import Mesh, RwgFunctions, Sparse
from helixcli.physics.triangles.potentials import Gaussians
from helixcli.physics.triangles.smooth import Grid

# Lewin's and Vainshtein's stopping distance: a thin strip has the loss of a square-edged one if the integral
# of its current squared stops this share of the foil's thickness short of the edge.
STOPPING = 1 / 290
# The split between the smooth kernels and the Gaussians is the largest of three wavenumbers.
PAST_POLES = 4.5  # times the slowest wave's; so far above the poles, a kernel is nearly linear in k0 squared
LEAST_ORDER = 6.0  # over the radius; from this azimuthal order on, the evanescent waves' expansions hold
PER_CELL = (
    3.2  # over the cell; the widest Gaussian then reaches about three cells, which keeps its matrix sparse
)
FINEST = 60.0  # the outermost row's width over the narrowest Gaussian's, which that row then sees as a point
MARGIN = 3.0  # cells that are added to the copper's size, to hold the splines that carry it to the grid
# Near an edge the current is K / sqrt(x). The outermost row, of width w, carries its mean, 2 K / sqrt(w),
# whose square integrates to 4 K^2. The true square integrates to K^2 times the logarithm of w over the
# stopping distance, and moving the edge by d changes the inductance by pi / 2 times K^2 d. Both are divided
# by this 4.
ROW_SQUARE = 4.0
PIN_GIRTH = 2.8  # of a round pin, over the side of the square post that has its inductance: pi / 1.1184
AT_ONCE = 16  # vectors; on a large board, each has tens of megabytes of transforms


class Conductors(NamedTuple):
    """What the copper and the tube add to perfect, thin conductors."""

    copper: float  # the resistivity, ohm m
    ground: float
    foil: float  # the copper's thickness, m, as it sets the loss at the edges
    recess: float = 0.0  # m by which each edge lies further out for its current than for its charge


class Operator:
    """The matrix of a mesh on a `cylinder` with lossy layers. `cell` is its largest size, in metres."""

    def __init__(
        self, mesh: Mesh, cylinder: Cylinder, ring: Ring, metal: Conductors, span: Span, cell: float
    ) -> None:
        self.span, self.cylinder, self._metal = span, cylinder, metal
        phase = cmath.exp(-2j * math.pi * ring.lag / ring.patches)
        self.functions = RwgFunctions(mesh, round(phase.real) if ring.symmetric else phase)
        width, length = np.ptp(mesh.points, axis=0)
        self.layout = Layout(
            Rectangle(length + MARGIN * cell, width + MARGIN * cell, math.pi / 2), cylinder.outer, ring
        )
        slowest = span.high * cylinder.refractive_index
        split = max(PAST_POLES * slowest, LEAST_ORDER / cylinder.radius, PER_CELL / cell)
        self._gaussians = Gaussians.between(split, mesh.row / FINEST)
        self.grid = Grid(self.functions, self.layout, split, slowest, cylinder)
        low, high = span.low**2, span.high**2
        # The sparse reactance is a straight line in k0 squared, through the span's two Chebyshev points.
        self._anchors = (low + high) / 2 + (high - low) / math.sqrt(8) * np.array([-1, 1])  # of k0 squared
        self._stages = cylinder.loss_stages()
        self._lossy = [n for n, (before, after) in enumerate(pairwise(self._stages)) if before != after]
        coefficients = self._fitted()
        self._near = near.matrices(self.functions, self._gaussians, coefficients, self.layout.period)
        self._add_local_terms()
        self._gaussian_spectra = [
            self._gaussians.spectrum(coefficients, b.ks, b.kz) for b in self.grid.blocks
        ]

    @property
    def _resistive(self) -> bool:
        return self._metal.copper + self._metal.ground > 0

    def _metal_kernels(self, k0: float, ks: Numbers, kz: Numbers) -> Numbers:
        return metal_loss.kernels(self.cylinder, self._metal.copper, self._metal.ground, k0, ks, kz)

    def _fitted(self) -> Reals:
        """The Gaussians of the reactance at the anchors, of each layer's loss, and of the metal's."""
        height = self.cylinder.thickness

        def fit(square: float, cylinder: Cylinder, unit: complex) -> Reals:
            def kernels(ks: Reals, kz: Reals) -> Reals:
                waves = EvanescentWaves(math.sqrt(square), cylinder.outer, ks, kz)
                return (potentials.scalar_kernels(waves, cylinder.simplified()) / unit).real

            return self._gaussians.fit(kernels, height)

        sets = [fit(square, self.cylinder, 1j) for square in self._anchors]
        stages = [0 * sets[0], *(fit(self._anchors.mean(), self._stages[n + 1], 1) for n in self._lossy)]
        sets += [after - before for before, after in pairwise(stages)]
        if self._resistive:
            sets.append(
                self._gaussians.fit(partial(self._metal_kernels, self._anchors.mean() ** 0.5), height)
            )
        return np.array(sets)

    def _add_local_terms(self) -> None:
        """Add what acts only at a point: the foil's own impedance and the posts' (eq. E54)."""
        functions, mesh, metal = self.functions, self.functions.mesh, self._metal
        if metal.recess:
            rim = functions.gram(1.0 * mesh.rim) * (math.pi / 2 / ROW_SQUARE * metal.recess)
            self._near[:2] = [m - square * rim for m, square in zip(self._near, self._anchors, strict=False)]
        if self._resistive:
            crowding = max(math.log(mesh.row / (STOPPING * metal.foil)), 1.0) / ROW_SQUARE
            footprints = np.bincount(mesh.post + 1, functions.areas)[1:]
            squares = self.cylinder.thickness / (PIN_GIRTH * np.sqrt(footprints))  # of each post's side
            posts = sparse.diags(np.pad(squares, (functions.first_post, len(mesh.gaps))))
            sheet = functions.gram(np.where(mesh.rim, crowding, 1.0) / 2)  # the foil's two faces in parallel
            self._near[-1] = self._near[-1] + metal.copper**0.5 * (sheet + posts)

    def _weights(self, k0: float, stage: int, with_metal: bool) -> Complexes:
        """The factor of each sparse matrix, with the losses of the first `stage` layers."""
        share = (k0**2 - self._anchors[0]) / (self._anchors[1] - self._anchors[0])
        surface = (1 + 1j) * k0 * math.sqrt(k0 / (2 * ETA0)) * with_metal
        layers = [n < stage for n in self._lossy]
        return np.array([1j * (1 - share), 1j * share, *layers, *[surface] * self._resistive])

    def _tables(self, k0: float, stage: int, with_metal: bool) -> Complexes:
        weights, cylinder = self._weights(k0, stage, with_metal), self._stages[stage].simplified()
        layers = weights.size - self._resistive  # how many of the sparse matrices are not the metal's

        def remainder(number: int, block: QuadratureBlock) -> Complexes:
            kernels = potentials.scalar_kernels(block.waves(k0, cylinder.outer), cylinder)
            left: Complexes = kernels - np.tensordot(
                weights[:layers], self._gaussian_spectra[number][:layers], 1
            )
            return left

        def of_metal(number: int, block: QuadratureBlock) -> Complexes:
            left: Complexes = self._metal_kernels(k0, block.ks, block.kz) - self._gaussian_spectra[number][-1]
            return left

        tables = self.grid.tables(remainder)
        if self._resistive and with_metal:
            tables += weights[-1] * self.grid.tables(of_metal).real
        return tables

    def at(self, k0: Reals, lossless: bool = False) -> "Fills":
        """The matrix at each of some k0."""
        return self._fills([(k, 0 if lossless else len(self._stages) - 1, not lossless) for k in k0.tolist()])

    def _fills(self, states: list[tuple[float, int, bool]]) -> "Fills":
        weights, tables = ([part(*state) for state in states] for part in (self._weights, self._tables))
        return Fills(self._near, np.array(weights), self.grid, np.array(tables))

    def powers(self, k0: float, currents: Complexes) -> tuple[float, float, list[float]]:
        """The watts that currents in amperes take with no losses, what the metal adds, and what each layer
        does.
        """
        stages = [0, *(n + 1 for n in self._lossy)]
        fills = self._fills([*((k0, stage, False) for stage in stages), (k0, stages[-1], True)])
        watts = ETA0 / (2 * k0) * (fills.times(currents[:, None])[..., 0] @ currents.conj()).real
        added = dict(zip(self._lossy, np.diff(watts).tolist(), strict=False))
        return watts[0], watts[-1] - watts[-2], [added.get(n, 0.0) for n in range(len(self._stages) - 1)]

    def reactance(self) -> Sparse:
        """The short-range reactance at the span's middle. It stands roughly for the whole matrix."""
        return (self._near[0] + self._near[1]) / 2


class Fills(NamedTuple):
    """The matrix in several states, such as at several frequencies."""

    near: list[Sparse]
    weights: Complexes  # of those, shape (states, matrices)
    grid: Grid
    tables: Complexes

    def times(self, vectors: Numbers) -> Complexes:
        """Each state's matrix times some vectors, shape (states, functions, vectors)."""
        whole = np.empty((len(self.weights), *vectors.shape), complex)
        for first in range(0, vectors.shape[1], AT_ONCE):
            some = vectors[:, first : first + AT_ONCE]
            local = np.tensordot(self.weights, np.array([matrix @ some for matrix in self.near]), 1)
            whole[..., first : first + AT_ONCE] = local + self.grid.apply(self.tables, some)
        return whole
