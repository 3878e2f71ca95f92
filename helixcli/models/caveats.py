"""Warnings about a case that hold under any model."""

import math
from collections.abc import Iterator

from helixcli.case import Case
from helixcli.physics.constants import C0
from helixcli.units import show_length

AS_GOOD_AS_FLAT = 8.0  # wavelengths of radius


def of_large_radius(case: Case) -> Iterator[str]:
    """Of a huge tube that most likely stands for a flat board."""
    if case.drawn:
        return
    half_waves = math.hypot(case.mode[0] / case.width, case.mode[1] / case.length)
    wavelength = (
        C0 / case.target_frequency if case.target_frequency else 2 * math.sqrt(case.permittivity) / half_waves
    )
    if (
        case.endless_tube
        and case.count == 1
        and not case.extent
        and case.radius > AS_GOOD_AS_FLAT * wavelength
    ):
        yield (
            f"a radius of {show_length(case.radius, 3)} is {case.radius / wavelength:.0f} wavelengths. If it "
            'stands for a flat board, cylinder.radius = "flat" solves and draws one, under fullwave; if '
            "it is a "
            'real tube, board.extent = "patch" draws a board only as wide as its copper'
        )
