"""Touchstone files whose reference impedance, or whose port, is not the usual one."""

import numpy as np
import pytest
import skrf

from tests.measured.curves import DB, DEG, GHZ, HZ, ZERO, R, S, X, Z, against, polar, read, refusal, saved

AS_SOLVED = "!Data is not renormalized\n# GHZ S MA"


def hfss(head, values, ohms, comment="! Gamma ! 0 51\n! Port Impedance {} {}"):
    ohms = ohms + ZERO
    return saved(head, GHZ, *polar(values), ohms.real, ohms.imag, row="{} {} {}\n" + comment)


def two_port(head, *elements):
    return saved(head, HZ, *(part for z in elements for part in (z.real, z.imag)), separator=" ")


def test_each_port_may_have_its_own_reference():
    assert read(two_port("# Hz S RI R 75 50", against(75), ZERO, ZERO, ZERO), reference=75) == ""
    assert read(two_port("# R 50 75 Hz S RI", S, ZERO, ZERO, ZERO)) == ""
    # Port 2's 25 ohm and its load of 75 ohm take 30 * 30 / 100 ohm from Z11.
    mutual = ZERO + 30 / np.sqrt(50 * 75)
    assert read(two_port("# Hz Z RI R 50 75", (Z + 9) / 50, mutual, mutual, ZERO + 25 / 75)) == ""


@pytest.mark.parametrize("head", [AS_SOLVED, "# GHZ S MA", AS_SOLVED + " R 50"])
@pytest.mark.parametrize("comment", ["! Port Impedance {} {}", "! Port Impedance{}\n!    {}"])
def test_data_that_is_not_renormalised_is_against_its_ports_impedance(head, comment):
    assert read(hfss(head, against(35), 35, comment), reference=35) == ""


@pytest.mark.parametrize("rest", ["90 0", "0 0\n! 0 0 90 0"])
def test_a_two_ports_comments_give_each_port_or_the_matrix(rest):
    row = "{} {} {} 0 0 0 0 0 0\n! Port Impedance 35 0 " + rest
    assert read(saved(AS_SOLVED, GHZ, *polar(against(35)), row=row), reference=35) == ""


def test_renormalised_data_keeps_its_stated_reference():
    assert read(hfss("# GHZ S MA R 50", S, 50)) == ""
    text = hfss("# GHZ S MA R 50", S, 35)
    assert "comments (35 ohm) are left aside" in read(text)


def test_a_port_impedance_that_varies_is_renormalised():
    ohms = np.linspace(33, 36, HZ.size) - 0.1j
    assert "renormalised to 50 ohm" in read(hfss(AS_SOLVED, against(ohms), ohms))


@pytest.mark.parametrize("waves", ["power", "pseudo", "traveling"])
def test_a_complex_port_impedance_follows_the_stated_waves_as_scikit_rf_writes_them(waves):
    network = skrf.Network(frequency=skrf.Frequency.from_f(HZ, unit="Hz"), s=S, name="patch")
    network.renormalize(30 - 20j, s_def=waves)
    assert "renormalised to 50 ohm" in read(
        network.write_touchstone(return_string=True, write_z0=True), name="a.s1p"
    )


def test_a_port_that_was_not_measured_gives_way_to_the_one_that_was():
    assert "S22 is read" in read(two_port("# Hz S RI R 50 75", ZERO, ZERO, ZERO, against(75)), reference=75)


def test_version_1_impedances_in_ohms_are_read_with_a_warning():
    assert "read in ohm" in read(saved("# Hz Z RI R 50", HZ, R, X, separator=" "))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (hfss(AS_SOLVED, against(30 - 20j), 30 - 20j), "power waves or travelling waves"),
        (hfss(AS_SOLVED, S, 0), "line 5: the port impedance 0 0"),
        (hfss(AS_SOLVED, S, 35) + "1.7 0.9 10", "61 Port Impedance comments for 62 frequencies"),
        (hfss(AS_SOLVED, S, 35, ""), "gives no port impedance"),
        (hfss("# GHZ Z MA", Z, 35), "export S parameters"),
        (two_port("# Hz S RI R 50 75", S), "is 50 75; give one value"),
        (two_port("# Hz S RI R -50", S), "is -50; give one value above 0 ohm"),
        (two_port("!S1P File: Measurement: S21:\n# Hz S RI R 50", S), "holds a transmission"),
        (saved("# Hz S DB R 50", HZ, -DB / 2.5, DEG, separator=" "), "over 1"),
        (two_port("[Version] 2.0\n# Hz S RI\n[Reference] fifty\n[Network Data]", S), "line 3: fifty"),
    ],
    ids=range(10),
)
def test_a_file_that_cannot_be_trusted_is_refused_with_its_cause(text, words):
    assert words in refusal(text)
