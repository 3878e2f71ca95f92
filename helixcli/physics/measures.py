"""Reflection, VSWR, intensity, polarisation and beamwidth, from impedances (eq. E29) and fields (eq. E33)."""

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import ETA0

FLOOR_DB = -200.0  # stands for an exact null
LINEAR_DB = 100.0  # the axial ratio that stands for linear polarisation


def decibels(power: Numbers | float) -> Reals:
    """A power ratio in dB, no lower than FLOOR_DB."""
    level: Reals = 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))
    return level


def reflection(impedance: Complexes, reference: float) -> Complexes:
    """The reflection coefficient of an impedance against a reference, both in ohms."""
    return (impedance - reference) / (impedance + reference)


def s11_db(impedance: Complexes, reference: float) -> Reals:
    return decibels(np.abs(reflection(impedance, reference)) ** 2)


def vswr(impedance: Complexes, reference: float) -> Reals:
    """The standing-wave ratio, written through the resistance to keep its digits near total reflection."""
    total = np.abs(impedance + reference) + np.abs(impedance - reference)
    ratio: Reals = total**2 / (4 * reference * np.maximum(impedance.real, 1e-20 * reference))
    return ratio


def field_intensity(*components: Complexes) -> Reals:
    """Radiation intensity in W/sr, from the components of distance times E, in peak volts."""
    power: Reals = np.sum([np.abs(part) ** 2 for part in components], axis=0) / (2 * ETA0)
    return power


def circular_components(e_theta: Complexes, e_phi: Complexes) -> dict[str, Numbers]:
    """The circular parts of a far field, by the IEEE's names, with time as exp(+jwt)."""
    return {"rhcp": (e_theta + 1j * e_phi) / 2**0.5, "lhcp": (e_theta - 1j * e_phi) / 2**0.5}


def axial_ratio_db(first: Complexes, second: Complexes) -> Reals:
    """The axial ratio in dB, from two orthogonal linear components of a far field."""
    left, right = np.abs(first + 1j * second), np.abs(first - 1j * second)
    minor_over_major = np.abs(left - right) / np.maximum(left + right, np.finfo(float).tiny)
    return np.minimum(np.abs(decibels(minor_over_major**2)), LINEAR_DB)


def beamwidth(angles: Reals, power: Reals) -> float | None:
    """The angle between the first half-power points on each side of the middle sample.

    None when the power does not halve on both sides.
    """
    middle = power.size // 2
    edges = []
    for side in (slice(middle, None), slice(middle, None, -1)):
        angle, level = angles[side], power[side]
        below = np.flatnonzero(level < level[0] / 2)
        if not below.size:
            return None
        pair = [below[0], below[0] - 1]
        edges.append(float(np.interp(level[0] / 2, level[pair], angle[pair])))
    return abs(edges[0] - edges[1])
