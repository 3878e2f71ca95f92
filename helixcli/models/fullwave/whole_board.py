"""A case's whole board as one drawing: its patches, its lines and its connector."""

from collections.abc import Iterator

import numpy as np

from helixcli.layout import launch
from helixcli.models.base import Task
from helixcli.models.fullwave import waist
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import wavenumber
from helixcli.physics.cylinder import radiation
from helixcli.solver.outputs import Phasing

MOST_FIELDS = 41  # frequencies at which the waist's field is found; any more are interpolated


class WholeBoardModel(FullWave):
    """A network is copper like the rest, so the ring's orders are read from the field round the tube."""

    def _harmonics(self, frequency: float) -> Complexes:
        """The waist's harmonics that the solved currents would have on an endless tube, since a body mixes no
        orders.
        """
        solution = self.copper.around(k0 := wavenumber(frequency))
        source = solution.sources.radiation(k0, solution.fed_currents(k0))
        assert isinstance(source, radiation.Source)
        # The field is smoother in frequency for a given incident wave than for a given current.
        incident = (solution.input_impedance(np.array([k0]))[0] + self.case.reference()) / 2
        field = waist.field(self.case, lambda theta, phi: radiation.far_field(source, theta, phi))
        harmonics: Complexes = waist.harmonics(self.case, field) / incident
        return harmonics

    def phasing(self, frequencies: Reals) -> Phasing | None:
        if self.case.network == "none":
            return None
        if frequencies.size <= MOST_FIELDS:
            return waist.phasing(self.case, np.array(list(map(self._harmonics, frequencies.tolist()))))
        from scipy.interpolate import CubicSpline

        nodes = np.linspace(frequencies.min(), frequencies.max(), MOST_FIELDS)
        curve = CubicSpline(nodes, list(map(self._harmonics, nodes.tolist())))
        return waist.phasing(self.case, np.asarray(curve(frequencies), complex))

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        yield from super().warnings(task, frequencies)
        if self.case.line_width and not launch.of(self.case, self.drawing).solvable:
            yield (
                "the edge connector is at the sleeve's very end, where the method does not hold, so it and "
                "the plain line that leads to it are left out of the whole board"
            )
