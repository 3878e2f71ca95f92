"""The full-wave model of a closed band, whose other modes are waves that run round it."""

from collections.abc import Iterator

import numpy as np

from helixcli.lines.ring_waves import EVEN_SPACING, fewest_feeds, one_wave_round
from helixcli.models.base import Task
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import Integers, Reals
from helixcli.physics.constants import hertz, wavenumber
from helixcli.solver import checks
from helixcli.units import show_frequency

NEAR_RING_MODE = 0.15  # relative
EVEN_RIPPLE = 3.0  # dB


class ClosedBandModel(FullWave):
    def mode_frequencies(self, m: Integers, n: Integers) -> tuple[Integers, Reals]:
        """The first index counts whole waves round the band, of the orders that its feeds drive."""
        waves = np.unique(np.abs(self.drawing.ring.orders(6 * self.case.count)))[m]
        return waves, np.hypot(
            waves * one_wave_round(self.drawing.section), n * self.cavity.resonance((0, 1))
        )

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        yield from super().warnings(task, frequencies)
        if frequencies is None or checks.about_mode(self.copper, wavenumber(frequencies)):
            yield from self._ring_mode_warnings()
        if task is not Task.IMPEDANCE:
            yield from self._ripple_warnings(
                self.case.target_frequency if frequencies is None else frequencies[0]
            )

    def _ring_mode_warnings(self) -> Iterator[str]:
        others = (
            hertz(one.pole.wavenumber.real) for one in self.copper.rule.visible(self.copper.mode.others)
        )
        for other in sorted(others):
            if abs(offset := other / self.resonance - 1) < NEAR_RING_MODE:
                yield (
                    f"a ring mode resonates at {show_frequency(other, 5)}, {offset:+.1%} from "
                    "the wanted one, and can spoil the match and the pattern; more feeds move it away"
                )

    def _ripple_warnings(self, frequency: float | None) -> Iterator[str]:
        """Warn if the band has too few feeds for an even azimuth pattern."""
        case, radiator = self.case, self.radiator(frequency)
        fewest = fewest_feeds(self.drawing.section, case.order, radiator.frequency)
        if case.count < fewest and (ripple := radiator.ripple()) > EVEN_RIPPLE:
            yield (
                f"{case.count} feed{'s are' if case.count > 1 else ' is'} too few for an even pattern round "
                f"this band, which has {ripple:.1f} dB of ripple; array.count = {fewest} or more puts them "
                f"under {EVEN_SPACING:g} guided wavelengths apart"
            )
