"""Tables in the layouts of analysers and solvers, and the ways in which they could be misread."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helixcli import InputError
from helixcli.measured import load as measured
from tests.measured.curves import (
    DB,
    DEG,
    GHZ,
    HZ,
    MAG,
    MHZ,
    RAD,
    SWR,
    THROUGH,
    ZERO,
    R,
    S,
    X,
    Z,
    advised,
    against,
    polar,
    read,
    refusal,
    saved,
)

FIFTY, Y = ZERO + 50, 1 / Z
PLAIN = saved("f (MHz),S11 (dB)", MHZ, DB, row="{},{:.6f}")
CST = '#Parameters = {z0=35; r=52.09}\n#"Frequency / GHz"\t'
CST_PARTS = CST + '"S1,1 [Re]"\t"S1,1 [Im]"\t"Ref.Imp. [Re]"\t"Ref.Imp. [Im]"\n#-----'


def fieldfox(trace, unit, *columns):
    return saved(
        f"! DATA Freq,{trace}\n! FREQ UNIT Hz\n! DATA UNIT {unit}\nBEGIN", HZ, *columns, tail="END\n"
    )


WITH_PHASE = {
    "RigExpert": saved("#Frequency(MHz);R;X", MHZ, R, X),
    "LibreVNA": saved("Frequency,S11_Magnitude,S11_Phase,", HZ, DB, DEG, row="{:.0f},{:.9g},{:.9g},"),
    "LibreVNA, everything": saved(
        "Frequency,S21_Magnitude,S21_Phase,S11_Magnitude,S11_Magnitude (linear),S11_Phase,"
        "S11_Unwrapped Phase,S11_VSWR,S11_Impedance (absolute),S11_Resistance,S11_Reactance,"
        "S11_Capacitance,S11_Group delay",
        HZ, THROUGH, THROUGH, DB, MAG, DEG, np.unwrap(DEG, period=360), SWR, abs(Z), R, X, 1 / HZ, 1 / HZ,
    ),
    "FieldFox, a table for each part": fieldfox("S11", "dB", DB) + fieldfox("S11", "Degrees", DEG),
    "FieldFox, Smith": fieldfox("S11 Real,S11 Imag", "Ohm", R, X),
    "PNA": saved("BEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG),S11(DB),S11(DEG)", HZ, THROUGH, RAD, DB, DEG),
    "an impedance analyser": saved("Frequency(Hz), |Z|(Ohm)-data, theta-z(deg)-data", HZ, *polar(Z)),
    "CST": saved(CST_PARTS, GHZ, S.real, S.imag, FIFTY, ZERO, separator="\t"),
    "CST, port 2": saved(
        CST + '"S2,2 [Mag]"\t"S2,2 [Pha in deg.]"\t"Ref.Imp. [Mag]"\t"Ref.Imp. [Pha in deg.]"',
        GHZ, MAG, DEG, FIFTY, ZERO, separator="\t",
    ),
    "CST, modes": saved(CST + '"S1(1),1(1) [Re]"\t"S1(1),1(1) [Im]"', GHZ, S.real, S.imag, separator="\t"),
    "CST, older": saved("   Frequency / GHz    S1,1/abs,dB\n------", GHZ, DB, separator="    ")
    + saved("\n   Frequency / GHz    S1,1/arg,degrees\n------", GHZ, DEG, separator="    "),
    "HFSS, complex": saved(
        '"Freq [GHz]","S(1,1) []"', GHZ, S.real, np.where(S.imag < 0, "-", "+"), abs(S.imag),
        row="{},{} {} {}i",
    ),
    "HFSS, terminals": saved('"Freq [GHz]","re(Zt(pin_T1,pin_T1)) []","im(Zt(pin_T1,pin_T1)) []"', GHZ, R, X),
    "HFSS, prefixes": saved("Freq [GHz],re(Z(1,1)) [kOhm],im(Z(1,1)) [Ohm]", GHZ, R / 1e3, X),
    "HFSS, admittance": saved(
        "Freq [GHz],re(Y(1,1)) [mSie],im(Y(1,1)) [mSie]", GHZ, Y.real * 1e3, Y.imag * 1e3
    ),
    "HFSS, variables": saved(
        "x [mm],Phi [deg],Freq [GHz],dB(S(Feed:1,Feed:1)) [] - r='5mm',"
        "ang_rad(S(Feed:1,Feed:1)) [rad] - r='5mm'",
        ZERO + 4, ZERO + 90, GHZ, DB, RAD,
    ),
    "HFSS, Z beside S": saved(
        "Freq [GHz],re(Z(1,1)),im(Z(1,1)),mag(S(1,1)),cang_deg(S(1,1)),dB(S(2,1))",
        GHZ, R + 9, X, MAG, DEG, DB,
    ),
    "numpy": saved("# freq_hz s11", HZ, S, row="{} {}"),
    "run together": saved("FreqMHz ReS11 ImS11", MHZ, S.real, S.imag, separator=" "),
    "spaces within headings": saved("Freq MHz S11 dB S11 Phase deg", MHZ, DB, DEG, separator=" "),
    "units on a second line": saved("Frequency,S11,S11\nMHz,dB,deg", MHZ, DB, DEG),
    "units in the cells": saved("Frequency;S11;S11", MHZ, DB, DEG, row="{} MHz;{} dB;{}°"),
    "words in the first column": saved("case,f (MHz),R (ohm),X (ohm)", MHZ, R, X, row="a,{},{},{}"),
    "quoted twice": saved("f (MHz),Re,Im", MHZ, S.real, S.imag, row='{}," ""  {}"""," ""  {}"""'),
    "two phases": saved("f (MHz),Zmag,Zphase,Rho,Phase", MHZ, *polar(Z), MAG, DEG),
    "both magnitudes": saved("f (MHz),Magnitude,Magnitude,Phase", MHZ, MAG, DB, DEG),
    "letter and part joined": saved("f (MHz),Zreal,Zimag,Temperature (°C)", MHZ, R, X, MAG),
    "normalised": saved("f (MHz),R/Z0,X/Z0", MHZ, R / 50, X / 50),
    "G and B": saved("f (MHz),G (mS),B (mS)", MHZ, Y.real * 1e3, Y.imag * 1e3),
    "the phase is the impedance's": saved("f (MHz),SWR,|Z|,Phase", MHZ, SWR, *polar(Z)),
    "the phase is the reflection's": saved("f (MHz),SWR,|Z|,Phase", MHZ, SWR, abs(Z), DEG),
    "each phase follows its size": saved("f (MHz),S21 (dB),Phase,S11 (dB),Phase", MHZ, THROUGH, RAD, DB, DEG),
    "a frequency for each trace": saved(
        "f (MHz),S21 (dB),f (MHz),S11 (dB),S11 (deg)", MHZ / 2, DB, MHZ, DB, DEG
    ),
    "X has no sign, but the phase has": saved("f (MHz),Rs,Xs,RL (dB),Phase", MHZ, R, abs(X), -DB, DEG),
    "markers first": "Marker,Freq (MHz),S11 (dB)\n1,1575,-18\n2,1580,-19\n"
    + saved("Freq (MHz),Real,Imag", MHZ, S.real, S.imag, tail="Mean,0.1,0.2\n"),
}  # fmt: skip
SIZE_ONLY = {
    "CST, dB headed Magnitude": saved(CST + '"S1,1 (20) [Magnitude]"\n#-----', GHZ, DB, separator="\t"),
    "CST, linear": saved(CST + '"S1,1 (z0=35) [Magnitude]"\n#-----', GHZ, MAG, separator="\t"),
    "CST, SWR": saved(CST + '"VSWR1 (75) [Magnitude]"', GHZ, SWR, separator="\t"),
    "CST, older": saved("   Frequency / GHz      S1,1/abs,dB\n------", GHZ, DB, separator="    "),
    "FieldFox": fieldfox("S11", "dB", DB) + fieldfox("S21", "dB", THROUGH),
    "FieldFox, S21 first": fieldfox("S21", "dB", THROUGH) + fieldfox("S11", "dB", DB),
    "HFSS, named port": saved("Freq [GHz],dB(S(Out,In)) [],dB(S(In,In)) []", GHZ, THROUGH, DB),
    "HFSS, dB10": saved("Freq [GHz],dB10(S(1,1)) []", GHZ, DB / 2),
    "HFSS, SWR": saved("Freq [GHz],VSWR(Port1) []", GHZ, SWR),
    "SWR as a ratio": saved("Frequency (MHz),SWR", MHZ, SWR, row="{},{}:1"),
    "beside a gain": saved(
        "Freq (MHz),Gain (dB),Return loss (dB),Insertion loss (dB)", MHZ, MAG, -DB, THROUGH
    ),
    "a heading like an option line": saved("# MHz dB", MHZ, DB, separator=" "),
    "tabs that line up": saved("Freq (MHz)\tS11 (dB)", MHZ, DB, separator="\t\t"),
    "an index": saved(",Freq (MHz),S11 (dB)", np.arange(HZ.size), MHZ, DB),
    "a title that names S21 too": saved("S11 and S21\nFreq (MHz),dB", MHZ, DB),
}


