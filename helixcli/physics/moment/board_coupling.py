"""What a finite board adds to the moment matrix (eq. E62).

The board takes all the power that the copper's field gives it, and adds the reactance by which it differs
from the same layers on an endless ground.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Integers
from helixcli.physics.board import endless
from helixcli.physics.board.far_field import BoardCurrents
from helixcli.physics.board.lattice import Bounds, Lattice
from helixcli.physics.board.sheet import Response, SolvedSheet, convolved
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment.board_source import Aperture, layers_of
from helixcli.physics.moment.ground_coupling import GroundCoupling, Spectra
from helixcli.physics.moment.layout import Layout

KEPT_CELLS, KEPT_SHEETS = 700, 6  # so many solves of a board of so many cells take about 100 MB


class BoardGrid(NamedTuple):
    """How finely a board is solved."""

    lattice: Lattice
    copper: Bounds  # of all the copper that is solved, on the ground's surface
    spacing: float  # of the frequencies, in log k0


class BoardCoupling(GroundCoupling):
    """Eq. E62, for functions that each flow in one of the layout's three `directions`.

    `solving` is called with k0 before each solve of the board.
    """

    def __init__(
        self,
        grid: BoardGrid,
        layout: Layout,
        medium: Callable[[float], Cylinder],
        directions: Integers,
        spectra: Spectra,
        solving: Callable[[float], None],
    ) -> None:
        self._lattice, self._copies, self._medium, self._solving = (
            grid.lattice,
            layout.patches,
            medium,
            solving,
        )
        self._aperture = aperture = Aperture(grid.lattice, grid.copper, layout)
        self._sheets: dict[float, SolvedSheet] = {}
        on_copper = aperture.round_.k * grid.lattice.radius / layout.outer
        super().__init__(grid.spacing, directions, spectra(on_copper, aperture.axial.k))

    def _impressed(self, k0: float, spectra: Complexes | None) -> Complexes:
        """The voltages that each function, or each of their sums, impresses: shape (functions, 2, s, z)."""
        transfer = self._aperture.transfer(k0, self._medium(k0).lossless())
        if spectra is None:
            return self._aperture.voltages(transfer[..., self._directions] * self._spectra)
        return self._aperture.voltages(np.moveaxis(transfer.transpose(1, 2, 0, 3) @ spectra, 2, 0))

    def _sheet(self, k0: float) -> SolvedSheet:
        """The board, solved at one k0. A small one is kept, since a report asks for its frequencies twice."""
        if k0 in self._sheets:
            return self._sheets[k0]
        self._solving(k0)
        solved = SolvedSheet(self._lattice, layers_of(self._medium(k0)), k0)
        if np.count_nonzero(self._lattice.metal) < KEPT_CELLS and len(self._sheets) < KEPT_SHEETS:
            self._sheets[k0] = solved
        return solved

    def _response(self, k0: float, impressed: Complexes) -> Response:
        """The board's response to voltages on the aperture, with what they deliver on those cells alone."""
        across, along = self._aperture.cells
        on_lattice = np.zeros((*impressed.shape[:2], *self._lattice.shape), complex)
        on_lattice[..., across, along] = impressed
        response = self._sheet(k0).response(on_lattice)
        return response._replace(drawn=response.drawn[..., across, along])

    def node(self, number: int, spectra: Complexes | None = None) -> Complexes:
        k0 = math.exp(number * self.spacing)
        impressed = self._impressed(k0, spectra)
        tables = endless.tables(self._lattice, layers_of(self._medium(k0)), k0, impressed.shape[2:])
        tests = impressed.reshape(len(impressed), -1).conj() / self._copies
        finite, without_end = (
            tests @ drawn.reshape(len(drawn), -1).T
            for drawn in (self._response(k0, impressed).drawn, convolved(tables, impressed))
        )
        whole: Complexes = finite - (without_end - without_end.conj().T) / 2
        return whole

    def radiating(self, k0: float, currents: Complexes) -> tuple[BoardCurrents, float]:
        impressed = 1j * ETA0 * self._impressed(k0, self.projection(currents[:, None]))
        (drawn,), (sheet,), (fields,) = self._response(k0, impressed)
        return BoardCurrents(self._lattice, k0, sheet, fields), float(np.vdot(impressed, drawn).real) / (
            2 * ETA0
        )
