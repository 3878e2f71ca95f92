"""What lies between an analyser's calibration and the feed: a cable, a connector and a piece of line."""

import math
from typing import Any, NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Reals

DB_PER_NEPER = 20 / math.log(10)


class Fixture(NamedTuple):
    """The cable, connector and line as a two-port. Its figures are at `frequency`, for the round trip.

    The connector is a lossless step whose reflection grows with frequency, as that of a small capacitance or
    inductance does. Its phase is free, so it also stands for a line that is not quite of the reference
    impedance.
    """

    frequency: float
    phase: float = 0.0  # radians of delay in the cable and the line together
    loss: float = 0.0  # nepers, growing as the root of the frequency
    real: float = 0.0  # the connector's reflection, as it would be at the feed's plane
    imaginary: float = 0.0
    line_phase: float = 0.0  # the part of `phase` that lies between the connector and the feed

    @property
    def mismatch(self) -> float:
        return math.hypot(self.real, self.imaginary)

    @property
    def delay(self) -> float:
        return self.phase / (math.tau * self.frequency)

    def seen(self, frequencies: Reals, reflection: Complexes) -> Complexes:
        """The feed's reflection as the analyser sees it."""
        ratio = frequencies / self.frequency
        step = complex(self.real, self.imaginary) * ratio * np.exp(1j * self.line_phase * (ratio - 1))
        cable = np.exp(-1j * self.phase * ratio - self.loss * np.sqrt(ratio))
        seen: Complexes = cable * (step + reflection) / (1 + step.conj() * reflection)
        return seen

    def summary(self, phased: bool) -> dict[str, Any]:
        """The fixture's figures by their JSON keys. The delays are None if the measurement has no phase."""
        return {
            "frequency_hz": self.frequency,
            "delay_s": self.delay if phased else None,
            "loss_db": self.loss * DB_PER_NEPER,
            "connector_reflection": self.mismatch,
            "connector_phase_deg": math.degrees(math.atan2(self.imaginary, self.real)),
            "line_delay_s": self.line_phase / (math.tau * self.frequency) if phased else None,
        }
