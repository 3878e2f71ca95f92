"""What a finite board adds to the moment matrix (eq. E62), and the copper's currents as its source.

The copper is replaced by the field that it would set up on the bare ground if nothing outside drew any
current. That field is exact for any layers, and dies away within a few heights of the copper. The board takes
all the power that this field gives it, and adds the reactance by which it differs from the same layers on an
endless ground.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc

from helixcli.physics.arrays import Complexes, Integers
from helixcli.physics.board import endless
from helixcli.physics.board.far_field import BoardCurrents
from helixcli.physics.board.lattice import PADDING, Bounds, Lattice
from helixcli.physics.board.sheet import Layers, SolvedSheet, convolved
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.layers import THIN, Sublayer
from helixcli.physics.cylinder.stack import Cylinder, CylinderLayer
from helixcli.physics.cylinder.tensor import Tensor
from helixcli.physics.cylinder.waves import IntegerOrderWaves, PlaneWaves, Waves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.ground_coupling import GroundCoupling, Spectra, fields_on_ground
from helixcli.physics.moment.layout import Layout

# The field is smoothed over this share of a cell, or of the layers' thickness if that is more. Finer detail
# cannot reach the board's edge, and grows without limit as it is carried back to the ground.
SMOOTHING = 0.45
FLATNESS = 3  # the smoothing changes a long wave by its wavenumber to twice this power
KEPT_CELLS, KEPT_SHEETS = 700, 6  # so many solves of a board of so many cells take about 100 MB


class BoardGrid(NamedTuple):
    """How finely a board is solved."""

    lattice: Lattice
    copper: Bounds  # of all the copper that is solved, on the ground's surface
    spacing: float  # of the frequencies, in log k0

    def under_copper(self) -> tuple[slice, slice]:
        """The cells that the copper's smoothed field reaches."""
        spans = []
        for line, low, high in zip(self.lattice.lines, self.copper[:2], self.copper[2:], strict=True):
            (reached,) = np.nonzero(
                np.abs(line.centres - (low + high) / 2) < (high - low) / 2 + PADDING * line.step
            )
            spans.append(slice(int(reached[0]), int(reached[-1]) + 1))
        return slice(0, self.lattice.round_.cells) if self.lattice.closed else spans[0], spans[1]


def layers_of(cylinder: Cylinder) -> Layers:
    polarised = sum(
        layer.thickness * (1 - 1 / layer.permittivity.real) for layer in cylinder.under + cylinder.over
    )
    return Layers(cylinder.top - cylinder.radius, polarised)


