"""The functions of the rectangle and of the tiles, as sources of field."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment import currents as densities
from helixcli.physics.moment.ground_coupling import separable_spectra
from helixcli.physics.moment.interpolant import MatrixInterpolant
from helixcli.physics.moment.reduced import ReducedModel
from helixcli.solver.bases.spectral import SpectralBasis
from helixcli.solver.sources import Absorbed, CurrentMap, Currents, Sources, Spectrum

CELLS = 160  # of a current's map, along its longer side

# The watts that are absorbed before the port's reference plane, on each of some cylinders. It takes k0, those
# cylinders and each sector's coefficients.
StubLoss = Callable[[float, list[Cylinder], list[Complexes]], Reals]


def source_of(interpolant: MatrixInterpolant, k0: float, solved: list[Complexes]) -> Source | PlanarSource:
    """Each sector's coefficients as a source over the endless ground."""
    kind = densities.planar_source if interpolant.medium(k0).flat else densities.source
    return kind(interpolant, k0, solved)


class SpectralSources(Sources):
    """The functions of a `matrix` that was reduced from the whole one of an `interpolant`."""

    def __init__(
        self,
        basis: SpectralBasis,
        interpolant: MatrixInterpolant,
        matrix: ReducedModel,
        stub_loss: StubLoss | None = None,
    ) -> None:
        self._basis, self._interpolant, self._systems, self._stub_loss = (
            basis,
            interpolant,
            matrix.systems,
            stub_loss,
        )
        self.size = sum(sector.direction.size for sector in interpolant.basis.sectors)

    def _by_sector(self, currents: Currents) -> list[Complexes]:
        """The coefficients of the whole matrix's functions. A sector that no drive reaches has none."""
        solved = [np.zeros(sector.direction.size, complex) for sector in self._interpolant.basis.sectors]
        for system, coefficients in zip(self._systems, currents, strict=True):
            solved[system.sector] = system.vectors @ coefficients
        return solved

    def radiation(self, k0: float, currents: Currents) -> Source | PlanarSource:
        return source_of(self._interpolant, k0, self._by_sector(currents))

    def absorbed(self, k0: float, currents: Currents) -> Absorbed:
        """The losses are added one at a time, and each takes the rise in the input power that it makes."""
        lossy, solved = self._basis.layered(k0), self._by_sector(currents)
        stages = [*lossy.loss_stages(), lossy]
        distinct = list(dict.fromkeys(stages))
        cylinders = [stage.simplified() for stage in distinct]
        powers = self._interpolant.input_powers(k0, cylinders, solved)
        if self._stub_loss:
            powers = powers - self._stub_loss(k0, cylinders, solved)
        watts = dict(zip(distinct, powers.tolist(), strict=True))
        *layers, conductor = (watts[after] - watts[before] for before, after in pairwise(stages))
        return Absorbed(watts[stages[0]], conductor, layers)

    def spectrum(self) -> Spectrum:
        whole, (system,) = self._interpolant, self._systems  # a body leaves no symmetry to split by
        return Spectrum(
            whole.layout,
            whole.medium,
            whole.basis.sectors[0].direction,
            separable_spectra(whole.basis, whole.layout),
            system.vectors,
            system.vectors.conj().T @ (whole.radiated @ system.vectors),
        )

    def current_map(self, currents: Currents) -> CurrentMap:
        """The cells are a grid along the patch's own axes, over the patch and the line that is etched with
        it.
        """
        drawing, patch, solved = self._basis.drawing, self._basis.patch, self._by_sector(currents)
        outline = np.array(patch.outline(drawing.lead)) - [patch.width / 2, patch.length / 2]
        low, high = outline.min(axis=0), outline.max(axis=0)
        counts = np.maximum((high - low) / (high - low).max() * CELLS, 24).astype(int)
        across, along = (np.linspace(a, b, count) for a, b, count in zip(low, high, counts, strict=True))
        density = np.zeros((2, *counts), complex)
        for copy in patch.overlapping:
            phase = np.exp(2j * math.pi * drawing.ring.lag * copy / drawing.ring.patches)
            density += phase * densities.on_copper(
                self._interpolant, solved, across + copy * patch.width, along
            )
        centres = np.stack(np.meshgrid(across, along, indexing="ij"), axis=-1).reshape(-1, 2)
        corners = centres[:, None] + (high - low) / (counts - 1) / 2 * [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        offsets = (centres[:, None] - outline) @ [1, 1j]
        inside = np.abs(np.angle(np.roll(offsets, -1, axis=1) * offsets.conj()).sum(axis=1)) > 1.5 * math.pi
        return CurrentMap(
            np.stack(patch.rectangle.to_cylinder(corners[..., 0], corners[..., 1]), axis=-1),
            np.array(patch.rectangle.to_cylinder(*density.reshape(2, -1))),
            inside,
            drawing.first_antenna,
        )
