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

from helixcli import cores
from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import EvanescentWaves
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.paths import QuadratureBlock
from helixcli.physics.moment.window import SpectralWindow
from helixcli.physics.triangles import metal_loss, near, potentials, tables
from helixcli.physics.triangles.grid import Grid, on_fields
from helixcli.physics.triangles.mesh import Mesh, RwgFunctions, Sparse
from helixcli.physics.triangles.plan import MatrixPlan

# Lewin's and Vainshtein's stopping distance: a thin strip has the loss of a square-edged one if the integral
# of its current squared stops this share of the foil's thickness short of the edge.
STOPPING = 1 / 290
# Near an edge the current is K / sqrt(x). The outermost row, of width w, carries its mean, 2 K / sqrt(w),
# whose square integrates to 4 K^2. The true square integrates to K^2 times the logarithm of w over the
# stopping distance, and moving the edge by d changes the inductance by pi / 2 times K^2 d. Both are divided
# by this 4.
ROW_SQUARE = 4.0
PIN_GIRTH = 2.8  # of a round pin, over the side of the square post that has its inductance: pi / 1.1184


BATCH = 14  # currents that are taken together; on a large board each has megabytes of potentials

State = tuple[float, int, bool]  # a k0, how many of the layers have their loss, and whether the metal has


class Conductors(NamedTuple):
    """What the copper and the tube add to perfect, thin conductors."""

    copper: float  # the resistivity, ohm m
    ground: float
    foil: float  # the copper's thickness, m, as it sets the loss at the edges
    recess: float = 0.0  # m by which each edge lies further out for its current than for its charge