def _open_circuit_fields(waves: Waves, cylinder: Cylinder, patch: Rectangle) -> Complexes:
    """The field on the bare ground for a unit F in each direction, while nothing outside draws current (eq.
    E62).

    It is first found with a magnetic wall on the layers, which guides no wave. Air as thick as the layers
    draws a little current even then, and the drop of that in their polarisation is added back.
    """
    layers, wall = layers_of(cylinder), Tensor(*np.zeros((4, 1)))
    shell = Sublayer(
        CylinderLayer(layers.thickness), cylinder.radius, layers.thickness < THIN * cylinder.radius
    )
    air = waves.layer_admittance(shell, False, False)
    fields = np.moveaxis(fields_on_ground(waves, cylinder, patch, wall, air), -1, 1)
    passed = air.mutual.times(air.outer.inverse()).times(air.mutual.transposed())
    j_s, j_z = np.subtract(air.inner.apply(*fields), passed.apply(*fields)) * (
        cylinder.outer / cylinder.radius
    )
    ks, kz = waves.order / cylinder.radius, waves.kz
    drop = layers.impedance(waves.k0, ks**2 + kz**2) * (ks * j_s + kz * j_z)
    corrected: Complexes = np.moveaxis(fields + np.array([ks * drop, kz * drop]), 1, -1)
    return corrected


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
        self._lattice, self._layout, self._medium, self._solving = grid.lattice, layout, medium, solving
        lattice, self._box = grid.lattice, grid.under_copper()
        s, z = (line.centres[cells] for line, cells in zip(lattice.lines, self._box, strict=True))
        # The field's spectrum is sampled closely enough to keep its periodic copies off those cells.
        self._periods = [(x.size + 2) * line.step for x, line in zip((s, z), lattice.lines, strict=True)]
        ks, self._kz = (
            math.tau / period * (np.arange(-(x.size // 2) - 1, x.size // 2 + 1) + 0.5)
            for x, period in zip((s, z), self._periods, strict=True)
        )
        self._sheets: dict[float, SolvedSheet] = {}
        self._orders: Integers | None = None
        if not lattice.flat:
            girth, top = math.tau * lattice.radius, int(math.pi / lattice.round_.step * lattice.radius)
            stride = 1 if lattice.closed or girth < 4 * self._periods[0] else int(girth / self._periods[0])
            self._orders = stride * layout.ring.orders(top // stride)
            self._periods[0], ks = girth / stride / layout.patches, self._orders / lattice.radius
        self._ks, (width, length) = ks, (line.step for line in lattice.lines)
        once = (
            np.abs(s - s.mean()) < math.pi * lattice.radius
        )  # the cells of an open board may pass right round
        self._waves = [
            (
                np.exp(1j * np.outer(s + across, ks)) * once[:, None],
                np.exp(1j * np.outer(self._kz, z + along)),
            )
            for across, along in ((width / 2, 0.0), (0.0, length / 2))
        ]
        super().__init__(grid.spacing, directions, spectra(ks * lattice.radius / layout.outer, self._kz))

    def _transfer(self, k0: float) -> Complexes:
        """The weighted integrand of eq. E62 for a unit F in each direction, shape (2, ks, kz, 3)."""
        cylinder, lattice, (ks, kz) = (
            self._medium(k0).lossless(),
            self._lattice,
            (self._ks[:, None], self._kz),
        )
        if self._orders is None:
            waves: Waves = PlaneWaves(k0, cylinder.outer, ks, kz)
        else:
            waves = IntegerOrderWaves(k0, cylinder.outer, self._orders, kz)
        fields, thickness = (
            _open_circuit_fields(waves, cylinder, self._layout.patch),
            cylinder.top - cylinder.radius,
        )
        length = SMOOTHING * max(lattice.round_.step, lattice.axial.step, thickness)
        smooth = gammaincc(FLATNESS, FLATNESS * (np.hypot(ks, kz) * length) ** 2)
        area = self._periods[0] * self._periods[1] * cylinder.outer / cylinder.radius
        cell = lattice.round_.step * lattice.axial.step
        weights = smooth * cell / area / np.array(endless.field_shapes(lattice, ks, kz))
        transfer: Complexes = fields * weights[..., None]
        return transfer

    def _impressed(self, k0: float, spectra: Complexes | None) -> Complexes:
        """The voltages that each function, or each of their sums, impresses: shape (functions, 2, s, z)."""
        transfer = self._transfer(k0)
        if spectra is None:
            weighted = transfer[..., self._directions] * self._spectra
        else:
            weighted = np.moveaxis(transfer.transpose(1, 2, 0, 3) @ spectra, 2, 0)
        parts = zip(self._waves, weighted, strict=True)
        return np.stack(
            [
                np.tensordot(np.tensordot(across, own, 1), along, (1, 0)).swapaxes(0, 1)
                for (across, along), own in parts
            ],
            axis=1,
        )

    def _sheet(self, k0: float) -> SolvedSheet:
        """The board, solved at one k0. A small one is kept, since a report asks for its frequencies twice."""
        if k0 in self._sheets:
            return self._sheets[k0]
        self._solving(k0)
        solved = SolvedSheet(self._lattice, layers_of(self._medium(k0)), k0)
        if np.count_nonzero(self._lattice.metal) < KEPT_CELLS and len(self._sheets) < KEPT_SHEETS:
            self._sheets[k0] = solved
        return solved

    def _response(self, k0: float, impressed: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """The currents that the impressed voltages deliver, and then the board's currents and fields."""
        on_lattice = np.zeros((*impressed.shape[:2], *self._lattice.shape), complex)
        on_lattice[..., self._box[0], self._box[1]] = impressed
        drawn, currents, fields = self._sheet(k0).response(on_lattice)
        return drawn[..., self._box[0], self._box[1]], currents, fields

    def node(self, number: int, spectra: Complexes | None = None) -> Complexes:
        k0 = math.exp(number * self.spacing)
        impressed = self._impressed(k0, spectra)
        tables = endless.tables(self._lattice, layers_of(self._medium(k0)), k0, impressed.shape[2:])
        tests = impressed.reshape(len(impressed), -1).conj() / self._layout.patches
        finite, without_end = (
            tests @ drawn.reshape(len(drawn), -1).T
            for drawn in (self._response(k0, impressed)[0], convolved(tables, impressed))
        )
        whole: Complexes = finite - (without_end - without_end.conj().T) / 2
        return whole

    def radiating(self, k0: float, currents: Complexes) -> tuple[BoardCurrents, float]:
        impressed = 1j * ETA0 * self._impressed(k0, self.projection(currents[:, None]))
        (drawn,), (sheet,), (fields,) = self._response(k0, impressed)
        return BoardCurrents(self._lattice, k0, sheet, fields), float(np.vdot(impressed, drawn).real) / (
            2 * ETA0
        )
