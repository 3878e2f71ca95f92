"""A made-up antenna for the readers' tests, and the ways to save it and to check what was read."""

import re

import numpy as np
import pytest

from helixcli import InputError
from helixcli.measured import load as measured

HZ = np.linspace(1500e6, 1650e6, 61)
MHZ, GHZ = HZ / 1e6, HZ / 1e9
Z = 62 / (1 + 70j * (HZ / 1575e6 - 1)) + 6j  # a resonance with a Q of 35, behind a probe
R, X, ZERO = Z.real, Z.imag, np.zeros(HZ.size)


def against(reference):
    return (Z - reference) / (Z + reference)


def polar(values):
    return np.abs(values), np.angle(values, deg=True)


S = against(50)
MAG, DEG = polar(S)
DB, RAD, SWR = 20 * np.log10(MAG), np.angle(S), (1 + MAG) / (1 - MAG)
THROUGH = -30 - np.linspace(0, 4, HZ.size)  # dB, to another antenna


def saved(head, *columns, row=None, separator=",", tail=""):
    """A table's text. `row` is a format for one row, if each value is not just to have nine figures."""
    row = row or separator.join(["{:.9g}"] * len(columns))
    return head + "\n" + "".join(row.format(*cells) + "\n" for cells in zip(*columns, strict=True)) + tail


def read(text, columns=None, *, phased=True, reference=50, within=1e-5, name=""):
    """Asserts that the text gives the antenna's curve, and returns the warnings as one string."""
    curve, warnings = measured.parse(text.encode(), name, columns)
    assert (curve.phased, curve.reference) == (phased, pytest.approx(reference))
    assert curve.frequencies == pytest.approx(HZ)
    expected = against(reference)
    assert curve.values == pytest.approx(expected if phased else np.abs(expected), abs=within)
    return "\n".join(warnings)


def refusal(text, columns=None, name=""):
    with pytest.raises(InputError) as error:
        measured.parse(text.encode(), name, columns)
    assert "\n" not in str(error.value)
    return str(error.value)


def advised(message):
    """The names of the columns in each piece of advice."""
    return re.findall(r'columns="([^"]*)"', message)
