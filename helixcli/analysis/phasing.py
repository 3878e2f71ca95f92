"""How well a ring's network holds its order of phase, and over what bandwidth."""

from typing import NamedTuple

import numpy as np

from helixcli.analysis.bands import STRIDE
from helixcli.models.base import STRAY, Model
from helixcli.physics.measures import decibels

POINTS = 241


class Purity(NamedTuple):
    """How pure a ring's order of phase is, by the report's keys. All are None if only one order is driven."""

    stray_orders: float | None = None
    reverse_order: float | None = None
    patch_s11_db: float | None = None
    pattern_low_hz: float | None = None
    pattern_high_hz: float | None = None


def compute(model: Model, frequency: float, best_match: float) -> Purity:
    """The figures at `frequency`, and the band about the purest point near the connector's best match."""
    here = model.phasing(np.array([frequency]))
    if here is None:
        return Purity()
    reach = STRIDE.at(best_match, model.quality_factor)
    frequencies = np.linspace(best_match - reach, best_match + reach, POINTS)
    swept = model.phasing(frequencies)
    assert swept is not None
    purest, spoilt = int(np.argmin(swept.stray)), np.flatnonzero(swept.stray > STRAY)

    def edge(outside: int, inside: int) -> float:
        return float(np.interp(STRAY, swept.stray[[inside, outside]], frequencies[[inside, outside]]))

    below, above = spoilt[spoilt < purest], spoilt[spoilt > purest]
    holds = swept.stray[purest] <= STRAY
    return Purity(
        float(here.stray[0]),
        float(here.reverse[0]) if model.case.count > 2 and model.case.order else None,
        None if here.reflection is None else float(decibels(here.reflection**2)[0]),
        edge(below[-1], below[-1] + 1) if holds and below.size else None,
        edge(above[0], above[0] - 1) if holds and above.size else None,
    )
