"""The functions of a mesh's projected matrix, as sources of field."""

import math

import numpy as np

from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.moment.interpolant import FILLS
from helixcli.physics.moment.poles import Pole
from helixcli.physics.moment.reduced import ReducedModel, System
from helixcli.physics.triangles import projection, sources
from helixcli.physics.triangles.operator import Operator
from helixcli.physics.triangles.projection import Ports
from helixcli.solver.bases.line_ports import Deembedded
from helixcli.solver.sources import Absorbed, CurrentMap, Currents, Sources, Spectrum


class TriangleSources(Sources):
    """The functions of a matrix that was `projected` from an `operator`, and that has this many `ports`."""

    def __init__(self, operator: Operator, projected: Deembedded, ports: int) -> None:
        self._operator, self._projected, self._ports = operator, projected, ports
        self.size = operator.functions.count

    def radiation(self, k0: float, currents: Currents) -> Source | PlanarSource:
        return sources.source(self._operator, k0, self._projected.vectors @ currents[0])

    def absorbed(self, k0: float, currents: Currents) -> Absorbed:
        """The lines' stubs lie before the ports, so each loss gives up its share of what they absorb."""
        operator, (coefficients,) = self._operator, currents
        lossless, conductor, layers = operator.powers(k0, self._projected.vectors @ coefficients)
        circuits = operator.span.evaluate(self._projected.circuits, np.array([k0]))[0]
        in_stubs = -ETA0 / (2 * k0) * float(np.vdot(coefficients, circuits @ coefficients).real)
        kept = 1 - in_stubs / (conductor + sum(layers) or math.inf)
        return Absorbed(lossless, kept * conductor, [kept * part for part in layers])

    def spectrum(self) -> Spectrum:
        """Each function's three directions are coupled to the ground apart, and then added."""
        operator, vectors, span = self._operator, self._projected.vectors, self._operator.span
        fills, size = self._projected.series.shape[:2]
        lossless = operator.reactions(operator.at(span.nodes(fills), lossless=True), vectors)
        on_grid, cylinder = operator.fine_grid.currents(vectors), operator.cylinder.simplified()

        def transforms(ks: Reals, kz: Reals) -> Numbers:
            return np.moveaxis(
                operator.fine_grid.transform(on_grid, ks, kz).reshape(3 * size, ks.size, -1), 0, -1
            )

        return Spectrum(
            operator.layout,
            lambda k0: cylinder,
            np.repeat(np.arange(3), size),
            transforms,
            np.tile(np.eye(size, dtype=complex), (3, 1)),
            span.fit((lossless + lossless.conj().swapaxes(1, 2)) / 2),
        )

    def current_map(self, currents: Currents) -> CurrentMap:
        functions = self._operator.functions
        mesh, density = functions.mesh, functions.density(self._projected.vectors @ currents[0])
        return CurrentMap(mesh.points[mesh.triangles], density, ~mesh.rim, None)

    def every_mode(self) -> list[tuple[Pole, float]]:
        """The projected matrix holds only the currents that its ports set up, and so no mode on whose null
        they stand.

        Here the copper is driven instead by scattered sources, which no mode can miss.
        """
        operator, functions = self._operator, self._operator.functions
        source = np.random.default_rng(0).normal(size=functions.count)
        found = projection.project(operator, Ports.all_driven(self._ports), FILLS, source=source)
        unknowns = found.series.shape[-1] - self._ports
        model, modes = ReducedModel(operator.span, [System(found.series, unknowns, found.vectors)]), []
        for pole in model.poles():
            density = functions.density(found.vectors[:, :unknowns] @ model.mode_current(pole))
            (xx, xy), (_, yy) = ((density * functions.areas) @ density.conj().T).real
            modes.append((pole, math.degrees(math.atan2(2 * xy, xx - yy) / 2)))
        return modes
