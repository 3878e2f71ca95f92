import numpy as np
import pytest

from helixcli import impedance, load_case
from tests.support import ROOT

ROCKET = "--radius=63.5mm", "--thickness=0.51mm", "--permittivity=2.2", "--loss-tangent=0.0009"


def s11(path, frequency, reference=50):
    return impedance(load_case(path), [frequency], reference=reference).s11_db[0]


@pytest.mark.parametrize(
    ("name", "frequency"), [("rocket-868mhz", 868e6), ("rocket-1575mhz", 1575.42e6), ("fr4-2450mhz", 2.45e9)]
)
def test_the_shipped_designs_are_matched(name, frequency):
    assert s11(ROOT / f"inputs/designs/{name}.toml", frequency) < -25


def check_random_request(cli, seed):
    rng = np.random.default_rng(seed)
    frequency, er = 4e8 * 15 ** rng.random(), rng.uniform(1.05, 10)
    wavelength, ohms = 3e8 / frequency, rng.choice([50, 50, 75])
    request = {
        "frequency": frequency,
        "permittivity": er,
        "radius": wavelength * rng.uniform(0.2, 1),
        "thickness": wavelength * 0.003 * 7 ** rng.random(),
        "loss-tangent": rng.choice([0, 0.001, 0.004]),
        "angle": rng.choice([0, 90, rng.uniform(-90, 90)]),
        "count": rng.choice([1, 1, 2]),
        "impedance": ohms,
    }
    outcome = cli("design", *(f"--{name}={value}" for name, value in request.items()), "-o", "design.toml")
    assert outcome.status == 0, outcome.err
    level = s11("design.toml", frequency, ohms)
    assert level < -25
    return level


@pytest.mark.parametrize("seed", range(2))
def test_a_few_random_requests(cli, seed):
    check_random_request(cli, seed)


@pytest.mark.slow
def test_30_random_requests(cli):
    print(f"worst S11: {max(check_random_request(cli, seed) for seed in range(30)):.1f} dB")


def test_without_a_file_the_case_alone_is_on_standard_output(cli, tmp_path):
    outcome = cli("design", "--frequency=1.2GHz", *ROCKET, "--width=60mm", "--model=cavity")
    (tmp_path / "piped.toml").write_text(outcome.out)
    assert load_case("piped.toml").width == 0.06
    assert s11("piped.toml", 1.2e9) < -25
    assert "Design for 1200 MHz" in outcome.err


def test_the_width_narrows_to_fit_the_tube(cli):
    result = cli(
        "design", "--frequency=1575MHz", *ROCKET, "--count=10", "--model=cavity", "--format=json"
    ).json()
    assert 10 * result["width_m"] < 0.402
    assert result["target_s11_db"] < -25


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--frequency=150MHz", "--angle=0", "--thickness=3mm"], "--angle 90"),
        (["--frequency=868MHz", "--width=150mm", "--count=3"], "a count of at most 2"),
        pytest.param(
            ["--frequency=868MHz", "--width=150mm", "--impedance=2000"],
            "work: --impedance 50",
            marks=pytest.mark.long,
        ),
        (["--frequency=2.45"], "a bare number is Hz"),
        (["--frequency=868MHz", "--count=2", "--model=thesis"], "one patch only"),
        (["--frequency=868MHz", "--thickness=0.51"], '"0.51 mm"'),
    ],
)
def test_an_impossible_request_says_what_to_change(cli, tmp_path, options, words):
    outcome = cli("design", *ROCKET, *options, "-o", "design.toml")
    assert outcome.status == 2
    assert words in outcome.err
    assert not (tmp_path / "design.toml").exists()


@pytest.mark.parametrize(
    "options",
    [
        pytest.param(["--feed=inset"], marks=pytest.mark.long),
        ["--feed=edge", "--thickness=3.2mm"],
        pytest.param(["--feed=edge", "--angle=30"], marks=pytest.mark.long),
        pytest.param(["--width=around"], marks=pytest.mark.long),
    ],
)
def test_an_etched_design_is_matched_afresh(cli, options):
    board = "--frequency=2.45GHz", "--radius=25mm", "--thickness=1.6mm", "--material=FR-4"
    outcome = cli("design", *board, *options, "-o", "design.toml")
    assert outcome.status == 0, outcome.err
    level = cli("impfrq", "design.toml", "--points=1", "--format=json").json()["s11_db"][0]
    print(f"{options}: {level:.0f} dB")
    assert level < -25
