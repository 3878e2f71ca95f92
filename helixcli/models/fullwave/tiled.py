"""A line-fed patch, or a closed band, as the moment method takes it."""

import math

import numpy as np

from helixcli.errors import InputError
from helixcli.models.fullwave import lines
from helixcli.models.fullwave.discretisation import FEED, SHORTEST_STUB, Discretisation
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment import etched
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.strip import Wave
from helixcli.physics.moment.tiles import TiledBasis
from helixcli.physics.special.quadrature import gauss
from helixcli.units import at_least, show_length

SQUARE_PER_RADIUS = 2.237  # a solid square with the geometric mean distance of a hollow probe
MOST_UNKNOWNS = 2600


class TiledDiscretisation(Discretisation):
    def _stub(self, span: Span) -> float:
        """A quarter wave, if there is room.

        At the resonance, the line's standing wave has a node there. Cut off at that node, it radiates as
        an endless line would; cut anywhere else, its end adds a slot to the patch's own.
        """
        case = self.case
        if case.line_width is None:
            return 0.0
        centre = math.sqrt(span.low * span.high)
        wanted = math.pi / (2 * self._line(centre).wavenumber.real)
        sine = math.sin(self.patch.angle)
        if case.shape and abs(sine) > 1e-9:
            end = case.shape.rear if sine > 0 else case.shape.front
            on_body = (end - self.patch.height / 2) / abs(sine) - SHORTEST_STUB * case.height
            wanted = min(wanted, max(on_body, SHORTEST_STUB * case.height))
        across, along = self.patch.room(self.period)
        if case.band or across > self.patch.width:
            return wanted
        room = along - self.patch.length - case.height
        needed = max((SHORTEST_STUB + 1) * case.height, (case.transformer or 0) + case.height)
        if room + case.height < needed:
            raise InputError(
                "the line meets the patch's neighbour round the cylinder within "
                f"{show_length(room + case.height, 3)}; it needs {at_least(needed)}, so use a steeper "
                "patch.angle or a larger radius"
            )
        return min(wanted, room)

    def extent(self, span: Span) -> float:
        return self.patch._replace(length=self.patch.length + 2 * self._stub(span)).height / 2

    def _line(self, k0: float) -> Wave:
        return lines.solved(self.medium(k0), k0, self.case.line_width or 0.0, self.patch.angle)

    def lost_before_feed(
        self, interpolant: MatrixInterpolant, k0: float, cylinders: list[Cylinder], solved: list[Complexes]
    ) -> Reals:
        """The stub's: its series and shunt losses, under the standing wave that the feed's plane sets."""
        if self.case.line_width is None:
            return np.zeros(len(cylinders))
        feed, wave = interpolant.basis.sectors[0].unknowns + FEED, self._line(k0)
        at_feed = np.array([interpolant.at(0, k0)[feed] @ solved[0], solved[0][feed]])
        distances, weights = gauss([0.0, self._stub(interpolant.span)], 12)
        volts, amperes = weights @ np.abs([wave.chain(distance) @ at_feed for distance in distances]) ** 2
        waves = [lines.solved(cylinder, k0, self.case.line_width, self.patch.angle) for cylinder in cylinders]
        watts = [-(one.wavenumber * (one.impedance * amperes + volts / one.impedance)).imag for one in waves]
        lost: Reals = ETA0 / 2 * np.array(watts)
        return lost

    def _basis(self, span: Span, level: int) -> TiledBasis:
        case, patch = self.case, self.patch
        copper = etched.NotchedOutline(
            patch.length,
            patch.width,
            case.band,
            patch.width / 2 if case.band else case.across * patch.width / case.width,
            (case.length / 4 if case.feed_along is None else case.feed_along) * patch.length / case.length,
            case.line_width or SQUARE_PER_RADIUS * case.diameter / 2,
            case.slot or 0.0,
            self._stub(span),
        )
        if min(copper.feed_width, copper.slot or math.inf) <= etched.SLIVER * case.height:
            raise InputError(
                f"the feed and its slots must be {at_least(1.01 * etched.SLIVER * case.height)} wide or "
                "more for the fullwave model"
            )
        scales = case.height, self.wavenumber(span), level
        return etched.basis(copper, case.mode, scales, case.ring.symmetric, self._line)

    def fits(self, span: Span, level: int) -> bool:
        across, along = (self.wavenumber(span) * side for side in (self.patch.width, self.patch.length))
        return (
            across * along < MOST_UNKNOWNS and self._basis(span, level).sectors[0].unknowns <= MOST_UNKNOWNS
        )

    def interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        case, basis = self.case, self._basis(span, level)
        bounds = self.patch._replace(width=basis.sides[0].size, length=basis.sides[1].size)
        (sector,) = basis.sectors
        drives = np.eye(
            1 if case.feed_along is None else 2, sector.direction.size - sector.unknowns, dtype=complex
        )
        return MatrixInterpolant(self.layout(bounds), self.medium, span, level, basis), [drives]
