"""A drawing as the moment method takes it: its basis functions, and the excitations ("drives") of them.

The drive MODE is a vertical current in the shape of the case's cavity mode, and FEED is the feed's own
current. A "sector" is one of the blocks into which symmetry splits the moment matrix.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from helixcli.case import Case, scope
from helixcli.case.checks import NARROWEST_GAP, what_would_fit
from helixcli.drawing import Drawing
from helixcli.drawing.patch import Probe
from helixcli.errors import InputError
from helixcli.models import media
from helixcli.physics.arrays import Complexes, Numbers, Reals, blocks
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.probe import Probes
from helixcli.physics.moment.rectangle import Profiles, RectangleBasis, choose_profiles
from helixcli.spelling import key, option
from helixcli.units import at_least, at_most, show_length

MODE, FEED = 0, 1  # the drives; a case with no feed has only the first
SHORTEST_STUB = 2.0  # heights of a feed line that are solved, however little room it has
MOST_PROFILE_PAIRS = 1100  # half the number of unknowns


class Discretisation(ABC):
    """The basis functions and the drives for one kind of copper.

    `patch` is the rectangle of zero thickness that stands for the drawn one and its foil. `medium` gives the
    layered cylinder at a k0 in rad/m.
    """

    def __init__(self, case: Case, drawing: Drawing, medium: Callable[[float], Cylinder]) -> None:
        self.case, self.drawing, self.medium = case, drawing, medium
        drawn, height = drawing.patch, drawing.height
        self.patch = drawn.rectangle
        if case.foil:
            self.patch = drawn.thinned(height, case.foil, media.foil_contrast(case, case.foil))
        gap = drawn.clearance(drawn.rectangle)
        if gap < NARROWEST_GAP * height or drawn.clearance(self.patch) < gap / 4:
            least = max(NARROWEST_GAP * height, 2 * (case.foil or 0))
            raise InputError(
                f"the gap between the patch and its neighbour round the cylinder is {show_length(gap, 3)}",
                f"the fullwave model needs {at_least(least)} or more, so {what_would_fit(case.values())}",
            )

    def layout(self, bounds: Rectangle | None = None) -> Layout:
        """The copper's place on the cylinder. `bounds` encloses it, if it is more than the patch."""
        return Layout(bounds or self.patch, self.drawing.radius, self.drawing.ring)

    def wavenumber(self, span: Span) -> float:
        """The wavenumber in the substrate at the top of the span, in rad/m."""
        return span.high * self.medium(span.high).equivalent.refractive_index

    def extent(self, span: Span) -> float:
        """How far the copper reaches from z = 0."""
        return self.patch.height / 2

    @abstractmethod
    def fits(self, span: Span, level: int) -> bool:
        """Whether the basis for this span and level of refinement is small enough to solve."""

    @abstractmethod
    def fewer_unknowns(self) -> str:
        """The advice to give a user when the basis is too large."""

    @abstractmethod
    def interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        """The moment matrix over a span (eq. E28), and each sector's driven coefficients for each drive."""

    def conversion(self, interpolant: MatrixInterpolant, k0: Reals) -> Complexes:
        """The offset and slope that turn the FEED drive's impedance into ohms, shape (k0, 2)."""
        return np.column_stack([self.probe_resistance(k0) + 0j, np.full(k0.size, ETA0)])

    def probe_resistance(self, k0: Reals) -> Reals:
        """The ohms of the probe's own surface at each k0, or 0 if the feed is a line."""
        feed = self.drawing.patch.feed
        squares = self.drawing.height / (math.pi * feed.diameter) if isinstance(feed, Probe) else 0.0
        ohms: Reals = squares * np.sqrt(k0 * ETA0 / (2 * self.case.conductivity))
        return ohms

    def drive_per_ampere(self, k0: float) -> float:
        """The amplitude of the FEED drive for 1 A in the feed."""
        return 1.0

    def lost_before_feed(
        self, interpolant: MatrixInterpolant, k0: float, cylinders: list[Cylinder], solved: list[Complexes]
    ) -> Reals:
        """On each cylinder, the watts absorbed by copper that is solved but is not the antenna's."""
        return np.zeros(len(cylinders))


