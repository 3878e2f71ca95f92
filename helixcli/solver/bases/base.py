"""What a basis must offer the driver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import ClassVar, NamedTuple

from helixcli.drawing import Drawing
from helixcli.physics.arrays import Complexes
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.layout import Layout
from helixcli.solver.accuracy import CurveTolerance, Tolerance
from helixcli.solver.findings import Caveat, Listener, LongProbe
from helixcli.solver.precision import Precision
from helixcli.solver.solution import Resonance, Solution

INTERPOLATION_TOLERANCE = 5e-3  # on an impedance, relative
UNIFORM_PROBE = 0.6  # k1 h, up to which the current along a probe is nearly uniform


class Attempt(NamedTuple):
    """A solution at one refinement, and the means to estimate its error.

    `error` takes some of its resonances, and the number of polynomials in k0 that they were found with, or
    None for all. It gives the largest relative error in their frequencies.
    """

    solution: Solution
    error: Callable[[list[Resonance], int | None], float]


class Footprint(NamedTuple):
    """Where the copper sits on a finite ground. Distances are from z = 0, towards the end that is named."""

    layout: Layout
    extent: Callable[[Span], float]  # of all that is solved, either way
    bounds: Callable[[Span], tuple[float, float, float, float]]  # of that: left, bottom, right and top
    edges: dict[str, float]  # of the patch
    reaches: dict[str, float]  # of the patch and the least of its line


class Basis(ABC):
    """One way to expand the current of a drawing. It solves that drawing over an endless ground."""

    tolerance: ClassVar[float]  # on a resonance, relative: refinement ends once its error is below this
    largest_tube: ClassVar[float]  # k1 b
    thickest_cover: ClassVar[float] = math.inf  # radians of phase through all the covers
    narrowest: ClassVar[
        float
    ]  # a sweep's span runs from its centre over at least this, to its centre times it
    flank: ClassVar[float]  # the ratio of the ends of each span that a search adds beside the first
    moves_probe: ClassVar[bool] = False  # whether its solutions have a `moving_probe`
    changes_by_steps: ClassVar[bool] = False  # whether a small change of the copper can make its results jump

    def __init__(self, drawing: Drawing, precision: Precision, listener: Listener) -> None:
        self.drawing, self.precision, self.listener = drawing, precision, listener
        (copper,) = drawing.copper  # the kernels have their sources and their receivers on one face
        self.section = drawing.section_of(copper)

    @property
    @abstractmethod
    def agreement(self) -> Tolerance | CurveTolerance:
        """How closely this basis agrees with openEMS on thin antennas like this one."""

    @property
    @abstractmethod
    def lowest(self) -> float:
        """The k0 below which the currents' loops are lost in rounding."""

    @abstractmethod
    def footprint(self) -> Footprint:
        """Where the solved copper would sit on a finite ground."""

    @abstractmethod
    def check(self, spans: list[Span]) -> None:
        """Refuse rising spans that would be too large or too slow to solve."""

    @abstractmethod
    def attempts(self, span: Span) -> Iterator[Attempt]:
        """Ever finer solutions over a span, for as long as they can be afforded. There is at least one."""

    @abstractmethod
    def sketch(self, span: Span, k0: float) -> Solution | None:
        """A quick solution that holds near k0 and has no estimate of its error, or None if there is no such
        thing.
        """

    def restored(self, span: Span, level: int, tables: list[Complexes]) -> Attempt | None:
        """The solution that has these `MovingProbe.tables`, or None if they do not suit this drawing."""
        return None

    @abstractmethod
    def caveats(self, k0: float) -> Iterator[Caveat]:
        """Where this basis's model of the feed or the pins is rough, for results near k0."""

    def _probe_caveats(self, wavenumber: float) -> Iterator[Caveat]:
        """The caveat on a probe or a pin that is too long. `wavenumber` is that of the layers, in rad/m."""
        height = self.section.height
        if height > self.drawing.ground.radius / 2 or wavenumber * height > UNIFORM_PROBE:
            yield LongProbe()
