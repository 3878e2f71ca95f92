import numpy as np
import pytest

from helixcli import analyze, impedance, pattern
from tests.support import APPENDIX, antenna

FIXED = (
    "model resonance_hz peak_resistance_ohm q_total q_radiation q_surface_wave q_conductor q_dielectric "
    "efficiency bandwidth_hz broadside_directivity_dbi front_to_back_db azimuth_ripple_db"
)


def test_json_has_the_fixed_keys_the_case_and_the_version(cli):
    report = cli("analyze", "case.toml", "--set=patch.conductivity=inf", "--format=json").json()
    assert " ".join(list(report)[:13]) == FIXED
    assert (
        report["q_surface_wave"] is report["q_conductor"] is report["case"]["patch"]["conductivity"] is None
    )
    assert report["case"]["feed"]["across"] == 0.015
    assert report["version"] in cli("--version").out


def test_the_report_fits_one_screen_and_names_its_model(cli):
    for case, name in (("case.toml", "cavity"), (APPENDIX, "thesis")):
        lines = cli("analyze", case).out.splitlines()
        assert len(lines) <= 24
        assert lines[0].endswith(f"{name} model")


@pytest.mark.parametrize("mode", [(0, 1), (1, 0), (1, 1), (0, 3)])
def test_the_suggested_feed_has_50_ohm(mode):
    report = analyze(antenna(mode=mode, feed_along=None))
    assert report.peak_resistance_ohm is None
    fed = antenna(mode=mode, feed_along=report.best_feed_along_m, feed_across=report.best_feed_across_m)
    assert analyze(fed).peak_resistance_ohm == pytest.approx(50, rel=1e-3)


def test_a_null_at_broadside_has_no_beam_figures(cli):
    report = analyze(antenna(mode=(0, 2)))
    assert report.front_to_back_db is report.azimuth_beamwidth_deg is None
    assert "a null" in cli("analyze", "case.toml", "--set=patch.mode=02").out


def test_the_bandwidth_is_that_of_the_matched_curve():
    case = antenna(thickness=2e-4)
    report = analyze(case)
    frequencies = report.resonance_hz + report.bandwidth_hz * np.linspace(-1, 1, 2001)
    matched = frequencies[impedance(case, frequencies, reference=report.peak_resistance_ohm).vswr < 2]
    assert np.ptp(matched) == pytest.approx(report.bandwidth_hz, rel=0.01)


@pytest.mark.parametrize("count", [1, 3])
def test_the_beam_figures_are_those_of_the_pattern(count):
    case = antenna(count=count, loss_tangent=0.005)
    report, sphere = analyze(case), pattern(case, step=0.5)
    level = sphere.directivity_dbi
    ring = level[180]
    assert report.broadside_directivity_dbi == pytest.approx(ring[0])
    assert report.broadside_gain_dbi == pytest.approx(sphere.gain_dbi[180, 0])
    assert report.front_to_back_db == pytest.approx(ring[0] - ring[360])
    assert report.azimuth_ripple_db == pytest.approx(np.ptp(ring))
    mean = (10 ** (level / 10)).mean(axis=1) @ np.sin(np.radians(sphere.theta_deg)) * np.radians(0.5) / 2
    assert mean == pytest.approx(1, abs=2e-3)
    if count == 1:
        assert report.azimuth_beamwidth_deg == pytest.approx(np.sum(ring > ring[0] - 3.01) / 2, abs=1)
