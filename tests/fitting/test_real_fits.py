"""`fit` on curves with a fixture, ripple and other dips, and on boards that differ from their cases."""

import re
from dataclasses import replace

import numpy as np
import pytest

import helixcli
from benchmarks.references import ETCHED, columns, layers
from helixcli.fitting.measurement import Measurement
from tests import bench
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

AXIAL = antenna(model="fullwave", helix_angle=90)
OPENEMS = {
    "axial-impedance": AXIAL,
    "around-impedance": replace(AXIAL, helix_angle=0),
    "axial-thick-impedance": replace(AXIAL, thickness=3.18e-3),
    "built/cover": replace(AXIAL, covers=layers("1:4.4")),
    "built/band-8": ETCHED["band-8"],
    "built/edge": ETCHED["edge"],
    "built/inset": ETCHED["inset"],
}
FR4 = antenna(
    model="fullwave", helix_angle=90, radius=0.025, thickness=1.6e-3, permittivity=4.4, loss_tangent=0.02,
    length=0.028084, width=0.0372, feed_along=6.24e-3, conductivity=5.8e7, target_frequency=2.45e9,
)  # fmt: skip
SWEEP = np.linspace(2.2e9, 2.7e9, 251)


def reflection(case, frequencies=SWEEP, farads=0.0):
    impedance = 1 / (
        1 / helixcli.impedance(case, frequencies).impedance_ohm + 2j * np.pi * frequencies * farads
    )
    return (impedance - 50) / (impedance + 50)


def from_openems(seed, folder):
    """The errors in permittivity and loss tangent over their uncertainties, and the first's share."""
    rng, (name, truth) = np.random.default_rng([22, seed]), list(OPENEMS.items())[seed % len(OPENEMS)]
    frequencies, resistance, reactance = columns(f"openems/{name}.csv")
    own = truth.line_width and helixcli.line(truth, frequency=2.4e9, width=truth.line_width, model="fullwave")
    values = bench.flawed(frequencies, (resistance + 1j * reactance) * (own.impedance_ohm if own else 1), rng)
    start = replace(truth, permittivity=2.32 * rng.uniform(0.92, 1.08), loss_tangent=0.003)
    try:
        result = helixcli.fit(
            start, bench.saved(folder, frequencies, np.abs(values) if seed % 5 == 4 else values)
        )
    except helixcli.InputError as error:  # a refusal counts as a miss
        print(name, error)
        return np.inf, np.inf, np.inf, False
    (permittivity, loss), sigmas = result.fitted.values(), list(result.uncertainty.values())
    print(name, result.fitted, sigmas, result.residual, result.good)
    return abs(permittivity - 2.32) / sigmas[0], loss / sigmas[1], sigmas[0] / 2.32, result.good


def test_one_measurement_from_openems(tmp_path):
    *errors, share, good = from_openems(0, tmp_path)
    assert max(errors) < 2
    assert share < 0.02
    assert good


@pytest.mark.slow
def test_50_measurements_from_openems(tmp_path):
    table = np.array([from_openems(seed, tmp_path) for seed in range(50)])
    within, median = np.mean(table[:, :2] < 2, axis=0), np.median(table[:, 2])
    print(f"within twice {within}; median error {np.median(table[:, :2], axis=0)}; median {median:.2%}")
    print(f"good: {table[:, 3].sum()}")
    assert within.min() >= 0.85
    assert median < 0.02


def test_the_case_through_its_fixture_is_what_is_scored_and_drawn(tmp_path):
    values = reflection(replace(FR4, permittivity=4.5), farads=0.2e-12) * np.exp(-2j * np.pi * SWEEP * 1e-9)
    result = helixcli.fit(FR4, bench.saved(tmp_path, SWEEP, values))
    assert result.case.permittivity == pytest.approx(4.5, rel=0.01)
    assert result.measured_match_hz == pytest.approx(SWEEP[np.abs(values).argmin()], abs=1.5e6)
    assert result.model_match_hz == pytest.approx(result.measured_match_hz, abs=1e6)
    assert f"matches best at {result.measured_match_hz / 1e6:.1f} MHz" in result.advice

    # The manual's formula, from the JSON keys alone.
    fixture, compared = result.fixture, result.comparison.measured.frequencies
    ratio, own = compared / fixture["frequency_hz"], reflection(result.case, compared)
    turn = np.radians(fixture["connector_phase_deg"]) + 2 * np.pi * fixture["line_delay_s"] * (
        compared - fixture["frequency_hz"]
    )
    step = fixture["connector_reflection"] * ratio * np.exp(1j * turn)
    seen = (step + own) / (1 + step.conj() * own) * 10 ** (-fixture["loss_db"] * np.sqrt(ratio) / 20)
    apart = seen * np.exp(-2j * np.pi * compared * fixture["delay_s"]) - values[np.isin(SWEEP, compared)]
    assert result.residual == pytest.approx(np.sqrt(np.mean(np.abs(apart) ** 2)), abs=1e-4)
    drawn = result.comparison.drawn
    assert (drawn.frequency_hz[0], drawn.frequency_hz[-1]) == (compared[0], compared[-1])
    assert np.interp(compared, drawn.frequency_hz, 10 ** (drawn.s11_db / 20)) == pytest.approx(
        np.abs(seen), abs=2e-3
    )

    trimmed = replace(FR4, permittivity=4.5, length=FR4.length - result.trim_m)
    assert SWEEP[np.abs(reflection(trimmed, farads=0.2e-12)).argmin()] == pytest.approx(2.45e9, abs=2e6)