class Operator:
    """The matrix of a mesh on a `cylinder` with lossy layers, divided as its `plan` says.

    The short-range part is a sum of Hermitian matrices, each with a weight that depends on frequency and on
    which losses are wanted. The long-range part has a set of tables for each frequency.
    """

    def __init__(
        self, mesh: Mesh, plan: MatrixPlan, cylinder: Cylinder, metal: Conductors, span: Span
    ) -> None:
        self.span, self.cylinder, self.layout, self._metal = span, cylinder, plan.layout, metal
        ring, self._gaussians = plan.layout.ring, plan.gaussians
        phase = cmath.exp(-2j * math.pi * ring.lag / ring.patches)
        self.functions = RwgFunctions(mesh, round(phase.real) if ring.symmetric else phase)
        low, high = span.low**2, span.high**2
        # The short-range reactance is a straight line in k0 squared, through the span's two Chebyshev points.
        self._anchors = (low + high) / 2 + (high - low) / math.sqrt(8) * np.array([-1, 1])  # of k0 squared
        self._stages = cylinder.loss_stages()
        self._lossy = [n for n, (before, after) in enumerate(pairwise(self._stages)) if before != after]
        self._filled: dict[State, Complexes] = {}  # the coarse grid's tables that have been needed so far
        coefficients = self._fitted()
        self._fill_sparse(coefficients, plan.wide)
        self._lay_fine_grid(coefficients, plan)
        self._lay_coarse_grid(coefficients, plan)

    def _fill_sparse(self, coefficients: Reals, wide: int) -> None:
        """Find the sparse matrices of all but the first `wide` Gaussians, and the rough reactance."""
        narrow = self._gaussians._replace(deviations=self._gaussians.deviations[wide:])
        # In the rough reactance, the widest of these Gaussians takes on the weight of all the wider ones.
        middle = coefficients[:2].mean(axis=0)
        middle[:, 0, wide] += middle[:, 0, :wide].sum(axis=-1)
        sets = np.concatenate([coefficients, middle[None]])[..., wide:]
        *self._sparse, self.rough_reactance = near.matrices(self.functions, narrow, sets, self.layout.period)
        self._add_local_terms()
        self._middle = (self._sparse[0] + self._sparse[1]) / 2

    def _lay_fine_grid(self, coefficients: Reals, plan: MatrixPlan) -> None:
        """Lay the grid on which the wide Gaussians act."""
        wide = self._gaussians._replace(deviations=self._gaussians.deviations[: plan.wide])
        self.fine_grid = Grid(self.functions, plan.fine_axes)
        self._fine_tables = on_fields(
            tables.of_gaussians(plan.fine_axes, wide, coefficients[..., : plan.wide])
        )

    def _lay_coarse_grid(self, coefficients: Reals, plan: MatrixPlan) -> None:
        """Lay the grid for what the Gaussians leave of the kernels."""
        axes, split = plan.coarse_axes, self._gaussians.split
        self.coarse_grid, window = Grid(self.functions, axes), SpectralWindow(0.85 * split, 0.055 * split)
        self._rule = (
            tables.FlatBoardRule(axes, window, plan.slowest)
            if self.cylinder.flat
            else tables.TubeRule(axes, window, plan.slowest, self.layout)
        )
        self._gaussian_spectra = [
            self._gaussians.spectrum(coefficients, block.ks, block.kz) for block in self._rule.blocks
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
            self._sparse[:2] = [
                m - square * rim for m, square in zip(self._sparse, self._anchors, strict=False)
            ]
        if self._resistive:
            crowding = max(math.log(mesh.row / (STOPPING * metal.foil)), 1.0) / ROW_SQUARE
            footprints = np.bincount(mesh.post + 1, functions.areas)[1:]
            squares = self.cylinder.thickness / (PIN_GIRTH * np.sqrt(footprints))  # of each post's side
            posts = sparse.diags(np.pad(squares, (functions.first_post, len(mesh.gaps))))
            sheet = functions.gram(np.where(mesh.rim, crowding, 1.0) / 2)  # the foil's two faces in parallel
            self._sparse[-1] = self._sparse[-1] + metal.copper**0.5 * (sheet + posts)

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

        total = self._rule.tables(remainder)
        if self._resistive and with_metal:
            total += weights[-1] * self._rule.tables(of_metal).real
        return total

    def at(self, k0: Reals, lossless: bool = False) -> "Fills":
        """The parts of the matrix that change with frequency, at each of some k0."""
        return self._fills([(k, 0 if lossless else len(self._stages) - 1, not lossless) for k in k0.tolist()])

    def _fills(self, states: list[State]) -> "Fills":
        weights = np.array([self._weights(*state) for state in states])
        new = [state for state in states if state not in self._filled]
        self._filled.update(zip(new, cores.shared(lambda state: self._tables(*state), new), strict=True))
        return Fills(weights, on_fields(np.array([self._filled[state] for state in states])))

    def short_range(self, vectors: Numbers) -> Numbers:
        """Each of the short-range matrices times some vectors, shape (functions, matrices, vectors)."""
        return self._times(self._sparse, self._fine_tables, vectors)

    def reactance(self, vectors: Numbers) -> Numbers:
        """The short-range reactance at the span's middle times some vectors."""
        return self._times([self._middle], self._fine_tables[:2].mean(axis=0, keepdims=True), vectors)[:, 0]

    def _times(self, matrices: list[Sparse], fine_tables: Numbers, vectors: Numbers) -> Numbers:
        """Some sparse matrices, each with its tables for the fine grid, times some vectors."""
        fields, count = self.fine_grid.fields(vectors), vectors.shape[1]
        potentials: Numbers
        if fields.dtype == float:
            # The potentials are then real too, so two vectors can go as the parts of one complex vector.
            pairs = np.pad(fields, ((0, 0), (0, count % 2))).view(complex)
            potentials = self.fine_grid.potentials(fine_tables, pairs).view(float)[..., :count]
        else:
            potentials = self.fine_grid.potentials(fine_tables, fields)

        def image(number: int) -> Numbers:
            wide = self.fine_grid.tested(potentials[:, number])
            return np.asarray(wide + product(matrices[number], vectors))

        return np.stack(cores.shared(image, range(len(matrices))), axis=1)

    def images(self, tables: Complexes, vectors: Numbers) -> "Images":
        """What the short-range matrices, and the coarse grid with some `tables`, make of some currents."""
        fields = self.coarse_grid.fields(vectors)
        return Images(fields, self.short_range(vectors), self.coarse_grid.potentials(tables, fields))

    def reactions(self, fills: "Fills", vectors: Numbers) -> Complexes:
        """The matrix between some currents, for each fill: shape (fills, vectors, vectors)."""
        fields, starts = self.coarse_grid.fields(vectors), range(0, vectors.shape[1], BATCH)
        batches = (self.images(fills.tables, vectors[:, start : start + BATCH]) for start in starts)
        return np.concatenate([images.tested(fills.weights, vectors, fields) for images in batches], axis=2)

    def powers(self, k0: float, currents: Complexes) -> tuple[float, float, list[float]]:
        """The watts that currents in amperes take with no losses, what the metal adds, and what each layer
        does.
        """
        stages = [0, *(n + 1 for n in self._lossy)]
        fills = self._fills([*((k0, stage, False) for stage in stages), (k0, stages[-1], True)])
        watts = ETA0 / (2 * k0) * self.reactions(fills, currents[:, None])[:, 0, 0].real
        added = dict(zip(self._lossy, np.diff(watts).tolist(), strict=False))
        return watts[0], watts[-1] - watts[-2], [added.get(n, 0.0) for n in range(len(self._stages) - 1)]


class Fills(NamedTuple):
    """What differs between several states of the matrix, such as several frequencies."""

    weights: Complexes  # of the short-range matrices, shape (states, matrices)
    tables: Complexes  # for the coarse grid, shape (states, 6, s, z)


class Images(NamedTuple):
    """What the two parts of the matrix make of some currents."""

    fields: Numbers  # the currents on the coarse grid, shape (values, vectors)
    short_range: Numbers  # each short-range matrix times them, shape (functions, matrices, vectors)
    potentials: Complexes  # on the coarse grid, shape (values, states, vectors)

    def tested(self, weights: Complexes, vectors: Numbers, fields: Numbers) -> Complexes:
        """The reactions with some other currents, which have these `fields`: shape (states, tests, vectors).

        `weights` are those of the short-range matrices in each state.
        """
        local, distant = (
            product(tests.conj().T, part.reshape(len(part), -1)).reshape(-1, *part.shape[1:])
            for tests, part in ((vectors, self.short_range), (fields, self.potentials))
        )
        reactions: Complexes = (weights @ local + distant).swapaxes(0, 1)
        return reactions
