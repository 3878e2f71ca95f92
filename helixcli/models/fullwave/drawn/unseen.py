"""Finds the modes of a drawing that its driven port does not excite.

A solution holds only the currents that its ports set up, so it knows nothing of a mode on whose null they
stand. Here the copper is driven instead by scattered sources, which no mode can miss.
"""

import math
from typing import NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.models.fullwave.drawn.solution import Solution
from helixcli.models.fullwave.solver import VISIBLE_Q
from helixcli.physics.constants import hertz
from helixcli.physics.moment.reduced import ReducedModel, System
from helixcli.physics.triangles import projection
from helixcli.units import show_frequency

FILLS = 5  # frequencies across the span; a mode is wanted only to a part in a thousand


class UnseenResonance(NamedTuple):
    """A mode on whose null the driven port stands."""

    frequency: float  # Hz
    direction: float  # of its current, in degrees from x on the tube


def modes(solution: Solution) -> list[UnseenResonance]:
    """The resonances of the copper, with its ports open, that are not among those that its port sees."""
    operator, functions = solution.operator, solution.operator.functions
    source = np.random.default_rng(0).normal(size=functions.count)
    found = projection.project(operator, solution.ports, FILLS, lambda done, total: None, source)
    unknowns = found.series.shape[-1] - solution.ports
    model = ReducedModel(solution.span, [System(found.series, unknowns, found.vectors)])
    seen = [one.pole.wavenumber for one in solution.resonances]
    unseen = []
    for pole in model.poles():
        k0 = pole.wavenumber
        if pole.quality_factor > VISIBLE_Q and all(abs(k0 - other) > k0.imag / 2 for other in seen):
            current = found.vectors[:, :unknowns] @ model.mode_current(pole)
            density = functions.density(current)
            (xx, xy), (_, yy) = ((density * functions.areas) @ density.conj().T).real
            unseen.append(UnseenResonance(hertz(k0.real), math.degrees(math.atan2(2 * xy, xx - yy) / 2)))
    return unseen


def warning(case: Case, mode: UnseenResonance) -> str:
    """The warning for copper whose mode near the target is not driven by its feed."""
    remedy = "move the feed nearer to the patch's lower end, with a smaller feed.along"
    if case.drawn:
        degrees = round(mode.direction - case.turn) % 180
        axis = {0: "along x", 18: "along x", 9: "along y"}.get(
            round(degrees / 10), f"at {degrees} deg from x"
        )
        remedy = f"its current runs {axis}, so move the port that way, towards an edge"
    return (
        f"{f'port {case.port}' if case.drawn else 'the feed'} is on a null of the mode at "
        f"{show_frequency(mode.frequency, 4)}, near the target, and does not excite it; {remedy}"
    )
