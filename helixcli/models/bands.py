"""The waves that run round a closed band."""

import math
from collections.abc import Iterator

from helixcli.case import Case
from helixcli.case.parts import Stackup
from helixcli.models import media
from helixcli.models.base import Radiator
from helixcli.physics.constants import C0
from helixcli.units import show_frequency

NEAR_RING_MODE = 0.15  # relative
EVEN_SPACING = 0.8  # guided wavelengths between the feeds, within which the field is sure to be even
EVEN_RIPPLE = 3.0  # dB


def one_wave_round(board: Stackup) -> float:
    """The frequency at which the band is one guided wavelength round."""
    index = math.sqrt(media.cylinder(board.radius, board).equivalent.permittivity.real)
    return C0 / (index * 2 * math.pi * (board.radius + board.height / 2))


def fewest_feeds(board: Stackup, order: int, frequency: float) -> int:
    """For an even field."""
    return math.ceil(frequency / one_wave_round(board) / EVEN_SPACING) + abs(order)


def ring_mode_warnings(resonance: float, others: list[float]) -> Iterator[str]:
    for other in others:
        if abs(other / resonance - 1) < NEAR_RING_MODE:
            yield (
                f"a ring mode resonates at {show_frequency(other, 5)}, {other / resonance - 1:+.1%} from "
                "the wanted one, and can spoil the match and the pattern; more feeds move it away"
            )


def ripple_warnings(case: Case, radiator: Radiator) -> Iterator[str]:
    """Of a pattern that is uneven round the band for want of feeds."""
    fewest = fewest_feeds(case, case.order, radiator.frequency)
    if case.count < fewest and (ripple := radiator.ripple()) > EVEN_RIPPLE:
        yield (
            f"{case.count} feed{'s are' if case.count > 1 else ' is'} too few for an even pattern round "
            f"this band, which has {ripple:.1f} dB of ripple; array.count = {fewest} or more puts them under "
            f"{EVEN_SPACING:g} guided wavelengths apart"
        )
