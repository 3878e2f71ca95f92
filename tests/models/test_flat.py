"""A flat board, against the limit of large radii."""

import math
from dataclasses import replace

import numpy as np
import pytest

import helixcli
from benchmarks.references import flat_limit
from helixcli.models.fullwave.model import FullWave
from tests import bench
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FLAT = antenna(model="fullwave", radius="flat", helix_angle=90)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"helix_angle": 30, "covers": [{"thickness": 1e-3, "permittivity": 4}]},
        {"helix_angle": 0, "permittivity": 1, "thickness": 4e-3},
        pytest.param({"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3}, marks=pytest.mark.long),
    ],
)
def test_it_is_the_limit_of_large_radii(changes):
    case = replace(FLAT, **changes)
    report, limit = helixcli.analyze(case), flat_limit(case)
    assert report.resonance_hz == pytest.approx(limit["resonance_hz"], rel=5e-5)
    assert report.peak_resistance_ohm == pytest.approx(limit["peak_resistance_ohm"], rel=1e-3)
    assert report.q_total == pytest.approx(limit["q_total"], rel=1e-3)
    assert report.broadside_gain_dbi == pytest.approx(limit["broadside_gain_dbi"], abs=0.01)
    assert abs(FullWave(case).budget.imbalance) < 1e-5


def test_its_field_has_the_phase_of_a_large_tubes_and_none_behind():
    theta, phi, k0, fields = np.array([1.1]), np.array([0.4, 2.0]), 50.0, {}
    for radius in (2.0, 4.0, "flat"):
        radiator = FullWave(replace(FLAT, helix_angle=30, radius=radius)).radiator(k0 * 299792458 / math.tau)
        to_axis = 0 if radius == "flat" else k0 * radius * math.sin(1.1) * math.cos(0.4)
        fields[radius] = np.array(radiator.far_field(theta, phi))[:, 0] * np.exp(-1j * to_axis)
    assert fields["flat"][:, 0] == pytest.approx(2 * fields[4.0][:, 0] - fields[2.0][:, 0], abs=1e-3)
    assert not fields["flat"][:, 1].any()


@pytest.mark.parametrize("ground", ["endless", pytest.param("finite", marks=pytest.mark.long)])
def test_every_command_takes_it(cli, tmp_path, ground):
    board = "--frequency=2.4GHz", "--radius=flat", "--thickness=1.6mm", "--material=FR-4"
    assert (
        cli("design", *board, "--polarization=rhcp", f"--set=board.ground={ground}", "-o", "a.toml").status
        == 0
    )
    report = cli("analyze", "a.toml", "--format=json", "--plot=a.png").json()
    assert (report["case"]["cylinder"]["radius"], report["polarization"]) == ("flat", "rhcp")
    assert (report["front_to_back_db"] is None) == (ground == "endless")
    assert (report["azimuth_ripple_db"], report["bend_strain"]) == (None, 0)
    for command in ("impfrq", "imppos", "diarads", "pattern --step=15 --plot=b.png", "line --impedance=50"):
        outcome = cli(*command.split(), "a.toml")
        assert (outcome.status, "axis" in outcome.err) == (0, False), command
    rows = cli("sweep", "a.toml", "--vary=cylinder.radius=2m,flat").rows()
    assert [row["cylinder.radius"] for row in rows] == ["2.0", "flat"]
    assert "use diarads" in cli("diarad", "a.toml").err
    frequencies = np.linspace(2.2e9, 2.6e9, 101)
    impedance = helixcli.impedance(replace(FLAT, permittivity=2.3), frequencies).impedance_ohm
    fitted = helixcli.fit(FLAT, bench.saved(tmp_path, frequencies, (impedance - 50) / (impedance + 50))).case
    assert (fitted.flat, fitted.permittivity) == (True, pytest.approx(2.3, rel=1e-3))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model": "cavity"}, "cannot honour a flat board"),
        ({"count": 2}, "needs a tube"),
        ({"rear": 0.1, "front": 0.1}, "needs a tube"),
        ({"width": "around"}, "needs a tube"),
    ],
)
def test_what_needs_a_tube_is_refused(changes, words):
    with pytest.raises(helixcli.InputError, match=words):
        replace(FLAT, **changes)
