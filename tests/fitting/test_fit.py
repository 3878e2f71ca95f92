from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import helixcli
from benchmarks.references import GOLDEN, columns, layers
from helixcli import InputError
from tests.support import antenna

SAMPLES = sorted((GOLDEN / "saved-measurements").iterdir())
POCKET = GOLDEN / "saved-measurements/pocket.s1p"
AXIAL = antenna(model="fullwave", helix_angle=90)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def saved(path, frequencies, impedance, seed=0, delay=2e-9, loss=0.02, noise=0.003):
    values = (
        (impedance - 50)
        / (impedance + 50)
        * np.exp(-2j * np.pi * frequencies * delay - loss * np.sqrt(frequencies / 2.4e9))
    )
    values += noise * np.random.default_rng(seed).normal(size=(frequencies.size, 2)) @ [1, 1j]
    np.savetxt(
        path / "a.s1p", np.column_stack([frequencies, values.real, values.imag]), header="Hz S RI R 50"
    )
    return path / "a.s1p"


def check_sample(path, start):
    result = helixcli.fit(replace(AXIAL, permittivity=start), path)
    print(f"sample: {result.fitted['substrate.permittivity'] / 2.32 - 1:+.3%}, {result.delay_s}")
    assert result.fitted["substrate.permittivity"] == pytest.approx(2.32, rel=5e-3)
    assert result.delay_s == (None if path.name == "spreadsheet.csv" else pytest.approx(1.7e-9, abs=5e-11))
    assert result.warnings == ()


@pytest.mark.parametrize(("name", "start"), [("bench.s1p", 2.2), ("spreadsheet.csv", 2.5)])
def test_samples_give_the_permittivity_and_the_delay(name, start):
    check_sample(POCKET.with_name(name), start)


@pytest.mark.slow
@pytest.mark.parametrize("start", [2.2, 2.5])
@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_sample(path, start):
    check_sample(path, start)


def test_a_covers_permittivity_comes_back_from_openems(tmp_path):
    frequencies, resistance, reactance = columns("openems/built/cover.csv")
    path = saved(tmp_path, frequencies, resistance + 1j * reactance)
    result = helixcli.fit(replace(AXIAL, covers=layers("1:3")), path, free="cover.permittivity")
    print(f"cover: {result.fitted} +- {result.uncertainty}")
    assert result.case.covers[0].permittivity == pytest.approx(4.4, abs=0.15)


def deviations(seed, folder):
    """Each fitted value's error, in its stated uncertainties."""
    rng = np.random.default_rng(seed)
    truth = replace(
        AXIAL,
        permittivity=rng.uniform(2, 4.6),
        loss_tangent=rng.uniform(0.001, 0.02),
        feed_along=rng.uniform(0.008, 0.015),
    )
    centre = 2.378e9 * (2.32 / truth.permittivity) ** 0.48
    frequencies = centre * np.linspace(0.92, 1.08, rng.choice([101, 401]))
    curve = helixcli.impedance(truth, frequencies).impedance_ohm
    path = saved(
        folder, frequencies, curve, seed, rng.uniform(0, 1e-8), rng.uniform(0, 0.1), rng.uniform(0.002, 0.02)
    )
    result = helixcli.fit(
        replace(truth, permittivity=truth.permittivity * rng.uniform(0.88, 1.12), loss_tangent=0.005), path
    )
    return [
        abs(value - getattr(truth, name.split(".")[1])) / result.uncertainty[name]
        for name, value in result.fitted.items()
    ]


def test_a_made_up_measurement(tmp_path):
    assert max(deviations(0, tmp_path)) < 2


@pytest.mark.slow
def test_50_made_up_measurements(tmp_path):
    errors = np.array([deviations(seed, tmp_path) for seed in range(50)])
    print(f"made up: within twice the uncertainty {np.mean(errors < 2, axis=0)}; worst {errors.max(axis=0)}")
    assert np.all(np.mean(errors < 2, axis=0) >= 0.85)


@pytest.mark.long
def test_keys_that_cannot_be_told_apart_are_warned_of():
    result = helixcli.fit(AXIAL, POCKET, free=["patch.length", "substrate.permittivity"])
    assert "cannot be told apart" in result.warnings[0]
    alone = helixcli.fit(AXIAL, POCKET).uncertainty["substrate.permittivity"]
    assert result.uncertainty["substrate.permittivity"] > 2 * alone


@pytest.mark.slow
def test_a_wrong_case_gives_a_poor_or_an_unphysical_fit():
    assert (
        "the fit is poor"
        in helixcli.fit(replace(AXIAL, permittivity=2.6), POCKET, free="substrate.loss_tangent").warnings[0]
    )
    lossy = helixcli.fit(replace(AXIAL, cylinder_conductivity=3e4), POCKET)
    assert any("loss_tangent stops at 0" in text for text in lossy.warnings)


def test_a_curve_with_no_resonance_is_refused(tmp_path):
    frequencies = np.linspace(2e9, 2.8e9, 201)
    with pytest.raises(InputError, match="no resonance"):
        helixcli.fit(AXIAL, saved(tmp_path, frequencies, 1 + 30j * frequencies / 2e9))


@pytest.mark.long
def test_the_trim_that_it_gives_reaches_the_target(cli):
    board = "case.toml", POCKET, "--set=patch.angle=90", "--set=feed.along=10mm"
    outcome = cli(
        "fit", *board, "--set=target.frequency=2.45GHz", "-o", "fitted.toml", "--format=json", "--plot=a.png"
    )
    figures, fitted = outcome.json(), helixcli.load_case("fitted.toml")
    assert (
        fitted.permittivity
        == figures["fitted"]["substrate.permittivity"]
        == figures["case"]["substrate"]["permittivity"]
    )
    assert figures["trim_m"] is None  # this feed is not matched at any length
    assert "design fitted.toml" in outcome.err
    near = replace(AXIAL, feed_along=0.014, target_frequency=2.45e9)
    frequencies = np.linspace(2.2e9, 2.6e9, 201)
    path = saved(Path(), frequencies, helixcli.impedance(near, frequencies).impedance_ohm)
    trim = helixcli.fit(replace(near, permittivity=2.2), path).trim_m
    assert helixcli.analyze(replace(near, length=0.04 - trim)).best_match_hz == pytest.approx(
        2.45e9, rel=1e-3
    )
    assert "trimming only raises" in helixcli.fit(replace(near, target_frequency=2.3e9), path).advice


def test_impfrq_lays_a_measurement_over_its_curve(cli):
    board = (
        "case.toml",
        "--model=fullwave",
        "--set=patch.angle=90",
        "--set=feed.along=10mm",
        "--set=patch.length=40.4mm",
    )
    outcome = cli("impfrq", *board, "--measured", POCKET, "--plot=a.svg", "--format=json")
    assert outcome.json()["measured_offset_hz"] == pytest.approx(0.0097 * 2.39e9, rel=0.15)
    assert "above the model's" in outcome.err
    assert "measured, less 1.7" in Path("a.svg").read_text()
