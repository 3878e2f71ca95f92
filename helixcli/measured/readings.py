"""The ways in which one port's columns give its reflection: each pair of parts, and each size alone."""

from typing import NamedTuple

import numpy as np

from helixcli.errors import InputError
from helixcli.fitting.measurement import ACTIVE
from helixcli.measured import curve_shape
from helixcli.measured.columns import Column, choosing, naming
from helixcli.measured.headings import SIZES
from helixcli.physics.arrays import Integers, Numbers, Reals

AGREEMENT = 0.02  # in the reflection, beyond the rounding, between two readings of one antenna
AGREEING = 0.9  # the share of the points at which they must agree
SLUGGISH = 0.15  # a swing (see curve_shape) under this is no resonance's


class Reading(NamedTuple):
    """S, Z or Y from one column or a pair, in the order of the rows."""

    columns: tuple[Column, ...]
    parameter: str
    values: Numbers  # real if they are only the size
    rounding: Reals
    warnings: tuple[str, ...] = ()
    unsigned: bool = False  # the imaginary part has lost its sign, which leaves the reflection's size right

    @property
    def phased(self) -> bool:
        return np.iscomplexobj(self.values) and not self.unsigned

    def signed_reflection(self, reference: Numbers | float) -> Numbers:
        if self.parameter == "s":
            return self.values
        ratio = self.values
        if self.columns[0].meaning.unit != "normalised":
            ratio = ratio / reference if self.parameter == "z" else ratio * reference
        values: Numbers = (ratio - 1) / (ratio + 1)
        return values if self.parameter == "z" else -values

    def reflection(self, reference: Numbers | float) -> Numbers:
        values = self.signed_reflection(reference)
        return np.abs(values) if self.unsigned else values

    def error(self, reference: Numbers | float) -> Reals:
        """The uncertainty of the reflection at each row, from the rounding of the cells."""
        moved = self._replace(values=self.values + self.rounding)
        error: Reals = np.abs(moved.signed_reflection(reference) - self.signed_reflection(reference))
        return error

    def __str__(self) -> str:
        return " with ".join(map(str, self.columns))


def median(values: Numbers) -> float:
    """The median of the cells that hold a number."""
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else np.nan


def mostly(apart: Reals, allowed: Reals | float) -> bool:
    """Whether the distance `apart` is within `allowed` at the share AGREEING of the known points."""
    return bool((apart > allowed).sum() <= (1 - AGREEING) * np.isfinite(apart).sum())


def _size(column: Column, frequency: Column) -> Reading:
    """A magnitude from dB, return loss, a linear magnitude or SWR. Refused if the numbers cannot be that."""
    values, own = column.values, column.meaning
    part, parameter, middle = own.part, own.parameter or "s", median(values)
    rounding, lowest, highest = column.cells.rounding * own.factor, np.nanmin(values), np.nanmax(values)

    def refused(row: np.intp, why: str, *likely: tuple[str, str]) -> InputError:
        ways = (f"if it is {what}, use {naming(frequency, {column.index: name})}" for what, name in likely)
        return InputError(f"{column.at(int(row))} {why}", "; ".join(ways))

    if part == "magnitude" and middle < 0 and own.unit != "linear" and parameter == "s":
        part = "decibels"  # as LibreVNA and CST head it
    if part == "swr":
        # Where a poor calibration takes the reflection over 1, its SWR is below -1.
        if not middle >= 1 or (np.abs(values) < 1).any():
            likely = [("in dB", "db")] if middle < 0 else [("a magnitude", "mag")] * bool(highest <= ACTIVE)
            raise refused(
                np.argmax(np.abs(values) < 1 if middle >= 1 else values < 1),
                "is under 1, which no SWR is",
                *likely,
            )
        size = 1 - 2 / (values + 1)
        rounding = 2 * rounding / (values + 1) ** 2
        if (values == highest).sum() > 2:  # an analyser shows any higher SWR as its limit
            rounding = np.where(values == highest, 1 - size, rounding)
    elif part == "magnitude":
        if lowest < 0:
            raise refused(
                np.nanargmin(values), "is negative, which no magnitude is", *[("in dB", "db")] * (middle < 0)
            )
        if parameter == "s" and (middle > ACTIVE or (highest > curve_shape.LARGEST and own.unit != "linear")):
            likely = [("return loss", "rl")] + [("SWR", "swr")] * bool(lowest >= 1)
            raise refused(np.nanargmax(values), "is over 1, which no antenna's reflection is", *likely)
        size = values
    else:
        if part == "decibels" and parameter == "s" and middle > 0 and (highest > 1 or lowest > 0):
            likely = [("return loss", "rl")] + [("a magnitude", "mag")] * bool(highest <= ACTIVE)
            raise refused(np.nanargmax(values), "is positive, which S11 in dB is not", *likely)
        # People give return loss with either sign.
        flipped = part == "return loss" and values[np.isfinite(values)].sum() > 0
        size = 10 ** ((-values if flipped else values) / 20)
        rounding = size * rounding * np.log(10) / 20
    return Reading((column,), parameter, size, rounding)


