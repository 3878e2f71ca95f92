"""The length and feed position that match a patch at a wanted frequency."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from helixcli import models
from helixcli.analysis import matching, report
from helixcli.analysis.impedance import Impedance, against_frequency
from helixcli.analysis.report import Report
from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.designs.request import NoMatchError, Request
from helixcli.errors import InputError
from helixcli.models.base import Model, Progress, Task
from helixcli.physics import measures
from helixcli.physics.constants import C0
from helixcli.physics.helix import Rectangle
from helixcli.spelling import option
from helixcli.units import figures, show_frequency, show_length

GOAL_DB = -45.0  # the search stops here
WORST_DB = -25.0  # and anything worse than this is refused
FILL = 0.85  # of the room round the cylinder that a chosen width may take
NARROWER = 0.8, 0.6, 0.45, 0.3  # widths to fall back on, over the length; all avoid a square
WIDTHS = 1.2, 1.5  # over the length: too square and the cross mode joins in; too wide and so does mode (2, 0)
NOT_SQUARE = 1.15  # the least that the tube may trim the first of those to
END_CLEARANCE = 1.05  # lengths of room, with which turns pass end to end whatever their width
DISTINCT = 0.95  # a width nearer than this to one already tried is not worth trying
NARROWEST = 0.1, 2.1  # lengths, and probe diameters
WASTEFUL = 0.2  # an efficiency below this is warned of
NEAR_MODE = 0.04  # another mode this near, relative, takes over the feed's impedance


@dataclass(frozen=True, eq=False, repr=False)
class Design(Result):
    """`case` is the antenna, and `report` its analysis."""

    report: Report

    APPENDED_COLUMNS = tuple(
        key for key in Report.APPENDED_COLUMNS if not key.startswith(("frequency", "target"))
    )

    def curve(self) -> Impedance:
        """The impedance over a few bandwidths about the target."""
        frequency = self.report.frequency_hz
        reach = min(4 * self.report.bandwidth_hz, frequency / 5)
        grid = np.linspace(frequency - reach, frequency + reach, 201)
        return against_frequency(models.build(self.case, Task.IMPEDANCE), grid)

    def summary(self) -> dict[str, Any]:
        summary = self.report.summary()
        return {
            "model": self.model,
            "frequency_hz": self.report.frequency_hz,
            "length_m": self.case.length,
            "width_m": self.case.width,
            "feed_along_m": self.case.feed_along,
            "feed_across_m": self.case.across,
            **{key: value for key, value in summary.items() if key.startswith("target")},
        } | summary


def _rounded(metres: float) -> float:
    """To six figures: far finer than any etching, and short enough to read."""
    return float(f"{metres:.6g}")


def _resonant_length(request: Request, width: float) -> float:
    """By the cavity model."""
    half_wave = request.wavelength / 2
    length, plain = (
        half_wave,
        request.cavity(half_wave, request.period * request.count if request.band else width),
    )
    for _ in range(30):
        cavity = plain._replace(length=length)
        length *= cavity.resonance((0, 1)) / request.target_frequency
    if length < max(half_wave / 2, request.height):
        raise InputError(
            f"{option('thickness', request.thickness, show_length(request.thickness))}"
            f"{' with its spacers' * bool(request.spacers)} is "
            f"too thick for a patch at {show_frequency(request.target_frequency)}"
        )
    return length


def _widths(request: Request) -> list[float]:
    """The widths to try, best first. A narrower patch has a higher resistance to offer."""
    if request.width:
        return [request.width]
    usual = C0 / (2 * request.target_frequency) * math.sqrt(2 / (request.plain_permittivity + 1))
    length = _resonant_length(request, usual)
    usual = min(max(usual, WIDTHS[0] * length), WIDTHS[1] * length)
    across, along = Rectangle(length, usual, math.radians(request.helix_angle)).room(request.period)
    room = math.inf if along > END_CLEARANCE * length else FILL * across
    first = min(usual, room) if room >= NOT_SQUARE * length else min(room, NARROWER[0] * length)
    widths = [first, *(ratio * length for ratio in NARROWER if ratio * length < DISTINCT * first)]
    narrowest = max(NARROWEST[0] * length, NARROWEST[1] * request.probe_diameter)
    return [float(f"{width:.3g}") for width in widths if width >= narrowest] or [float(f"{usual:.3g}")]


def _shaped(request: Request, length: float, width: float) -> Case:
    length = _rounded(length)
    try:
        return request.case(length, width, length / 3)
    except InputError as error:
        raise InputError(
            f"a patch for {show_frequency(request.target_frequency)} is about {show_length(length, 3)} long "
            f"and {show_length(width, 3)} wide, and does not fit: {str(error).split(': ', 1)[1]}"
        ) from None


def _rival_mode(model: Model) -> tuple[int, int] | None:
    """A mode that a feed on the centre line drives, and that lies beside the wanted one."""
    own = model.cavity.resonance((0, 1))
    modes = ((m, n) for m in range(2, 12, 2) for n in (0, 1))
    return next((mode for mode in modes if abs(model.cavity.resonance(mode) / own - 1) < NEAR_MODE), None)


def _why_unmatched(model: Model, target: float) -> str:
    if mode := _rival_mode(model):
        return f"at this width mode {mode} resonates beside the wanted one"
    nearest = matching.feed_for_resistance(model, model.resonance, target).impedance
    if abs(nearest.real - target) <= 1e-6 * target:
        return f"the patch cannot cancel the probe's {figures(nearest.imag, 3)} ohm of reactance"
    lossy = nearest.real < target and model.losses.efficiency < WASTEFUL
    cause = ", because the board loses most of the power" if lossy else ""
    return f"the nearest resistance is {figures(nearest.real, 3)} ohm{cause}"


def _matched(model: Model, target: float) -> tuple[float, matching.Position]:
    if found := matching.matched_feed(model, target):
        return found
    width = show_length(model.case.width, 3)
    raise NoMatchError(
        f"no feed gives {target:g} ohm on a patch {width} wide: {_why_unmatched(model, target)}"
    )


def _tuned(request: Request, width: float, progress: Progress | None) -> Case:
    """The cavity model's patch of this width, scaled in length until it is matched."""
    length = _resonant_length(request, width)
    if request.model == "fullwave":  # the cavity model's resonance is high, so start shorter
        length *= 1 - min(1.5 * request.height * request.target_frequency / C0, 0.05)
    exponent, previous = -1.05, None  # frequency goes as length^(1 / exponent)
    for _ in range(8):
        model = models.build(_shaped(request, length, width), Task.IMPEDANCE, progress)
        frequency, feed = _matched(model, request.target_impedance)
        length, miss = model.case.length, math.log(request.target_frequency / frequency)
        # Near the match, S11 is Q times the relative detuning.
        if abs(miss) * model.quality_factor < 10 ** (GOAL_DB / 20):
            break
        if previous and previous[0] != length and previous[1] != miss:
            exponent = min(max(math.log(length / previous[0]) / (previous[1] - miss), -2), -0.7)
        previous = length, miss
        length *= math.exp(exponent * miss)
    return replace(model.case, feed_along=_rounded(feed.along))


