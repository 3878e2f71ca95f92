"""Features together: a design agrees with the commands that check it, or its refusal's advice works."""

import functools
import itertools
import re
from pathlib import Path

import numpy as np
import pytest

from tests import ordinary

pytestmark = pytest.mark.filterwarnings("error")

# What a reader does about a refusal that states a rule, and so has no options to copy.
RULES = {
    "joins from 2 to 16 feeds": ["--count", "4"],
    "only for patch.angle = 90": ["--angle", "90"],
    "this must be 90": ["--angle", "90"],
    "a closed band has no other shape": ["--shape", "rectangle"],
    "solves for its diameter": ["--shape", "rectangle"],
}


def advice(message, seed):
    """One of a refusal's alternatives as options, and whether it was promised to work."""
    for words, options in RULES.items():
        if words in message:
            return options, False
    if promised := re.search(r"(?i)tried and found to work: (.*)|meets (--ripple \S+)", message):
        alternatives = (promised[1] or promised[2]).split("; or ")
    else:
        alternatives = re.search(r"(?:; use|design with) (--.*)", message)[1].split(", or --")
        alternatives[1:] = ["--" + text for text in alternatives[1:]]
    pairs = re.findall(r"(--[a-z-]+) ([^\s,]+)", alternatives[seed % len(alternatives)])
    return [word for pair in pairs for word in pair], bool(promised)


def check_agreement(cli, summary, options):
    def printed(pattern):
        return float(re.search(pattern, " ".join(summary.split()))[1])

    report = cli("analyze", "made.toml", "--format", "json").json()
    asked = dict(itertools.pairwise(options))
    hand = asked.get("--polarization", "linear")
    assert report["target_s11_db"] == pytest.approx(printed(r"At the target .*? S11 (\S+) dB"), abs=0.06)
    meshed = report["case"]["patch"]["shape"] != "rectangle" or report["case"]["whole"]
    assert report["target_s11_db"] < (-20 if meshed else -25 if hand == "linear" else -15)
    assert hand == "linear" or report["broadside_axial_ratio_db"] < 1.5
    assert report["azimuth_ripple_db"] == pytest.approx(printed(r"Azimuth ripple (\S+)"), abs=0.06)
    assert report["broadside_gain_dbi"] == pytest.approx(printed(r"gain (\S+) dBi"), abs=0.006)
    assert hand in ("linear", report["polarization"])
    if asked.get("--count") == "auto":
        assert report["azimuth_ripple_db"] <= float(asked.get("--ripple", 3))

    target, low, high = (report[f"{name}_hz"] for name in ("frequency", "band_low", "band_high"))
    assert low < target < high
    span = f"--start={2 * low - target}", f"--stop={2 * high - target}"
    curve = cli("impfrq", "made.toml", *span, "--points=801", "--format=json").json()
    at = {
        name: np.interp([low, target, high], curve["frequency_hz"], curve[name])
        for name in ("vswr", "resistance_ohm", "reactance_ohm")
    }
    impedance = complex(at["resistance_ohm"][1], at["reactance_ohm"][1])
    assert at["vswr"][::2] == pytest.approx(2, abs=0.03)
    assert impedance == pytest.approx(
        complex(report["target_resistance_ohm"], report["target_reactance_ohm"]), abs=0.5
    )

    sphere = cli("pattern", "made.toml", "--step=5", "--format=json").json()
    waist = np.array(sphere["gain_dbi"]).reshape(37, 72)[18]
    assert waist[0] == pytest.approx(report["broadside_gain_dbi"], abs=0.01)
    assert np.ptp(waist) <= report["azimuth_ripple_db"] + 0.01
    if report["azimuth_ripple_db"] < 10:  # a null can lie between the steps
        assert np.ptp(waist) == pytest.approx(report["azimuth_ripple_db"], abs=0.5)
    # The pattern is for 1 V at a feed, so the impedance gives the power that goes in.
    feeds = 1 if report["case"]["array"]["network"] == "corporate" else report["case"]["array"]["count"]
    efficiency = sphere["radiated_power_w"] / (feeds * (1 / impedance).real / 2)
    print(f"efficiency {efficiency / report['efficiency'] - 1:+.2%}")
    assert efficiency == pytest.approx(report["efficiency"], rel=0.02)


def check_request(cli, seed, generator=ordinary.request):
    _, text, options = generator(seed)
    Path("wanted.toml").write_text(text)
    refusals, promised = [], False
    while (outcome := cli("design", "wanted.toml", *options, "-o", "made.toml")).status:
        refusals.append(outcome.err)
        print(options, outcome.err)
        assert not promised
        assert len(refusals) <= 3
        assert len(set(refusals)) == len(refusals)
        more, promised = advice(outcome.err, seed)
        options = [*options, *more]
    check_agreement(cli, outcome.out, options)
    print(f"request {seed}: {'advised' if refusals else 'designed'}")


def test_the_requests_hold_every_pair_of_features():
    requests = [ordinary.request(seed).features for seed in range(ordinary.COUNT)]
    assert all(sum(set(pair) <= features for features in requests) >= 2 for pair in ordinary.PAIRS)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(ordinary.COUNT))
def test_all_the_ordinary_requests(cli, seed):
    check_request(cli, seed)


@pytest.mark.long
@pytest.mark.parametrize("seed", [3, 9, 34, 37, 52])
def test_some_ordinary_requests(cli, seed):
    check_request(cli, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("family", ordinary.FAMILIES)
def test_20_requests_for_each_family(cli, family, seed):
    check_request(cli, seed, functools.partial(ordinary.of_family, family))
