"""The thesis's theory, complete and corrected.

The radiation modules are imported where they are used. They load scipy, which an impedance with a
given Q does not need. So are the caveats, which the replay of a deck does not need.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from helixcli.case import keys, scope
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Model, Task
from helixcli.physics.arrays import Complexes, Grid, Reals
from helixcli.physics.cavity.modes import ImpedanceSeries, skin_depth
from helixcli.physics.constants import C0, wavenumber
from helixcli.solver.outputs import Losses, Radiator, finite
from helixcli.spelling import assigned, either, option
from helixcli.units import at_least, at_most, show_frequency, show_length

if TYPE_CHECKING:
    from helixcli.physics.cylinder.radiation import Source

SIZE_LIMITS = 0.005, 3000.0  # k0 a
LARGEST_COATED = 12000.0  # k1 b, which sets the number of orders
LONGEST = 200.0  # the patch's longer side, in wavelengths
FAR = 1.3  # ratio to the resonance beyond which another mode has usually taken over


class CavityModel(Model):
    name = "cavity"

    @property
    def accuracy(self) -> str:
        from helixcli.models import cavity_caveats
        from helixcli.solver import accuracy

        thickness = self.electrical_thickness
        if thickness <= accuracy.THIN and not any(cavity_caveats.of_range(self)):
            error = f"On patches like this, against openEMS: {accuracy.CAVITY}."
        else:
            error = (
                "This patch is outside the range in which the model holds, and its resonance can be over "
                f"{4 + accuracy.shortfall(thickness).most} % high."
            )
        return f"{error} Use {option('model', 'fullwave')} before cutting copper."

    @cached_property
    def resonance(self) -> float:
        return self.cavity.resonance(self.case.mode)

    @property
    def quality_factor(self) -> float:
        return self.case.quality_factor or 1 / sum(self.losses)

    @cached_property
    def losses(self) -> Losses:
        """The parts of 1 / Q (thesis, section 3.5) at the frequency of eq. 3.12, with exact constants."""
        case = self.case
        cavity = self.cavity._replace(vacuum=CavityModel.vacuum)
        frequency = cavity.ideal_frequency(case.mode)
        stored = 2 * math.pi * frequency * cavity.stored_energy(case.mode)
        conductor = skin_depth(frequency, case.conductivity) / case.thickness
        return Losses(_power(self._source(frequency)) / stored, 0.0, conductor, case.loss_tangent)

    @cached_property
    def _series(self) -> ImpedanceSeries:
        return ImpedanceSeries(self.cavity, self.quality_factor, self.case.strip)

    def impedance(self, frequencies: Reals) -> Complexes:
        return finite(self._series.against_frequency(frequencies, *self.case.feed()))

    def impedance_at(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        return finite(self._series.against_position(frequency, across, along))

    def radiator(self, frequency: float | None = None) -> Radiator:
        from helixcli.models import endless

        frequency = frequency or self.resonance
        source = self._source(frequency)
        return endless.radiator(source, frequency, _power(source), self.losses.efficiency)

    def intensities(self, task: Task, grids: list[Grid], frequency: float | None) -> list[Reals]:
        from helixcli.physics.cavity import walls
        from helixcli.physics.cylinder import radiation

        case = self.case
        if task is Task.BARE_CUTS:
            k0 = self._checked_wavenumber(self.cavity.ideal_frequency(case.mode))
            source = walls.bare_source(case.radius, case.patch, case.mode, k0, case.ring)
        else:
            source = self._source(frequency or self.resonance)
        return [radiation.intensity(source, *grid) for grid in grids]

    def _checked_wavenumber(self, frequency: float) -> float:
        case, k0 = self.case, wavenumber(frequency)
        low, high = SIZE_LIMITS
        if case.flat:
            coated = either("diarads", "bare=False")
            raise InputError("these cuts are of a bare cylinder, and this board is flat", f"use {coated}")
        if not low <= k0 * case.radius <= high:
            raise InputError(
                f"{assigned('cylinder.radius', show_length(case.radius))} gives k0 a = "
                f"{k0 * case.radius:.4g} at {show_frequency(frequency)}",
                f"radiation is computed for k0 a from {low:g} to {high:g}, a radius from "
                f"{at_least(low / k0)} to {at_most(high / k0)}",
            )
        if max(case.length, case.width) * frequency / C0 > LONGEST:
            raise InputError(
                f"the patch is over {LONGEST:g} wavelengths long at {show_frequency(frequency)}",
                "use a lower frequency",
            )
        return k0

    def _source(self, frequency: float) -> "Source":
        from helixcli.models.coating import check_coating
        from helixcli.physics.cavity import walls
        from helixcli.physics.cylinder.stack import coated

        case, k0 = self.case, self._checked_wavenumber(frequency)
        cylinder = coated(case.radius, case.thickness, case.permittivity)
        check_coating(case, cylinder, frequency, LARGEST_COATED)
        return walls.coated_source(cylinder, case.patch, case.mode, k0, case.ring)

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        from helixcli.models import cavity_caveats

        case = self.case
        yield from super().warnings(task, frequencies)
        if case.model != self.name:
            yield f"the {case.model} model has no meaning for this command, so cavity is used"
            if left_out := scope.beyond(self.name, case.values()).values():
                names = ", ".join(keys.BY_FIELD[name].name for name in left_out)
                yield f"the bare cylinder's cuts leave out {names}; diarads includes them"
        if task is not Task.BARE_CUTS:
            yield from cavity_caveats.of_range(self)
        if task in (Task.IMPEDANCE, Task.REPORT) and case.feed_along is not None:
            yield from cavity_caveats.of_feed(self)
        if task is not Task.IMPEDANCE:
            yield from self._stray_mode_warnings()
        if task in (Task.PATTERN, Task.REPORT) and case.quality_factor:
            yield (
                f"the given Q of {case.quality_factor:g} sets impedance and bandwidth; the parts of "
                f"Q, efficiency and gain are computed, and give Q = {1 / sum(self.losses):.4g}"
            )
        if frequencies is not None and np.abs(np.log(frequencies / self.resonance)).max() > math.log(FAR):
            yield (
                f"far from the resonance at {show_frequency(self.resonance)} the cavity model still "
                f"uses the Q and the pattern of mode {case.mode}; {option('model', 'fullwave')} does not"
            )

    def _stray_mode_warnings(self) -> Iterator[str]:
        from helixcli.models import cavity_caveats

        if self.case.feed_along is None or not self.case.thickness:
            return
        try:
            series = self._series
        except (InputError, ComputationError):  # the bare cuts need no Q, so this coating may have none
            return
        yield from cavity_caveats.of_stray_modes(self, series)


def _power(source: "Source") -> float:
    from helixcli.physics.cylinder.radiation import radiated_power

    power = radiated_power(source)
    if not 0 < power < math.inf:
        raise ComputationError("the radiated power is too small to compute for this case")
    return power
