"""The waves that run round a closed band."""

import math

from helixcli.drawing.section import CrossSection
from helixcli.physics.constants import C0

EVEN_SPACING = 0.8  # guided wavelengths between the feeds, within which the field is sure to be even


def one_wave_round(board: CrossSection) -> float:
    """The frequency at which the band is one guided wavelength round."""
    index = math.sqrt(board.cylinder.equivalent.permittivity.real)
    return C0 / (index * 2 * math.pi * (board.ground.radius + board.height / 2))


def fewest_feeds(board: CrossSection, order: int, frequency: float) -> int:
    """The fewest feeds that are sure to give an even field round a closed band at this frequency."""
    return math.ceil(frequency / one_wave_round(board) / EVEN_SPACING) + abs(order)
