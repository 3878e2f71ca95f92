"""A line-fed patch, or a closed band, as the moment method takes it."""

import math

import numpy as np

from helixcli.drawing.patch import FeedLine
from helixcli.errors import InputError
from helixcli.models.fullwave import lines
from helixcli.models.fullwave.discretisation import FEED, SHORTEST_STUB, Discretisation
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment import etched
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.strip import LineMode
from helixcli.physics.moment.tiles import TiledBasis
from helixcli.physics.special.quadrature import gauss
from helixcli.spelling import key
from helixcli.units import at_least, show_length

SQUARE_PER_RADIUS = 2.237  # a solid square with the geometric mean distance of a hollow probe
MOST_UNKNOWNS = 2600


class TiledDiscretisation(Discretisation):
    """Copper that is cut into rectangular tiles (eqs. E20 and E21)."""

    def _stub(self, span: Span) -> float:
        """The length of feed line that is solved with the patch, in metres: a quarter wave, if there is room.

        At the resonance, the line's standing wave has a node there. Cut off at that node, it radiates as an
        endless line would; cut anywhere else, its end adds a slot to the patch's own.
        """
        line, height, body = self.drawing.patch.line, self.drawing.height, self.drawing.ground.body
        if line is None:
            return 0.0
        centre = math.sqrt(span.low * span.high)
        wanted = math.pi / (2 * self._line(centre).wavenumber.real)
        sine = math.sin(self.patch.angle)
        if body and abs(sine) > 1e-9:
            end = body.rear if sine > 0 else body.front
            on_body = (end - self.patch.height / 2) / abs(sine) - SHORTEST_STUB * height
            wanted = min(wanted, max(on_body, SHORTEST_STUB * height))
        room = self.drawing.patch.line_room(self.patch)
        if room < (needed := max((SHORTEST_STUB + 1) * height, line.transformer + height)):
            raise InputError(
                f"the line meets the patch's neighbour round the cylinder within {show_length(room, 3)}",
                f"it needs {at_least(needed)}, so use a steeper {key('patch.angle')} or a larger radius",
            )
        return min(wanted, room - height)

    def extent(self, span: Span) -> float:
        return self.patch._replace(length=self.patch.length + 2 * self._stub(span)).height / 2

    @property
    def _feed_width(self) -> float:
        """The width in metres of the line, or of the square that stands for a probe."""
        feed = self.drawing.patch.feed
        return feed.width if isinstance(feed, FeedLine) else SQUARE_PER_RADIUS * feed.diameter / 2

    def _line(self, k0: float) -> LineMode:
        return lines.solved(self.medium(k0), k0, self._feed_width, self.patch.angle)

    def lost_before_feed(
        self, interpolant: MatrixInterpolant, k0: float, cylinders: list[Cylinder], solved: list[Complexes]
    ) -> Reals:
        """The watts that the stub absorbs on each cylinder, from its standing wave and the line's losses."""
        if not self.drawing.patch.line:
            return np.zeros(len(cylinders))
        feed, wave = interpolant.basis.sectors[0].unknowns + FEED, self._line(k0)
        at_feed = np.array([interpolant.on_tube(0, k0)[feed] @ solved[0], solved[0][feed]])
        distances, weights = gauss([0.0, self._stub(interpolant.span)], 12)
        volts, amperes = weights @ np.abs([wave.abcd(distance) @ at_feed for distance in distances]) ** 2
        waves = [lines.solved(cylinder, k0, self._feed_width, self.patch.angle) for cylinder in cylinders]
        watts = [-(one.wavenumber * (one.impedance * amperes + volts / one.impedance)).imag for one in waves]
        lost: Reals = ETA0 / 2 * np.array(watts)
        return lost

    @property
    def _mirrored(self) -> bool:
        """Whether the patch's centre line is a plane of symmetry for its ring, its body and its mode."""
        drawing = self.drawing
        if drawing.patch.closed or not drawing.patch.centred or self.case.mode[0] % 2:
            return False
        along_tube, round_tube = (drawing.patch.degrees % 180 == angle for angle in (90, 0))
        return (along_tube and drawing.ring.symmetric) or (round_tube and not drawing.ground.body)

    def _basis(self, span: Span, level: int) -> TiledBasis:
        drawn, patch, height = self.drawing.patch, self.patch, self.drawing.height
        across, along = drawn.feed[:2]
        outline = etched.NotchedOutline(
            patch.length,
            patch.width,
            drawn.closed,
            patch.width / 2 if drawn.closed else across * patch.width / drawn.width,
            (drawn.length / 4 if along is None else along) * patch.length / drawn.length,
            self._feed_width,
            drawn.line.slot if drawn.line else 0.0,
            self._stub(span),
            self._mirrored,
        )
        if min(outline.feed_width, outline.slot or math.inf) <= etched.SLIVER * height:
            raise InputError(
                f"the feed and its slots must be {at_least(1.01 * etched.SLIVER * height)} wide or "
                "more for the fullwave model"
            )
        scales = height, self.wavenumber(span), level
        return etched.basis(outline, self.case.mode, scales, self.drawing.ring.symmetric, self._line)

    def fits(self, span: Span, level: int) -> bool:
        across, along = (self.wavenumber(span) * side for side in (self.patch.width, self.patch.length))
        return (
            across * along < MOST_UNKNOWNS and self._basis(span, level).sectors[0].unknowns <= MOST_UNKNOWNS
        )

    def fewer_unknowns(self) -> str:
        return "more feeds" if self.drawing.patch.closed else "a narrower patch"

    def interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        basis = self._basis(span, level)
        bounds = self.patch._replace(width=basis.sides[0].size, length=basis.sides[1].size)
        (sector,) = basis.sectors
        drives = np.eye(
            1 if self.drawing.patch.feed.along is None else 2,
            sector.direction.size - sector.unknowns,
            dtype=complex,
        )
        return MatrixInterpolant(self.layout(bounds), self.medium, span, level, basis), [drives]
