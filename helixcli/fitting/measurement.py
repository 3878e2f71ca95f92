"""A measured reflection, and how it lies against a model's."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from helixcli.analysis import bands
from helixcli.analysis.impedance import Impedance
from helixcli.case.parts import FREQUENCY_LIMITS
from helixcli.errors import InputError
from helixcli.fitting.fixture import Fixture
from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.measures import reflection
from helixcli.spelling import option
from helixcli.units import show_frequency

FEWEST_POINTS = 8
ACTIVE = 1.2  # a reflection larger than this is no passive antenna's, however poor the calibration
SEARCH = 1.35  # ratio to the expected frequency within which a dip is looked for
EXPECTED = 0.15  # one standard deviation of the logarithm of that ratio, which decides between dips
SHALLOWEST = 0.03, 6.0  # a dip's least depth in reflection, and in multiples of the noise
WINDOW = 0.1  # of the dip's frequency, on each side: the part of a sweep that is compared
MOST_COMPARED = 400  # points; more are averaged in groups
LONGEST_DELAY = 200e-9  # s there and back, or about 20 m of cable


def _lower_part(size: Reals, depth: Reals, at: int) -> tuple[int, int]:
    """The (start, stop) of the three or more points round `at` in the lowest quarter of its dip."""
    above = np.flatnonzero(size > size[at] + depth[at] / 4)
    return min(above[above < at][-1] + 1, at - 1), max(above[above > at][0], at + 2)


class Measurement(NamedTuple):
    """A measured sweep of the reflection coefficient."""

    frequencies: Reals  # rising, in Hz
    values: Numbers  # the reflection; real, and then only its size, if no phase was saved
    reference: float  # ohm

    @classmethod
    def of(cls, frequencies: Reals, values: Numbers, reference: float) -> "Measurement":
        """Check a sweep and sort it by frequency. A frequency that comes twice is averaged."""
        low, high = FREQUENCY_LIMITS
        if not (np.isfinite(values).all() and np.isfinite(frequencies).all()):
            raise InputError("holds a value that is not finite", "remove that line")
        if frequencies.min() < 0 or not low <= frequencies.max() <= high:
            raise InputError(
                f"its frequencies run from {frequencies.min():g} to {frequencies.max():g} Hz",
                "check their unit",
            )
        if np.median(np.abs(values)) > ACTIVE:
            raise InputError(
                "its reflection is mostly over 1, which no antenna's is",
                "check that its headings name the right form",
            )
        distinct, index, counts = np.unique(frequencies, return_inverse=True, return_counts=True)
        if distinct.size < FEWEST_POINTS:
            raise InputError(f"holds {distinct.size} frequencies", f"a sweep needs {FEWEST_POINTS} or more")
        if frequencies.size > 1.5 * distinct.size:
            raise InputError(
                "most of its frequencies come more than once", "save one sweep alone, with all its digits"
            )
        sums = np.zeros(distinct.size, values.dtype)
        np.add.at(sums, index, values)
        return cls(distinct, sums / counts, reference)

    @property
    def phased(self) -> bool:
        return bool(np.iscomplexobj(self.values))

    def within(self, low: float, high: float) -> "Measurement":
        """The part from `low` to `high` in Hz, with neighbouring points averaged if there are very many."""
        inside = (self.frequencies >= low) & (self.frequencies <= high)
        group = max(math.ceil(inside.sum() / MOST_COMPARED), 1)
        kept = np.flatnonzero(inside)[: inside.sum() // group * group].reshape(-1, group)
        return Measurement(
            self.frequencies[kept].mean(axis=1), self.values[kept].mean(axis=1), self.reference
        )

    @property
    def noise(self) -> float:
        """The noise's standard deviation in each real part of a value.

        It comes from fourth differences of the magnitude, to which a smooth curve adds almost nothing.
        """
        return float(np.median(np.abs(np.diff(np.abs(self.values), 4))) / (0.6745 * math.sqrt(70)))

    def dip(self, near: float) -> float:
        """The frequency of the dip that a resonance expected at `near` most likely is: deep, and near it."""
        part = self.within(near / SEARCH, near * SEARCH)
        span = f"{show_frequency(self.frequencies[0], 4)} to {show_frequency(self.frequencies[-1], 4)}"
        if part.frequencies.size < FEWEST_POINTS:
            raise InputError(
                f"the sweep, from {span}, has too few points near the case's resonance at "
                f"{show_frequency(near, 4)}"
            )
        size = np.abs(part.values)
        depth = np.minimum(np.maximum.accumulate(size), np.maximum.accumulate(size[::-1])[::-1]) - size
        marked = np.flatnonzero(depth >= max(SHALLOWEST[0], SHALLOWEST[1] * part.noise))
        if not marked.size:
            raise InputError(
                f"the sweep, from {span}, shows no resonance near {show_frequency(near, 4)}",
                "measure over a span that holds the whole dip, and check the connection",
            )
        # A marked dip's bottom is the lowest point between the nearest ones that stand well above it.
        bottoms = [
            at for at in marked.tolist() if size[at] == size[slice(*_lower_part(size, depth, at))].min()
        ]
        likely = np.exp(-((np.log(part.frequencies / near) / EXPECTED) ** 2) / 2)
        at = max(bottoms, key=lambda index: float(depth[index] * likely[index]))
        # The lower part of a dip is a parabola in the square of the reflection.
        first, stop = _lower_part(size, depth, at)
        last = stop - 1
        offsets = part.frequencies[first : last + 1] - part.frequencies[at]
        curve, slope, _ = np.polyfit(offsets / offsets[-1], size[first : last + 1] ** 2, 2)
        shift = -slope / (2 * curve) * offsets[-1] if curve > 0 else 0.0
        return float(part.frequencies[at] + np.clip(shift, offsets[0], offsets[-1]))

    def delay(self, expected: Complexes) -> float:
        """The cable's round-trip delay in seconds that best turns the `expected` reflection into this one."""
        turned, centre = self.values * expected.conj(), self.frequencies.mean()
        longest = min(LONGEST_DELAY, 0.45 / float(np.median(np.diff(self.frequencies))))
        trials = np.arange(-0.1 * longest, longest, 0.02 / np.ptp(self.frequencies))
        sums = np.exp(2j * math.pi * np.outer(trials, self.frequencies - centre)) @ turned
        best = int(np.argmax(np.abs(sums)))
        # The slope of the phase tells the number of whole turns, and the phase itself the rest.
        rest = np.angle(sums[best] * np.exp(2j * math.pi * centre * trials[best]))
        return float(trials[best] - rest / (2 * math.pi * centre))

    def without_delay(self, delay: float) -> "Measurement":
        return (
            self._replace(values=self.values * np.exp(2j * math.pi * self.frequencies * delay))
            if self.phased
            else self
        )


