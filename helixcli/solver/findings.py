"""What the solver has to tell a user, as data. The full-wave model puts each finding into words.

Lengths are in metres and frequencies in hertz. Ports are numbered from 1.
"""

from collections.abc import Callable
from typing import NamedTuple

from helixcli.errors import Failure
from helixcli.physics.arrays import Cost
from helixcli.progress import Progress
from helixcli.solver.limits import LayerFault

# Caveats: there is a result, but it is less sure than usual.


class Unconverged(NamedTuple):
    """The finest basis that could be afforded leaves a resonance unsure by this share of its frequency."""

    error: float


class Rippled(NamedTuple):
    """The matrix varies too fast for its polynomials, and leaves the impedance unsure by this share."""

    error: float


class RoughBalance(NamedTuple):
    """The parts of the power miss their whole by this share."""

    error: float


class UncheckedCover(NamedTuple):
    """The covers can resonate themselves, and the power could not be balanced under them."""


class CrowdedEnd(NamedTuple):
    """The copper's fringing field reaches the body's rear or front `end`."""

    end: str
    gap: float  # from the patch to that end
    enough: float  # the distance from z = 0 at which that end would be clear


class GuidingLayers(NamedTuple):
    """The layers would guide much power along the body, but are taken to end near the copper."""


class CrowdedEdge(NamedTuple):
    """The copper at this `corner` is only a `gap` from the edge of a finite board, and needs `enough`."""

    corner: tuple[float, float]
    gap: float
    enough: float


class ThickOnBoard(NamedTuple):
    """The layers are too thick and dense for the first-order model of them on a finite board."""


class CrampedPort(NamedTuple):
    """There is under a quarter wave of room beyond the end of this port's line."""

    port: int


class WideLine(NamedTuple):
    """The line at this port is so wide that its second mode is near."""

    port: int
    width: float


class LongProbe(NamedTuple):
    """A probe or a pin is too long for its current to be uniform."""


class OverhangingProbe(NamedTuple):
    """The probe reaches past the patch's edge."""


class SplitMode(NamedTuple):
    """The wanted mode mixes with another, and resonates at this frequency too."""

    frequency: float


class HiddenMode(NamedTuple):
    """The wanted mode makes no peak in the feed's resistance. It has this share of that resistance."""

    share: float


class NoLonePeak(NamedTuple):
    """No one resonance makes the peak of the port's resistance."""


class UndrivenMode(NamedTuple):
    """The driven port stands on a null of a mode."""

    frequency: float
    direction: float  # of the mode's current, in degrees from x on the tube


Caveat = (
    Unconverged
    | Rippled
    | RoughBalance
    | UncheckedCover
    | CrowdedEnd
    | CrowdedEdge
    | ThickOnBoard
    | GuidingLayers
    | CrampedPort
    | WideLine
    | LongProbe
    | OverhangingProbe
    | SplitMode
    | HiddenMode
    | NoLonePeak
    | UndrivenMode
)

# Limits: the request is beyond the method, and nothing is solved.


class HeightOutOfRange(NamedTuple):
    """The patch's height over the metal must lie between these, for its size and its tube."""

    least: float
    most: float


class TooManyTurns(NamedTuple):
    """The patch winds too far round the tube."""

    longest: float
    turns: float


class NeighbourTooNear(NamedTuple):
    """The gap from the patch to the next one round the tube is too fine to resolve."""

    gap: float
    least: float


class ProbeTooWide(NamedTuple):
    diameter: float
    most: float


class FeedTooNarrow(NamedTuple):
    least: float


class LineMeetsNeighbour(NamedTuple):
    """The feed line runs into the next patch round the tube."""

    room: float
    needed: float


class PortBlocked(NamedTuple):
    """Other copper lies just beyond the end of a port's line."""

    port: int
    needed: float
    obstacle: tuple[float, float]


class PatchTooLarge(NamedTuple):
    """A rectangle or a band is too many wavelengths across."""

    frequency: float


class MeshTooLarge(NamedTuple):
    """A mesh would have over this many `unknowns`, which is more than any may have."""

    frequency: float
    unknowns: int
    limit: int


class MeshTooCostly(NamedTuple):
    """The solve of a mesh, driven at this many ports, is over the budget."""

    frequency: float
    cost: Cost
    drives: int


class TooCostly(NamedTuple):
    """Filling the matrix for this many spans, up to this frequency, is over the budget."""

    cost: Cost
    frequency: float
    spans: int


class FrequencyTooLow(NamedTuple):
    frequency: float
    least: float


class SweepTooWide(NamedTuple):
    """A sweep may end at most this many times higher than it starts."""

    ratio: float


class BodyTooWide(NamedTuple):
    frequency: float
    largest: float  # radius


class BodyTooLong(NamedTuple):
    """The body's outline, from tail to nose over its surface, is too long."""

    frequency: float
    outline: float
    longest: float


class BodyTooCostly(NamedTuple):
    """The body is over the budget, for a `sweep` or else for the search for a resonance."""

    cost: Cost
    sweep: bool


class BoardTooCostly(NamedTuple):
    """The finite board is over the budget, for a `sweep` or else for the search for a resonance."""

    frequency: float
    cost: Cost
    sweep: bool


class BoardTooThick(NamedTuple):
    """The layers of a finite board are too thick beside the wavelength or the bend. They may total the
    `most`.
    """

    frequency: float
    most: float


class TransformerOffBody(NamedTuple):
    """The transformer runs `beyond` an end of the body, and would need that end at `reach`."""

    end: str
    beyond: float
    reach: float


class NoTarget(NamedTuple):
    """A resonance is asked of a drawing that names no frequency to seek it near."""


Limit = (
    LayerFault
    | HeightOutOfRange
    | TooManyTurns
    | NeighbourTooNear
    | ProbeTooWide
    | FeedTooNarrow
    | LineMeetsNeighbour
    | PortBlocked
    | PatchTooLarge
    | MeshTooLarge
    | MeshTooCostly
    | TooCostly
    | FrequencyTooLow
    | SweepTooWide
    | BodyTooWide
    | BodyTooLong
    | BodyTooCostly
    | BoardTooCostly
    | BoardTooThick
    | TransformerOffBody
    | NoTarget
)

# Breakdowns: the request was solved, but the result cannot be trusted.


class Diverged(NamedTuple):
    """The two finest bases leave a resonance unsure by `error`, or the currents leave a `residual` in S11."""

    frequency: float
    error: float
    residual: float


class ModeNotFound(NamedTuple):
    """The wanted cavity mode has no distinct resonance near its estimate, or loses it `on_body`."""

    frequency: float
    on_body: bool


class NoResonance(NamedTuple):
    """The driven port sees no distinct resonance between these frequencies."""

    low: float
    high: float
    undriven: UndrivenMode | None  # a mode that is there, but that the port does not drive


class PowerUnbalanced(NamedTuple):
    frequency: float
    crowded: CrowdedEnd | None  # the likeliest cause, if there is such an end


Breakdown = Diverged | ModeNotFound | NoResonance | PowerUnbalanced


class Listener(NamedTuple):
    """Whoever asked for a solve. They are told of its progress, and they word the failure that ends it."""

    progress: Progress
    refusal: Callable[[Limit | Breakdown], Failure]
