"""A microstrip line wound on the cylinder, under the thesis's formulas or modern ones."""

import math
from typing import NamedTuple

from helixcli.errors import InputError
from helixcli.physics import microstrip
from helixcli.physics.constants import C0, FLAT, ROUNDED
from helixcli.physics.helix import Rectangle
from helixcli.spelling import option
from helixcli.units import at_least, at_most, rounded_down, rounded_up, show_frequency, show_length

RATIO_LIMITS = 0.01, 1000.0  # width over thickness
THICKEST = 0.25  # wavelengths in air; the dispersion formulas were fitted to 0.13
FORMULAS = {
    "thesis": "flat-line formulas of the thesis's chapter 2, with no fringing in the width",
    "cavity": "flat-line formulas: Hammerstad-Jensen, with Kirschning-Jansen dispersion",
    "fullwave": "the moment method on the cylinder, with the power-current impedance of perfect metal",
}


class LineResult(NamedTuple):
    model: str
    width_m: float
    impedance_ohm: float
    effective_permittivity: float
    guided_wavelength_m: float
    cutoff_hz: float  # of the first higher mode
    pitch_m: float | None  # None for a line along the axis
    overlaps: bool  # whether a long enough line runs into itself
    longest_m: float | None  # the length at which it does
    formulas: str


class Line(NamedTuple):
    """All of a line but its width. `model` is thesis or cavity, and the angle is in degrees."""

    model: str
    radius: float
    thickness: float
    permittivity: float
    angle: float
    frequency: float

    def _electrical(self, width: float) -> tuple[float, float]:
        """The characteristic impedance in ohms, and the effective permittivity, at this width."""
        ratio = width / self.thickness
        if self.model == "thesis":
            return microstrip.thesis_line(ratio, self.permittivity)
        electrical = self.frequency * self.thickness
        if electrical <= THICKEST * C0:
            values = microstrip.dispersive_line(ratio, self.permittivity, electrical)
            if math.isfinite(values[0]):
                return values
        limit = min(THICKEST, 0.2 / math.sqrt(self.permittivity)) * C0 / self.thickness
        raise InputError(
            f"{option('frequency', self.frequency, show_frequency(self.frequency))} is beyond the line "
            "formulas on this substrate",
            f"keep it under {show_frequency(rounded_down(limit, 3))}",
        )

    def width_for(self, impedance: float) -> float:
        narrow, wide = (ratio * self.thickness for ratio in RATIO_LIMITS)
        highest, lowest = self._electrical(narrow)[0], self._electrical(wide)[0]
        if not lowest <= impedance <= highest:
            raise InputError(
                f"{option('impedance', impedance)} ohm is out of reach on this substrate",
                f"it must be from {rounded_up(lowest, 3):g} to {rounded_down(highest, 4):g} ohm",
            )
        for _ in range(60):  # impedance falls steadily with width
            width = math.sqrt(narrow * wide)
            narrow, wide = (width, wide) if self._electrical(width)[0] > impedance else (narrow, width)
        return width

    def at_width(self, width: float) -> LineResult:
        narrow, wide = (ratio * self.thickness for ratio in RATIO_LIMITS)
        if not narrow <= width <= wide:
            raise InputError(
                f"{option('width', width, show_length(width))} is beyond the line formulas on this substrate",
                f"it must be from {at_least(narrow)} to {at_most(wide)}",
            )
        return self.with_wave(width, *self._electrical(width))

    def with_wave(self, width: float, impedance: float, effective: float) -> LineResult:
        """The line's figures, given its impedance in ohms and its effective permittivity."""
        if self.model == "thesis":  # eqs. 2.44 and 2.45
            speed = ROUNDED.speed / math.sqrt(effective)
            cutoff = speed / (2 * width)
        else:  # half a wave across the strip and its fringes
            speed = C0 / math.sqrt(effective)
            cutoff = C0 / (math.sqrt(self.permittivity) * (2 * width + 0.8 * self.thickness))
        circumference, angle = (2 * math.pi * (self.radius + self.thickness), math.radians(self.angle))
        axial = self.angle % 180 == 90 or self.radius >= FLAT  # so that it never comes round
        spacing, turn = Rectangle(math.inf, width, angle).room(circumference)
        overlaps = width > spacing and self.radius < FLAT
        return LineResult(
            self.model,
            width,
            impedance,
            effective,
            speed / self.frequency,
            cutoff,
            None if axial else abs(circumference * math.tan(math.radians(self.angle % 180))),
            overlaps,
            (0.0 if axial else turn) if overlaps else None,
            FORMULAS[self.model],
        )

    def shape_warnings(self, result: LineResult) -> list[str]:
        """Warn of overlapping turns and of a higher mode, which apply under any model."""
        checks = [
            (
                result.overlaps,
                f"the line overlaps itself once it is longer than {show_length(result.longest_m or 0)}; "
                "use a steeper angle, a narrower line or a larger radius",
            ),
            (
                self.frequency > result.cutoff_hz,
                f"a higher mode propagates above {show_frequency(result.cutoff_hz, 4)}",
            ),
        ]
        return [text for applies, text in checks if applies]

    def warnings(self, result: LineResult) -> list[str]:
        ratio = result.width_m / self.thickness
        checks = [
            (
                self.thickness > 0.1 * self.radius,
                "the thickness is not small beside the radius, so flat-line formulas are rough; use "
                f"{option('model', 'fullwave')}",
            ),
            (
                not 0.05 <= ratio <= (20 if self.model == "thesis" else 100),
                f"W / h = {ratio:.3g} is outside the range that the formulas were made for",
            ),
            (
                self.frequency * self.thickness > 0.13 * C0,
                "the substrate is over 0.13 wavelengths thick, beyond the range of the formulas",
            ),
            (
                self.model == "thesis",
                "eq. 2.53 leaves out fringing and gives about 90 ohm for a 50 ohm line; "
                f"use {option('model', 'cavity')} for the right impedance",
            ),
        ]
        return self.shape_warnings(result) + [text for applies, text in checks if applies]
