"""Tables that do not say what their columns are: the only plausible reading, or the user's names."""

import numpy as np
import pytest

from helixcli.measured import load as measured
from helixcli.spelling import for_shell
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
    read,
    refusal,
    saved,
)

ENA = '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data'


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (saved(ENA, HZ, DB, ZERO, row="{:+.11E}, {:+.11E}, {:+.11E}"), "Hz,db,-"),
        (saved(ENA, HZ, SWR, ZERO), "Hz,swr,-"),
        (saved(ENA, HZ, MAG, ZERO), "Hz,mag,-"),
        (saved(ENA, HZ, DB, DEG), "Hz,db,deg"),
        (saved(ENA, HZ, R, X), "Hz,r,x"),
        (saved("", HZ, S.real, S.imag, row='{:15.0f}, "{:18.9e}", "{:18.9e}"'), "Hz,re,im"),
        (saved("", HZ, MAG, DEG, separator=" "), "Hz,mag,deg"),
        (saved("Frequency (MHz),S11", MHZ, DB), "MHz,db"),
    ],
    ids=lambda value: value[-12:].strip(),
)
def test_the_only_plausible_reading_comes_with_a_warning_whose_advice_silences_it(text, names):
    phased = not names.endswith(("-", "db"))
    assert advised(read(text, phased=phased)) == [names]
    assert read(text, names, phased=phased) == ""


@pytest.mark.parametrize(
    "columns",
    [
        *((values, ZERO) for values in (DEG, S.real, S.imag, R, X, THROUGH, -DB, -40 - DB, ZERO + 1)),
        *((S.imag, S.real), (DEG, DB), (DB, THROUGH), (DB, SWR), (R / 50, X / 50), (S.real, S.imag, DB, DEG)),
    ],
    ids=range(15),
)
def test_columns_with_no_one_plausible_reading_are_refused(columns):
    assert advised(refusal(saved("", HZ, *columns)))


@pytest.mark.parametrize("seed", range(40))
def test_unnamed_columns_behind_any_cable_are_read_rightly_or_refused_with_advice(seed):
    random = np.random.default_rng(seed)
    impedance = random.uniform(15, 150) / (1 + 2j * random.uniform(15, 90) * (HZ / 1575e6 - 1)) + 10j
    cable = random.uniform(0.7, 1) * np.exp(-2j * np.pi * HZ * random.uniform(0, 5e-9))
    s = (impedance - 50) / (impedance + 50) * cable + random.normal(0, 0.002, (HZ.size, 2)) @ [1, 1j]
    z, size, degrees = 50 * (1 + s) / (1 - s), abs(s), np.angle(s, deg=True)
    decibels, swr = 20 * np.log10(size), (1 + size) / (1 - size)
    forms = [(s.real, s.imag), (z.real, z.imag), (size, np.angle(s)), (size,), (decibels,), (swr,)]
    forms += [(abs(z), np.angle(z)), (abs(z), np.angle(z, deg=True))]
    for columns in forms + [(first, degrees) for first in (size, decibels, -decibels, swr)]:
        try:
            curve, warnings = measured.parse(saved("", HZ, *columns).encode())
        except ValueError as error:
            warnings = [str(error)]
        else:
            assert curve.values == pytest.approx(s if len(columns) == 2 else size, abs=1e-6)
        assert advised(warnings[0])


def test_parts_in_the_unusual_order_are_offered_but_not_taken():
    text = saved("", S.imag, S.real, HZ)
    assert read(text, *advised(refusal(text))) == ""


def test_a_frequency_with_no_unit_is_not_guessed():
    for frequencies in MHZ, GHZ, HZ / 1e3:
        text = saved("", frequencies, S.real, S.imag)
        message = refusal(text)
        assert "gives no unit" in message
        assert read(text, *advised(message)) == ""


@pytest.mark.parametrize(
    ("names", "columns", "phased"),
    [
        ("MHz,db,deg", (MHZ, DB, DEG), True),
        (" ghz, -, R, X", (GHZ, THROUGH, R, X), True),
        ("-,kHz,rad,mag", (R, HZ / 1e3, RAD, MAG), True),
        ("Hz,im,re", (HZ, S.imag, S.real), True),
        ("MHz,z", (MHZ, Z), True),
        ("MHz,rl", (MHZ, -DB, ZERO), False),
        ("MHz,swr", (MHZ, SWR), False),
    ],
    ids=range(7),
)
def test_named_columns(names, columns, phased):
    for head in "", "a,b", ",".join("abcd"[: len(columns)]):
        assert read(saved(head, *columns), names, phased=phased) == ""


def test_names_outrank_headings_and_say_so_if_a_unit_or_a_column_is_dropped():
    assert "is in Hz by the file" in read(saved("f (Hz),Real,Imag", MHZ, DB, DEG), "MHz,db,deg")
    assert "does not name column 3" in read(saved("", MHZ, DB, DEG), "MHz,db", phased=False)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("MHz,decibel,deg", '"decibel" is not the name of a column; use Hz'),
        ("", '"" is not the name'),
        ("db,deg", "name one column, the frequency's"),
        ("MHz,db,db", "db comes twice"),
        ("MHz,re,x", "re needs a column named im"),
        ("MHz,-,deg", "no column gives the reflection's size"),
        ("MHz,db,deg,-", "names 4 columns, but line 2 has 3"),
        ("MHz,mag,deg", "is negative"),
        ("MHz,re,im", "mostly over 1"),
        ("MHz,s", "is a real number"),
        ("db,MHz", "is positive"),
        (["MHz", "db"], "one string"),
    ],
)
def test_wrong_names_are_refused(names, words):
    assert words in refusal(saved("", MHZ, DB, DEG), names)


def test_names_are_refused_for_touchstone_but_stand_in_for_a_missing_option_line():
    bare = saved("! no options", HZ, S.real, S.imag, separator=" ")
    with for_shell():
        assert "leave out --columns Hz,re,im" in refusal("# Hz S RI R 50\n" + bare, "Hz,re,im")
    assert read(bare, *advised(refusal(bare, name="a.s1p")), name="a.s1p") == ""
