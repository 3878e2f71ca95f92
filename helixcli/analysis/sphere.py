"""The complex far field over the whole sphere."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from helixcli.analysis.result import Result
from helixcli.case.parts import check_frequency
from helixcli.errors import InputError
from helixcli.models.base import Model, Task
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import AXIS_CONE
from helixcli.solver.outputs import finite

FINEST_STEP = 0.25  # degrees


@dataclass(frozen=True, eq=False)
class Pattern(Result):
    """R exp(jkR) E in peak volts, shape (theta, phi), with the phase centre on the axis.

    The drive is 1 V at the feed under `fullwave`, and otherwise 1 V across the substrate at the
    mode's peak. Theta runs from 0 to 180 degrees; phi stops one step short of 360.
    """

    frequency_hz: float
    theta_deg: Reals
    phi_deg: Reals
    e_theta: Complexes
    e_phi: Complexes
    radiated_power_w: float
    efficiency: float

    APPENDED_COLUMNS = "gain_rhcp_dbi", "gain_lhcp_dbi"

    @property
    def directivity_dbi(self) -> Reals:
        intensity = measures.field_intensity(self.e_theta, self.e_phi)
        return measures.decibels(4 * math.pi * intensity / self.radiated_power_w)

    @property
    def gain_dbi(self) -> Reals:
        """The gain in dBi, without mismatch loss, shape (theta, phi)."""
        return self.directivity_dbi + 10 * math.log10(self.efficiency)

    @property
    def axial_ratio_db(self) -> Reals:
        return measures.axial_ratio_db(self.e_theta, self.e_phi)

    def _handed(self, hand: str) -> Reals:
        intensity = measures.field_intensity(measures.circular_components(self.e_theta, self.e_phi)[hand])
        return measures.decibels(4 * math.pi * self.efficiency * intensity / self.radiated_power_w)

    @property
    def gain_rhcp_dbi(self) -> Reals:
        return self._handed("rhcp")

    @property
    def gain_lhcp_dbi(self) -> Reals:
        return self._handed("lhcp")

    @property
    def trusted(self) -> NDArray[np.bool_]:
        """For each theta, whether it is clear of the endless cylinder's false field near the axis."""
        return np.abs(self.theta_deg - 90) <= 90 - (AXIS_CONE if self.case.endless_tube else 0)

    def summary(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("frequency_hz", "radiated_power_w", "efficiency")}

    def columns(self) -> dict[str, Numbers]:
        theta, phi = np.meshgrid(self.theta_deg, self.phi_deg, indexing="ij")
        e_theta, e_phi = self.e_theta.ravel(), self.e_phi.ravel()
        return {
            "theta_deg": theta.ravel(),
            "phi_deg": phi.ravel(),
            "e_theta_re": e_theta.real,
            "e_theta_im": e_theta.imag,
            "e_phi_re": e_phi.real,
            "e_phi_im": e_phi.imag,
            "directivity_dbi": self.directivity_dbi.ravel(),
            "gain_dbi": self.gain_dbi.ravel(),
            "axial_ratio_db": self.axial_ratio_db.ravel(),
            "gain_rhcp_dbi": self.gain_rhcp_dbi.ravel(),
            "gain_lhcp_dbi": self.gain_lhcp_dbi.ravel(),
        }


def compute(model: Model, step: float, frequency: float | None = None) -> Pattern:
    """The pattern in steps of `step` degrees, at `frequency`, or else the target, or else the resonance."""
    if not FINEST_STEP <= step <= 90 or abs(180 / step - round(180 / step)) > 1e-6:
        raise InputError(
            f"a step of {step:g} deg will not do: it must be from {FINEST_STEP:g} to 90 and divide 180, "
            "as 1, 2 and 5 do"
        )
    check_frequency(frequency)
    steps = round(180 / step)
    theta, phi = np.arange(steps + 1) * 180 / steps, np.arange(2 * steps) * 180 / steps
    radiator = model.radiator(frequency or model.case.target_frequency)
    e_theta, e_phi = map(finite, radiator.far_field(np.radians(theta), np.radians(phi)))
    return Pattern(
        model.name,
        model.case,
        radiator.frequency,
        theta,
        phi,
        e_theta,
        e_phi,
        radiator.power,
        radiator.efficiency,
    )


def warnings(model: Model, result: Pattern) -> Iterator[str]:
    yield from model.warnings(Task.PATTERN, np.array([result.frequency_hz]))
    if not result.case.endless_tube:
        return
    gain = result.gain_dbi
    near, rest = gain[~result.trusted].max(), gain[result.trusted].max()
    spike = f"; here it spikes to {near:.1f} dBi, against {rest:.1f} dBi elsewhere" if near > rest else ""
    yield (
        f"within {AXIS_CONE:g} deg of the axis the field is an endless cylinder's, which no "
        f"real body has{spike}; under fullwave, cylinder.rear and cylinder.front give a real one"
    )