def _swings(size: Reading, phase: Column, order: Integers) -> tuple[float, float]:
    """The reflection's swing (see curve_shape) with its phase taken as degrees, and as radians."""
    known = order[np.isfinite(size.values + phase.values)[order]]
    sizes, angles = size.values[known], phase.values[known]
    within_a_turn = (np.abs(angles) < 6.3).all()
    if known.size < 2 or not (within_a_turn or curve_shape.has_dip(sizes)):
        return 1.0, 1.0  # there is nothing to judge by
    # The jumps of a phase in radians, from -pi to pi, must not count as a swing of 6 degrees.
    degrees = np.unwrap(angles) if within_a_turn else angles
    return curve_shape.swing(sizes, np.radians(degrees)), curve_shape.swing(sizes, angles)


def _polar(size: Reading, phase: Column, frequency: Column, order: Integers) -> Reading:
    """A size with its phase. Where the heading gives no unit, the curve tells degrees from radians."""
    angles, unit, warnings = phase.values, phase.meaning.unit, []
    if size.parameter == "s":
        as_degrees, as_radians = _swings(size, phase, order)
        radians = as_degrees < SLUGGISH < as_radians / 2
    else:
        radians = bool(np.nanmax(np.abs(angles)) < 3.15)
    if radians and unit != "rad":
        names = {size.columns[0].index: size.columns[0].name or "", phase.index: "rad" if unit else "deg"}
        advice = (
            naming(frequency, names) if size.parameter == "s" else f"the heading Phase ({names[phase.index]})"
        )
        if unit:
            warnings.append(f"{phase} hardly turns through the dip; if it is in radians, use {advice}")
        else:
            unit = "rad"
            warnings.append(
                f"{phase} gives no unit and is read as radians; if it is in degrees, use {advice}"
            )
    scale = 1 if unit == "rad" else np.pi / 180
    return Reading(
        (*size.columns, phase),
        size.parameter,
        size.values * np.exp(1j * angles * scale),
        size.rounding + size.values * phase.cells.rounding * scale,
        tuple(warnings),
    )


def _cartesian(columns: tuple[Column, ...]) -> Reading:
    """A reading from a real and an imaginary part, or from one column of complex numbers."""
    first, last = columns[0], columns[-1]
    values = first.values + 1j * last.values if len(columns) == 2 else first.values
    parameter = first.meaning.parameter or last.meaning.parameter or "s"
    rounding = np.hypot(*(column.cells.rounding * column.meaning.factor for column in (first, last)))
    reading = Reading(columns, parameter, values, rounding, unsigned=last.meaning.unsigned)
    resistive = (values.real < 0).mean() < 1 - AGREEING
    if parameter == "s" and not first.named and median(np.abs(values)) > curve_shape.LARGEST and resistive:
        warning = f"{reading} is far over 1, so it is read as an impedance in ohm and not as a reflection"
        return reading._replace(parameter="z", warnings=(warning,))
    return reading


def _phase_belongs(phase: Column, sizes: list[Reading], pairs: list[Reading], reference: Numbers) -> str:
    """The parameter of a phase whose heading does not say: the reflection's or the impedance's."""
    turns = [np.exp(1j * phase.values * scale) for scale in (np.pi / 180, 1)]
    for pair in pairs:
        if pair.parameter != "s" and any(
            mostly(np.abs(np.angle(pair.values / turn)), 0.05) for turn in turns
        ):
            return pair.parameter
    by_parameter = {size.parameter: size.values for size in sizes}
    if not {"s", "z"} <= by_parameter.keys():
        return next(iter(by_parameter), "")
    for turn in turns:
        # |1 + S| / |1 - S| is |Z| / Z0, and |Z - Z0| / |Z + Z0| is |S|.
        s, z = by_parameter["s"] * turn, by_parameter["z"] * turn / reference
        if mostly(np.abs(np.abs((z - 1) / (z + 1)) - np.abs(s)), AGREEMENT):
            return "z"
        if mostly(np.abs(np.arctan2(np.abs(1 + s), np.abs(1 - s)) - np.arctan(np.abs(z))), AGREEMENT):
            return "s"
    return ""


