"""The forms in which any model gives its losses, its far field and the phasing of its ring."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from helixcli.errors import ComputationError
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.measures import decibels, field_intensity

HALF_SPAN = 1.2  # a span of frequency runs from its centre over this to its centre times this

FarField = Callable[[Reals, Reals], tuple[Complexes, Complexes]]  # as `radiation.far_field`


class Losses(NamedTuple):
    """1 / Q for each way in which power leaves the resonance."""

    radiation: float
    surface_wave: float
    conductor: float
    dielectric: float

    @property
    def efficiency(self) -> float:
        return self.radiation / math.fsum(self)


class Phasing(NamedTuple):
    """How far a network's ring is from its own order of phase, at each frequency."""

    stray: Reals  # the amplitude of all the other orders over its own, from the power that each takes
    reverse: Reals  # the current of the order that turns the other way, over its own
    reflection: Reals | None  # of the worst patch, with all of them fed; a whole board has no such figure


class Radiator(NamedTuple):
    """The antenna driven at one frequency."""

    frequency: float
    far_field: FarField
    highest_order: int  # round the tube; on a flat board, k0 times half the size of the copper
    power: float  # watts radiated by all the patches
    efficiency: float
    # Where the rest of the accepted power goes, as shares of it: surface wave, conductor, each layer by its
    # name, and feed lines. Empty if that is as at the resonance.
    lost: Mapping[str, float] = {}

    def intensity(self, theta: Reals, phi: Reals) -> Reals:
        """Watts per steradian, shape (theta, phi)."""
        return field_intensity(*self.far_field(theta, phi))

    def ripple(self) -> float:
        """The azimuth pattern's peak-to-peak ripple at theta = 90 degrees, in dB."""
        power = self.intensity(np.array([math.pi / 2]), np.radians(np.arange(0, 360, 0.5)))
        return float(np.ptp(decibels(power / power.max())))


def finite(values: Numbers) -> Numbers:
    if not np.isfinite(values).all():
        raise ComputationError("the result is not finite: the case is too extreme for this model")
    return values


def passive(impedance: Complexes) -> Complexes:
    """The impedance, with a resistance that rounding took below zero set to zero."""
    if np.any(finite(impedance).real < -1e-5 * np.abs(impedance)):
        raise ComputationError("the moment method gave a negative resistance, so it has not converged")
    impedance.real = np.maximum(impedance.real, 0)
    return impedance
