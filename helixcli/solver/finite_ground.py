"""What the driver asks of a ground that is not endless."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import ClassVar

from helixcli.drawing import Drawing
from helixcli.physics.arrays import Cost, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.moment.ground_coupling import GroundCoupling
from helixcli.physics.moment.interpolant import Span
from helixcli.solver.bases.base import Footprint
from helixcli.solver.findings import Caveat, CrowdedEnd, Listener
from helixcli.solver.solution import Solution
from helixcli.solver.sources import Spectrum
from helixcli.units import show_frequency

USUAL_NODES = 6  # frequencies at which a ground is solved in most searches for a resonance


class FiniteGround(ABC):
    """The metal that carries a drawing's copper, in place of an endless tube or plane.

    The copper is solved over the endless ground first. That solution then drives this metal in free space,
    and the metal's reaction is fed back to it. Each `level` of refinement solves the metal more finely.
    """

    name: ClassVar[str]

    def __init__(self, drawing: Drawing, footprint: Footprint, level: int, listener: Listener) -> None:
        self._drawing, self._footprint, self._level, self._listener = drawing, footprint, level, listener

    @abstractmethod
    def check(self, span: Span, k0: Reals | None = None) -> None:
        """Refuse a ground that is too large or too slow to solve.

        The cost is that of a search for a resonance in `span`, or of a sweep over `k0` if that is given.
        """

    @abstractmethod
    def _cost(self, span: Span, frequencies: float) -> Cost:
        """The cost of solving the ground at so many frequencies in the span."""

    @abstractmethod
    def _coupling(self, span: Span, spectrum: Spectrum, solving: Callable[[float], None]) -> GroundCoupling:
        """The ground's coupling to some functions. It calls `solving` with k0 before each slow solve."""

    @abstractmethod
    def caveats(self, k0: float) -> Iterator[Caveat]:
        """Where the method is rough for this ground, for results near k0."""

    def crowded_ends(self) -> Iterator[CrowdedEnd]:
        """Each end of a body that the copper's fringing field reaches."""
        yield from ()

    def under(self, endless: Solution) -> Solution:
        """A new solution, with this ground in place of the endless one. It is solved as it is needed."""
        solves, spectrum = itertools.count(), endless.sources.spectrum()
        each = self._cost(endless.span, USUAL_NODES).seconds / USUAL_NODES

        def solving(k0: float) -> None:
            step = f"solving the {self.name} at {show_frequency(hertz(k0), 4)}"
            self._listener.progress.doing(step, each * max(USUAL_NODES - next(solves), 1))

        return endless.on_body(self._coupling(endless.span, spectrum, solving), spectrum)
