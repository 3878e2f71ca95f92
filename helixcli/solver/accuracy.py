"""What the comparisons in docs/validation.md say of a patch of a given thickness.

Thicknesses are in wavelengths in the dielectric. The tests against the references take their tolerances from
here, so a report claims what they assert. None is finer than its reference's own error in golden/README.md.
"""

from typing import NamedTuple

THIN = 0.05  # openEMS confirms the solver to 0.037, and the thinnest measured patch is that thick


class Shortfall(NamedTuple):
    """How far, in per cent, measured patches up to some thickness resonate below `fullwave`."""

    thickest: float
    least: int
    most: int


class Tolerance(NamedTuple):
    """The largest relative differences of `fullwave` from openEMS."""

    resonance: float
    resistance: float
    quality: float

    def __str__(self) -> str:
        resonance, resistance, quality = (f"{100 * value:g} %" for value in self)
        return f"resonance within {resonance}, resistance within {resistance} and Q within {quality}"


class CurveTolerance(NamedTuple):
    """The largest difference in S11 from openEMS, after a shift of frequency of at most these shares."""

    s11: float
    shift: float
    shift_with_pins: float

    def __str__(self) -> str:
        return (
            f"S11 within {self.s11:g}, once the frequencies are shifted by up to {100 * self.shift:g} %, or "
            f"{100 * self.shift_with_pins:g} % with shorting pins"
        )


# Chang, Long and Richards (1986): five flat patches with an SMA probe, from 0.037 to 0.15 thick.
MEASURED = Shortfall(0.08, 1, 2), Shortfall(0.12, 2, 5), Shortfall(float("inf"), 5, 11)

CAVITY_DETUNING = 0.02  # relative: about one standard deviation of the cavity formula's resonance

BARE_TOLERANCE = Tolerance(0.002, 0.05, 0.04)
LAYERED_TOLERANCE = Tolerance(0.003, 0.05, 0.04)
ETCHED_TOLERANCE = Tolerance(0.005, 0.05, 0.05)  # line feeds and closed bands
DRAWN_TOLERANCE = CurveTolerance(0.08, 0.004, 0.01)
BODY_QUALITY = 0.1  # relative
BODY_FIELD = 0.15  # of the field's peak
BOARD_TOLERANCE = Tolerance(0.005, 0.1, 0.1)
BOARD_FIELD = 0.08  # of the field's peak
# The least and the most, in per cent, by which `cavity` exceeds openEMS.
CAVITY_RESONANCE = 1, 4
CAVITY_RESISTANCE = 25, 70

BODY = (
    f"On a body, Q is within {100 * BODY_QUALITY:g} % and the field within {100 * BODY_FIELD:g} % of its "
    "peak. Fins and plume are left out."
)
BOARD = (
    f"On a finite board, Q is within {100 * BOARD_TOLERANCE.quality:g} % and the field within "
    f"{100 * BOARD_FIELD:g} % of its peak. The cable and the connector's body are left out."
)
CAVITY = "resonance {} to {} % high, resistance {} to {} % high".format(*CAVITY_RESONANCE, *CAVITY_RESISTANCE)


def shortfall(thickness: float) -> Shortfall:
    return next(row for row in MEASURED if thickness <= row.thickest)


def measured(thickness: float) -> str:
    row = shortfall(thickness)
    return f"measured patches about this thick resonate {row.least} to {row.most} % lower"
