"""A ring's orders of phase, as they show in its far field round the waist, at theta = 90 degrees."""

import math
from collections.abc import Callable

import numpy as np

from helixcli.case import Case
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import wavenumber
from helixcli.solver.outputs import Phasing


def field(case: Case, far_field: Callable[[Reals, Reals], tuple[Complexes, Complexes]]) -> Complexes:
    """(E_theta, E_phi) at even steps of phi, shape (2, steps). A whole number of steps parts two patches."""
    highest = wavenumber(case.target_frequency or 0) * (case.radius + case.height) + 8
    steps = case.count * math.ceil(2.5 * highest / case.count)
    return np.array(far_field(np.array([math.pi / 2]), math.tau * np.arange(steps) / steps))[:, 0]


def harmonics(case: Case, sampled: Complexes) -> Complexes:
    """The wanted polarisation's terms in exp(-j n phi). Order n, modulo the count, radiates term n."""
    wanted = measures.circular_components(*sampled).get(case.target_polarization or "", sampled[0])
    return np.fft.ifft(wanted)


def own(case: Case, steps: int) -> Reals:
    """1 for each harmonic that the ring's own order radiates, and 0 for the rest."""
    return np.where((np.arange(steps) - case.order) % case.count, 0.0, 1.0)


def phasing(case: Case, terms: Complexes) -> Phasing:
    """The ring's phasing, from its `harmonics` at each frequency, shape (frequencies, steps)."""
    power, held = np.abs(terms) ** 2, own(case, terms.shape[1])
    wanted, reverse = power @ held, power @ (np.roll(held[::-1], 1) * (1 - held))
    return Phasing(np.sqrt(power @ (1 - held) / wanted), np.sqrt(reverse / wanted), None)
