"""Input impedance against frequency and against the feed's position."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from helixcli.analysis.result import Result
from helixcli.case.parts import FREQUENCY_LIMITS
from helixcli.errors import InputError
from helixcli.models.base import Model
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.units import show_frequency

MOST_POINTS = 2_000_000
HALF_SWEEP = 1e8  # IMPFRQ's 100 MHz each side of the resonance
BAND_MARGIN = 1.25  # how far a default sweep reaches, over the distance to the band's farther edge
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

    def to_network(self) -> Any:
        """A one-port scikit-rf Network. Needs scikit-rf."""
        skrf, order = import_module("skrf"), np.argsort(self.frequency_hz)
        return skrf.Network(
            frequency=skrf.Frequency.from_f(self.frequency_hz[order], unit="Hz"),
            s=measures.reflection(self.impedance_ohm[order], self.reference_ohm),
            z0=self.reference_ohm,
        )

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
    """The input impedance at the resonance against the feed's position.

    `sweeps` maps "along" or "across" to (positions in metres, impedances in ohms).
    """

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


def _default_span(model: Model, reference: float) -> tuple[float, float]:
    """(centre, half the span): IMPFRQ's, about the target, and widened to hold the matched band."""
    if model.name == "thesis":
        replayed = model.resonance > HALF_SWEEP + FREQUENCY_LIMITS[0]
        return model.resonance, HALF_SWEEP if replayed else model.resonance / 10
    from helixcli.analysis import bands

    centre = model.case.target_frequency or model.resonance
    half = HALF_SWEEP if centre > 2 * HALF_SWEEP else centre / 10
    leading = bands.search(model, reference).bands[:1]
    held = [model.resonance, *(edge for band in leading for edge in (band.low, band.high) if edge)]
    farthest = max(abs(frequency - centre) for frequency in held)
    if farthest <= half:
        return centre, half
    if farthest < centre / 2:
        return centre, BAND_MARGIN * farthest
    low, high = (
        min(centre, *held) / BAND_MARGIN,
        max(centre, *held),
    )  # a target so far off cannot be the centre
    return (low + BAND_MARGIN * high) / 2, (BAND_MARGIN * high - low) / 2


def frequency_grid(
    model: Model,
    start: float | None = None,
    stop: float | None = None,
    points: int = POINTS,
    reference: float | None = None,
) -> Reals:
    """Evenly spaced frequencies. An end that is not given is that of the default span."""
    if start is None or stop is None:
        centre, half = _default_span(model, model.case.reference(reference))
        half *= points > 1
        start = centre - half if start is None else start
        stop = (centre + half if points > 1 else start) if stop is None else stop
    if stop < start or (points == 1) != (start == stop) or 0 < stop - start < 1e-12 * points * stop:
        raise InputError(
            f"cannot sweep {points} points from {show_frequency(start)} to {show_frequency(stop)}",
            "--stop must be above --start, or equal to it with --points 1",  # only the shell gives ends
        )
    frequencies = (
        np.arange(points) * ((stop - start) / max(points - 1, 1)) + start
    )  # as linspace, but quicker
    frequencies[-1] = stop
    return frequencies


def check_frequencies(frequencies: Reals) -> None:
    low, high = FREQUENCY_LIMITS
    if frequencies.ndim != 1 or not 0 < frequencies.size <= MOST_POINTS:
        raise InputError(f"frequencies must be a flat list of 1 to {MOST_POINTS} values")
    if not low <= frequencies.min() <= frequencies.max() <= high:
        raise InputError(f"frequencies must be from {low:g} to {high:g} Hz")


def against_frequency(model: Model, frequencies: Reals, reference: float | None = None) -> Impedance:
    check_frequencies(frequencies)
    return Impedance(
        model.name, model.case, frequencies, model.impedance(frequencies), model.case.reference(reference)
    )


def sampling_warnings(model: Model, frequencies: Reals) -> Iterator[str]:
    """Warn if a sweep's steps are too long to show the resonance."""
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

    def steps(low: float, high: float) -> Reals:
        if points:
            return np.linspace(low, high, points)
        return np.minimum(low + STEP * np.arange(int((high - low) / STEP + 1e-6) + 1), high)

    ranges = model.feed_ranges()
    positions = {
        name: steps(*ranges[name])[: None if ranges[name][0] < ranges[name][1] else 1] for name in directions
    }
    none = np.empty(0)
    zeta, xi = positions.get("along", none), positions.get("across", none)
    feeds = np.empty((2, zeta.size + xi.size))
    feeds[0], feeds[1] = across, along
    feeds[1, : zeta.size], feeds[0, zeta.size :] = zeta, xi
    impedance = model.impedance_at(model.resonance, *feeds)
    values = {"along": impedance[: zeta.size], "across": impedance[zeta.size :]}
    sweeps = {name: (positions[name], values[name]) for name in directions}
    return Positions(model.name, case, model.resonance, sweeps)
