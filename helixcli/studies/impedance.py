"""Input impedance against frequency and against the feed's position."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from helixcli.errors import InputError
from helixcli.models.base import Model
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.studies import REFERENCE
from helixcli.studies.result import Result
from helixcli.units import show_frequency

MOST_POINTS = 2_000_000
FREQUENCY_LIMITS = 1e4, 1e13
HALF_SWEEP = 1e8  # IMPFRQ's 100 MHz each side of the resonance
POINTS = 41
STEP = 0.001  # IMPPOS's millimetre


@dataclass(frozen=True, eq=False)
class Impedance(Result):
    """Complex input impedance at each frequency, and the reference for S11 and VSWR."""

    frequency_hz: Reals
    impedance_ohm: Complexes
    reference_ohm: float

    @property
    def s11_db(self) -> Reals:
        return measures.s11_db(self.impedance_ohm, self.reference_ohm)

    @property
    def vswr(self) -> Reals:
        return measures.vswr(self.impedance_ohm, self.reference_ohm)

    def summary(self) -> dict[str, Any]:
        return {"reference_ohm": self.reference_ohm}

    def columns(self) -> dict[str, Numbers]:
        return {
            "frequency_hz": self.frequency_hz,
            "resistance_ohm": self.impedance_ohm.real,
            "reactance_ohm": self.impedance_ohm.imag,
            "s11_db": self.s11_db,
            "vswr": self.vswr,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Positions(Result):
    """(positions, impedances) at the resonance, for the sweeps `along` and `across`."""

    frequency: float
    sweeps: dict[str, tuple[Reals, Complexes]]

    def summary(self) -> dict[str, Any]:
        return {"resonance_hz": self.frequency}

    def columns(self) -> dict[str, Numbers]:
        positions, impedances = zip(*self.sweeps.values(), strict=True)
        impedance = np.concatenate(impedances)
        return {
            "sweep": np.repeat(list(self.sweeps), [part.size for part in positions]),
            "position_m": np.concatenate(positions),
            "resistance_ohm": impedance.real,
            "reactance_ohm": impedance.imag,
        }


def frequency_grid(
    model: Model, start: float | None = None, stop: float | None = None, points: int = POINTS
) -> Reals:
    """Evenly spaced frequencies. An end that is not given is 100 MHz from the resonance.

    Below 200 MHz it is a tenth of the resonance away, unless IMPFRQ's own sweep is being replayed.
    """
    if start is None or stop is None:
        lowest = HALF_SWEEP + FREQUENCY_LIMITS[0] if model.name == "thesis" else 2 * HALF_SWEEP
        half = HALF_SWEEP if model.resonance > lowest else model.resonance / 10
        half *= points > 1
        start = model.resonance - half if start is None else start
        stop = (model.resonance + half if points > 1 else start) if stop is None else stop
    if stop < start or (points == 1) != (start == stop) or 0 < stop - start < 1e-12 * points * stop:
        raise InputError(
            f"cannot sweep {points} points from {show_frequency(start)} to {show_frequency(stop)}; "
            "--stop must be above --start, or equal to it with --points 1"
        )
    return np.linspace(start, stop, points)


def against_frequency(model: Model, frequencies: Reals, reference: float = REFERENCE) -> Impedance:
    low, high = FREQUENCY_LIMITS
    if frequencies.ndim != 1 or not 0 < frequencies.size <= MOST_POINTS:
        raise InputError(f"frequencies must be a flat list of 1 to {MOST_POINTS} values")
    if not np.all((frequencies >= low) & (frequencies <= high)):
        raise InputError(f"frequencies must be from {low:g} to {high:g} Hz")
    return Impedance(model.name, model.case, frequencies, model.impedance(frequencies), reference)


def sampling_warnings(model: Model, frequencies: Reals) -> Iterator[str]:
    """Says so when the steps are too long to show the resonance."""
    step, width = (np.ptp(frequencies) / max(frequencies.size - 1, 1), model.resonance / model.quality_factor)
    if step > width:
        yield (
            f"steps of {show_frequency(float(step), 3)} are too long to show a resonance "
            f"{show_frequency(width, 3)} wide; use --start, --stop and --points"
        )


def against_position(model: Model, directions: tuple[str, ...], points: int | None = None) -> Positions:
    """The feed moved from edge to edge through its own position, in millimetres or `points` steps."""
    case = model.case
    across, along = case.feed()

    def steps(size: float) -> Reals:
        if points:
            return np.linspace(0, size, points)
        return (STEP * np.arange(int(size / STEP + 1e-6) + 1)).clip(0, size)

    sizes = {"along": case.length, "across": case.width}
    positions = {name: steps(sizes[name]) for name in directions}
    none = np.empty(0)
    zeta, xi = positions.get("along", none), positions.get("across", none)
    impedance = model.impedance_at(
        model.resonance, np.append(np.full_like(zeta, across), xi), np.append(zeta, np.full_like(xi, along))
    )
    values = {"along": impedance[: zeta.size], "across": impedance[zeta.size :]}
    sweeps = {name: (positions[name], values[name]) for name in directions}
    return Positions(model.name, case, model.resonance, sweeps)
