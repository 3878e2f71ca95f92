"""HFSS .ffd and GRASP .cut patterns: E_theta and E_phi, with time as exp(+jwt)."""

import math
from collections.abc import Iterator

import numpy as np

from helixcli.analysis.sphere import Pattern
from helixcli.physics.arrays import Complexes
from helixcli.physics.constants import AXIS_CONE, ETA0
from helixcli.version import __version__


def _for_one_watt(pattern: Pattern) -> Complexes:
    """R E in peak volts for 1 W accepted, shape (theta, phi, 2)."""
    scale = math.sqrt(pattern.efficiency / pattern.radiated_power_w)
    return scale * np.stack([pattern.e_theta, pattern.e_phi], axis=-1)


def _rows(fields: Complexes) -> str:
    return "% .10E % .10E % .10E % .10E\n" * len(fields) % tuple(fields.ravel().view(float).tolist())


def write_ffd(pattern: Pattern) -> Iterator[str]:
    """An HFSS .ffd file for 1 W accepted, with phi up to 360 inclusive. The format allows no comment."""
    yield f"0 180 {pattern.theta_deg.size}\n0 360 {pattern.phi_deg.size + 1}\n"
    yield f"Frequencies 1\nFrequency {pattern.frequency_hz}\n"
    for ring in _for_one_watt(pattern):
        yield _rows(np.vstack([ring, ring[:1]]))


def write_cut(pattern: Pattern) -> Iterator[str]:
    """A GRASP .cut file with one cut for each phi, scaled so that the squared magnitudes sum to the gain."""
    fields = _for_one_watt(pattern) * math.sqrt(2 * math.pi / ETA0)
    title = (
        f"Field data in cuts; helixcli {__version__}, {pattern.model} model, "
        f"{pattern.frequency_hz:.0f} Hz, exp(+jwt), z on the cylinder axis, squares sum to gain"
    ) + f", not valid within {AXIS_CONE:g} deg of the axis" * pattern.case.endless
    step, count = pattern.theta_deg[1], pattern.theta_deg.size
    for index, phi in enumerate(pattern.phi_deg):
        yield f"{title}\n{0:.10E} {step:.10E} {count} {phi:.10E} 1 1 2\n" + _rows(fields[:, index])