@pytest.mark.parametrize("name", WITH_PHASE)
def test_a_layout_with_phase_gives_the_curve_and_no_warning(name):
    assert read(WITH_PHASE[name]) == ""


@pytest.mark.parametrize("name", SIZE_ONLY)
def test_a_layout_without_phase_gives_the_size_and_no_warning(name):
    assert read(SIZE_ONLY[name], phased=False) == ""


def test_the_most_precise_of_redundant_columns_is_used():
    """The miniVNA's layout, in which an SWR may be a question mark."""
    head = "Frequency(Hz),Return Loss(dB),Phase(deg),Rs,SWR,Xs,|Z|,Theta"
    columns = HZ, DB, DEG, R, [f"{x:.2f}:1" if x < 9 else "?" for x in SWR], X, *polar(Z)
    for row in (
        "{},{:.5f},{:.4f},{:.0f},{},{:.0f},{:.0f},{:.0f}",
        "{},{:.1f},{:.0f},{:.4f},{},{:.4f},{:.1f},{:.1f}",
    ):
        assert read(saved(head, *columns, row=row)) == ""


def test_redundant_columns_that_disagree_are_refused_with_a_way_to_take_either():
    text = saved("Freq (MHz),R,X,S11 (dB)", MHZ, R, X, np.roll(DB, 9))
    message = refusal(text)
    assert 'column 4 ("S11 (dB)")' in message
    assert advised(message) == ["MHz,r,x,-", "MHz,-,-,db"]
    assert read(text, "MHz,r,x,-") == ""


