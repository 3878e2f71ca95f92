"""Closed formulas for a flat microstrip line: impedance, effective permittivity, loss and foil thickness.

They are the thesis's eqs. 2.43 and 2.53, and the fits of Hammerstad and Jensen and of Kirschning and Jansen.
Eqs. E26 and E27 are the full-wave counterpart. `ratio` is the strip's width over the substrate's height, and
`foil` is the metal's thickness. Lengths are in metres.
"""

import math
from math import exp
from typing import NamedTuple

from helixcli.physics.constants import ETA0, ROUNDED

LIGHTEST = 1.06  # the lowest permittivity at which the dispersion's fit is used
FOIL = 35e-6  # m; the loss at a strip's edges depends on the logarithm of the metal's thickness


def thesis_line(ratio: float, permittivity: float) -> tuple[float, float]:
    """Eqs. 2.53 and 2.43: (impedance in ohms, effective permittivity)."""
    filling = 1 / math.sqrt(1 + 10 / ratio) + 0.04 * max(0.0, 1 - ratio) ** 2
    effective = (permittivity + 1) / 2 + (permittivity - 1) / 2 * filling
    return ROUNDED.impedance / (ratio * math.sqrt(effective)), effective


def static_line(ratio: float, permittivity: float) -> tuple[float, float]:
    """Hammerstad and Jensen's static (impedance in ohms, effective permittivity) of a thin strip."""
    u, er = ratio, permittivity
    shape = 6 + (2 * math.pi - 6) * exp(-((30.666 / u) ** 0.7528))
    in_air = ETA0 / (2 * math.pi) * math.log(shape / u + math.sqrt(1 + 4 / u**2))
    a = 1 + math.log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + math.log1p((u / 18.1) ** 3) / 18.7
    b = 0.564 * ((er - 0.9) / (er + 3)) ** 0.053
    effective = (er + 1) / 2 + (er - 1) / 2 * (1 + 10 / u) ** (-a * b)
    return in_air / math.sqrt(effective), effective


def dispersive_line(ratio: float, permittivity: float, frequency_thickness: float) -> tuple[float, float]:
    """(Impedance in ohms, effective permittivity) with Kirschning and Jansen's dispersion.

    `frequency_thickness` is the frequency times the substrate's height, in Hz m.
    """
    u, er, x = ratio, permittivity, frequency_thickness * 1e-6  # x in GHz mm
    impedance, static = static_line(u, er)
    if er < LIGHTEST:
        # The impedance's fit has a false pole in foam, so go straight from its edge to air.
        weight = (er - 1) / (LIGHTEST - 1)
        edge = zip(dispersive_line(u, LIGHTEST, frequency_thickness), static_line(u, LIGHTEST), strict=True)
        rise, slowing = (1 + weight * (value / still - 1) for value, still in edge)
        return impedance * rise, static * slowing
    effective = er - (er - static) / (1 + _concentration(u, er, x))
    return impedance * _impedance_dispersion(u, er, x, static, effective), effective


def _concentration(u: float, er: float, x: float) -> float:
    """Kirschning and Jansen's P: the share of the wave outside the substrate falls as 1 / (1 + P)."""
    width_term = 0.27488 + u * (0.6315 + 0.525 * (1 + 0.0157 * x) ** -20) - 0.065683 * exp(-8.7513 * u)
    narrow = 0.0363 * exp(-4.6 * u) * _onset((x / 38.7) ** 4.97) * (1 + 2.751 * _onset((er / 15.916) ** 8))
    return float(width_term * 0.33622 * _onset(0.03442 * er) * (x * (0.1844 + narrow)) ** 1.5763)


def _onset(x: float) -> float:
    return -math.expm1(-x)