def test_more_points_of_a_smooth_error_do_not_make_a_fit_surer(tmp_path):
    sigmas = []
    for points in (51, 401):
        frequencies = np.linspace(2.2e9, 2.7e9, points)
        values = reflection(FR4, frequencies) + 0.03 * np.exp(2j * np.pi * frequencies * 5e-9)
        sigmas.append(
            list(helixcli.fit(FR4, bench.saved(tmp_path, frequencies, values)).uncertainty.values())
        )
    assert sigmas[1] == pytest.approx(sigmas[0], rel=0.15)


def test_a_gap_under_a_named_laminate_is_named_with_advice_that_works(cli, tmp_path):
    board = replace(
        AXIAL, material="RT/duroid 5880", permittivity=helixcli.Case.permittivity, feed_along=0.014
    )
    helixcli.save_case(board, "board.toml")
    path = bench.saved(tmp_path, SWEEP, reflection(replace(board, spacers=layers("0.1:1"))))
    warning = cli("fit", "board.toml", path, "-o", "a.toml").err
    assert re.search(r"lighter than RT/duroid 5880.*An air gap of 0\.(1|09\d) mm", warning)
    again = cli(
        "fit", "board.toml", path, *warning.split("to fit that, use ")[1].split(), "--format=json"
    ).json()
    assert again["fitted"]["spacer.1.thickness"] == pytest.approx(1e-4, rel=0.1)
    assert again["warnings"] == []


@pytest.mark.long
def test_a_poor_fit_gives_no_trim_and_names_a_key_that_it_has_tried(cli, tmp_path):
    helixcli.save_case(replace(FR4, feed_along=0.011), "board.toml")
    path = bench.saved(tmp_path, SWEEP, reflection(replace(FR4, permittivity=4.5)))
    outcome = cli("fit", "board.toml", path, "--format=json")
    assert (outcome.json()["good"], outcome.json()["trim_m"]) == (False, None)
    assert "helixcli design" not in outcome.err
    again = cli(
        "fit",
        "board.toml",
        path,
        *re.search(r"--free \S+", outcome.json()["advice"])[0].split(),
        "--format=json",
    ).json()
    assert again["good"]
    assert again["fitted"]["feed.along"] == pytest.approx(FR4.feed_along, rel=0.15)


def test_a_shallow_dip_is_found_among_ripple_and_deeper_ones():
    frequencies = np.linspace(1e9, 5e9, 1001)
    size = 0.9 + 0.025 * np.sin(frequencies / 2e7)
    for centre, depth in ((3.0e9, 0.4), (3.85e9, 0.7), (4.6e9, 0.8)):
        size -= depth / (1 + ((frequencies - centre) / 6e7) ** 2)
    assert Measurement.of(frequencies, size, 50).dip(2.9e9) == pytest.approx(3e9, rel=5e-3)


def test_an_overlay_draws_the_model_over_all_that_it_shows(tmp_path):
    from helixcli.fitting.measurement import compared
    from helixcli.models.fullwave.model import FullWave

    narrow = helixcli.impedance(FR4, np.linspace(2.44e9, 2.46e9, 5))
    both = compared(FullWave(FR4), narrow, Measurement.of(SWEEP, reflection(FR4), 50))
    assert both.frequency_hz.size == 5
    assert both.drawn.frequency_hz[[0, -1]].tolist() == both.measured.frequencies[[0, -1]].tolist()


def test_columns_can_be_named_in_the_shell_and_in_python(cli):
    values = reflection(replace(FR4, permittivity=4.5))
    np.savetxt("bare.csv", np.column_stack([SWEEP / 1e6, values.imag, values.real]), delimiter=",")
    helixcli.save_case(FR4, "board.toml")
    assert "--columns" in cli("fit", "board.toml", "bare.csv").err
    shell = cli("fit", "board.toml", "bare.csv", "--columns=MHz,im,re", "--format=json").json()
    assert shell["fitted"] == helixcli.fit(FR4, "bare.csv", columns="MHz,im,re").fitted
    assert shell["fitted"]["substrate.permittivity"] == pytest.approx(4.5, rel=1e-3)
    assert (
        "below the model's" in cli("impfrq", "board.toml", "--measured=bare.csv", "--columns=MHz,im,re").err
    )
