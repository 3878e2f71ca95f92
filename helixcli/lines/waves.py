"""Lines on a board, by the moment method. Impedances here are in ohms."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from helixcli.drawing.section import CrossSection
from helixcli.errors import ComputationError, InputError
from helixcli.physics.arrays import Complexes
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.statics import strip_index
from helixcli.physics.microstrip import thick_strip
from helixcli.physics.moment import strip
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.strip import LineMode
from helixcli.units import figures, show_length

FINEST = 1e-4  # m; as a rule, board houses etch no finer line or gap


@lru_cache(maxsize=256)
def solved(cylinder: Cylinder, k0: float, width: float, angle: float, wound: bool = False) -> LineMode:
    """The guided wave of a thin strip (eq. E27), with its impedance relative to that of free space.

    `angle` is in radians. A `wound` strip is an endless helix, and any other never passes itself.
    """
    found = (strip.wound if wound else strip.single)(cylinder, k0, width, angle, strip_index(cylinder, width))
    if found is None:
        raise ComputationError("the line guides no distinct wave at this frequency and angle")
    return found


def wave(board: CrossSection, k0: float, width: float, degrees: float, wound: bool = False) -> LineMode:
    """The guided wave of a line `width` metres wide at a helix angle, with the board's foil and losses."""
    cylinder, log_speed_ratio = board.lossy(width, hertz(k0)).simplified(), 0.0
    if board.foil:
        thick = thick_strip(width, board.height, board.foil, board.foil_contrast(board.foil))
        width, log_speed_ratio = (
            width + (thick.inductive_widening + thick.capacitive_widening) / 2,
            thick.log_speed_ratio,
        )
    thin = solved(cylinder, k0, width, math.radians(degrees), wound)
    return LineMode(thin.wavenumber * math.exp(-log_speed_ratio), thin.impedance * ETA0, thin.leak)


def width_for(
    impedance: Callable[[float], float], wanted: float, start: float, limits: tuple[float, float]
) -> float | None:
    """The width in metres at which `impedance(width)` is `wanted`, or None if that is beyond `limits`.

    It uses the secant method in the logarithms, in which impedance falls steadily with width.
    """
    width, slope = min(max(start, limits[0]), limits[1]), -0.6
    miss = math.log(impedance(width) / wanted)
    for _ in range(20):
        if abs(miss) < 1e-5:
            return width
        moved = min(max(width * math.exp(min(max(-miss / slope, -1.5), 1.5)), limits[0]), limits[1])
        if moved == width:
            return None
        after = math.log(impedance(moved) / wanted)
        width, miss, slope = moved, after, min((after - miss) / math.log(moved / width), -0.05)
    return width


def etchable_width(board: CrossSection, k0: float, impedance: float, degrees: float, widest: float) -> float:
    """The width of a line of this impedance, to four figures."""
    finest = max(FINEST, board.height / 40)
    width = width_for(
        lambda w: wave(board, k0, w, degrees).impedance.real,
        impedance,
        2 * board.height,
        (finest / 30, widest),
    )
    if width is None or width < finest:
        size = (
            f"would be {show_length(width, 2)} wide, under"
            if width
            else f"is not to be had from {show_length(widest, 3)} wide down to"
        )
        raise InputError(
            f"a line of {figures(impedance, 3)} ohm, which on this board {size} the "
            f"{show_length(finest, 2)} that can be etched"
        )
    return float(f"{width:.4g}")


def quarter_wave(board: CrossSection, k0: float, width: float, degrees: float) -> float:
    """A quarter of the line's guided wavelength, in metres."""
    return math.pi / 2 / wave(board, k0, width, degrees).wavenumber.real


def wave_series(board: CrossSection, span: Span, width: float, degrees: float) -> Complexes:
    """The Chebyshev series in k0 of a line's wavenumber and of its impedance, shape (3, 2)."""
    return span.fit(np.array([wave(board, float(k0), width, degrees)[:2] for k0 in span.nodes(3)], complex))
