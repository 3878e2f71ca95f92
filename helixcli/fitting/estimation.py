"""Least squares between a measured reflection and a case's, seen through a fixture.

The unknowns are the freed keys and the fixture, and nothing else is fitted. A real curve's misfit is smooth,
so however many points it has, they count as only a few independent ones against the unknowns' priors.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from helixcli import units
from helixcli.analysis import bands
from helixcli.case import Case, changed
from helixcli.case.key import Key
from helixcli.errors import ComputationError, InputError
from helixcli.fitting import uncertainty
from helixcli.fitting.fixture import Fixture
from helixcli.fitting.measurement import WINDOW, Measurement
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import reflection
from helixcli.progress import Progress

MOST_FREE = 6  # keys; one curve cannot tell more
USUAL = 0.3  # of a key's value: a large error in it, and the unit in which the search moves it
KEY_PRIOR = 3.0  # in that unit; it holds a key that the curve cannot see, and hardly pulls one that it can
STEP = 3e-3  # in that unit too: the step of a finite difference
ALIGNED = 0.15  # half-power widths between the dips, within which least squares takes over
MOST_ALIGNMENTS, MOST_STEPS = 8, 10
SETTLED = 0.02  # a step that would lower chi squared by less is not taken
STALE = 0.03  # a step that changes S11 by more than this, rms, calls for new derivatives
NEAR = 2.0  # half-power widths from the dip at which a point has half the weight
LEAST_WEIGHT = 0.1  # of the farthest points, which fix the cable
# One standard deviation of each part of a connector's reflection: that of 0.16 pF, within these limits.
CONNECTOR_PER_HERTZ, CONNECTOR_LIMITS = 2.5e-11, (0.03, 0.1)
CABLE_LOSS = 0.3  # nepers: one standard deviation of the cable's loss
LINE_PHASE = (
    2 * math.pi
)  # one standard deviation of the line's phase: half a wavelength of line, there and back


def large_error(key: Key, value: float, case: Case) -> float:
    """How far from its start a key may be expected to be."""
    if key.field.endswith("loss_tangent"):
        return max(0.03, value)
    return (
        10.0 if key.kind is units.ANGLE else USUAL * max(value, case.height / 2 * (key.kind is units.LENGTH))
    )


def connector_prior(frequency: float) -> float:
    """The prior standard deviation of each part of a connector's reflection, at a frequency in Hz."""
    return float(np.clip(CONNECTOR_PER_HERTZ * frequency, *CONNECTOR_LIMITS))


class Estimate(NamedTuple):
    """What the least squares found: the fitted model and fixture, their uncertainty and the misfit."""

    model: Model
    fixture: Fixture
    measured: Measurement  # the part that was compared
    values: Reals  # of the keys
    sigmas: Reals  # their standard deviations, with the model's own errors
    correlations: Reals  # between them, from the curve's shape alone
    pulled: Reals  # standard deviations by which each key would go beyond its limit if it could
    residual: float  # rms, in S11
    near_residual: float  # rms in S11, with the points weighted as they are in the fit
    model_match: float  # the frequency of the least reflection through the fixture

    @property
    def measured_match(self) -> float:
        return self.fixture.frequency


def match_through(model: Model, fixture: Fixture, reference: float, low: float, high: float) -> float:
    """Where the reflection that the analyser would see is least, between two frequencies."""
    for points in (401, 41, 41):
        frequencies = np.linspace(low, high, points)
        seen = fixture.seen(frequencies, reflection(model.nearby_impedance(frequencies), reference))
        best = int(np.argmin(np.abs(seen)))
        low, high = frequencies[max(best - 1, 0)], frequencies[min(best + 1, points - 1)]
    return float(frequencies[best])