@dataclass(frozen=True, eq=False)
class Compared(Impedance):
    """A model's impedance beside a measurement, from which any cable delay has been removed."""

    measured: Measurement
    measured_match_hz: float
    offset_hz: float  # of the measured best match from the model's
    delay_s: float | None
    drawn: Impedance  # the model, over all that is shown of the measurement too
    through_fixture: bool = False

    def summary(self) -> dict[str, Any]:
        return super().summary() | {
            "measured_match_hz": self.measured_match_hz,
            "measured_offset_hz": self.offset_hz,
        }

    def offset(self, gap: str = " ") -> str:
        """A sentence on how far the measured match is from the model's. `gap` goes where it may be broken."""
        share = self.offset_hz / (self.measured_match_hz - self.offset_hz)
        return (
            f"The measured best match, {show_frequency(self.measured_match_hz, 5)},{gap}is "
            f"{show_frequency(abs(self.offset_hz), 3)} ({abs(share):.2%}) "
            f"{'above' if share > 0 else 'below'} the model's"
        )


def compared(model: Model, curve: Impedance, measured: Measurement) -> Compared:
    """The model as it stands, beside a measurement of which only the cable's delay is fitted."""
    own = bands.search(model, measured.reference).tuned.frequency
    found, delay = measured.dip(own), None
    if measured.phased:
        part = measured.within(found * (1 - WINDOW), found * (1 + WINDOW))
        delay = part.delay(
            reflection(model.nearby_impedance(part.frequencies * (own / found)), measured.reference)
        )
    if not measured.phased and curve.reference_ohm != measured.reference:
        raise InputError(
            f"with no phase, the measurement holds only against {measured.reference:g} ohm",
            f"use {option('reference', measured.reference)}",
        )
    low, high = curve.frequency_hz.min(), curve.frequency_hz.max()
    shown = measured.within(min(low, found * (1 - WINDOW)), max(high, found * (1 + WINDOW)))
    beyond = shown.frequencies[(shown.frequencies < low) | (shown.frequencies > high)]
    frequencies = np.append(curve.frequency_hz, beyond)
    impedance, order = np.append(curve.impedance_ohm, model.nearby_impedance(beyond)), np.argsort(frequencies)
    return Compared(
        **vars(curve),
        measured=shown.without_delay(delay or 0),
        measured_match_hz=found,
        offset_hz=found - own,
        delay_s=delay,
        drawn=replace(curve, frequency_hz=frequencies[order], impedance_ohm=impedance[order]),
    )


def overlaid(model: Model, fixture: Fixture, measured: Measurement, own_match: float) -> Compared:
    """A fitted model through its fixture, beside the points that it was fitted to. Both lose the delay."""
    frequencies, reference = (
        np.linspace(measured.frequencies[0], measured.frequencies[-1], 401),
        measured.reference,
    )
    seen = fixture._replace(phase=0.0).seen(
        frequencies, reflection(model.nearby_impedance(frequencies), reference)
    )
    curve = Impedance(model.name, model.case, frequencies, reference * (1 + seen) / (1 - seen), reference)
    return Compared(
        **vars(curve),
        measured=measured.without_delay(fixture.delay),
        measured_match_hz=fixture.frequency,
        offset_hz=fixture.frequency - own_match,
        delay_s=fixture.delay if measured.phased else None,
        drawn=curve,
        through_fixture=True,
    )
