import contextlib
import pickle

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.references import GOLDEN
from helixcli import InputError
from helixcli.measured import load as measured

SAMPLES = sorted((GOLDEN / "saved-measurements").iterdir())
POCKET = skrf.io.touchstone.Touchstone(GOLDEN / "saved-measurements/pocket.s1p").get_sparameter_arrays()
HERTZ, S11 = POCKET[0], POCKET[1][:, 0, 0]
Z = 50 * (1 + S11) / (1 - S11)
DB, DEGREES = 20 * np.log10(np.abs(S11)), np.angle(S11, deg=True)


def table(head, *columns, separator=" ", tail=""):
    return (
        head
        + "\n"
        + "".join(separator.join(f"{x:.9g}" for x in row) + "\n" for row in zip(*columns, strict=True))
        + tail
    )


def same(result, tolerance):
    measurement, warnings = result
    assert warnings == []
    assert measurement.frequencies == pytest.approx(HERTZ)
    expected = (Z - measurement.reference) / (Z + measurement.reference)
    assert measurement.values == pytest.approx(
        expected if measurement.phased else np.abs(expected), abs=tolerance
    )
    return measurement.phased


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_sample_holds_the_same_curve(path):
    assert same(measured.load(str(path)), 1e-4) == (path.name != "spreadsheet.csv")


AT_75, SERIES = (Z - 75) / (Z + 75), Z + 25  # behind a shunt of nothing, port 2 sees a matched pad
FORMS = {
    "defaults": table("#", HERTZ / 1e9, np.abs(S11), DEGREES),
    "75 ohm": table("# r 75 RI khz", HERTZ / 1e3, AT_75.real, AT_75.imag),
    "Z, version 1": table("# Hz Z RI R 50", HERTZ, Z.real / 50, Z.imag / 50),
    "Y, version 1": table("# Hz Y RI R 75", HERTZ, (75 / Z).real, (75 / Z).imag),
    "Y, version 2": table(
        "[Version] 2.0\n# Hz Y RI\n[Number of Ports] 1\n[Reference]\n75\n[Network Data]",
        HERTZ,
        (1 / Z).real,
        (1 / Z).imag,
        tail="[End]",
    ),
    "a coupled two-port's Z": table(
        "# Hz Z RI R 1", HERTZ, Z.real + 2, Z.imag, *np.outer([2, 0, 2, 0, 1, 0], HERTZ**0)
    ),
    "noise data": table(
        "# Hz S RI", HERTZ, S11.real, S11.imag, *np.zeros((6, HERTZ.size)), tail="1e9 1 .5 20 .3\n"
    ),
    "decimal commas": table("# MHz S DB R 50", HERTZ / 1e6, DB, DEGREES).replace(".", ","),
    "falling": table("# Hz S RI R 50", HERTZ[::-1], S11.real[::-1], S11.imag[::-1]),
    "dB and phase": table(
        "Title\n\nFreq [GHz];S21 (dB);S11 (dB);S11 Phase (deg)",
        HERTZ / 1e9,
        DB - 9,
        DB,
        DEGREES,
        separator=";",
    ),
    "real and imaginary": table(
        "freq[Hz];re:Trc1_S11;im:Trc1_S11;", HERTZ, S11.real, S11.imag, separator=";"
    ),
    "return loss": table("Frequency (MHz)\tReturn Loss (dB)", HERTZ / 1e6, -DB, separator="\t"),
    "SWR": table("Freq(MHz),VSWR", HERTZ / 1e6, (1 + abs(S11)) / (1 - abs(S11)), separator=","),
    "units above": table(
        "! DATA Freq,S11\n! FREQ UNIT MHz\n! DATA UNIT dB\nBEGIN", HERTZ / 1e6, DB, separator=",", tail="END"
    ),
    "our own": table("frequency_hz,resistance_ohm,reactance_ohm", HERTZ, Z.real, Z.imag, separator=","),
    "thousands": "Frequency (MHz);S11 (dB)\n"
    + "".join(f"{f / 1e6:,.0f};{d:.6f}\n" for f, d in zip(HERTZ, DB, strict=True)),
}


@pytest.mark.parametrize("name", FORMS)
def test_other_forms(name):
    same(measured.parse(FORMS[name].encode(), "a.s1p" * (name == "defaults")), 1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("Frequency,S11 (dB)", HERTZ / 1e6, DB, separator=","), "gives no unit"),
        (table("Frequency (Hz),S11", HERTZ, DEGREES, separator=","), "no heading says"),
        (table("Frequency (Hz),S11 (dB)", HERTZ, -DB, separator=","), "return loss"),
        (table("Frequency (Hz),S11 (dB)", HERTZ, DB, separator=",").replace(".", ","), "semicolons"),
        (table("Frequency (Hz),A (dB),B (dB)", HERTZ, DB, DB / 2, separator=","), "two columns of one kind"),
        (table("", DB), "neither Touchstone"),
        (table("# Hz S MA R 50", HERTZ, DB, DEGREES), "should say DB"),
        (table("# Hz S RI R 50", HERTZ, S11.real, S11.imag, tail="3e9 0.1"), "line 104 has 2 numbers"),
        (table("# Hz S RI R 50", HERTZ, S11.real, S11.imag, tail="3e9 nan 0"), "finite numbers"),
        (table("# GHz S RI R 50", HERTZ, S11.real, S11.imag), "check their unit"),
        (table("# Hz S RI R 50", HERTZ[:3], DB[:3] / 9, DB[:3] / 9), "8 or more"),
    ],
    ids=range(11),
)
def test_an_ambiguous_file_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        measured.parse(text.encode())


def test_a_pickle_is_not_opened_and_a_long_sweep_is():
    with pytest.raises(InputError, match="not text"):
        measured.parse(pickle.dumps({"a": 1}), "a.s1p")
    hertz = np.linspace(1e9, 3e9, 100_001)
    assert (
        measured.parse(table("# Hz S RI", hertz, hertz / 9e9, 0 * hertz).encode())[0].frequencies.size
        == 100_001
    )


@settings(max_examples=400)
@given(
    st.sampled_from(SAMPLES),
    st.integers(0, 260),
    st.integers(0, 30),
    st.binary(max_size=12) | st.text('0123456789.,;e+- \n"[]#!rszdb', max_size=10).map(str.encode),
)
def test_any_edit_gives_a_curve_or_an_input_error(path, at, gap, typed):
    data = path.read_bytes()
    for edited in (data[:at] + typed + data[at + gap :], data[:at] + typed, typed):
        with contextlib.suppress(InputError):
            assert np.isfinite(measured.parse(edited, path.name)[0].values).all()
