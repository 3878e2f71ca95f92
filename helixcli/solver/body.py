"""A finite body under a drawing: its limits, its coupling to a solution (eq. E43), and its caveats."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from helixcli.drawing import Drawing
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import hertz
from helixcli.physics.moment import body_grid
from helixcli.physics.moment.body_coupling import BodyCoupling
from helixcli.physics.moment.interpolant import Span
from helixcli.solver import findings, limits
from helixcli.solver.bases.base import Footprint
from helixcli.solver.findings import Caveat, CrowdedEnd, Listener
from helixcli.solver.solution import Solution
from helixcli.units import show_frequency

LONGEST = 80.0  # wavelengths along the outline, from the axis to the axis
WIDEST = 4.0  # wavelengths of radius
SLENDEREST = 1200.0  # the outline over the radius, since no segment is longer than a diameter
NEAR_END = 4.0  # heights of the patch; nearer than this, its fringing field reaches the end
HEAVY_LAYERS = 0.2  # radians by which the layers slow a wave that crosses them; more guides much of the power
SEARCH_NODES = 16  # frequencies at which a long body is solved to find a resonance
USUAL_NODES = 6  # and those at which most bodies are


class FiniteBody:
    """The body of revolution that carries the copper, in place of an endless tube."""

    def __init__(self, drawing: Drawing, footprint: Footprint, level: int, listener: Listener) -> None:
        assert drawing.ground.body
        self._drawing, self._shape, self._footprint = drawing, drawing.ground.body, footprint
        self._level, self._listener = level, listener

    def _guides_power(self, k0: float) -> bool:
        """Whether the layers are thick and dense enough to guide much of the power."""
        slabs = self._drawing.stack.slabs
        return k0 * sum(slab.thickness * (1 - 1 / slab.permittivity) for slab in slabs) > HEAVY_LAYERS

    def _grid(self, span: Span) -> body_grid.BodyGrid:
        cylinder, footprint = self._drawing.section.cylinder, self._footprint
        ringing = bool(cylinder.over) and self._guides_power(span.low)
        guided_path = math.tau * cylinder.outer * cylinder.refractive_index if ringing else 0.0
        return body_grid.choose_grid(
            self._shape, footprint.layout, footprint.extent(span), span.high, self._level, guided_path
        )

    def _check_size(self, k0: float) -> None:
        shape, wavelength = self._shape, 2 * math.pi / k0
        outline = sum(map(math.dist, shape.corners(), shape.corners()[1:]))
        longest = min(LONGEST * wavelength, SLENDEREST * shape.radius)
        if shape.radius > WIDEST * wavelength:
            raise self._listener.refusal(findings.BodyTooWide(hertz(k0), WIDEST * wavelength))
        if outline > longest:
            raise self._listener.refusal(findings.BodyTooLong(hertz(k0), outline, longest))

    def check(self, span: Span, k0: Reals | None = None) -> None:
        """Refuse a body that is too large or too slow to solve.

        The cost is that of a search for a resonance in `span`, or of a sweep over `k0` if that is given.
        """
        centre = math.sqrt(span.low * span.high)
        self._check_size(centre if k0 is None else span.low)
        grid, count = self._grid(span), float(SEARCH_NODES)
        if k0 is not None:
            # A solve costs about the cube of its frequency: twice for its mesh, and once for its orders.
            nodes = np.exp(np.unique(grid.stencil(k0)[0]) * grid.spacing)
            count = float(np.sum((nodes / centre) ** 3))
        if not limits.affordable(cost := grid.cost(centre, count)):
            raise self._listener.refusal(findings.BodyTooCostly(cost, k0 is not None))

    def under(self, endless: Solution) -> Solution:
        """A new solution, with this body in place of the endless tube. The body is solved as it is needed."""
        solves, grid, spectrum = itertools.count(), self._grid(endless.span), endless.sources.spectrum()

        def solving(k0: float) -> None:
            seconds = grid.cost(k0, max(USUAL_NODES - next(solves), 1)).seconds
            self._listener.progress.doing(f"solving the body at {show_frequency(hertz(k0), 4)}", seconds)

        coupling = BodyCoupling(
            grid,
            spectrum.layout,
            spectrum.medium,
            spectrum.directions,
            spectrum.transforms,
            solving,
        )
        return endless.on_body(coupling, spectrum)

    def crowded_ends(self) -> Iterator[CrowdedEnd]:
        """Each end that the copper's fringing field reaches."""
        for end, reach in self._footprint.reaches.items():
            distance, enough = getattr(self._shape, end), reach + NEAR_END * self._drawing.height
            if distance < enough:
                yield CrowdedEnd(end, distance - self._footprint.edges[end], enough)

    def caveats(self, k0: float) -> Iterator[Caveat]:
        yield from self.crowded_ends()
        if self._guides_power(k0):
            yield findings.GuidingLayers()
