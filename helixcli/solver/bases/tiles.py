"""The basis for a line-fed rectangle or a closed band, which are cut into rectangular tiles."""

import math
from functools import partial

import numpy as np

from helixcli.drawing.patch import FeedLine, Probe
from helixcli.lines import waves
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment import etched
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.reduced import ReducedModel
from helixcli.physics.moment.strip import LineMode
from helixcli.physics.moment.tiles import TileFunctions
from helixcli.physics.special.quadrature import gauss
from helixcli.solver import accuracy, findings
from helixcli.solver.bases.spectral import SHORTEST_STUB, Drives, ProbeSurface, SpectralBasis
from helixcli.solver.bases.spectral_sources import SpectralSources
from helixcli.solver.solution import Solution

SQUARE_PER_RADIUS = 2.237  # a solid square with the geometric mean distance of a hollow probe
MOST_UNKNOWNS = 2600


class TileBasis(SpectralBasis):
    """Copper that is cut into rectangular tiles (eqs. E20 and E21)."""

    @property
    def agreement(self) -> accuracy.Tolerance:
        return accuracy.ETCHED_TOLERANCE

    def _stub(self, span: Span) -> float:
        """The length of feed line that is solved with the patch, in metres: a quarter wave, if there is room.

        At the resonance, the line's standing wave has a node there. Cut off at that node, it radiates as an
        endless line would; cut anywhere else, its end adds a slot to the patch's own.
        """
        line, height, body = self.patch.line, self.section.height, self.drawing.ground.body
        if line is None:
            return 0.0
        centre = math.sqrt(span.low * span.high)
        wanted = math.pi / (2 * self._line(centre).wavenumber.real)
        sine = math.sin(self.thin.angle)
        if body and abs(sine) > 1e-9:
            end = body.rear if sine > 0 else body.front
            on_body = (end - self.thin.height / 2) / abs(sine) - SHORTEST_STUB * height
            wanted = min(wanted, max(on_body, SHORTEST_STUB * height))
        if board := self.drawing.ground.board:  # the stub then ends where the connector is
            on_board = board.room_behind(self.patch.on_tube([(line.across, 0.0)])[0], self.patch.degrees)
            wanted = min(wanted, max(on_board, SHORTEST_STUB * height))
        room = self.patch.line_room(self.thin)
        if room < (needed := max((SHORTEST_STUB + 1) * height, line.transformer + height)):
            raise self.listener.refusal(findings.LineMeetsNeighbour(room, needed))
        return min(wanted, room - height)

    def _extent(self, span: Span) -> float:
        return self.thin._replace(length=self.thin.length + 2 * self._stub(span)).height / 2

    @property
    def _feed_width(self) -> float:
        """The width in metres of the line, or of the square that stands for a probe."""
        feed = self.patch.feed
        return feed.width if isinstance(feed, FeedLine) else SQUARE_PER_RADIUS * feed.diameter / 2

    def _line(self, k0: float) -> LineMode:
        return waves.solved(self.medium(k0), k0, self._feed_width, self.thin.angle)

    def _stub_loss(
        self, interpolant: MatrixInterpolant, k0: float, cylinders: list[Cylinder], solved: list[Complexes]
    ) -> Reals:
        """The watts that the stub absorbs on each cylinder, from its standing wave and the line's losses."""
        feed, wave = (
            interpolant.basis.sectors[0].unknowns + 1,
            self._line(k0),
        )  # the feed follows the mode's drive
        at_feed = np.array([interpolant.at(0, k0)[feed] @ solved[0], solved[0][feed]])
        distances, weights = gauss([0.0, self._stub(interpolant.span)], 12)
        volts, amperes = weights @ np.abs([wave.abcd(distance) @ at_feed for distance in distances]) ** 2
        lines = [waves.solved(cylinder, k0, self._feed_width, self.thin.angle) for cylinder in cylinders]
        watts = [-(one.wavenumber * (one.impedance * amperes + volts / one.impedance)).imag for one in lines]
        lost: Reals = ETA0 / 2 * np.array(watts)
        return lost

    @property
    def _mirrored(self) -> bool:
        """Whether the patch's centre line is a plane of symmetry for its ring, its body and its mode."""
        drawing = self.drawing
        if drawing.ground.board or self.patch.closed or not self.patch.centred or self.patch.mode[0] % 2:
            return False
        along_tube, round_tube = (self.patch.degrees % 180 == angle for angle in (90, 0))
        return (along_tube and drawing.ring.symmetric) or (round_tube and not drawing.ground.finite)

    def _functions(self, span: Span, level: int) -> TileFunctions:
        drawn, patch, height = self.patch, self.thin, self.section.height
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
            raise self.listener.refusal(findings.FeedTooNarrow(1.01 * etched.SLIVER * height))
        scales = height, self._wavenumber(span), level
        return etched.basis(outline, self.patch.mode, scales, self.drawing.ring.symmetric, self._line)

    def _fits(self, span: Span, level: int) -> bool:
        across, along = (self._wavenumber(span) * side for side in (self.thin.width, self.thin.length))
        return (
            across * along < MOST_UNKNOWNS
            and self._functions(span, level).sectors[0].unknowns <= MOST_UNKNOWNS
        )

    def _interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, Drives]:
        functions = self._functions(span, level)
        bounds = self.thin._replace(width=functions.sides[0].size, length=functions.sides[1].size)
        (sector,) = functions.sectors
        drives = np.eye(
            1 + len(self.drawing.ports),
            sector.direction.size - sector.unknowns,
            dtype=complex,
        )
        return MatrixInterpolant(self._layout(bounds), self.medium, span, level, functions), [drives]

    def _solution(self, interpolant: MatrixInterpolant, matrix: ReducedModel) -> Solution:
        if isinstance(feed := self.patch.feed, Probe):
            sources = SpectralSources(self, interpolant, matrix)
            return Solution(self.drawing, matrix, sources, ProbeSurface(self.drawing, feed), drives_mode=True)
        sources = SpectralSources(self, interpolant, matrix, partial(self._stub_loss, interpolant))
        return Solution(self.drawing, matrix, sources, drives_mode=True)
