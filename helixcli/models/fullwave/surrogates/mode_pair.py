"""Two modes that lie together on one copper, as a circular patch's do, in an interpolated report.

Which of them gives the resonance and Q changes by a step, and each moves fast as they push each other apart.
So a sample keeps the polynomials that have them as roots, which are smooth, and each report chooses afresh.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.surrogates.sample import UnsuitedError
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import ETA0, hertz, wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.poles import Pole
from helixcli.solver import resonances
from helixcli.solver.solution import Resonance

NODES = 11  # frequencies across the pair, at which the losses are kept
NONE: list[Numbers] = [np.empty(0)] * 2  # the tables of an antenna with no such pair


class Chosen(NamedTuple):
    """The figures of the mode that a report gives."""

    resonance: float  # Hz
    peaks: bool
    quality_factor: float
    losses: Reals  # as parts of 1 / Q: radiation, surface wave, conductor, and then each layer


def _as_ratio(poles: list[Pole]) -> Complexes:
    """The poles' mean, the square of half their difference, and their terms' numerator about that mean."""
    (a, (first,)), (b, (second,)) = poles
    return np.array([(a + b) / 2, ((a - b) / 2) ** 2, first + second, (first - second) * (a - b) / 2])


def _as_poles(ratio: Complexes) -> list[Pole]:
    """The inverse of `_as_ratio`."""
    mean, square, total, moment = ratio
    halves = np.sqrt(square) * np.array([1, -1])
    return [Pole(complex(mean + half), np.array([(total + moment / half) / 2])) for half in halves]


def _across(ratio: Complexes) -> Span:
    """The k0 within which either mode's resistance can peak."""
    mean, square = ratio[:2]
    reach = mean.imag + np.sqrt(mean.imag**2 + abs(square))
    return Span(float(mean.real - reach), float(mean.real + reach))


def pair_of(model: FullWave) -> list[tuple[Pole, Pole]]:
    """Two modes that lie together at the target, each without and with the body.

    Empty if there is no such pair.
    """
    solution = model.copper.mode.solution
    endless = [one.pole for one in model.copper.rule.pair(solution)]
    moved = map(solution.one_port().moved, endless) if solution.body else endless
    pairs = [(one, other) for one, other in zip(endless, moved, strict=True) if other]
    return pairs if len(pairs) == 2 else []


def tables(model: FullWave) -> list[Numbers]:
    """The pair on the endless tube and on the body, and the losses across it. Empty if there is no pair."""
    if not (pair := pair_of(model)):
        return NONE
    ratios = np.array([_as_ratio(list(poles)) for poles in zip(*pair, strict=True)])
    order, (mean, square) = model.driver.order(model.feeds.numbers[0]), ratios[1, :2]
    k0 = _across(ratios[1]).nodes(NODES)
    flows = map(order.flows, k0.tolist())
    watts = np.array([(own.radiated, own.guided, own.conductor, *own.layers.values()) for own in flows])
    return [ratios, watts * np.abs((k0[:, None] - mean) ** 2 - square) ** 2]


def gauges(known: list[Numbers]) -> tuple[Complexes, Reals]:
    """A sample's gauge and losses, from its `tables`: the pair's mean, and the watts at its middle."""
    ratios, watts = known
    return ratios[1, :1], watts[NODES // 2].real


def chosen(
    known: list[Complexes], target: float, reference: float, span: Span, ohms: Callable[[Reals], Complexes]
) -> Chosen:
    """Choose the mode, from interpolated `tables` and the port's `ohms` at any k0. `target` is in Hz."""
    ratios, watts = known
    if not ratios.size:  # the nominal antenna has a pair, but the solved samples have none
        raise UnsuitedError
    endless = [Resonance.of(pole, False, reference) for pole in _as_poles(ratios[0])]
    best = resonances.most_prominent(endless, wavenumber(target))
    assert best
    pole = min(_as_poles(ratios[1]), key=lambda moved: abs(moved.wavenumber - best.pole.wavenumber))
    k0, peaks, _ = resonances.peak_of(pole, span, lambda k0: ohms(k0) / ETA0)
    across = _across(ratios[1])
    parts = across.evaluate(across.fit(watts), np.array([k0]))[0].real.clip(0)
    return Chosen(hertz(k0), peaks, pole.quality_factor, parts / (parts.sum() * pole.quality_factor))
