"""The solved current on the unrolled copper."""

from typing import NamedTuple

import numpy as np

from helixcli.boards import copper
from helixcli.case import Case
from helixcli.physics.arrays import Complexes, Reals

CELLS = 240  # along the longer side


class Current(NamedTuple):
    """Positions count from the patch's corner. The density is in A/m for 1 V, shape (2, across, along)."""

    across: Reals
    along: Reals
    density: Complexes


def compute(case: Case) -> Current:
    """For a `fullwave` case, at its target or else its resonance."""
    from helixcli.models.fullwave.model import FullWave

    low, high = np.min(copper.polygon(case), axis=0), np.max(copper.polygon(case), axis=0)
    step = (high - low).max() / CELLS
    across, along = (np.linspace(a, b, max(int((b - a) / step), 24)) for a, b in zip(low, high, strict=True))
    density = FullWave(case).surface_current(across - case.width / 2, along - case.length / 2)
    return Current(across, along, density)
