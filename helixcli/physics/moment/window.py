"""The spectral window (eq. E13), which splits the reaction integral into a low and a high spectrum."""

import math
from typing import NamedTuple

from scipy.special import erfc

from helixcli.physics.arrays import Numbers
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment.layout import Layout


class SpectralWindow(NamedTuple):
    """A smooth step in |k|, from 1 at `start` to 0 at `stop`, each within 1e-6.

    Below it the orders are summed one by one (eq. E14). Above it the Green's function is smooth and its field
    dies within `reach`, so the sum equals an integral over the patch and its near copies (eq. E16).
    """

    start: float  # rad/m
    spread: float  # Delta, rad/m

    @property
    def stop(self) -> float:
        return self.start + 7.2 * self.spread

    @property
    def reach(self) -> float:
        """The distance, in metres, beyond which the high spectrum has no field."""
        return 7.5 / self.spread

    def below(self, k: Numbers) -> Numbers:
        """The low spectrum's share of the integrand at |k| (eq. E13). k may be complex."""
        weight: Numbers = erfc((k - self.start) / self.spread - 3.7) / 2
        return weight


def choose_window(cylinder: Cylinder, layout: Layout, k0: float, level: int) -> SpectralWindow:
    """A window above every pole up to k0, where Debye's expansion holds, and with few copies within reach.

    A narrow step shortens the sum below it, but lengthens the reach that the integral above must resolve.
    Each `level` of refinement moves it a quarter further out.
    """
    slowest, patch = 1.15 * k0 * cylinder.refractive_index, layout.patch
    longest, start = max(patch.length, patch.width), 3.5 / cylinder.radius
    if start > max(4 * slowest, 16 / longest, 7 / layout.period):
        spread = 0.1 * start  # on a thin wire the step lies far out, so a late and narrow one ends soonest
    else:
        curved = max(2 / cylinder.radius, 4 / layout.period)
        own = max(1.15 * k0 * cylinder.equivalent.refractive_index, curved)
        start, gap = max(own, slowest), patch.clearance(layout.period)
        balanced = max(0.7 * math.sqrt(start / longest), 0.15 * start, 0.6 * curved)
        clear = 1.001 * SpectralWindow(start, 1.0).reach / gap if gap > 0 else math.inf
        spread = min(max(balanced, clear), max(0.6 * own, 0.35 * start))
    return SpectralWindow(start * 1.25**level, spread * 1.25**level)
