"""The polarisation of a far field, and the band over which it stays circular."""

import math
from typing import NamedTuple

import numpy as np

from helixcli.models.base import Model
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes

CIRCULAR_DB = 3.0  # the usual limit of axial ratio for circular polarisation
LINEAR_DB = 10.0  # the axial ratio beyond which a field is called linear
EVEN_DB = 0.5  # two hands that are nearer together than this are called equal


class Polarization(NamedTuple):
    kind: str  # rhcp or lhcp if it is circular, and otherwise elliptical or linear
    axial_ratio_db: float
    stronger_hand: str | None  # None if the two are equal
    hand_ratio_db: float  # the power in the stronger hand, over that in the weaker

    @classmethod
    def of(cls, e_theta: Complexes, e_phi: Complexes) -> "Polarization":
        """The polarisation of the field in one direction."""
        powers = {
            hand: float(abs(part)) ** 2 for hand, part in measures.circular_components(e_theta, e_phi).items()
        }
        weaker, stronger = sorted(powers, key=powers.__getitem__)
        axial_ratio = float(measures.axial_ratio_db(e_theta, e_phi))
        hand_ratio = 0.0 - float(measures.decibels(powers[weaker] / powers[stronger]))
        kind = (
            stronger if axial_ratio <= CIRCULAR_DB else "elliptical" if axial_ratio < LINEAR_DB else "linear"
        )
        return cls(kind, axial_ratio, stronger if hand_ratio > EVEN_DB else None, hand_ratio)


def impurity(field: Complexes, hand: str) -> complex:
    """The complex ratio of cross-polar to co-polar field in (E_theta, E_phi), for the circular `hand`."""
    parts = measures.circular_components(field[:1], field[1:])
    wanted = parts.pop(hand)
    return complex(parts.popitem()[1][0] / wanted[0])


def circular_band(model: Model, frequency: float, hand: str) -> tuple[float | None, float | None]:
    """The edges in Hz of the 3 dB axial-ratio bandwidth at broadside, each None if it is out of reach.

    At `frequency`, the field must be circular in this `hand`.

    The impurity is a ratio of two resonances, and so nearly a ratio of two linear functions of frequency.
    """
    limit = math.tanh(CIRCULAR_DB * math.log(10) / 40)
    steps, unit = np.array([-1.0, 0.0, 1.0]), 0.17 * frequency / model.quality_factor
    if not model.case.endless:  # each new frequency is a solve of the ground, so like antennas share these
        unit = 2 ** (round(2 * math.log2(unit)) / 2)
    values = np.array([impurity(model.broadside(frequency + unit * step), hand) for step in steps])
    a, b, c = np.linalg.lstsq(np.column_stack([steps**0, steps, -steps * values]), values, rcond=None)[0]
    x = np.linspace(0, 4, 4001)
    edges: list[float | None] = []
    for sign in (-1, 1):
        beyond = np.flatnonzero(np.abs((a + b * sign * x) / (1 + c * sign * x)) > limit)
        edges.append(frequency + sign * unit * float(x[beyond[0]]) if beyond.size else None)
    return edges[0], edges[1]
