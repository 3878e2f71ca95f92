"""A drawing with several ports is solved only for those that are driven, and gives the same waves."""

from dataclasses import replace

import numpy as np
import pytest

import helixcli
from benchmarks import arrays
from helixcli.analysis import scattering
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import Cost
from helixcli.solver import limits

FREQUENCIES = np.linspace(5.5e9, 6.1e9, 13)


def with_a_line():
    """Two patches far apart, of which the first has a probe and the second a line of about 70 ohm."""
    line = np.array([(-0.45, 52), (0.45, 52), (0.45, 64.5), (-0.45, 64.5)]) / 1e3
    three = arrays.row(3)
    return replace(
        three, copper=[three.copper[0], three.copper[2], line], probes=three.probes[:1], lines=[(0, 0.052)]
    )


@pytest.mark.parametrize(
    "case",
    [
        replace(arrays.row(3), port=2, target_impedance=75.0),
        pytest.param(with_a_line(), marks=pytest.mark.long),
    ],
    ids=["probes", "a line"],
)
def test_one_driven_port_gives_its_column_of_the_whole_matrix(case):
    model, own = FullWave(case), case.port - 1
    column = scattering.compute(model, FREQUENCIES, columns=[own]).s[:, :, own]
    whole = scattering.compute(model, FREQUENCIES).s
    assert np.abs(column[:, own] - whole[:, own, own]).max() < 1e-4
    coupled, true = np.delete(column, own, axis=1), np.delete(whole[:, :, own], own, axis=1)
    assert np.abs(coupled - true).max() < 0.01 * np.abs(true).max()
    assert np.abs(whole - whole.swapaxes(1, 2)).max() < 1e-5


@pytest.mark.parametrize(("count", "order"), [(2, 1), (3, 1)])
@pytest.mark.long
def test_a_close_ring_is_its_patches_drawn_together(count, order):
    """The copies are so close that both grids close round the tube, and carry the ring's phase."""
    ring = replace(arrays.row(1, 0.0029 * count), count=count, order=order)
    shifts = np.outer(np.arange(count), [ring.circumference / count, 0])
    copper, probes = [ring.copper[0] + shift for shift in shifts], ring.probes[0] + shifts
    together = scattering.compute(
        FullWave(replace(ring, count=1, order=0, copper=copper, probes=probes)), FREQUENCIES
    )
    expected = together.s[:, 0] @ np.exp(-2j * np.pi * order * np.arange(count) / count)
    impedance = FullWave(ring).impedance(FREQUENCIES)
    assert np.abs((impedance - 50) / (impedance + 50) - expected).max() < 0.05


def test_a_whole_matrix_that_costs_too_much_is_refused_though_one_port_is_not(monkeypatch):
    model = FullWave(arrays.row(3))
    cost = model.copper.basis.first_mesh(model.copper.rule.home).cost
    monkeypatch.setattr(limits, "MOST", Cost(1e3, cost.memory))
    monkeypatch.setattr("helixcli.solver.bases.triangles.NUDGE", 1.0)
    with pytest.raises(helixcli.InputError, match="driven at each of 3 ports, would need about"):
        scattering.compute(model, FREQUENCIES)
    assert model.copper.basis.first_mesh(model.copper.rule.home).cost == cost


def test_a_row_that_would_take_too_long_is_refused_before_its_solve():
    with pytest.raises(helixcli.InputError, match=r"32 ports, would (take|need) about .* and the limit is"):
        scattering.compute(FullWave(arrays.row(32)), FREQUENCIES)