def first_patch(request: Request) -> Case:
    """The patch that a design would try first, roughly."""
    width = _resonant_length(request, request.wavelength / 2) if request.circular else _widths(request)[0]
    return _shaped(request, _resonant_length(request, width), width)


def _at_width(request: Request, width: float, progress: Progress | None) -> Case:
    if request.feed == "probe" and not request.band:
        return _tuned(request, width, progress)
    from helixcli.designs import line_feed

    return line_feed.tuned(request, _shaped(request, _resonant_length(request, width), width), progress)


def _at_best_width(request: Request, progress: Progress | None) -> Case:
    if request.circular:
        from helixcli.designs import circular

        side = _resonant_length(request, request.wavelength / 2)
        return circular.tuned(request, _shaped(request, side, _rounded(side)), progress)
    *widths, last = _widths(request)
    for width in widths:
        with suppress(NoMatchError):
            return _at_width(request, width, progress)
    return _at_width(request, last, progress)


def _checked(request: Request, progress: Progress | None) -> Model:
    case = models.as_etched(replace(_at_best_width(request, progress), network=request.network))
    model = models.build(case, Task.REPORT, progress)
    s11 = float(
        measures.s11_db(model.impedance(np.array([request.target_frequency])), request.target_impedance)[0]
    )
    if s11 > WORST_DB and not request.circular:  # which has its own limits
        mode = _rival_mode(model)
        cause = f", because at this width mode {mode} resonates beside the wanted one" if mode else ""
        raise NoMatchError(f"the design did not settle: S11 is {s11:.1f} dB{cause}")
    return model


def matched_case(request: Request) -> Case:
    return _checked(request, None).case


def solve(request: Request, progress: Progress | None = None) -> Design:
    """A design, or the bare reason why there is none; `cures.design` adds what to change."""
    model = _checked(request, progress)
    return Design(model.name, model.case, report.compute(model))
