"""The report of any copper: its bands against dense sweeps, and its beam wherever the copper lies."""

import math
from dataclasses import replace

import numpy as np
import pytest

import helixcli
from benchmarks import drawings
from helixcli.analysis import report as reports
from helixcli.drawing import broadside
from helixcli.layout.drawings import etched
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.physics import measures
from helixcli.write import screen
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
long, slow = pytest.mark.long, pytest.mark.slow

TWO_MODES = antenna(width=0.036, helix_angle=90, feed_along=0.0135, feed_across=0.0115, loss_tangent=0.002)
BOARD = {"model": "fullwave", "permittivity": 2.2, "thickness": 1.575e-3, "drawing_unit": "mm"}


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def check_against_a_dense_sweep(case):
    """Returns the report. The sweep runs from the target over 1.2 to the target times 1.2."""
    model = model_for(case, Task.REPORT)
    report, centre = reports.compute(model), case.target_frequency if case.drawn else model.resonance
    frequencies = centre * np.geomspace(*((1 / 1.1999, 1.1999) if case.drawn else (0.87, 1.15)), 8001)
    assert report.searched_low_hz <= frequencies[0] < frequencies[-1] <= report.searched_high_hz
    levels = np.abs(measures.reflection(model.impedance(frequencies), report.reference_ohm))
    assert 10 ** (report.best_match_s11_db / 20) < levels.min() + 1e-4
    listed = np.zeros(frequencies.size, bool)
    for band in report.bands:
        listed |= (frequencies > (band["low_hz"] or 0)) & (frequencies < (band["high_hz"] or math.inf))
        assert report.best_match_s11_db <= band["s11_db"] < -9.54
    clear = np.abs(levels - 1 / 3) > 1e-3
    assert np.array_equal(listed[clear], levels[clear] < 1 / 3)
    return report


@pytest.mark.parametrize("model", ["cavity", "fullwave"])
def test_both_bands_are_listed_and_the_targets_leads(model):
    lower, upper = check_against_a_dense_sweep(case := replace(TWO_MODES, model=model)).bands
    assert lower["high_hz"] < upper["low_hz"]
    for band, other in ((lower, upper), (upper, lower)):
        report = helixcli.analyze(replace(case, target_frequency=band["best_hz"]))
        assert report.bands == (pytest.approx(band, rel=1e-3), pytest.approx(other, rel=1e-3))
        assert (report.band_low_hz, report.tuned_match_hz) == pytest.approx((band["low_hz"], band["best_hz"]))
        assert report.best_match_s11_db == pytest.approx(min(lower["s11_db"], upper["s11_db"]), abs=0.01)
        assert "Band 2" in screen.analysis("case", report)


def test_a_band_at_a_target_beyond_the_modes_span_is_listed():
    case = replace(TWO_MODES, width=0.029, feed_across=0.0095)
    target = helixcli.analyze(replace(case, mode=(1, 0))).tuned_match_hz
    report = helixcli.analyze(replace(case, target_frequency=target))
    assert target > 1.25 * report.resonance_hz
    assert report.band_low_hz < target < report.band_high_hz


@long
def test_both_bands_are_found_on_a_body():
    case = replace(TWO_MODES, model="fullwave", rear=0.1, front=0.1)
    bands = helixcli.analyze(case).bands
    edges = [band[name] for band in bands for name in ("low_hz", "high_hz")]
    assert helixcli.impedance(case, edges).vswr == pytest.approx([2] * 4, abs=0.01)


def test_a_tolerance_study_follows_the_dip_at_the_target():
    lower, upper = helixcli.analyze(TWO_MODES).bands
    worse = max(lower, upper, key=lambda band: band["s11_db"])
    case = replace(TWO_MODES, target_frequency=worse["best_hz"])
    rows = helixcli.sweep(case, tolerance={"patch.length": 1e-5}, samples=3).rows
    assert [row["tuned_match_hz"] for row in rows] == pytest.approx([worse["best_hz"]] * 3, rel=1e-3)
    assert all(abs(row["best_match_hz"] / worse["best_hz"] - 1) > 0.05 for row in rows)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[long if seed < 3 else slow]) for seed in range(100)]
)
def test_a_seeded_drawings_bands_are_a_dense_sweeps(seed):
    report = check_against_a_dense_sweep(drawings.seeded_with_bands(seed))
    print(f"{len(report.bands)} bands")


def moved_patch(radius, x, y):
    copper, probes = [box(x - 24, y - 20, x + 24, y + 20)], [(x + 5, y - 10)]
    return helixcli.Case(**BOARD, radius=radius, target_frequency=2.44e9, copper=copper, probes=probes)


