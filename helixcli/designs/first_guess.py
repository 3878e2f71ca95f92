"""The rough patch from which a design starts: its length, the widths to try, and what it asks of a feed."""

import math
from dataclasses import replace
from typing import NamedTuple

from helixcli.analysis import matching
from helixcli.case import Case
from helixcli.case.checks import InvalidCaseError
from helixcli.case.key import Flat
from helixcli.case.outline import PIN_PITCH
from helixcli.case.parts import ENDLESS, OUTLINE_FIELDS
from helixcli.designs.request import Request
from helixcli.designs.solver import rounded
from helixcli.errors import InputError
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.physics.constants import C0, FLAT
from helixcli.physics.helix import Rectangle
from helixcli.progress import Progress
from helixcli.spelling import option
from helixcli.units import show_frequency, show_length

FILL = 0.85  # of the room round the cylinder that a chosen width may take
NARROWER = 0.8, 0.6, 0.45, 0.3  # widths to fall back on, over the length; all avoid a square
WIDTHS = 1.2, 1.5  # over the length: too square and the cross mode joins in; too wide and so does mode (2, 0)
NOT_SQUARE = 1.15  # the least that the tube may trim the first of those to
END_CLEARANCE = 1.05  # lengths of room, with which turns pass end to end whatever their width
DISTINCT = 0.95  # a width nearer than this to one already tried is not worth trying
NARROWEST = 0.1, 2.1  # lengths, and probe diameters
DISC = 2 * 1.8412 / math.pi  # a disc's diameter over the side of the square that resonates with it
PIN_SPACING = 0.04  # wavelengths in the dielectric


def resonant_length(request: Request, width: float) -> float:
    """The length in metres at which mode (0, 1) resonates at the target, by the cavity model (eq. 3.13)."""
    half_wave = request.wavelength / 2
    length, plain = half_wave, request.cavity(half_wave, request.across_current(width))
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


def widths_to_try(request: Request) -> list[float]:
    """The widths to try, best first. A narrower patch has a higher resistance to offer."""
    if request.width:
        return [request.width]
    if not request.width_is_free:
        return [rounded(resonant_length(request, request.wavelength / 2))]
    usual = C0 / (2 * request.target_frequency) * math.sqrt(2 / (request.plain_permittivity + 1))
    length = resonant_length(request, usual)
    usual = min(max(usual, WIDTHS[0] * length), WIDTHS[1] * length)
    if request.patch_shape == "shorted":  # it has no cross mode nearby, so any width will do
        across, along = Rectangle(length / 2, length, math.radians(request.helix_angle)).room(request.period)
        usual = length if along > END_CLEARANCE * length / 2 else min(length, FILL * across)
        return [float(f"{share * usual:.3g}") for share in (1, 0.5)]
    across, along = Rectangle(length, usual, math.radians(request.helix_angle)).room(request.period)
    room = math.inf if along > END_CLEARANCE * length else FILL * across
    first = min(usual, room) if room >= NOT_SQUARE * length else min(room, NARROWER[0] * length)
    widths = [first, *(ratio * length for ratio in NARROWER if ratio * length < DISTINCT * first)]
    probe = request.probe_diameter if request.feed == "probe" else 0.0
    narrowest = max(NARROWEST[0] * length, NARROWEST[1] * probe)
    return [float(f"{width:.3g}") for width in widths if width >= narrowest] or [float(f"{usual:.3g}")]


def fitting(request: Request, length: float, width: float, feed_along: float, **line: float) -> Case:
    """The case of these sizes, or a refusal that says how large the patch is."""
    try:
        return request.case(length, width, feed_along, **line)
    except InvalidCaseError as error:
        raise InputError(
            f"a patch for {show_frequency(request.target_frequency)} is about {show_length(length, 3)} long "
            f"and {show_length(width, 3)} wide, and does not fit: "
            + "; ".join(complaint.fault for complaint in error.complaints),
            "; ".join(complaint.advice for complaint in error.complaints if complaint.advice),
        ) from None


def probe_fed(request: Request, length: float, width: float) -> Case:
    """A rectangle of this size, with a probe a third of the way along.

    If the request is for another kind of antenna, this only stands in for it. It then has no connector, and
    a probe that suits its size where the real feed is a line.
    """
    plain = replace(request, whole=False, **{name: getattr(Request, name) for name in OUTLINE_FIELDS})
    if not request.plain:
        plain = replace(plain, connector=None, extent=None)
    if request.feed != "probe":
        plain = replace(plain, probe_diameter=min(plain.probe_diameter, rounded(min(length, width) / 4, 2)))
    return fitting(plain, length := rounded(length), width, length / 3)


def first_patch(request: Request) -> Case:
    """A rectangle that takes about the room of the patch that a design would try first."""
    width = widths_to_try(request)[0]
    length = resonant_length(request, width) * {"disc": DISC, "shorted": 0.5}.get(request.patch_shape, 1)
    return probe_fed(request, length, length if request.patch_shape == "disc" else width)


class Rough(NamedTuple):
    """A patch of the request's shape that resonates near its target."""

    length: float
    width: float
    pins: int | None
    quality: float
    end_resistance: float  # in ohms, as one feed sees it


def solved(request: Request, width: float, progress: Progress | None) -> Rough:
    """From one solve of a rectangle with a probe, on an endless tube."""
    length = resonant_length(request, width)
    if request.patch_shape != "shorted":
        probe_fed(request, length, width)  # which refuses one that does not fit the body
    try:
        rectangle = probe_fed(replace(request, **ENDLESS), length, width)
    except InputError:  # a shorted patch is half as long, and may fit where this does not
        rectangle = probe_fed(replace(request, **ENDLESS, radius=Flat(FLAT), count=1, order=0), length, width)
    model = model_for(rectangle, Task.IMPEDANCE, progress)
    length, ohms = (
        rectangle.length * model.resonance / request.target_frequency,
        matching.end_resistance(model),
    )
    ohms /= 1 + request.circular  # the second mode takes half of the power
    if request.patch_shape == "disc":
        return Rough(DISC * length, DISC * length, None, model.quality_factor, ohms)
    if request.patch_shape != "shorted":
        return Rough(length, rectangle.width, None, model.quality_factor, ohms)
    pin = request.pin_size
    pins = request.pin_count or max(
        int(width / max(PIN_SPACING * request.wavelength, 1.5 * PIN_PITCH * pin)), 1
    )
    # A row of pins shorts the patch this far behind its own line, as a grid of wires does a plane wave.
    behind = width / pins / math.tau * math.log(max(width / pins / (math.pi * pin), 1))
    return Rough(length / 2 - behind + pin, width, pins, model.quality_factor, 2 * ohms)