class Search:
    """The least-squares search for the freed keys and the fixture.

    A point holds each key's distance from its start, in units of `large_error`, and then the fields of
    `Fixture` from `phase` on.
    """

    def __init__(
        self, case: Case, start: dict[Key, float], measured: Measurement, progress: Progress
    ) -> None:
        self._case, self._progress = case, progress
        self._free: Sequence[Key] = list(start)
        self._start, self._count = np.array(list(start.values())), len(start)
        self._scales = np.array([large_error(key, value, case) for key, value in start.items()])
        self._limits = (np.array([(key.low, key.high) for key in start]).T - self._start) / self._scales
        self._models: dict[bytes, Model] = {}
        self._reference = measured.reference
        self._dip = measured.dip(self._match(np.zeros(self._count)))
        self._measured = measured.within(self._dip * (1 - WINDOW), self._dip * (1 + WINDOW))
        if self._measured.frequencies.size < 2 * self._count + 6:
            raise InputError("the sweep has too few points about its dip to fit", "measure with finer steps")
        connector = connector_prior(self._dip)
        # The cable's delay has no prior, so its own is too wide to matter.
        self._priors = np.array(
            [*[KEY_PRIOR] * self._count, 1e6, CABLE_LOSS, connector, connector, LINE_PHASE]
        )

    def _model(self, keys: Reals) -> Model:
        if keys.tobytes() not in self._models:
            self._progress.advance("trial")
            values = zip(self._free, self._start + keys * self._scales, strict=True)
            case = changed(
                self._case, {key.field: min(max(float(value), key.low), key.high) for key, value in values}
            )
            self._models = dict(list(self._models.items())[-self._count - 1 :])
            self._models[keys.tobytes()] = model_for(case, Task.IMPEDANCE, self._progress)
        return self._models[keys.tobytes()]

    def _match(self, keys: Reals) -> float:
        return bands.dip_at_resonance(self._model(keys), self._reference).frequency

    def _steps(self, keys: Reals) -> Reals:
        return np.diag(np.where(keys + STEP < self._limits[1], STEP, -STEP))

    def _solvable(self, keys: Reals) -> bool:
        try:
            return self._model(keys).resonance > 0
        except (InputError, ComputationError):
            return False

    def _aligned(self) -> Reals:
        """The least change of the keys that puts the dips together, as least squares needs."""
        keys: Reals = np.zeros(self._count)
        slopes = None
        for _ in range(MOST_ALIGNMENTS):
            here, quality = self._model(keys).resonance, self._model(keys).quality_factor
            miss = math.log(self._dip / self._match(keys))
            if abs(miss) * quality < ALIGNED:
                break
            if slopes is None or len(keys) == 1:
                slopes = np.array(
                    [math.log(self._model(keys + s).resonance / here) / s.sum() for s in self._steps(keys)]
                )
            if np.abs(slopes).max() < abs(miss) / 10:
                break  # these keys cannot move the resonance so far
            wanted = (keys + np.clip(slopes * miss / (slopes @ slopes), -1.5, 1.5)).clip(*self._limits)
            keys = next(
                (trial for part in (1, 0.5, 0.2) if self._solvable(trial := keys + part * (wanted - keys))),
                keys,
            )
        return keys

    def _reflection(self, keys: Reals) -> Complexes:
        """The model's reflection coefficient at the feed, at each measured frequency."""
        return reflection(self._model(keys).nearby_impedance(self._measured.frequencies), self._reference)

    def _slopes(self, keys: Reals) -> Complexes:
        """The derivative of the feed's reflection with respect to each key, shape (frequencies, keys).

        A key at the edge of what can be solved steps the other way.
        """
        here, columns = self._reflection(keys), []
        for step in self._steps(keys):
            step = step if self._solvable(keys + step) else -step
            columns.append((self._reflection(keys + step) - here) / step.sum())
        return np.column_stack(columns)

    def _apart(self, at_feed: Complexes, figures: Reals) -> Reals:
        """The model's reflection through the fixture, less the measured one.

        The shape is (frequencies, 2) for the real and imaginary parts, or (frequencies, 1) for magnitudes
        alone.
        """
        seen, measured = (
            Fixture(self._dip, *figures).seen(self._measured.frequencies, at_feed),
            self._measured,
        )
        apart: Reals = ((seen if measured.phased else np.abs(seen)) - measured.values)[:, None].view(float)
        return apart

    def _step(self, point: Reals, slopes: Complexes, scale: Reals, reach: float) -> tuple[Reals, float]:
        """The best point if the feed's reflection is linear in the keys, and chi squared there.

        That needs no solve. `scale` multiplies each frequency's misfit, and the keys move by at most `reach`.
        """
        count, keys = self._count, point[: self._count]
        here = self._reflection(keys)

        def misfit(trial: Reals) -> Reals:
            apart = self._apart(here + slopes @ (trial[:count] - keys), trial[count:])
            return np.append(apart * scale[:, None], trial / self._priors)

        longest = max(point[count], 1e-3) if self._measured.phased else np.inf
        low = np.array([*np.maximum(keys - reach, self._limits[0]), -np.inf, -np.inf, -0.6, -0.6, 0])
        high = np.array([*np.minimum(keys + reach, self._limits[1]), np.inf, np.inf, 0.6, 0.6, longest])
        found = least_squares(
            misfit, point.clip(low, high), bounds=(low, high), x_scale="jac", method="dogbox"
        )
        return found.x, 2 * float(found.cost)

    def _scale(self, point: Reals, weights: Reals) -> Reals:
        """What each frequency's misfit counts for, given the size of the misfit that is there."""
        apart = self._apart(self._reflection(point[: self._count]), point[self._count :])
        return np.sqrt(weights * uncertainty.INDEPENDENT) / uncertainty.level(
            apart, weights, self._measured.noise
        )

    def _chi_squared(self, point: Reals, scale: Reals) -> float:
        if not self._solvable(point[: self._count]):
            return math.inf
        apart = self._apart(self._reflection(point[: self._count]), point[self._count :])
        return float(np.sum((apart * scale[:, None]) ** 2) + np.sum((point / self._priors) ** 2))

    def run(self) -> Estimate:
        keys, measured, count = self._aligned(), self._measured, self._count
        widths = (measured.frequencies / self._dip - 1) * self._model(keys).quality_factor
        weights = np.maximum(1 / (1 + (widths / NEAR) ** 2), LEAST_WEIGHT)
        weights /= weights.sum()
        phase = math.tau * self._dip * measured.delay(self._reflection(keys)) if measured.phased else 0.0
        point, slopes, reach = np.array([*keys, phase, 0, 0, 0, 0]), self._slopes(keys), 1.0
        # A misfit can hide a whole turn of the cable's phase, so each step tries those beside it too.
        turns = [0, -math.tau, math.tau] if measured.phased else [0]
        for _ in range(MOST_STEPS):
            scale = self._scale(point, weights)
            starts = (point + turn * np.eye(point.size)[count] for turn in turns)
            trial, predicted = min(
                (self._step(start, slopes, scale, reach) for start in starts), key=lambda s: s[1]
            )
            now, change = self._chi_squared(point, scale), (trial - point)[:count]
            if now - predicted < SETTLED:
                break
            if self._chi_squared(trial, scale) >= now:
                reach = max(float(np.abs(change).max()) / 3, 1e-9)
                continue
            point = trial
            if weights @ np.abs(slopes @ change) ** 2 > STALE**2:
                slopes = self._slopes(point[:count])
        return self._estimate(point, slopes, weights)

    def _estimate(self, point: Reals, slopes: Complexes, weights: Reals) -> Estimate:
        count, measured = self._count, self._measured
        keys, figures = point[:count], point[count:]
        model, here = self._model(keys), self._reflection(keys)
        apart = self._apart(here, figures)

        def effect(change: Complexes | float, of_fixture: Reals | float = 0.0) -> Reals:
            """The derivative of what the analyser sees, along a change at the feed or in the fixture."""
            return (self._apart(here + 1e-6 * change, figures + 1e-6 * of_fixture) - apart) / 1e-6

        unknowns = [*map(effect, slopes.T), *(effect(0.0, unit) for unit in np.eye(figures.size))]
        *of_shape, detuning = map(effect, uncertainty.model_errors(model, measured))
        problem = uncertainty.FitProblem(
            np.stack(unknowns, axis=-1) * self._priors, self._scale(point, weights), measured, apart
        )
        covariance = problem.covariance(of_shape)[:count, :count]
        spreads = np.sqrt(np.diag(covariance))
        at_limit = np.isclose(keys, self._limits, atol=1e-9).any(axis=0)
        fixture = Fixture(self._dip, *figures.tolist())
        return Estimate(
            model,
            fixture,
            measured,
            self._start + keys * self._scales,
            np.hypot(spreads, problem.response(detuning)[:count]) * KEY_PRIOR * self._scales,
            covariance / np.outer(spreads, spreads),
            at_limit * np.abs(problem.free_step(point / self._priors)[:count]) / spreads,
            math.sqrt(np.sum(apart**2) / len(apart)),
            math.sqrt(weights @ np.sum(apart**2, axis=1)),
            match_through(model, fixture, self._reference, *measured.frequencies[[0, -1]]),
        )