def test_an_swr_that_stops_at_the_analysers_limit_does_not_disagree():
    assert read(saved("Freq (MHz),R,X,SWR", MHZ, R, X, np.minimum(SWR, 4.001))) == ""


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "dB(S(Port2,Port1)) []",
            "dB(St(a_T1,b_T1))",
            "dB(S(1:2,1:1))",
            '"S1,2 [Magnitude]"',
            "S2(1),1(1) dB",
        ),
        *(
            "S21_Magnitude",
            "db:Trc1_S12",
            "S_{21} (dB)",
            "dBS21",
            "s21db",
            "S[2,1] dB",
            "Sdd21 (dB)",
            "S5,6 dB",
        ),
        *("S21", "Transmission Loss(dB)", "Insertion loss (dB)", "Isolation (dB)", "CH1 Thru LogMag"),
    ],
)
def test_a_transmission_is_refused_even_if_it_looks_like_a_reflection(heading):
    text = saved(f"Freq [GHz],{heading}", GHZ, DB)
    assert "is a transmission" in refusal(text)
    assert "is a transmission" in refusal(text, "GHz,db")


@pytest.mark.parametrize(
    ("text", "phased"),
    [
        (saved("Parameter,S21\nFreq (MHz),Magnitude (dB)", MHZ, DB), False),
        (saved("! Trace 1: S21", HZ, DB, ZERO), False),
        (saved("Frequency(Hz),Transmission Loss(dB),Phase(deg),Rs,Xs", HZ, DB, DEG, R, X), True),
    ],
    ids=range(3),
)
def test_columns_that_may_be_a_transmissions_are_read_only_when_named(text, phased):
    message = refusal(text)
    assert "holds a transmission" in message
    assert read(text, *advised(message), phased=phased) == ""


@pytest.mark.parametrize(
    "heading", ["Gain (dB)", "Power (dBm)", "Mismatch loss (dB)", "dB(S(1,1))-dB(S(2,2))", "dB(Gamma(1))"]
)
def test_another_quantity_is_not_taken_for_the_reflection(heading):
    assert "name the columns" in refusal(saved(f"Freq [GHz],{heading}", GHZ, DB))


def test_of_several_ports_the_first_is_read_and_another_can_be_named():
    text = saved("Freq (MHz),S22 (dB),S11 (dB)", MHZ, DB, DB / 2)
    curve, (warning,) = measured.parse(text.encode())
    assert curve.values == pytest.approx(np.sqrt(MAG))
    assert read(text, *advised(warning), phased=False) == ""
    text = saved("Freq (MHz),dB(S(left,left)),dB(S(right,right))", MHZ, DB, DB / 2)
    assert read(text, *advised(refusal(text)), phased=False) == ""


