"""Designs whose feed is part of the copper: an inset, an edge feed with its transformer, or a closed band.

Each trial is a new solve, so there are only two sizes: the length sets where the match falls, and the feed
sets how strongly it couples.
"""

import math
from collections.abc import Callable

import numpy as np

from helixcli import models
from helixcli.analysis import matching
from helixcli.case import Case
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import Family, Size, Trial, rounded
from helixcli.errors import InputError
from helixcli.models.base import Model, Progress, Task
from helixcli.models.fullwave import lines
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import wavenumber
from helixcli.physics.measures import reflection
from helixcli.units import figures, show_length

GOAL = 0.018  # a reflection of -35 dB
SAME_LINE = 0.02  # a line this near the target's impedance reflects no more than the goal allows
LONGEST_STEP = 1.2  # in the logarithm of the coupling

# Builds an antenna from its length and the logarithm of its coupling, which is at most 0.
Builder = Callable[[float, float], Case]


def _line_width(request: Request, impedance: float, widest: float) -> float:
    try:
        return lines.etchable_width(
            request, wavenumber(request.target_frequency), impedance, request.helix_angle, widest
        )
    except InputError as error:
        raise NoMatchError(f"the feed needs {error}") from None


def _kept_line(request: Request) -> float | None:
    """The width that the request brings, unless it was left from another board or another impedance."""
    if request.line_width is None or request.keeps_line:
        return request.line_width
    wave = lines.wave(request, wavenumber(request.target_frequency), request.line_width, request.helix_angle)
    return request.line_width if abs(wave.impedance.real / request.target_impedance - 1) < SAME_LINE else None


def _depth(length: float, coupling: float) -> float:
    """A first guess at the feed's depth in metres, by the cos² law, for the logarithm of a coupling."""
    return rounded(length * math.acos(math.exp(coupling / 2)) / math.pi)


def _builder(request: Request, width: float, edge: float) -> tuple[Builder, float]:
    """How to build a trial, and a first coupling. `edge` estimates the resistance at the patch's end."""
    ohms = request.target_impedance
    if request.feed == "probe":
        return lambda length, coupling: request.case(length, width, _depth(length, coupling)), math.log(
            ohms / edge
        )
    if request.feed == "inset":
        strip = _kept_line(request) or _line_width(request, ohms, width / 2)
        slot = request.slot or rounded(max(min(request.height, strip / 2), 2 * lines.FINEST), 2)

        def inset(length: float, coupling: float) -> Case:
            return request.case(length, width, _depth(length, coupling), line_width=strip, slot=slot)

        return inset, 0.7 * math.log(ohms / edge)

    def at_edge(length: float, coupling: float) -> Case:
        strip = _line_width(request, math.sqrt(ohms * edge) * math.exp(-(coupling + 3) / 2), width / 2)
        return request.case(
            length,
            width,
            0.0,
            line_width=strip,
            transformer=rounded(
                lines.quarter_wave(request, wavenumber(request.target_frequency), strip, request.helix_angle),
                4,
            ),
        )

    return at_edge, -3.0  # any value well below 0, since a transformer can also raise the coupling


def _misses(model: Model, request: Request) -> tuple[float, float]:
    """The logarithms of the best match's frequency over the target, and of its coupling."""
    frequency = matching.match(model, request.target_impedance).frequency
    near = frequency * (1 + np.arange(-1, 2) * 0.2 / model.quality_factor)
    before, at, after = reflection(model.nearby_impedance(near), request.target_impedance)
    # An overcoupled resonance's loop holds the centre of the Smith chart, so it bends towards that.
    inward = 1j * (after - before) * np.sign(((after - at) * np.conj(at - before)).imag)
    size = min(abs(at), 0.98) * (1 if (at * np.conj(inward)).real < 0 else -1)
    return math.log(frequency / request.target_frequency), math.log((1 + size) / (1 - size))


class EtchedFeed(Family):
    """The sizes are the logarithms of the length and of the feed's coupling.

    The goals are that the best match falls on the target, and that the feed is critically coupled there.
    """

    def __init__(self, request: Request, rough: Case, progress: Progress | None) -> None:
        """`rough` is a patch of about the right size with a probe, which gives the first sizes."""
        self._request, self._progress = request, progress
        model = models.build(rough, Task.IMPEDANCE, progress)
        self._build, coupling = _builder(request, rough.width, matching.end_resistance(model))
        length, coupling = (
            math.log(rough.length * model.resonance / request.target_frequency),
            min(coupling, -0.02),
        )
        self.slopes = np.array([[-1.0, 0.0], [0.0, 1.0]])
        if request.feed == "inset":  # its slots raise the match by a few per cent, and weaken it faster
            length, self.slopes[:, 1] = length - 0.012 * coupling, (-0.01, 1.4)
        # A length's step is small, but counts as much.
        self.sizes = [Size(length, 0.1, weight=1e3), Size(coupling, LONGEST_STEP, highest=-0.004)]

    def trial(self, sizes: Reals) -> Trial:
        request, ohms = self._request, self._request.target_impedance
        case = self._build(rounded(math.exp(sizes[0])), sizes[1])
        model = models.build(case, Task.IMPEDANCE, self._progress)
        if abs(reflection(model.impedance(np.array([request.target_frequency])), ohms)[0]) < GOAL:
            return Trial(case, sizes, None)
        misses = np.array(_misses(model, request))
        if sizes[1] > -0.005 and misses[1] < -2 * GOAL:
            raise NoMatchError(
                f"no {request.feed} feed gives {ohms:g} ohm on a patch {show_length(case.width, 3)} wide: "
                f"its end has only {figures(ohms * math.exp(misses[1]), 3)} ohm"
            )
        return Trial(case, sizes, misses)
