"""A board of finite size under a drawing: its lattice, its limits, its coupling (eq. E62) and its caveats."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from helixcli.drawing import polygons
from helixcli.drawing.solid import solid_corners
from helixcli.drawing.stack import BoardShape
from helixcli.physics.arrays import Cost, Reals, stepped
from helixcli.physics.board.lattice import Lattice
from helixcli.physics.constants import hertz
from helixcli.physics.moment.board_coupling import BoardCoupling, BoardGrid
from helixcli.physics.moment.board_source import layers_of
from helixcli.physics.moment.ground_coupling import stencil
from helixcli.physics.moment.interpolant import Span
from helixcli.solver import findings, limits, spans
from helixcli.solver.findings import Caveat
from helixcli.solver.finite_ground import FiniteGround
from helixcli.solver.sources import Spectrum

# A cell's size is set by the first of these figures, within the limits that the others set.
PER_GAP = 3.5  # cells between the copper and the nearest edge
MOST_CELLS = 900, 400  # on a rectangle, whose mirrors make it cheap, and on any other board
THINNEST = 0.55  # of the layers' thickness, since the model of their polarisation has no finer detail
PER_WAVELENGTH = 7.5, 65.0  # at least and at most, at the top of a span
PER_SIDE = 6  # at least, across the board
PER_RADIUS = 2.5  # at least, on a bent board
STEPS = 8  # in an octave, to which the cell and the spacing of the frequencies are rounded
PHASE_STEP = 0.6  # radians by which a wave to the farthest corner may change between two solved frequencies
WIDEST_STEP = 0.05  # between them, relative
SEARCH_NODES = 10  # frequencies at which a board is solved to find a resonance and its band
NEAR_EDGE = 1.2, 0.9  # thicknesses and cells; copper that is nearer than either to an edge is solved roughly
MOST_PHASE = 1.4  # radians through all the layers, which at pi / 2 resonate under the wall of eq. E62
THICK = 0.25  # radians by which the layers slow a wave that crosses them, beyond which they are not thin


class FiniteBoard(FiniteGround):
    """The flat or bent board at whose outline the ground and the layers end."""

    name = "board"

    @property
    def _shape(self) -> BoardShape:
        assert self._drawing.ground.board
        return self._drawing.ground.board

    @property
    def _thickness(self) -> float:
        return layers_of(self._drawing.section.cylinder).thickness

    @cached_property
    def _nearest(self) -> tuple[float, complex]:
        """The least distance from the wide copper to the board's edge, and the corner that is so near it."""
        corners, (_, bottom, _, top) = (
            np.array(solid_corners(self._drawing)) @ np.array([1, 1j]),
            self._shape.bounds,
        )
        if self._shape.closed:
            gaps = np.minimum(corners.imag - bottom, top - corners.imag)
        else:
            gaps = polygons.depths(corners, self._shape.outline)
        return max(float(gaps.min()), 0.0), complex(corners[gaps.argmin()])

    def _cell(self, k0: float) -> float:
        """The size of the lattice's cells in metres, for frequencies up to k0."""
        left, bottom, right, top = self._shape.bounds
        wavelength = math.tau / k0
        affordable = math.sqrt(self._shape.area / MOST_CELLS[0 if self._shape.rectangular else 1])
        largest = min(
            wavelength / PER_WAVELENGTH[0],
            min(right - left, top - bottom) / PER_SIDE,
            self._drawing.ground.radius / PER_RADIUS,
        )
        wanted = (
            min(max(self._nearest[0] / PER_GAP, affordable, wavelength / PER_WAVELENGTH[1]), largest)
            / 1.5**self._level
        )
        return stepped(max(wanted, THINNEST * self._thickness), STEPS)

    def _spacing(self, k0: float) -> float:
        left, bottom, right, top = self._shape.bounds
        width = 2 * self._drawing.radius if self._shape.closed else right - left
        return min(WIDEST_STEP, stepped(PHASE_STEP / (k0 * math.hypot(width, top - bottom) / 2), STEPS))

    def _grid(self, span: Span) -> BoardGrid:
        radius, shape = self._drawing.ground.radius, self._shape
        inwards = radius / self._drawing.radius  # from the copper's surface to the ground's
        left, bottom, right, top = self._footprint.bounds(span)
        copper = inwards * left, bottom, inwards * right, top
        outline = tuple((inwards * x, y) for x, y in shape.outline)
        lattice = Lattice.over(radius, outline, shape.closed, self._cell(span.high), copper)
        return BoardGrid(lattice, copper, self._spacing(span.high))

    def _cost(self, span: Span, frequencies: float) -> Cost:
        (left, bottom, right, top), cell = self._shape.bounds, self._cell(span.high)
        kinds = 3 if layers_of(self._drawing.section.cylinder).polarised else 2
        unknowns, classes = kinds * self._shape.area / cell**2, 4 if self._shape.rectangular else 1
        entries, box = unknowns**2 / classes, (right - left) * (top - bottom) / cell**2
        seconds = 0.03 + 6e-5 * box + 4e-8 * entries + 7e-11 * entries * unknowns / classes
        return Cost((frequencies + 2) * seconds, 1.2e8 + 80 * entries + 2e4 * box)

    def check(self, span: Span, k0: Reals | None = None) -> None:
        longest = min(math.tau / span.high / (PER_WAVELENGTH[0] - 1), self._drawing.ground.radius / 2)
        path = sum(slab.thickness * math.sqrt(slab.permittivity) for slab in self._drawing.stack.slabs)
        most = min(longest / THINNEST, self._thickness * MOST_PHASE / (span.high * path))
        if self._thickness > most:
            raise self._listener.refusal(findings.BoardTooThick(hertz(span.high), most))
        count = SEARCH_NODES if k0 is None else np.unique(stencil(self._spacing(span.high), k0)[0]).size
        if not limits.affordable(cost := self._cost(span, count)):
            raise self._listener.refusal(findings.BoardTooCostly(hertz(span.high), cost, k0 is not None))

    def _coupling(self, span: Span, spectrum: Spectrum, solving: Callable[[float], None]) -> BoardCoupling:
        layout, medium, directions, transforms, *_ = spectrum
        return BoardCoupling(self._grid(span), layout, medium, directions, transforms, solving)

    def caveats(self, k0: float) -> Iterator[Caveat]:
        gap, corner = self._nearest
        enough = max(NEAR_EDGE[0] * self._thickness, NEAR_EDGE[1] * self._cell(spans.about(k0).high))
        if gap < enough:
            yield findings.CrowdedEdge((corner.real, corner.imag), gap, enough)
        if k0 * layers_of(self._drawing.section.cylinder).polarised > THICK:
            yield findings.ThickOnBoard()
