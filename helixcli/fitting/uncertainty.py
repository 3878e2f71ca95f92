"""How far to believe a fit: its errors, carried through its least squares to its unknowns.

There are three kinds: the analyser's noise, a smooth error of the size that the misfit shows, and the errors
that the model is known to have against openEMS. None of them is fitted.
"""

import math
from functools import cached_property

import numpy as np

from helixcli.fitting.measurement import Measurement
from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import reflection
from helixcli.solver import accuracy

INDEPENDENT = 6  # stretches of a compared curve over which a smooth error can differ
LEAST_SMOOTH = 0.005  # in each part of S11; a good calibration leaves as much, whether or not it shows
# One standard deviation of the model's own errors on a thin patch.
RESISTANCE, QUALITY, DETUNING = 0.03, 0.03, 0.002  # relative
REACTANCE = 2.0  # ohm


def _smooth_variance(apart: Reals, weights: Reals, noise: float) -> float:
    return max(float(weights @ np.mean(apart**2, axis=1)) - noise**2, 0.0)


def level(apart: Reals, weights: Reals, noise: float) -> float:
    """The error of one independent stretch, in each part of S11. The weights sum to 1."""
    averaged = noise**2 * min(INDEPENDENT * float(weights @ weights), 1)
    return math.sqrt(max(_smooth_variance(apart, weights, noise), LEAST_SMOOTH**2) + averaged)


def model_errors(model: Model, measured: Measurement) -> list[Complexes]:
    """The change in the feed's reflection for one standard deviation of each of the model's errors.

    Those are, in order, the errors in resistance, Q, reactance and frequency.
    """
    frequencies, reference, thickness = measured.frequencies, measured.reference, model.electrical_thickness
    detuning = DETUNING if thickness <= accuracy.THIN else accuracy.shortfall(thickness).most / 200
    if model.name != "fullwave":
        detuning = max(detuning, accuracy.CAVITY_DETUNING)
    quality = QUALITY if model.case.endless else accuracy.BODY_QUALITY / 2
    impedance = model.nearby_impedance(frequencies)
    per_hertz = (model.nearby_impedance(frequencies * (1 + 1e-6)) - impedance) / (1e-6 * frequencies)
    changes = (
        RESISTANCE * impedance,
        quality * (frequencies - model.resonance) * per_hertz,
        1j * REACTANCE,
        detuning * frequencies * per_hertz,
    )
    per_ohm = (1 - reflection(impedance, reference)) / (impedance + reference)
    return [per_ohm * change for change in changes]


class FitProblem:
    """The least squares, made linear at its solution, with each unknown in units of its prior.

    `slopes` has shape (frequencies, parts of S11, unknowns), and the misfit `apart` the first two of those.
    `scale` multiplies each frequency's misfit.
    """

    def __init__(self, slopes: Reals, scale: Reals, measured: Measurement, apart: Reals) -> None:
        self._slopes, self._measured, self._apart = slopes.reshape(apart.size, -1), measured, apart
        self._weights, self._scale = scale**2 / np.sum(scale**2), np.repeat(scale, apart.shape[1])

    @cached_property
    def _gains(self) -> tuple[Reals, Reals]:
        """How the unknowns follow a change in the data, and one in their priors' centres."""
        system = np.vstack([self._slopes * self._scale[:, None], np.eye(self._slopes.shape[1])])
        sizes = np.linalg.norm(system, axis=0)
        inverse = np.linalg.pinv(system / sizes) / sizes[:, None]
        return inverse[:, : self._scale.size] * self._scale, inverse[:, self._scale.size :]

    def response(self, error: Reals) -> Reals:
        """The change in the unknowns that an error in the data causes."""
        moved: Reals = self._gains[0] @ error.ravel()
        return moved

    def free_step(self, point: Reals) -> Reals:
        """The step that the unknowns would take from the solution if they had no limits."""
        step: Reals = -self.response(self._apart) - self._gains[1] @ point
        return step

    def covariance(self, errors: list[Reals]) -> Reals:
        """The unknowns' covariance, from the smooth error, the noise, the model's errors and the priors.

        `errors` holds the model's, each at one standard deviation and in the shape of the misfit.
        """
        (of_data, of_priors), frequencies, noise = (
            self._gains,
            self._measured.frequencies,
            self._measured.noise,
        )
        distances = np.subtract.outer(frequencies, frequencies) * INDEPENDENT / np.ptp(frequencies)
        smooth = np.kron(np.exp(-(distances**2) / 2), np.eye(self._apart.shape[1]))
        # The fit absorbs part of a smooth error, so the whole is larger than the misfit that is left.
        left = np.eye(len(smooth)) - self._slopes @ of_data
        share = np.average(np.sum(left @ smooth * left, axis=1), weights=self._scale**2)
        variance = max(_smooth_variance(self._apart, self._weights, noise) / share, LEAST_SMOOTH**2)
        known = np.column_stack([self.response(error) for error in errors])
        covariance: Reals = (
            variance * of_data @ smooth @ of_data.T
            + noise**2 * of_data @ of_data.T
            + known @ known.T
            + of_priors @ of_priors.T
        )
        return covariance
