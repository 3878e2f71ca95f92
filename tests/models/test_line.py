import math

import numpy as np
import pytest
import skrf
from skrf.media import MLine

from helixcli.lines.formulas import Line

TUBE = "line", "--radius=50mm", "--thickness=1.59mm", "--permittivity=2.32", "--frequency=2.4GHz"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("er", [1.06, 2.32, 4.4, 10.2])
@pytest.mark.parametrize("frequency", [1e8, 2.4e9, 2e10])
def test_scikit_rf_agrees(er, frequency):
    for ratio in np.geomspace(0.1, 20, 9):
        ours = Line("cavity", 0.05, 1e-3, er, 30, frequency).at_width(ratio * 1e-3)
        band = skrf.Frequency(frequency, frequency, 1, "Hz")
        theirs = MLine(band, w=ratio * 1e-3, h=1e-3, t=None, ep_r=er, tand=0, diel="frequencyinvariant")
        assert ours.impedance_ohm == pytest.approx(theirs.z0[0].real, rel=5e-3)
        assert ours.effective_permittivity == pytest.approx(theirs.ep_reff_f[0].real, rel=5e-3)


def test_impedance_is_smooth_through_foam():
    values = [
        Line("cavity", 0.05, 3e-3, er, 30, 5e9).at_width(6e-3).impedance_ohm
        for er in np.linspace(1, 1.1, 101)
    ]
    assert np.abs(np.diff(np.log(values))).max() < 0.001


def test_the_width_for_an_impedance_and_the_thesiss_erratum(cli):
    result = cli(*TUBE, "--angle=30", "--impedance=50", "--format=json").json()
    assert list(result)[:7] == [
        "model",
        "width_m",
        "impedance_ohm",
        "effective_permittivity",
        "guided_wavelength_m",
        "cutoff_hz",
        "pitch_m",
    ]
    assert result["impedance_ohm"] == pytest.approx(50)
    assert result["pitch_m"] == pytest.approx(math.tau * 0.05159 * math.tan(math.pi / 6))
    assert "flat-line" in result["formulas"]
    thesis = cli(
        *TUBE, "--angle=30", f"--width={result['width_m']}", "--model=thesis", "--format=json"
    ).json()
    assert thesis["impedance_ohm"] == pytest.approx(90, abs=1)
    assert thesis["cutoff_hz"] == pytest.approx(
        3e8 / (2 * result["width_m"] * thesis["effective_permittivity"] ** 0.5)
    )


def test_overlap_is_judged_across_the_strip_and_not_along_the_axis():
    line = Line("cavity", 0.004, 1e-3, 2.2, 45, 1e9)  # the pitch is 31.4 mm, and the turns are 22.2 mm apart
    assert line.at_width(0.025).overlaps
    assert not line.at_width(0.022).overlaps
    assert line._replace(angle=90).at_width(0.005).pitch_m is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--impedance=900"], "--impedance 900 ohm is out of reach"),
        (["--width=5"], "--width 5: bare numbers"),
        ([], "either --width or --impedance"),
        (["--width=1mm", "--impedance=50"], "either --width or --impedance"),
    ],
)
def test_bad_requests_are_refused(cli, options, words):
    outcome = cli(*TUBE, "--angle=30", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