def _impedance_dispersion(u: float, er: float, x: float, static: float, effective: float) -> float:
    """The power-current impedance over its static value."""
    power = 1 + 1.275 * _onset(0.004625 * 4.766 * exp(-3.228 * u**0.641) * er**1.674 * (x / 18.365) ** 2.745)
    dense, high, contrast = 0.016 + (0.0514 * er) ** 4.524, (x / 28.843) ** 12, (er - 1) ** 6
    offset = 5.086 * dense / (0.3838 + 0.386 * dense) * high / (1 + 1.2992 * high)
    offset *= exp(-22.2 * u**1.92) * contrast / (1 + 10 * contrast)
    above, below = 0.9408 * effective**power - 0.9603, (0.9408 - offset) * static**power - 0.9603
    if below <= 0:
        return math.nan  # a narrow strip on a dense, electrically thick substrate is beyond the fit
    sixth = (x / 19.47) ** 6
    wide = 1 + 0.0503 * er**2 * sixth / (1 + 0.0962 * sixth) * _onset((u / 15) ** 6)
    fall = 0.026 * x**1.15656 + 0.707 * (0.00044 * er**2.136 + 0.0184) * (x / 12.3) ** 1.097
    exponent = 1.206 - 0.3144 * exp(-0.03891 * er**1.4) * _onset(0.267 * u**7)
    exponent *= 1 - 1.1241 * exp(-fall) / (wide * (1 + 0.00245 * u**2))
    return float((above / below) ** exponent)


def _widening(width: float, height: float, foil: float) -> float:
    """How much wider a thin strip in air must be to stand for a thick one, by Hammerstad and Jensen."""
    crowding = math.tanh(math.sqrt(6.517 * width / height)) ** 2
    return foil / math.pi * math.log1p(4 * math.e * crowding * height / foil)


def _inductance(width: float, height: float, foil: float) -> float:
    """A thick strip's inductance per metre times the speed of light: its impedance in air, in ohms."""
    return static_line((width + _widening(width, height, foil)) / height, 1.0)[0]


def conductor_loss(width: float, height: float, foil: float) -> tuple[float, float]:
    """The strip's and the ground's parts of 1 / Q, each over its own skin depth / height.

    Wheeler's incremental-inductance rule: 1 / Q is the relative rise in inductance when the metal's
    surfaces recede by half a skin depth. Between endless plates each part is a half.
    """
    step = 1e-4 * min(width, height, foil)

    def rise(strip: float, ground: float) -> float:
        ends = [
            _inductance(width - d * strip, height + d * (strip + ground) / 2, foil - d * strip)
            for d in (step, -step)
        ]
        return height * math.log(ends[0] / ends[1]) / (2 * step)

    return rise(1, 0), rise(0, 1)


class ThickStrip(NamedTuple):
    """How much wider a thin strip must be to have a thick one's inductance, and to have its capacitance."""

    inductive_widening: float  # m, for the same inductance
    capacitive_widening: float  # m, for the same capacitance
    log_speed_ratio: float  # the logarithm of the rise in speed that the difference makes


def thick_strip(width: float, height: float, foil: float, contrast: float) -> ThickStrip:
    """The effect of the foil's thickness on a strip, by Hammerstad and Jensen.

    The field at the foil's edges lies in the cover. `contrast` is the substrate's permittivity over the
    cover's.
    """
    part = 1 / math.cosh(math.sqrt(contrast - 1)) if contrast > 1 else 1 / contrast
    wider = _widening(width, height, foil)
    slope = math.log(_inductance(width, height, foil) / _inductance(width + wider, height, foil))
    return ThickStrip(wider, part * wider, (1 - part) * slope / 2)


def foil_extension(side: float, other: float, height: float, foil: float, contrast: float) -> float:
    """How much longer a thin patch must be to resonate along `side` as a thick one does.

    Thick edges lengthen the patch at its ends, and speed the wave along its sides.
    """
    ends, sides = (thick_strip(width, height, foil, contrast) for width in (side, other))
    return ends.capacitive_widening - side * sides.log_speed_ratio


def magnetic_filling(ratio: float, permittivity: float = 1.0, frequency_thickness: float = 0.0) -> float:
    """The share of a strip's magnetic energy that lies in its substrate.

    By duality, the static share equals the electric filling factor as the permittivity tends to 1. A thick,
    dense substrate draws more of the wave in, as it does in `dispersive_line`, whose arguments these are.
    """
    static = (static_line(ratio, 1.001)[1] - 1) / 0.001
    return 1 - (1 - static) / (1 + _concentration(ratio, permittivity, frequency_thickness * 1e-6))
