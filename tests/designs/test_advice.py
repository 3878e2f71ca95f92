"""Doing what a message says succeeds."""

import re

import numpy as np
import pytest

TUBE = "--radius=2in", "--permittivity=3.4", "--loss-tangent=0.008"


def follow(cli, request):
    """The refusal of a design, once each of its cures has been seen to work."""
    outcome = cli("design", *request)
    assert outcome.status in (1, 2)
    for cure in outcome.err.split("found to work: ")[1].split("; or "):
        options = re.findall(r"(--[a-z-]+) (\S+)", cure)
        assert options
        assert cli("design", *request, *map("=".join, options)).status == 0, outcome.err
    return outcome.err


def test_a_second_mode_is_named_as_the_cause(cli):
    board = "--radius=2in", "--thickness=60mil", "--permittivity=3.55", "--loss-tangent=0.0027"
    message = follow(cli, ["--frequency=915MHz", *board, "--width=172mm"])
    assert "mode (2, 0)" in message
    assert "probe" not in message


@pytest.mark.long
def test_a_thin_board_is_told_to_be_thicker(cli):
    message = follow(cli, ["--frequency=2.4GHz", *TUBE, "--thickness=50um"])
    assert "a thicker board" in message
    assert "narrower" not in message


def test_a_wasteful_design_is_warned_of(cli):
    outcome = cli("design", "--frequency=2.4GHz", *TUBE, "--thickness=0.1mm")
    assert outcome.status == 0
    assert re.search(r"only \d\.\d% of the power is radiated.*--thickness", outcome.err)


def test_a_missing_loss_tangent_is_warned_of(cli):
    request = "design", "--frequency=2.4GHz", *TUBE[:2], "--thickness=1mm", "--model=cavity"
    assert "no --loss-tangent" in cli(*request).err
    assert "Warning" not in cli(*request, "--loss-tangent=0").err


@pytest.mark.parametrize("radius", [["--radius=2in"], []])
def test_a_tubes_diameter_is_not_taken_for_the_probes(cli, radius):
    outcome = cli("design", "--frequency=915MHz", *radius, *TUBE[1:], "--thickness=1mm", "--diameter=4in")
    assert outcome.status == 2
    assert "feed probe's" in outcome.err
    assert "--radius" in outcome.err


def test_design_names_its_options_and_not_the_cases_keys(cli):
    message = follow(cli, ["--frequency=60GHz", "--radius=5mm", "--permittivity=10", "--thickness=50um"])
    assert "feed.diameter" not in message


def impossible_request(seed, model):
    rng = np.random.default_rng(seed)
    frequency, er = 4e8 * 15 ** rng.random(), rng.uniform(1.05, 6)
    wavelength = 3e8 / frequency / er**0.5
    request = {"frequency": frequency, "permittivity": er, "loss-tangent": 0.004, "model": model}
    request |= {"radius": 0.4 * wavelength, "thickness": 0.02 * wavelength}
    faults = [
        {"radius": 0.065 * wavelength, "angle": 0},
        {"count": 7, "width": 0.6 * wavelength},
        {"impedance": 3000},
        {"thickness": 2e-4 * wavelength},
        {"thickness": 0.22 * wavelength},
        {"width": 3 * wavelength},
    ]
    for index in rng.choice(len(faults), 1 + seed % 2, replace=False):
        request |= faults[index]
    return [
        f"--{name}={value}" + "m" * (name in ("radius", "thickness", "width"))
        for name, value in request.items()
    ]


@pytest.mark.parametrize("seed", range(8))
def test_seeded_impossible_requests(cli, seed):
    follow(cli, impossible_request(seed, "cavity"))


@pytest.mark.slow
def test_30_impossible_requests_in_full_wave(cli):
    requests = [impossible_request(seed, "fullwave") for seed in range(30)]
    refused = [follow(cli, request) for request in requests if cli("design", *request).status]
    print(f"{len(refused)} of 30 refused, and every cure worked")
    assert len(refused) > 20


@pytest.mark.parametrize(
    "settings",
    [
        ["array.count=11", "patch.angle=90"],
        ["array.count=10", "patch.angle=90", "patch.width=32.4mm"],  # a gap, but too narrow a one
        ["cylinder.radius=4mm", "patch.angle=0", "feed.along=39mm"],
    ],
)
def test_each_cure_for_an_overlap_works_in_full_wave(cli, settings):
    request = ["impfrq", "case.toml", "--model=fullwave", *(f"--set={text}" for text in settings)]
    cures = cli(*request).err.split("what would fit is ")[1].split(", or ")
    keys = {
        "length": "patch.length",
        "width": "patch.width",
        "radius": "cylinder.radius",
        "count": "array.count",
    }
    for cure in cures:
        if "closed band" in cure:
            assert cli(*request, "--set=patch.width=around", "--points=3").status == 0, cure
            continue
        name, value = re.match(r"a (\w+) (?:under|over|of at most) ([\d.]+(?: mm)?)", cure).groups()
        moved = ["--set=feed.along=10mm"] * ("feed.along" in cure)
        assert cli(*request, f"--set={keys[name]}={value}", *moved).status == 0, cure


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("cylinder.length", "cylinder.rear and cylinder.front"),
        ("cover.13.thickness", "from 1 to 12"),
        ("cylinder.diameter", "half the diameter"),
        ("radome.thickness", "no [radome] table"),
        ("feed.length", "[feed] takes kind"),
        ("feed.count", "did you mean array.count"),
        ("radius", "did you mean cylinder.radius"),
    ],
)
def test_an_unknown_key_gets_no_unrelated_suggestion(cli, key, words):
    assert words in cli("analyze", "case.toml", f"--set={key}=1").err
