"""The frequencies and the directions that a study's reports need. They are the same for all its samples."""

import math
from typing import NamedTuple

import numpy as np

from helixcli.drawing import Drawing
from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.surrogates import mode_pair
from helixcli.physics.arrays import Complexes, Grid, Numbers, Reals
from helixcli.physics.constants import wavenumber
from helixcli.solver.accuracy import CurveTolerance, Tolerance
from helixcli.solver.outputs import FarField

STEP = 0.008  # between frequencies, relative; on a long body, so many radians to its farther end are less
BODY_STEP = 0.15
BEYOND = 0.08  # relative; a resonance this far outside the frequencies still shapes the impedance within them
BEAM_FREQUENCIES = 5  # at which a circular antenna's field at broadside is kept


class Window(NamedTuple):
    k0: Reals
    poles: dict[int, Complexes]  # of each order of phase, in the nominal antenna
    beam_k0: Reals  # about the target; none unless the polarisation is circular
    theta: Reals  # on a tube: every theta at which the field is kept, for all phi
    flat_grids: list[Grid]  # on a flat board: the directions in which the field is kept
    highest_order: int
    paired: bool  # whether two modes lie together, so that either can be the resonance
    nominal: Drawing  # the copper that was solved for the nominal antenna, whose mesh the samples share
    names_modes: bool  # this and the next are as in the nominal antenna's model
    agreement: Tolerance | CurveTolerance

    @classmethod
    def of(cls, model: FullWave, low: float, high: float, grids: list[Grid], circular: bool) -> "Window":
        """The window from `low` to `high` in Hz and in these `grids`, for antennas like this model's."""
        case, (first, last) = model.case, map(wavenumber, (low, high))
        step = min(STEP, BODY_STEP / (last * case.shape.reach)) if case.shape else STEP
        k0 = np.geomspace(first, last, math.ceil(math.log(last / first) / step) + 3)
        poles = {number: model.driver.order(number).poles for number in model.feeds.distinct}
        near = {
            n: own[(own.real > first * (1 - BEYOND)) & (own.real < last * (1 + BEYOND))]
            for n, own in poles.items()
        }
        centre = case.target_frequency or model.resonance
        beam = wavenumber(centre) * (
            1 + np.linspace(-0.3, 0.3, BEAM_FREQUENCIES * circular) / model.quality_factor
        )
        theta = np.unique(np.concatenate([theta for theta, _ in grids]))
        highest = model.radiator(centre).highest_order
        return cls(
            k0,
            near,
            beam,
            theta,
            grids if case.endless_plane else [],
            highest,
            bool(mode_pair.pair_of(model)),
            model.copper.drawing,
            model.names_modes,
            model.agreement,
        )

    @property
    def fineness(self) -> float:
        """How much smaller a term of the polynomial can be than for one mode, and still matter.

        A second pole multiplies the denominator of eq. E57 by about its relative half-width.
        """
        own = next(iter(self.poles.values()))
        return float(np.min(own.imag / own.real, initial=1)) if self.paired else 1.0

    @property
    def _steps(self) -> int:
        """Round the sphere: enough for all the field's harmonics."""
        return 2 * self.highest_order + 5

    def tabulated(self, far_field: FarField) -> Numbers:
        """A far field in these directions, shape (2, ...). Round a tube it is kept as harmonics in phi."""
        if self.flat_grids:
            return np.hstack([np.reshape(far_field(*grid), (2, -1)) for grid in self.flat_grids])
        phi = math.tau * np.arange(self._steps) / self._steps
        return np.fft.fft(far_field(self.theta, phi)) / self._steps

    def far_field(self, table: Complexes) -> FarField:
        """The inverse of `tabulated`. It serves only those directions."""

        def on_tube(theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
            orders = np.fft.fftfreq(self._steps, 1 / self._steps)
            e_theta, e_phi = table[:, np.searchsorted(self.theta, theta)] @ np.exp(1j * np.outer(orders, phi))
            return e_theta, e_phi

        def on_board(theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
            shapes = [(grid[0].size, grid[1].size) for grid in self.flat_grids]
            parts = np.split(table, np.cumsum(np.prod(shapes, axis=1))[:-1], axis=1)
            e_theta, e_phi = parts[shapes.index((theta.size, phi.size))].reshape(2, theta.size, phi.size)
            return e_theta, e_phi

        return on_board if self.flat_grids else on_tube