def _one_of_each_kind(columns: list[Column], frequency: Column) -> list[Column]:
    """Drop repeated columns. Two of one kind that differ are refused, as two antennas or two sweeps."""
    kept: dict[tuple[str, str, str], Column] = {}
    for column in columns:
        own = column.meaning
        unstated = "" if own.part == "phase" else "s"
        part = "decibels" if own.part == "magnitude" and median(column.values) < 0 else own.part
        other = kept.setdefault((own.parameter or unstated, part, own.unit), column)
        apart = other.values - column.values
        if part == "phase":  # one may be the other unwrapped
            turn = 2 * np.pi if own.unit == "rad" else 360
            apart = (apart + turn / 2) % turn - turn / 2
        if mostly(np.abs(apart), other.cells.rounding + column.cells.rounding + 1e-9):
            continue
        if other.table is not column.table:
            raise InputError(
                f"line {column.table.lines[0]}: a second table begins, with another reflection",
                "save one trace alone",
            )
        # Each curve's columns either stand together, or alternate with the other curve's.
        names = [c.name for c in columns]
        firsts = {
            c.name: c
            for c in reversed(columns)
            if c.name and (c.index < column.index or names.count(c.name) > 1)
        }
        way = choosing(frequency, list(firsts.values())) if other.name else ""
        raise InputError(
            f"has two columns of one kind, {other} and {column}",
            "keep the antenna's" + (f", or name it, as {way} does for the first" if way else ""),
        )
    return list(kept.values())


def of(columns: list[Column], frequency: Column, reference: Numbers) -> tuple[list[Reading], list[str]]:
    """Every reading that the columns give, and warnings of a phase that none of them could use."""
    order = np.argsort(frequency.values, kind="stable")
    columns = _one_of_each_kind([c for c in columns if np.isfinite(c.values).any()], frequency)
    parts = {
        part: [c for c in columns if c.meaning.part == part]
        for part in ("real", "imaginary", "phase", "complex")
    }
    pairs = [_cartesian((column,)) for column in parts["complex"]] + [
        _cartesian((real, imaginary))
        for real in parts["real"]
        for imaginary in parts["imaginary"]
        if (real.meaning.parameter or "s") == (imaginary.meaning.parameter or "s")
    ]
    sizes, faults = [], []
    for column in columns:
        try:
            sizes += [_size(column, frequency)] if column.meaning.part in SIZES else []
        except InputError as fault:
            faults.append(fault)
    found, unused = pairs + [size for size in sizes if size.parameter == "s"], []
    for phase in parts["phase"]:
        if phase.cells.constant:
            unused.append(
                f"{phase} does not change, so it is not a phase, and only the reflection's size is read"
            )
            continue
        parameter = phase.meaning.parameter or _phase_belongs(phase, sizes, pairs, reference)
        polar = [
            _polar(size, phase, frequency, order)
            for size in sizes
            if size.parameter == parameter
            # An angle of unknown meaning, such as a turntable's, counts only if it turns with the dip.
            and not (phase.meaning.vague and parameter == "s" and max(_swings(size, phase, order)) < SLUGGISH)
        ]
        found += polar
        if not polar:
            unused.append(f"{phase} fits none of the other columns, so only the reflection's size is read")
    if faults and (not found or any(column.named for column in columns)):
        raise faults[0]
    # The simpler analysers measure neither the sign of X nor that of the phase.
    found = [
        reading._replace(unsigned=True)
        if reading.phased and curve_shape.lost_sign(reading.reflection(reference)[order])
        else reading
        for reading in found
    ]
    return found, [] if any(np.iscomplexobj(reading.values) for reading in found) else unused[:1]


def reference_of(columns: list[Column], frequency: Column) -> Numbers:
    """The reference impedance at each frequency, from columns such as CST's Ref.Imp."""
    parts = {column.meaning.part: column for column in reversed(columns)}
    for column in parts.values():
        for row in np.flatnonzero(~np.isfinite(column.values))[:1]:
            raise column.not_a_number(row)
    values = {part: column.values for part, column in parts.items()}
    references: Numbers
    if "real" in values:
        references = values["real"] + 1j * values.get("imaginary", 0)
    else:
        size = 10 ** (values["decibels"] / 20) if "decibels" in values else values.get("magnitude")
        size = values.get("complex", np.zeros(frequency.values.size) if size is None else size)
        scale = 1 if "phase" in parts and parts["phase"].meaning.unit == "rad" else np.pi / 180
        references = size * np.exp(1j * scale * values.get("phase", 0))
    for row in np.flatnonzero(~(references.real > 0) | ~np.isfinite(references))[:1]:
        raise InputError(f"{columns[0].at(row)} is no reference impedance, whose real part is above 0 ohm")
    return np.asarray(references)
