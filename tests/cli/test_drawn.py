"""The commands on a drawing, and the scattering matrix as other programs read it."""

from pathlib import Path

import numpy as np
import pytest
import skrf

import helixcli
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PAIR = ROOT / "inputs/drawings/shorted-pair.toml"
SWEEP = "--start=2.3GHz", "--stop=2.5GHz", "--points=3"


@pytest.fixture
def drawn(cli):
    assert cli("convert", "case.toml", "--drawing", "-o", "drawn.toml").status == 0
    return cli


@pytest.mark.parametrize("count", [2, 5])
def test_a_ring_has_a_port_for_each_feed(cli, count):
    ring = "--model=fullwave", f"--set=array.count={count}", *SWEEP
    assert cli("impfrq", "case.toml", *ring, "-o", f"a.s{count}p", "--plot", "a.png").status == 0
    assert cli("impfrq", "case.toml", *ring, "--set=array.order=1", "-o", "a.s1p").status == 0
    fed = np.exp(-2j * np.pi * np.arange(count) / count)
    assert (skrf.Network(f"a.s{count}p").s @ fed)[:, 0] == pytest.approx(skrf.Network("a.s1p").s[:, 0, 0])


def test_a_wrong_number_of_ports_is_refused_with_the_right_one(cli):
    done = cli("impfrq", PAIR, "-o", "a.s3p")
    assert (done.status, Path("a.s3p").exists()) == (2, False)
    assert "must end in .s2p" in done.err
    assert (
        "--model fullwave"
        in cli("impfrq", "case.toml", "--model=cavity", "--set=array.count=2", "-o", "a.s2p").err
    )


def test_a_drawing_with_no_target_sweeps_a_stated_span(drawn):
    text = Path("drawn.toml").read_text()
    Path("drawn.toml").write_text(
        "\n".join(line for line in text.splitlines() if not line.startswith("frequency"))
    )
    assert len(drawn("impfrq", "drawn.toml", *SWEEP).out.splitlines()) == 3
    assert "needs target.frequency" in drawn("analyze", "drawn.toml").err


@pytest.mark.parametrize("command", [["imppos"], ["diarad"], ["design"], ["convert", "-o", "FT19F001"]])
def test_what_is_only_for_a_rectangle_says_so(drawn, command):
    done = drawn(*command, "drawn.toml")
    assert (done.status, len(done.err.splitlines())) == (2, 1)
    assert "drawing" in done.err


def test_a_report_holds_no_rectangle(drawn):
    assert "1 piece, 1 probe" in drawn("analyze", "drawn.toml", "--plot", "a.png").out
    report = drawn("analyze", "drawn.toml", "--format=json").json()
    assert set(report["case"]["patch"]) == {"conductivity", "foil", "quality_factor"}
    assert "feed" not in report["case"]
    assert "drawing" not in drawn("analyze", "case.toml", "--format=json").json()["case"]


@pytest.mark.long
def test_a_drawing_is_swept_and_fitted(drawn):
    rows = drawn("sweep", "drawn.toml", "--vary=drawing.turn=0,45", "--jobs=1").rows()
    assert 1e-4 < abs(float(rows[0]["resonance_hz"]) / float(rows[1]["resonance_hz"]) - 1) < 0.02
    drawn(
        "impfrq",
        "case.toml",
        "--model=fullwave",
        "--set=substrate.permittivity=2.4",
        "--points=101",
        "-o",
        "a.s1p",
    )
    fit = helixcli.fit("drawn.toml", "a.s1p")
    assert fit.good
    assert fit.fitted["substrate.permittivity"] == pytest.approx(2.4, rel=4e-3)


def test_a_drawings_own_file_is_not_overwritten(drawn):
    drawn("template", "case.toml", "-o", "a.svg")
    text, before = Path("drawn.toml").read_text(), Path("a.svg").read_bytes()
    Path("read.toml").write_text(text[: text.index("[drawing]")] + '[drawing]\nfile = "a.svg"\n')
    for command in (["template", "-o"], ["analyze", "--plot"]):
        assert "is also an input" in drawn(*command, "a.svg", "read.toml").err
    assert Path("a.svg").read_bytes() == before
