"""The report's match, band and advice against plain dense sweeps."""

from dataclasses import replace

import numpy as np
import pytest

from helixcli import analyze, impedance, load_case, pattern
from helixcli.designs import design
from helixcli.designs.request import NoMatchError, Request
from tests.support import APPENDIX, antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def designed(frequency, ohms=50.0, **given):
    return design.solve(Request(target_frequency=frequency, target_impedance=ohms, **given)).case


@pytest.fixture(scope="module")
def foam():
    """So thick that it matches 10 % above its resonance."""
    return designed(915e6, radius=0.0762, thickness=0.02, permittivity=1.05)


def check_against_a_dense_sweep(case):
    """The worst relative error of the best match and the band's edges."""
    report = analyze(case)
    found = np.array([report.best_match_hz, report.band_low_hz, report.band_high_hz])
    width = found[2] - found[1]
    sweep = impedance(case, np.linspace(found[1] - width / 4, found[2] + width / 4, 3001))
    best, outside = sweep.s11_db.argmin(), np.flatnonzero(sweep.vswr > 2)
    dense = sweep.frequency_hz[[best, outside[outside < best][-1], outside[outside > best][0]]]
    default = impedance(case).frequency_hz
    assert default[0] < dense[1] < dense[2] < default[-1]
    assert found == pytest.approx(dense, rel=1e-3)
    return np.abs(found / dense - 1).max()


@pytest.mark.parametrize("target", [915e6, None])
def test_a_thick_patchs_match_and_band_are_the_sweeps(foam, target):
    case = replace(foam, target_frequency=target)
    check_against_a_dense_sweep(case)
    report = analyze(case)
    assert report.best_match_hz == pytest.approx(915e6, rel=1e-3)
    assert report.band_high_hz - report.band_low_hz == pytest.approx(72.5e6, rel=0.01)


@pytest.mark.parametrize("target", [915e6, None])
def test_the_suggested_feed_is_matched(foam, target):
    case = replace(foam, target_frequency=target, feed_along=0.06)
    report = analyze(case)
    assert impedance(replace(case, feed_along=report.best_feed_along_m), report.best_feed_hz).s11_db[0] < -40
    assert report.best_feed_hz == pytest.approx(915e6, rel=1e-3)


def test_the_beam_is_given_at_the_target(foam):
    report, sphere = analyze(foam), pattern(foam, step=90)
    assert report.frequency_hz == pytest.approx(915e6) == sphere.frequency_hz
    assert report.broadside_gain_dbi == pytest.approx(sphere.gain_dbi[1, 0])
    untargeted = analyze(replace(foam, target_frequency=None))
    assert untargeted.frequency_hz == untargeted.resonance_hz < 850e6


def test_the_default_sweep_holds_the_band_at_5800_mhz():
    case = designed(5.8e9, radius=0.025, thickness=1.6e-3, permittivity=4.4, loss_tangent=0.02)
    assert impedance(case).frequency_hz[20] == pytest.approx(5.8e9)
    check_against_a_dense_sweep(case)
    check_against_a_dense_sweep(replace(case, target_frequency=None))


def test_the_thesis_keeps_its_span_and_says_so(cli):
    outcome = cli("impfrq", APPENDIX, "--set=target.frequency=2GHz")
    assert outcome[:2] == (0, cli("impfrq", APPENDIX).out)
    assert "keep their own frequencies" in outcome.err


def test_an_unmatched_feed_has_no_band():
    report = analyze(antenna(feed_along=0.001))
    assert report.best_match_s11_db > -9
    assert report.band_low_hz is report.band_high_hz is None


def test_a_tolerance_study_uses_the_targets_impedance_and_frequency(cli):
    tube = "--radius=50mm", "--thickness=1.6mm", "--permittivity=2.2", "--loss-tangent=0.001"
    cli("design", "--frequency=2.4GHz", *tube, "--impedance=100", "--model=cavity", "-o", "a.toml")
    assert load_case("a.toml").target_impedance == 100
    study = cli("sweep", "a.toml", "--tolerance=patch.length=0.02mm", "--samples=5", "--format=json").json()
    assert (study["matched_share"], study["nominal_frequency_hz"]) == (1, 2.4e9)
    assert " R 100\n" in cli("impfrq", "a.toml", "--format=s1p").out
    assert " R 50\n" in cli("impfrq", "a.toml", "--format=s1p", "--reference=50").out


def test_a_polarisation_that_is_not_met_is_warned_of():
    assert "but broadside it is linear" in analyze(antenna(target_polarization="rhcp")).warnings[0]
    assert analyze(antenna(target_polarization="linear")).warnings == ()


def seeded_design(seed):
    """From 25 to 100 ohm and up to 0.06 wavelengths thick. A request that no feed matches is drawn again."""
    rng = np.random.default_rng(seed)
    for _ in range(5):
        frequency, er = 4e8 * 15 ** rng.random(), 1.05 * 6 ** rng.random()
        wavelength = 3e8 / frequency
        try:
            return designed(
                frequency,
                rng.uniform(25, 100),
                permittivity=er,
                radius=wavelength * rng.uniform(0.15, 0.6),
                thickness=wavelength * rng.uniform(0.003, 0.06),
                loss_tangent=rng.choice([0, 0.002, 0.02]),
                helix_angle=rng.choice([0, 90, rng.uniform(-90, 90)]),
            )
        except NoMatchError:
            continue
    raise AssertionError(f"none of five requests could be matched for seed {seed}")


@pytest.mark.parametrize("seed", [1])
def test_a_few_seeded_designs(seed):
    check_against_a_dense_sweep(seeded_design(seed))


@pytest.mark.slow
def test_50_seeded_designs():
    cases = [seeded_design(seed) for seed in range(50)]
    thickest = max(case.thickness * case.target_frequency / 3e8 for case in cases)
    print(f"worst: {max(map(check_against_a_dense_sweep, cases)):.4%}; thickest {thickest:.3f} wavelengths")
