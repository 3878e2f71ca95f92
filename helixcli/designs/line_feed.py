"""Designs whose feed is part of the copper: an inset, an edge feed with its transformer, or a closed band.

Each trial is a new solve, so there are only two knobs: the length sets where the match falls, and the feed
sets how strongly it couples.
"""

import math
from collections.abc import Callable

import numpy as np

from helixcli import models
from helixcli.analysis import matching
from helixcli.case import Case
from helixcli.designs.request import NoMatchError, Request
from helixcli.errors import InputError
from helixcli.models.base import Model, Progress, Task
from helixcli.models.fullwave import lines
from helixcli.physics.constants import wavenumber
from helixcli.physics.measures import reflection
from helixcli.units import figures, show_length

GOAL = 0.018  # a reflection of -35 dB
SAME_LINE = 0.02  # a line this near the target's impedance reflects no more than the goal allows
MOST_TRIALS = 10
LONGEST_STEP = 1.2  # in the logarithm of the coupling

Maker = Callable[
    [float, float], Case
]  # from the length and the logarithm of the coupling, which is at most 0


def _rounded(metres: float, digits: int = 6) -> float:
    return float(f"{metres:.{digits}g}")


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
    """Only a guess at how deep a feed goes for a coupling: the search corrects it."""
    return _rounded(length * math.acos(math.exp(coupling / 2)) / math.pi)


def _maker(request: Request, width: float, edge: float) -> tuple[Maker, float]:
    """How to build a trial, and a first coupling. `edge` estimates the resistance at the patch's end."""
    ohms = request.target_impedance
    room = request.period if request.band else width
    if request.feed == "probe":
        return lambda length, coupling: request.case(length, width, _depth(length, coupling)), math.log(
            ohms / edge
        )
    if request.feed == "inset":
        strip = _kept_line(request) or _line_width(request, ohms, room / 2)
        slot = request.slot or _rounded(max(min(request.height, strip / 2), 2 * lines.FINEST), 2)

        def inset(length: float, coupling: float) -> Case:
            return request.case(length, width, _depth(length, coupling), line_width=strip, slot=slot)

        return inset, 0.7 * math.log(ohms / edge)

    def at_edge(length: float, coupling: float) -> Case:
        strip = _line_width(request, math.sqrt(ohms * edge) * math.exp(-(coupling + 3) / 2), room / 2)
        return request.case(
            length,
            width,
            0.0,
            line_width=strip,
            transformer=_rounded(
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


def _start(request: Request, plain: Case, progress: Progress | None) -> tuple[float, float]:
    """A first length, and the resistance at the end, from the same patch with a probe."""
    model = models.build(plain, Task.IMPEDANCE, progress)
    return plain.length * model.resonance / request.target_frequency, matching.end_resistance(model)


def tuned(request: Request, plain: Case, progress: Progress | None) -> Case:
    """By Broyden's method. `plain` is a probe-fed patch of about the right size."""
    length, edge = _start(request, plain, progress)
    make, coupling = _maker(request, plain.width, edge)
    point, slopes = np.array([math.log(length), min(coupling, -0.02)]), np.array([[-1.0, 0.0], [0.0, 1.0]])
    if request.feed == "inset":  # its slots raise the match by a few per cent, and weaken it faster
        point[0], slopes[:, 1] = point[0] - 0.012 * point[1], (-0.01, 1.4)
    previous = None
    for _ in range(MOST_TRIALS):
        model = models.build(make(_rounded(math.exp(point[0])), point[1]), Task.IMPEDANCE, progress)
        if (
            abs(
                reflection(model.impedance(np.array([request.target_frequency])), request.target_impedance)[0]
            )
            < GOAL
        ):
            break
        misses = np.array(_misses(model, request))
        if point[1] > -0.005 and misses[1] < -2 * GOAL:
            raise NoMatchError(
                f"no {request.feed} feed gives {request.target_impedance:g} ohm on a patch "
                f"{show_length(plain.width, 3)} wide: its end has only "
                f"{figures(request.target_impedance * math.exp(misses[1]), 3)} ohm"
            )
        if previous is not None and (step := point - previous[0]).any():
            weights = step * [1e3, 1]  # a length's step is small, but counts as much
            slopes += np.outer(misses - previous[1] - slopes @ step, weights) / (weights @ step)
        previous = point.copy(), misses
        step = -np.linalg.solve(slopes, misses)
        point += step / max(1, abs(step[1]) / LONGEST_STEP, abs(step[0]) / 0.1)
        point[1] = min(point[1], -0.004)
    return model.case
