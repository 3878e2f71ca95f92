"""A strip's static capacitance on the flattened layers (eq. E45), for first estimates of a patch or line."""

from functools import lru_cache

import numpy as np
from scipy.special import ive

from helixcli.physics.arrays import Reals
from helixcli.physics.cylinder.stack import Cylinder, CylinderLayer

# A square patch's fringes count once along its sides, and twice at its ends, where the voltage peaks.
EDGES = 3
_PHASES = np.geomspace(1e-2, 1e4, 600) / 2  # wavenumbers times half the width


def _apparent_permittivity(layers: tuple[CylinderLayer, ...], k: Reals, beyond: Reals) -> Reals:
    """The permittivity that a static charge of wavenumber k sees through some layers (eq. E45).

    The layers are listed farthest first, and `beyond` is the permittivity behind them.
    """
    for layer in layers:
        mean, tangent = (
            layer.permittivity.real * layer.anisotropy**0.5,
            np.tanh(k * layer.thickness * layer.anisotropy**0.5),
        )
        beyond = mean * (beyond + mean * tangent) / (mean + beyond * tangent)
    return beyond


@lru_cache(maxsize=16)
def _charges(slenderness: float) -> Reals:
    """Transforms of four trial unit charges, uniform or crowded to the edges, shape (4, wavenumbers).

    `slenderness` is the strip's width over its height.
    """
    rates = np.array([0, 1, 8])[:, None] * (1 + slenderness)
    return np.vstack([np.sinc(_PHASES / np.pi), ive(0, rates + 1j * _PHASES).real / ive(0, rates)])


def _elastance(cylinder: Cylinder, width: float) -> float:
    """One over the strip's capacitance per metre, up to a constant factor (eq. E45)."""
    k, charges = 2 * _PHASES / width, _charges(width / cylinder.thickness)
    apparent = _apparent_permittivity(cylinder.under, k, np.full(k.size, 1e15)) + _apparent_permittivity(
        cylinder.over[::-1], k, np.ones(k.size)
    )
    return float(1 / np.linalg.inv(charges / apparent @ charges.T).sum())


def plain_permittivity(cylinder: Cylinder, width: float) -> float:
    """The permittivity of one uncovered substrate on which a patch resonates much as on these layers."""
    plain = Cylinder(cylinder.radius, (cylinder.equivalent.lossless(),))
    permittivity = plain.under[0].permittivity.real
    if cylinder.lossless() == plain:
        return permittivity
    wanted = _elastance(cylinder, width)
    for _ in range(6):
        permittivity *= (
            _elastance(Cylinder(cylinder.radius, (CylinderLayer(cylinder.thickness, permittivity),)), width)
            / wanted
        )
    bulk = plain.under[0].permittivity.real
    return float(bulk * (1 + EDGES * (permittivity / bulk - 1)) if permittivity > bulk else permittivity)


def strip_index(cylinder: Cylinder, width: float) -> float:
    """The quasi-static refractive index of a line: the root of its effective permittivity."""
    in_air = Cylinder(cylinder.radius, (CylinderLayer(cylinder.thickness),))
    return float((_elastance(in_air, width) / _elastance(cylinder, width)) ** 0.5)
