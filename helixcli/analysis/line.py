"""A line's figures, at a width or for an impedance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from helixcli.analysis.result import Table
from helixcli.case.checks import valid
from helixcli.case.composed import whole
from helixcli.case.keys import KEYS, nested
from helixcli.case.parts import Stackup
from helixcli.case.values import assembled, flattened
from helixcli.errors import InputError
from helixcli.layout.stackup import section_of
from helixcli.lines.formulas import FORMULAS, RATIO_LIMITS, Line, LineResult
from helixcli.physics import microstrip
from helixcli.physics.cavity.modes import skin_depth
from helixcli.physics.constants import wavenumber
from helixcli.physics.helix import NARROWEST_GAP, Rectangle
from helixcli.spelling import option
from helixcli.units import at_least, at_most, show_length

NEEDED = "target_frequency", "radius", "thickness", "permittivity", "helix_angle"
DB_PER_NEPER = 20 / math.log(10)
LARGEST = 60_000.0  # k1 b, which sets how many azimuthal orders a line's wave is summed over
LEAKY = 0.002  # nepers in a guided wavelength
COUPLED = 0.01  # a change of the impedance or the permittivity that the neighbouring turns make


@whole
class LineSpec(Stackup):
    """All of a line but its width."""

    model: str = "cavity"
    target_frequency: float
    helix_angle: float

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "LineSpec":
        checked = valid({name: value for name, value in values.items() if name not in UNUSED}, NEEDED)
        if not checked["thickness"]:
            raise InputError("substrate.thickness = 0: must be above 0")
        return cls(**assembled(checked))

    def by_formulas(self) -> Line:
        """The line for the flat-line formulas, on the single substrate that the layers are most like."""
        permittivity = section_of(self).cavity(self.height, 3 * self.height).permittivity
        model = "thesis" if self.model == "thesis" else "cavity"
        return Line(model, self.radius, self.height, permittivity, self.helix_angle, self.target_frequency)


# What a case says of its patch and its body's ends, which a line has no use for.
UNUSED = tuple(
    key.field
    for key in KEYS
    if "." not in key.field
    and key.field not in {field.name for field in fields(LineSpec)} - {"rear", "front", "nose", "ends"}
)


@dataclass(frozen=True, eq=False)
class LineReport(Table):
    """A line's figures. The fields down to `loss_db_per_m` are the JSON keys."""

    model: str
    width_m: float
    impedance_ohm: float
    effective_permittivity: float
    guided_wavelength_m: float
    cutoff_hz: float
    pitch_m: float | None
    overlaps: bool
    longest_m: float | None
    formulas: str
    loss_db_per_m: float
    course: LineSpec
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in (*LineResult._fields, "loss_db_per_m")}

    def document(self, name: str) -> dict[str, Any]:
        spec = self.course
        line = Line(
            self.model,
            spec.radius,
            spec.thickness,
            spec.permittivity,
            spec.helix_angle,
            spec.target_frequency,
        )
        layers = {table: value for table, value in nested(flattened(spec)).items() if isinstance(value, list)}
        return self.summary() | {
            "case": line._asdict()
            | {"radius": "flat" if spec.flat else spec.radius, "loss_tangent": spec.loss_tangent}
            | layers
        }


def _by_formula(spec: LineSpec, width: float | None, impedance: float) -> LineReport:
    line = spec.by_formulas()
    result = line.at_width(width or line.width_for(impedance))
    er, effective, ratio = spec.permittivity, result.effective_permittivity, result.width_m / spec.height
    filling = (effective - 1) / (er - 1) if er > 1.001 else microstrip.magnetic_filling(ratio)
    metal = sum(microstrip.conductor_loss(result.width_m, spec.height, microstrip.FOIL)) / spec.height
    inverse_q = spec.loss_tangent * filling * er / effective + metal * skin_depth(
        line.frequency, spec.conductivity
    )
    loss = DB_PER_NEPER * math.pi * inverse_q / result.guided_wavelength_m
    return LineReport(*result, loss, spec, tuple(line.warnings(result)))


def _by_moments(spec: LineSpec, width: float | None, impedance: float) -> LineReport:
    from helixcli.lines import waves
    from helixcli.models.coating import check_coating

    frequency, angle, flat = spec.target_frequency, spec.helix_angle, spec.by_formulas()
    real = section_of(spec)
    check_coating(spec, real.cylinder, frequency, LARGEST)
    k0, girth = wavenumber(frequency), 2 * math.pi * (spec.radius + spec.height)
    spacing = Rectangle(math.inf, 0.0, math.radians(angle)).room(girth)[0]
    limits = (
        RATIO_LIMITS[0] * spec.height,
        min(RATIO_LIMITS[1] * spec.height, girth - 2 * NARROWEST_GAP * spec.height),
    )
    perfect = real.with_perfect_metal()

    def parted(strip: float) -> bool:
        return spec.flat or spacing - strip - (spec.foil or 0) * 2 > NARROWEST_GAP * spec.height

    def ohms(strip: float) -> float:
        return waves.wave(perfect, k0, strip, angle, parted(strip)).impedance.real

    width = width or waves.width_for(ohms, impedance, 2 * spec.height, limits)
    if width is None:
        raise InputError(
            f"{option('impedance', impedance)} ohm is out of reach on this board",
            f"it must be from {math.ceil(ohms(limits[1]))} to {math.floor(ohms(limits[0]))} ohm",
        )
    if not limits[0] <= width <= limits[1]:
        raise InputError(
            f"{option('width', width, show_length(width))} must be from {at_least(limits[0])} to "
            f"{at_most(limits[1])} on this board"
        )
    ideal, lossy = (waves.wave(board, k0, width, angle, parted(width)) for board in (perfect, real))
    alone, beta = waves.wave(perfect, k0, width, angle), ideal.wavenumber.real
    result = flat.with_wave(width, ideal.impedance.real, (beta / k0) ** 2)._replace(
        model="fullwave", formulas=FORMULAS["fullwave"]
    )
    warnings = flat.shape_warnings(result)
    if not parted(width):
        warnings.append("its turns would touch, so these figures are for less than one turn")
    coupling = max(
        abs(ideal.impedance.real / alone.impedance.real - 1), abs((beta / alone.wavenumber.real) ** 2 - 1)
    )
    if coupling > COUPLED:
        warnings.append(
            f"neighbouring turns couple: less than one turn has {alone.impedance.real:.1f} ohm and an "
            f"effective permittivity of {(alone.wavenumber.real / k0) ** 2:.3f}; a steeper angle parts them"
        )
    if lossy.leak * result.guided_wavelength_m > LEAKY:
        warnings.append(
            f"so tight a helix radiates: {DB_PER_NEPER * lossy.leak:.2g} dB/m of its loss is leakage"
        )
    return LineReport(*result, DB_PER_NEPER * (lossy.leak - lossy.wavenumber.imag), spec, tuple(warnings))


def compute(spec: LineSpec, width: float | None, impedance: float | None) -> LineReport:
    """The figures of a line, given either its width in metres or its impedance in ohms."""
    if (width is None) == (impedance is None):
        raise InputError(f"give either {option('width')} or {option('impedance')}")
    return (_by_moments if spec.model == "fullwave" else _by_formula)(spec, width, impedance or 0.0)