def test_two_curves_side_by_side_are_refused_with_a_way_to_take_the_first():
    text = saved("Freq (MHz),S11 old (dB),S11 new (dB)", MHZ, DB, DB / 2)
    assert read(text, *advised(refusal(text)), phased=False) == ""


@pytest.mark.parametrize(
    ("text", "phased", "words"),
    [
        (saved("f (MHz),S11 (dB),Phase", MHZ, DB, RAD), True, "read as radians"),
        (saved("f (MHz),S11 (dB),Phase", MHZ, DB, np.unwrap(RAD) - 8 * np.pi), True, "read as radians"),
        (saved("f (MHz),S11 (dB),Azimuth (deg)", MHZ, DB, MHZ - 1500), False, "fits none of the other"),
        (PLAIN.replace("\n", "\nNaN,-1\n", 1), False, "line 2, NaN,-1, is not a row"),
        (PLAIN.replace("\n", "\n1497.5,n/a\n", 1), False, "line 2, 1497.5,n/a, is not a row"),
        (saved("f (MHz),S11 Real,S11 Imag", MHZ, R, X), True, "read as an impedance"),
        (saved("f (MHz),R,X", MHZ, R, abs(X)), False, "without its sign"),
        (saved("f (MHz),R,|X|", MHZ, R, abs(X)), False, "without its sign"),
        (saved("f (MHz),Return loss,Phase", MHZ, DB, abs(DEG)), False, "without its sign"),
        (saved("f (MHz),S11 (dB),Phase (deg)", MHZ, DB, ZERO), False, "does not change"),
        (saved("f (MHz),Prototype (dB)", MHZ, DB), False, "does not say what was measured"),
        (saved("On a 75 ohm cable\nf (MHz),S11 (dB)", MHZ, DB), False, "add a first line Z0 = 75"),
        (saved("f (MHz),re(Z(1,1)),im(Z(1,1)),re(Z(2,1))", MHZ, R, X, MAG), True, "not coupled"),
        (
            saved("f (MHz),S11 (dB)", MHZ, DB).replace("\n1510,", "\n15O9,-1\n1510,"),
            False,
            "line 6, 15O9,-1,",
        ),
    ],
    ids=range(14),
)
def test_a_reading_that_the_headings_leave_open_comes_with_a_warning(text, phased, words):
    assert words in read(text, phased=phased)


@pytest.mark.parametrize("delay", [0, 20e-9, 150e-9])
@pytest.mark.parametrize("degrees", [True, False])
def test_a_phase_with_no_unit_is_told_from_its_curve_behind_any_cable(delay, degrees):
    behind = S * np.exp(-2j * np.pi * HZ * delay)
    text = saved("f (MHz),S11 (dB),Phase", MHZ, DB, np.angle(behind, deg=degrees))
    curve, warnings = measured.parse(text.encode())
    assert curve.values == pytest.approx(behind, abs=1e-6)
    assert len(warnings) == (not degrees)


def test_a_reactance_with_no_sign_is_noticed_where_a_cable_takes_it_through_infinity():
    behind = S[:20] * np.exp(-1j * np.angle(S[10])) * np.exp(0.02j)
    impedance = 50 * (1 + behind) / (1 - behind)
    curve, warnings = measured.parse(
        saved("f (MHz),Rs,Xs", MHZ[:20], impedance.real, abs(impedance.imag)).encode()
    )
    assert curve.values == pytest.approx(MAG[:20])
    assert "without its sign" in warnings[0]


def test_a_reactance_that_is_positive_throughout_keeps_its_phase():
    for offset in 0.01, 1, 10:
        raised = X - X.min() + offset
        curve, warnings = measured.parse(saved("f (MHz),R,X", MHZ, R, raised).encode())
        assert (curve.phased, warnings) == (True, [])


AT_75 = against(75)


@pytest.mark.parametrize(
    "text",
    [
        saved(CST_PARTS, GHZ, AT_75.real, AT_75.imag, ZERO + 75, ZERO, separator="\t"),
        saved("Freq [GHz],re(S(1,1)),im(S(1,1)),re(Zo(1)) [Ohm]", GHZ, AT_75.real, AT_75.imag, ZERO + 75),
        saved("f (MHz),S11 mag (75 ohm),S11 deg", MHZ, *polar(AT_75)),
        *(
            saved(f"{note}\nf (MHz),Mag,Phase", MHZ, *polar(AT_75))
            for note in (
                *("Z0 = 75", "! Reference impedance: 75 Ohm", "Z0 (ohm),75", "Impedance: 75 Ω"),
                "Port 2 Z0: 50\nPort 1 Z0: 75",
            )
        ),
    ],
    ids=range(8),
)
def test_a_stated_reference_is_kept(text):
    assert read(text, reference=75) == ""


