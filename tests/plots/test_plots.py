import itertools
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

import helixcli
from helixcli import impedance
from helixcli.plots import impedance as impedance_plots
from helixcli.plots import planes, sphere, style
from helixcli.plots import sweep as sweep_plots
from tests.support import APPENDIX, antenna

MAGIC = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("kind", "command"),
    [
        ("png", ["imppos", "case.toml", APPENDIX]),
        ("pdf", ["impfrq", "case.toml", "--points=1"]),
        ("svg", ["diarads", "case.toml", APPENDIX]),
        ("png", ["pattern", "case.toml", "--step=10", "--set=array.count=2"]),
        ("png", ["analyze", "case.toml", APPENDIX]),
        ("png", ["sweep", "case.toml", "--vary=patch.angle=0,45", "--vary=patch.mode=01,10,11"]),
        ("png", ["sweep", "case.toml", "--tolerance=patch.length=1%", "--samples=4"]),
        (
            "png",
            [
                "design",
                "--frequency=2GHz",
                "--radius=4cm",
                "--thickness=1mm",
                "--permittivity=3",
                "--model=cavity",
            ],
        ),
    ],
)
def test_each_command_draws_and_still_writes_its_result(cli, kind, command):
    outcome = cli(*command, "--plot", f"out.{kind}")
    assert (outcome.status, outcome.out) == (0, cli(*command).out)
    assert Path(f"out.{kind}").read_bytes().startswith(MAGIC[kind])


def test_the_legend_names_what_differs():
    results = [(name, impedance(antenna(helix_angle=angle))) for name, angle in (("a", 0), ("b", 90))]
    assert style.labels(results) == ["helix angle 0°", "helix angle 90°"]
    assert style.labels([results[0], ("c", results[0][1])]) == ["a", "c"]


def test_a_very_long_sweep_keeps_its_peak_and_its_units():
    result = impedance(antenna(quality_factor=5e4), np.linspace(2.3e9, 2.6e9, 30_001))
    axes = impedance_plots.against_frequency([("a", result)]).axes[0]
    drawn = axes.lines[0].get_ydata()
    assert drawn.size < 15_000
    assert drawn.max() == result.impedance_ohm.real.max()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Frequency (MHz)", "Resistance (Ω)")


@pytest.mark.parametrize(
    ("module", "extra", "command"),
    [("matplotlib", "plot", ["imppos", "--plot=out.png"]), ("ezdxf", "dxf", ["template", "-o", "out.dxf"])],
)
def test_a_missing_extra_is_named_before_any_work(cli, monkeypatch, module, extra, command):
    monkeypatch.setitem(sys.modules, module, None)
    outcome = cli(*command, "case.toml")
    assert outcome[:2] == (2, "")
    assert f"helixcli[{extra}]" in outcome.err


@pytest.mark.long
def test_a_rings_plots_give_its_count_and_its_ripple(cli):
    cli("sweep", "case.toml", "--vary=array.count=1,2,3", "--plot=a.svg")
    assert "Azimuth ripple" in Path("a.svg").read_text()
    for command in (["diarads"], ["sweep", "--vary=patch.angle=0,9"]):
        cli(*command, "case.toml", "--set=array.count=3", f"--plot={command[0]}.svg")
        assert "ring of 3" in Path(f"{command[0]}.svg").read_text()


def test_a_narrow_histograms_labels_do_not_collide():
    rows = [
        {
            "model": "cavity",
            "error": None,
            "resonance_hz": 2430.12e6 + 1e3 * i,
            "nominal_s11_db": -20 - 1e-4 * i,
        }
        for i in range(20)
    ]
    figure = sweep_plots.histograms(rows, antenna(), 2.43e9)
    for axes in figure.axes:
        axes.ticklabel_format(useOffset=False)
    figure.draw_without_rendering()
    assert figure.axes
    for axes in figure.axes:
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert len(boxes) > 1
        assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))


@pytest.mark.parametrize("angle", [0, 30, 90])
def test_a_flat_boards_pattern_shows_its_e_and_h_planes(angle):
    result = helixcli.pattern(antenna(model="fullwave", radius="flat", helix_angle=angle))
    heading = planes.electric_plane(result)
    assert np.degrees(heading) == pytest.approx(angle)
    (e_plane, cross_polar), (_, h_plane) = (
        np.abs(planes.cut(result, heading + turn)) for turn in (0, np.pi / 2)
    )
    assert 20 * np.log10(e_plane[360]) == pytest.approx(result.gain_dbi[45, 0])
    assert cross_polar.max() < 0.01 * e_plane.max()
    assert e_plane[220] > 1.5 * h_plane[220]  # 70 degrees from the normal
    words = " ".join(text.get_text() for text in sphere.gain([("case", result)]).findobj(Text))
    assert "E-plane" in words
    assert "H-plane" in words
    assert "nose" not in words
    assert "roll" not in words
