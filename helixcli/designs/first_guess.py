"""The rough patch from which a design starts: its length by the cavity model, and the widths to try."""

import math

from helixcli.case import Case
from helixcli.case.checks import InvalidCaseError
from helixcli.designs.request import Request
from helixcli.designs.solver import rounded
from helixcli.errors import InputError
from helixcli.physics.constants import C0
from helixcli.physics.helix import Rectangle
from helixcli.spelling import option
from helixcli.units import show_frequency, show_length

FILL = 0.85  # of the room round the cylinder that a chosen width may take
NARROWER = 0.8, 0.6, 0.45, 0.3  # widths to fall back on, over the length; all avoid a square
WIDTHS = 1.2, 1.5  # over the length: too square and the cross mode joins in; too wide and so does mode (2, 0)
NOT_SQUARE = 1.15  # the least that the tube may trim the first of those to
END_CLEARANCE = 1.05  # lengths of room, with which turns pass end to end whatever their width
DISTINCT = 0.95  # a width nearer than this to one already tried is not worth trying
NARROWEST = 0.1, 2.1  # lengths, and probe diameters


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
    usual = C0 / (2 * request.target_frequency) * math.sqrt(2 / (request.plain_permittivity + 1))
    length = resonant_length(request, usual)
    usual = min(max(usual, WIDTHS[0] * length), WIDTHS[1] * length)
    across, along = Rectangle(length, usual, math.radians(request.helix_angle)).room(request.period)
    room = math.inf if along > END_CLEARANCE * length else FILL * across
    first = min(usual, room) if room >= NOT_SQUARE * length else min(room, NARROWER[0] * length)
    widths = [first, *(ratio * length for ratio in NARROWER if ratio * length < DISTINCT * first)]
    narrowest = max(NARROWEST[0] * length, NARROWEST[1] * request.probe_diameter)
    return [float(f"{width:.3g}") for width in widths if width >= narrowest] or [float(f"{usual:.3g}")]


def shaped(request: Request, length: float, width: float) -> Case:
    """A patch of this size with a probe a third of the way along, or a refusal that says how large it is."""
    length = rounded(length)
    try:
        return request.case(length, width, length / 3)
    except InvalidCaseError as error:
        raise InputError(
            f"a patch for {show_frequency(request.target_frequency)} is about {show_length(length, 3)} long "
            f"and {show_length(width, 3)} wide, and does not fit: {'; '.join(error.complaints)}"
        ) from None


def first_patch(request: Request) -> Case:
    """The patch that a design would try first, roughly."""
    width = (
        resonant_length(request, request.wavelength / 2) if request.circular else widths_to_try(request)[0]
    )
    return shaped(request, resonant_length(request, width), width)