class RectangleDiscretisation(Discretisation):
    """A whole rectangle, on which one solution serves a probe anywhere."""

    def _profiles(self, span: Span, level: int) -> tuple[Profiles, Profiles]:
        across, along = (
            choose_profiles(size, self.drawing.height, self.wavenumber(span), level)
            for size in (self.patch.width, self.patch.length)
        )
        return across, along

    def fits(self, span: Span, level: int) -> bool:
        return math.prod(side.total for side in self._profiles(span, level)) <= MOST_PROFILE_PAIRS

    def fewer_unknowns(self) -> str:
        return "a smaller patch" if scope.beyond("cavity", self.case.values()) else option("model", "cavity")

    def _probes(self, across: Reals, along: Reals) -> Probes:
        drawn, diameter = self.drawing.patch, self._probe.diameter
        if diameter > (shorter := min(drawn.width, drawn.length)):
            raise InputError(
                f"the probe's diameter, {show_length(diameter)}, is more than the patch's shorter side",
                f"set {key('feed.diameter')} under {at_most(shorter)}",
            )
        scales = self.patch.width / drawn.width, self.patch.length / drawn.length
        return Probes(across * scales[0], along * scales[1], diameter / 2)

    @property
    def _probe(self) -> Probe:
        assert isinstance(self.drawing.patch.feed, Probe)
        return self.drawing.patch.feed

    def _feed(self) -> Probes:
        return self._probes(np.array([self._probe.across]), np.array([self._probe.along]))

    def interpolant(self, span: Span, level: int) -> tuple[MatrixInterpolant, list[Numbers]]:
        case, (across, along) = self.case, self._profiles(span, level)
        drives = np.zeros((1, across.cosines, along.cosines))
        # A span far below the mode's resonance may not hold it; only the feed matters there.
        drives[0, min(case.mode[0], across.cosines - 1), min(case.mode[1], along.cosines - 1)] = 1
        if self._probe.along is not None:
            drives = np.concatenate([drives, self._feed().drive((across, along))])
        basis = RectangleBasis(
            across, along, self.drawing.ring.symmetric and not self.drawing.ground.body, self.patch.aligned
        )
        return MatrixInterpolant(self.layout(), self.medium, span, level, basis), basis.ports(drives)

    def _conversion(
        self, interpolant: MatrixInterpolant, probes: Probes, k0: Reals
    ) -> tuple[Complexes, Reals]:
        """Eq. E23 as an offset in ohms, shape (k0, probes), and a slope, shape (k0, 1)."""
        stacks = [(k, self.medium(k)) for k in k0.tolist()]
        slope = np.array([[ETA0 * probes.averaging(*medium) ** 2] for medium in stacks])
        remainder = probes.remainder(self._profiles(interpolant.span, interpolant.level), stacks)
        return slope * remainder + self.probe_resistance(k0)[:, None], slope

    def conversion(self, interpolant: MatrixInterpolant, k0: Reals) -> Complexes:
        return np.hstack(self._conversion(interpolant, self._feed(), k0))

    def drive_per_ampere(self, k0: float) -> float:
        return self._feed().averaging(k0, self.medium(k0))

    def ports_at(self, interpolant: MatrixInterpolant, across: float, along: float) -> list[Numbers]:
        """Each sector's driven coefficients for a probe somewhere else."""
        assert isinstance(interpolant.basis, RectangleBasis)
        return interpolant.basis.ports(
            self._probes(np.array([across]), np.array([along])).drive(interpolant.basis.sides)[0]
        )

    def ohms_at(self, interpolant: MatrixInterpolant, k0: float, across: Reals, along: Reals) -> Complexes:
        """The input impedance in ohms for a probe at each (across, along), in metres from the corner."""
        assert isinstance(interpolant.basis, RectangleBasis)
        matrices: dict[int, Complexes] = {}
        impedance = np.zeros(across.size, complex)
        for part in blocks(
            across.size, interpolant.basis.sides[0].cosines * interpolant.basis.sides[1].cosines
        ):
            probes = self._probes(across[part], along[part])
            for sector, ports in enumerate(interpolant.basis.ports(probes.drive(interpolant.basis.sides))):
                if ports.any():
                    if sector not in matrices:
                        matrices[sector] = interpolant.port_impedances(sector, k0)
                    impedance[part] += (ports.conj() @ matrices[sector] * ports).sum(axis=1)
            offset, slope = self._conversion(interpolant, probes, np.array([k0]))
            impedance[part] = offset[0] + slope[0] * impedance[part]
        return impedance
