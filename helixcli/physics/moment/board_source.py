"""The field that the copper impresses on a finite board's lattice (eq. E62).

It is the field that the copper would set up on the bare ground if nothing outside drew any current. That
holds for any layers, and dies away within a few heights of the copper.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc

from helixcli.physics.arrays import Complexes, Integers, Reals
from helixcli.physics.board.endless import field_shapes
from helixcli.physics.board.lattice import PADDING, Bounds, CellRow, Lattice
from helixcli.physics.board.sheet import ThinLayers
from helixcli.physics.cylinder.layers import THIN, Sublayer
from helixcli.physics.cylinder.stack import Cylinder, CylinderLayer
from helixcli.physics.cylinder.tensor import Tensor
from helixcli.physics.cylinder.waves import IntegerOrderWaves, PlaneWaves, Waves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.ground_coupling import fields_on_ground
from helixcli.physics.moment.layout import Layout

# The field is smoothed over this share of a cell, or of the layers' thickness if that is more. Finer detail
# cannot reach the board's edge, and grows without limit as it is carried back to the ground.
SMOOTHING = 0.45
FLATNESS = 3  # the smoothing changes a long wave by its wavenumber to twice this power


def layers_of(cylinder: Cylinder) -> ThinLayers:
    """All the layers of a cylinder, as a finite board's lattice takes them."""
    polarised = sum(
        layer.thickness * (1 - 1 / layer.permittivity.real) for layer in cylinder.under + cylinder.over
    )
    return ThinLayers(cylinder.top - cylinder.radius, polarised)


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


class Sampling(NamedTuple):
    """The wavenumbers in one direction at which the field's spectrum is sampled."""

    k: Reals
    period: float  # the distance after which the sampled field repeats, m
    orders: Integers | None = None  # the azimuthal order of each, round a bend

    @classmethod
    def straight(cls, line: CellRow, cells: int) -> "Sampling":
        """Samples that are close enough to keep the field's copies off so many cells."""
        period = (cells + 2) * line.step
        return cls(math.tau / period * (np.arange(-(cells // 2) - 1, cells // 2 + 1) + 0.5), period)

    @classmethod
    def round_bend(cls, lattice: Lattice, cells: int, layout: Layout) -> "Sampling":
        """The orders of the copper's ring. A gentle bend needs only some of them, at an even stride."""
        girth, needed = math.tau * lattice.radius, cls.straight(lattice.round_, cells).period
        stride = 1 if lattice.closed or girth < 4 * needed else int(girth / needed)
        highest = int(math.pi / lattice.round_.step * lattice.radius)
        orders = stride * layout.ring.orders(highest // stride)
        return cls(orders / lattice.radius, girth / stride / layout.patches, orders)


def _cells_reached(line: CellRow, low: float, high: float) -> slice:
    """The cells in one direction that the smoothed field reaches, from copper between `low` and `high`."""
    distances = np.abs(line.centres - (low + high) / 2) - (high - low) / 2
    reached = np.flatnonzero(distances < PADDING * line.step)
    return slice(int(reached[0]), int(reached[-1]) + 1)


class Aperture:
    """The cells of a lattice that lie under and about the copper, whose bounds on the ground are given."""

    def __init__(self, lattice: Lattice, copper: Bounds, layout: Layout) -> None:
        self._lattice, self._patch = lattice, layout.patch
        round_, axial = lattice.lines
        across = slice(0, round_.cells) if lattice.closed else _cells_reached(round_, *copper[::2])
        self.cells = across, _cells_reached(axial, *copper[1::2])
        s, z = round_.centres[self.cells[0]], axial.centres[self.cells[1]]
        self.round_ = (
            Sampling.straight(round_, s.size)
            if lattice.flat
            else Sampling.round_bend(lattice, s.size, layout)
        )
        self.axial = Sampling.straight(axial, z.size)
        # The cells beyond an open board may pass right round the bend, and must not meet the field again.
        first_turn = np.abs(s - s.mean())[:, None] < math.pi * lattice.radius
        places = (s + round_.step / 2, z), (s, z + axial.step / 2)  # of the fields along s and along z
        self._waves_round = [np.exp(1j * np.outer(own, self.round_.k)) * first_turn for own, _ in places]
        self._waves_along = [np.exp(1j * np.outer(self.axial.k, own)) for _, own in places]

    def transfer(self, k0: float, cylinder: Cylinder) -> Complexes:
        """The weighted integrand of eq. E62 for a unit F in each direction, shape (2, ks, kz, 3)."""
        ks, kz = self.round_.k[:, None], self.axial.k
        if self.round_.orders is None:
            waves: Waves = PlaneWaves(k0, cylinder.outer, ks, kz)
        else:
            waves = IntegerOrderWaves(k0, cylinder.outer, self.round_.orders, kz)
        width, length = (line.step for line in self._lattice.lines)
        smoothing = SMOOTHING * max(width, length, cylinder.top - cylinder.radius)
        kept = gammaincc(FLATNESS, FLATNESS * (np.hypot(ks, kz) * smoothing) ** 2)
        area = self.round_.period * self.axial.period * cylinder.outer / cylinder.radius
        weights = kept * width * length / area / np.array(field_shapes(self._lattice, ks, kz))
        transfer: Complexes = _open_circuit_fields(waves, cylinder, self._patch) * weights[..., None]
        return transfer

    def voltages(self, spectra: Complexes) -> Complexes:
        """Fields on the cells, shape (fields, 2, s, z), from their weighted spectra, shape (2, ks, kz,
        fields).
        """
        parts = [
            np.tensordot(np.tensordot(round_, own, 1), along, (1, 0))
            for round_, own, along in zip(self._waves_round, spectra, self._waves_along, strict=True)
        ]
        return np.array(parts).transpose(2, 0, 1, 3)
