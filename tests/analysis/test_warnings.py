"""What a result cannot be trusted for is said."""

import math

import pytest

from benchmarks.references import measured_case, rows
from helixcli import analyze, pattern
from helixcli.models.fullwave.model import FullWave
from helixcli.plots import sphere
from helixcli.solver import accuracy
from tests.support import ROOT, antenna

SQUARE = "--set=patch.width=39.6mm", "--set=feed.along=10mm"
SPIKY = {"helix_angle": 90, "permittivity": 10, "length": 0.02, "feed_along": 0.005}


@pytest.mark.parametrize("command", ["pattern", "diarad", "diarads", "analyze"])
def test_a_cavity_pattern_that_lacks_a_driven_mode_says_so(cli, command):
    assert "also drives mode (1, 0)" in cli(command, "case.toml", *SQUARE, "--set=feed.across=10mm").err
    centred = cli(command, "case.toml", *SQUARE)
    assert centred.status == 0
    assert "also drives" not in centred.err


@pytest.mark.parametrize("form", ["csv", "ffd", "cut"])
def test_the_spike_near_the_axis_is_warned_of(cli, form):
    outcome = cli("pattern", "case.toml", "--set=patch.angle=90", "--step=1", f"--format={form}")
    assert "of the axis" in outcome.err
    assert "spikes to" in outcome.err


def test_a_cut_scaled_by_the_spike_says_so(cli):
    dense = "--set=substrate.permittivity=10", "--set=patch.length=20mm", "--set=feed.along=5mm"
    assert "sets the elevation cut's 0 dB" in cli("diarads", "case.toml", "--set=patch.angle=90", *dense).err
    assert "all of the azimuth cut" in cli("diarads", "case.toml", "--set=cuts.theta=5").err


def test_the_spike_sets_neither_the_plots_scale_nor_the_beamwidth():
    with pytest.warns(UserWarning, match="spikes"):
        result = pattern(antenna(**SPIKY), step=3)
    (top,) = (axes.get_ylim()[1] for axes in sphere.gain([("a", result)]).axes if "Gain" in axes.get_ylabel())
    assert top == pytest.approx(result.gain_dbi[5:-5].max())
    assert top < result.gain_dbi.max() - 3
    ring = analyze(
        antenna(helix_angle=90, radius=0.02, permittivity=10, length=0.02, feed_along=0.005, count=2)
    )
    assert ring.elevation_beamwidth_deg is None


@pytest.mark.parametrize(
    "row", rows("literature/measured-patches.csv") + rows("literature/measured-thick-patches.csv")
)
def test_the_accuracy_line_is_true_of_each_measured_patch(row):
    report = analyze(measured_case(row, "fullwave"))
    thickness = row["thickness_m"] * math.sqrt(row["permittivity"]) * report.resonance_hz / 3e8
    _, least, most = accuracy.shortfall(thickness)
    assert least <= 100 * (report.resonance_hz / row["resonance_hz"] - 1) <= most
    assert f"{most} % lower" in report.accuracy
    assert any("plan to trim" in text for text in report.warnings) == (thickness > 0.05)


def test_the_accuracy_lines_agree_with_the_readme():
    readme = (ROOT / "README.md").read_text()
    for model, claim in (("cavity", accuracy.CAVITY), ("fullwave", str(accuracy.BARE_TOLERANCE))):
        assert claim in readme
        assert claim in analyze(antenna(model=model)).accuracy
    assert accuracy.CAVITY not in analyze(antenna(thickness=5e-3)).accuracy


def wheeler_impedance(width, height, foil):
    """Of a strip in air, from Wheeler (1977): not the formula that the model uses."""
    width += (
        foil / math.pi * math.log(4 * math.e / math.hypot(foil / height, 1 / math.pi / (width / foil + 1.1)))
    )
    x = 8 * height / width
    return 30 * math.log(1 + x / 2 * (x + math.sqrt(x**2 + math.pi**2)))


@pytest.mark.parametrize("ratio", [1, 2, 5, 10, 30])
def test_conductor_q_follows_the_incremental_inductance_rule(ratio):
    height = 1.59e-3
    shape = {"width": ratio * height, "helix_angle": 90, "probe_diameter": 5e-4}
    model = FullWave(antenna(model="fullwave", conductivity=5.8e7, **shape))
    depth = 1 / math.sqrt(math.pi * model.resonance * 4e-7 * math.pi * 5.8e7)
    receded = wheeler_impedance(ratio * height - depth, height + depth, 35e-6 - depth)
    rule = 1 / (receded / wheeler_impedance(ratio * height, height, 35e-6) - 1)
    print(f"W / h = {ratio}: {1 / model.losses.conductor:.0f} against {rule:.0f}")
    assert 1 / model.losses.conductor == pytest.approx(rule, rel=0.08)


def test_a_template_from_the_cavity_model_says_that_it_will_miss(cli):
    assert "miss its band" in cli("template", "case.toml", "-o", "a.svg").err
    assert cli("template", "case.toml", "--model=fullwave", "-o", "a.svg").err == ""
