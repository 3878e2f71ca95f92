"""How far an antenna is from its goals, read from one solution by coupled-mode theory (eq. E56).

Frequency is x, the logarithm of its ratio to a centre. Near a resonance the reflection is far + strength / D.
For one mode D = x - pole. A second mode, which only the first drives, takes coupling / (x - second) from D.
This holds at any reference plane, so a feed's own inductance or a line before it does no harm.
"""

import math
from typing import NamedTuple

import numpy as np

from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.measures import reflection

WINDOW = 0.6, 0.03  # of the fit on each side: in half-power widths, but at most this share of the frequency
POINTS = 9
PHASES = 720  # of the far reflection that are tried
FAR = 1.5  # windows from the centre, beyond which a second mode hardly shows in the reflection
LEAST_DAMPING = 0.01  # of the feed's; a mode's own that comes out lower is the fit's error


class Misses(NamedTuple):
    """Each is zero at the goal."""

    match: float  # the logarithm of the best match's frequency over the target
    coupling: float  # that of the feed's loading of the mode, over the mode's own losses
    second: float = 0.0  # that of the frequency at which the two modes are in quadrature, over the target
    share: float = 0.0  # the second mode's field there over the first's, less 1; below -1 in the other hand


def _fit(values: Complexes, *columns: Numbers) -> Complexes:
    coefficients: Complexes = np.linalg.lstsq(np.column_stack(columns), values, rcond=None)[0]
    return coefficients


def _field_ratios(model: Model, frequencies: Reals) -> Complexes:
    """At broadside: the field along the patch over that across it, on a scale on which 1 is its hand."""
    circular = [1, -1j if model.case.target_polarization == "rhcp" else 1j]
    e_theta, e_phi = np.transpose([circular, *map(model.broadside, frequencies.tolist())])
    across, along = model.case.patch.to_patch(e_phi, -e_theta)
    ratios: Complexes = (along / across)[1:] / (along / across)[0]
    return ratios


def _two_modes(x: Reals, reflections: Complexes, second: complex) -> tuple[Complexes, float]:
    """D at each x, and the coupling, if the feed is lossless and the coupling is real.

    At each phase that `far` may have, D over the feed's damping is known, and is linear in the other
    unknowns.
    """
    columns = np.column_stack([x, -(x**0), -1j * x**0, -1 / (x - second)])
    phases = np.exp(2j * np.pi * np.arange(PHASES) / PHASES)[:, None]
    known = 2j / (reflections / phases - 1)
    weights = np.abs(known) ** -2.0  # so that each error is one in the reflection
    system, wanted = (
        np.concatenate([part.real, part.imag], axis=1)
        for part in (weights[..., None] * columns, weights * known)
    )
    solved = (np.linalg.pinv(system) @ wanted[..., None])[..., 0]
    misfits = np.abs(phases * (1 + 2j / (solved @ columns.T)) - reflections).max(axis=1)
    best = solved[np.argmin(misfits + (solved[:, 0] <= 0))]
    return columns @ best / best[0], float(best[3] / best[0])


def misses(model: Model, centre: float, quality: float) -> Misses:
    """How far the antenna misses its targets, solved about `centre` in Hz. `quality` is its rough Q."""
    case, reach = model.case, min(WINDOW[0] / quality, WINDOW[1])
    x, shift = np.linspace(-1, 1, POINTS), math.log(centre / (case.target_frequency or centre))
    frequencies, middle = centre * np.exp(reach * x), POINTS // 2
    reflections = reflection(model.nearby_impedance(frequencies), case.reference())
    quadrature, size, change, damping = 0.0, 1.0, 0j, 1
    denominator = x - _fit(reflections * x, reflections, x, x**0)[0]
    if case.circular:  # the second mode's voltage is the first's over x - second, so their ratio is linear
        here, there = _field_ratios(model, frequencies[middle : middle + 2])
        slope = (there - here) / x[middle + 1]
        second, quadrature = -here / slope, -here.imag / slope.imag
        size, damping = (here + slope * quadrature).real, 2  # once tuned, it takes about half of the power
        if abs(quadrature) < FAR:  # and here the fit can say how much
            (denominator, coupling), damping = _two_modes(x, reflections, second), 1
            # D changes so at the centre, once the second mode is tuned and coupled as it should be.
            change = coupling * (size**2 / (second - quadrature) - 1 / second)
    far, strength = _fit(reflections, x**0, 1 / denominator)
    own, wanted = strength / (reflections[middle] - far) + change, -strength / far
    feed = abs(wanted.imag) / 2
    return Misses(
        shift + reach * (wanted - own).real,
        math.log(feed / max(damping * (-own.imag - feed), LEAST_DAMPING * feed)),
        shift + reach * quadrature,
        1 / size - 1,
    )