@pytest.mark.parametrize("radius", [0.019, pytest.param("flat", marks=long)])
def test_moving_a_drawing_changes_only_its_azimuths(radius):
    centred, moved = (helixcli.analyze(moved_patch(radius, *at)) for at in ((0, 0), (83.3, 20.7)))
    turn = 0 if radius == "flat" else math.degrees(0.0833 / (radius + BOARD["thickness"])) - 360
    assert moved.broadside_phi_deg == pytest.approx(turn, abs=1e-4)
    assert moved.peak_phi_deg - turn == pytest.approx(centred.peak_phi_deg, abs=0.2)
    for name, value in centred.summary().items():
        if isinstance(value, float) and not name.endswith(("phi_deg", "numerical_error")):
            limits = {"rel": centred.numerical_error} if name.endswith("_hz") else {"rel": 5e-3, "abs": 0.02}
            limits = {"abs": 0.3} if name.endswith(("s11_db", "ohm", "ratio_db")) else limits
            assert getattr(moved, name) == pytest.approx(
                value, **limits | ({"rel": 5e-3} if "width" in name else {})
            ), name
    assert moved.warnings == centred.warnings


def test_broadside_is_over_the_driven_antenna_and_its_parasitic():
    copper = [box(0, 0, 20, 20), box(22, 0, 40, 20), box(100, 0, 120, 20), box(300, 0, 320, 20)]
    case = helixcli.Case(**BOARD, radius=0.05, copper=copper, probes=[(5, 5), (105, 5)])
    drawing, girth = etched(case), 1e3 * case.circumference
    # The last piece lies just before the first, on the other side of the seam.
    assert broadside.azimuth(drawing) == pytest.approx(math.tau * (300 - girth + 40) / 2 / girth)
    assert broadside.azimuth(etched(replace(case, port=2))) == pytest.approx(math.tau * 110 / girth)


@pytest.mark.parametrize(
    "changes",
    [
        {"mode": (0, 2)},
        {"mode": (1, 1), "feed_across": 0.005, "radius": 0.3},
        {"model": "fullwave", "radius": "flat", "mode": (0, 2), "helix_angle": 20},
        {"model": "fullwave", "rear": 0.05, "front": 0.2, "count": 2},
    ],
)
def test_the_peak_is_the_top_of_the_whole_pattern(changes):
    case = antenna(**changes | {"feed_along": 0.002})
    report = helixcli.analyze(case := replace(case, target_frequency=helixcli.analyze(case).resonance_hz))
    sphere = helixcli.pattern(case, step=0.5)
    assert report.peak_gain_dbi == pytest.approx(sphere.gain_dbi[sphere.trusted].max(), abs=0.02)
    at_peak = sphere.gain_dbi[round(2 * report.peak_theta_deg), round(2 * report.peak_phi_deg) % 720]
    assert at_peak == pytest.approx(report.peak_gain_dbi, abs=0.1)


@long
def test_a_probe_on_the_wanted_modes_null_is_warned_of_with_advice_that_works():
    def fed_at(x, y, width=48):
        copper = [box(-width / 2, -20, width / 2, 20)]
        return helixcli.Case(**BOARD, radius=0.03, target_frequency=2.4e9, copper=copper, probes=[(x, y)])

    with pytest.raises(helixcli.ComputationError, match=r"null of the mode at 2\d{3} MHz.* runs along y"):
        helixcli.analyze(fed_at(0, 0, width=24))
    (warning,) = (text for text in helixcli.analyze(fed_at(10, 0)).warnings if "null" in text)
    assert "runs along y" in warning
    mended = helixcli.analyze(fed_at(10, -8))
    assert not any("null" in text for text in mended.warnings)
    assert float(warning.split("mode at ")[1].split()[0]) == pytest.approx(
        mended.resonance_hz / 1e6, rel=0.01
    )


def test_an_elliptical_field_has_its_stronger_hand_named():
    sizes = {
        "length": 0.04086,
        "width": 0.040475,
        "feed_along": 0.0135,
        "feed_across": 0.016,
        "helix_angle": 90,
    }
    case = antenna(model="fullwave", permittivity=2.2, thickness=1.6e-3, **sizes)
    report = helixcli.analyze(case := replace(case, target_frequency=2.41e9, target_polarization="lhcp"))
    sphere = helixcli.pattern(case, step=90)
    ratio = sphere.gain_rhcp_dbi[1, 0] - sphere.gain_lhcp_dbi[1, 0]
    assert 10 < ratio < 15
    assert (report.polarization, report.stronger_hand) == ("elliptical", "rhcp")
    assert report.hand_ratio_db == pytest.approx(ratio)
    assert f"the stronger hand is rhcp, and the wanted lhcp is {ratio:.1f} dB below it" in report.warnings[0]
