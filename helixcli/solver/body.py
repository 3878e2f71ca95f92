"""A finite body under a drawing: its limits, its coupling to a solution (eq. E43), and its caveats."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from helixcli.physics.arrays import Cost, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.helix import BodyShape
from helixcli.physics.moment import body_grid
from helixcli.physics.moment.body_coupling import BodyCoupling
from helixcli.physics.moment.ground_coupling import stencil
from helixcli.physics.moment.interpolant import Span
from helixcli.solver import findings, limits
from helixcli.solver.findings import Caveat, CrowdedEnd
from helixcli.solver.finite_ground import FiniteGround
from helixcli.solver.sources import Spectrum

LONGEST = 80.0  # wavelengths along the outline, from the axis to the axis
WIDEST = 4.0  # wavelengths of radius
SLENDEREST = 1200.0  # the outline over the radius, since no segment is longer than a diameter
NEAR_END = 4.0  # heights of the patch; nearer than this, its fringing field reaches the end
HEAVY_LAYERS = 0.2  # radians by which the layers slow a wave that crosses them; more guides much of the power
SEARCH_NODES = 16  # frequencies at which a long body is solved to find a resonance


class FiniteBody(FiniteGround):
    """The body of revolution that carries the copper, in place of an endless tube."""

    name = "body"

    @property
    def _shape(self) -> BodyShape:
        assert self._drawing.ground.body
        return self._drawing.ground.body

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
        centre = math.sqrt(span.low * span.high)
        self._check_size(centre if k0 is None else span.low)
        grid, count = self._grid(span), float(SEARCH_NODES)
        if k0 is not None:
            # A solve costs about the cube of its frequency: twice for its mesh, and once for its orders.
            nodes = np.exp(np.unique(stencil(grid.spacing, k0)[0]) * grid.spacing)
            count = float(np.sum((nodes / centre) ** 3))
        if not limits.affordable(cost := grid.cost(centre, count)):
            raise self._listener.refusal(findings.BodyTooCostly(cost, k0 is not None))

    def _cost(self, span: Span, frequencies: float) -> Cost:
        return self._grid(span).cost(math.sqrt(span.low * span.high), frequencies)

    def _coupling(self, span: Span, spectrum: Spectrum, solving: Callable[[float], None]) -> BodyCoupling:
        layout, medium, directions, transforms, *_ = spectrum
        return BodyCoupling(self._grid(span), layout, medium, directions, transforms, solving)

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