def test_a_reference_is_found_from_an_impedance_beside_its_reflection():
    text = saved("f (MHz),R,X,S11 (dB)", MHZ, R, X, 20 * np.log10(abs(AT_75)))
    assert "taken as 75 ohm" in read(text, reference=75)


def test_a_reference_that_varies_is_renormalised_if_there_is_phase():
    ohms = np.linspace(44, 47, HZ.size)
    text = saved(CST_PARTS, GHZ, against(ohms).real, against(ohms).imag, ohms, ZERO, separator="\t")
    assert "renormalised to 50 ohm" in read(text)
    assert "renormalised to 50 ohm" in read(text, "GHz,re,im,-,-")
    assert "with no phase" in refusal(saved("f (GHz),|S11|,Ref.Imp.", GHZ, abs(against(ohms)), ohms))


def test_a_complex_reference_is_refused_unless_the_definition_of_the_waves_hardly_matters():
    def text(ohms):
        values = against(ohms)
        return saved(CST_PARTS, GHZ, values.real, values.imag, FIFTY, ZERO + ohms.imag, separator="\t")

    assert "renormalised to 50 ohm" in read(text(50 - 0.2j))
    assert "50 - j20 ohm, and it does not say whether it holds power waves" in refusal(text(50 - 20j))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("\n1510.0,-", "\n1510.0,x"), 'line 6, column 2 ("S11 (dB)"): x'),
        (PLAIN.replace("\n1510.0,", "\n1510.0,1,"), "line 6 has 3 values where the others have 2"),
        (PLAIN.replace(",", ";").replace("\n1510.0", "\n1510,0"), "mixes decimal points and decimal commas"),
        (PLAIN + "1652.5", "line 63, column 2"),
        (PLAIN + saved("f (MHz),S11 (dB)", MHZ + 1, DB / 3), "a second, different sweep begins at 1501 MHz"),
        (PLAIN + saved("f (MHz),S11 (dB)", MHZ, DB / 3), "save one sweep alone"),
        (fieldfox("S11", "dB", DB) + fieldfox("S11", "dB", DB / 2), "a second table begins"),
        (saved("f (MHz),SWR", MHZ, MAG), "is under 1, which no SWR is"),
        (saved("f (MHz),Linear magnitude", MHZ, DB), "is negative"),
        (saved("f (MHz),Magnitude", MHZ, -DB), 'if it is return loss, use columns="MHz,rl"'),
        (saved("f (MHz),S11 (dB)", MHZ, MAG), 'if it is a magnitude, use columns="MHz,mag"'),
        (saved("f (MHz),Real,Imag", MHZ, ZERO, ZERO), "0 throughout"),
        (saved("Time (ns),S11 (dB)", HZ, DB), "has no column of frequencies"),
        (saved("f (MHz),Parallel resistance,Parallel reactance", MHZ, 1 / Y.real, -1 / Y.imag), "name the"),
        ("Z0 = 50\nZ0 = 75\n" + PLAIN, "both 50 ohm and 75 ohm"),
        (saved(CST_PARTS, GHZ, S.real, S.imag, ZERO, ZERO, separator="\t"), "is no reference impedance"),
    ],
    ids=range(16),
)
def test_a_faulty_table_is_refused_with_its_cause(text, words):
    assert words in refusal(text)


@settings(max_examples=300)
@given(
    st.sampled_from([*WITH_PHASE.values(), *SIZE_ONLY.values()]),
    st.integers(0, 300),
    st.integers(0, 30),
    st.text('0123456789.,;e+- \t\n"[]()#!|:rxszdbij', max_size=8),
    st.sampled_from([None, None, "MHz,db", "Hz,re,im", "-,GHz,r,x", "GHz,s"]),
)
def test_any_edit_gives_a_curve_or_an_input_error(text, at, gap, typed, columns):
    for edited in text[:at] + typed + text[at + gap :], text[:at] + typed:
        with contextlib.suppress(InputError):
            assert np.isfinite(measured.parse(edited.encode(), "", columns)[0].values).all()
