"""No accuracy is claimed that is finer than its reference, or than a test asserts.

The tests of bare patches, layers and bodies take their tolerances from `accuracy`. The other claims are here.
"""

import re

import numpy as np
import pytest

from benchmarks import outside
from benchmarks.references import ETCHED, GOLDEN, lossless_case, rows
from helixcli import analyze, line
from helixcli.solver import accuracy
from tests.support import ROOT

SOURCES = (GOLDEN / "README.md").read_text()


def per_cent(pattern):
    return np.array(re.search(pattern, SOURCES).groups(), float) / 100


def test_no_claim_is_finer_than_its_reference():
    resonance, others = per_cent(r"frequency (\S+) %, R and Q (\S+) %")
    (coarse,) = per_cent(r"reads about (\S+) % low")
    assert np.all(np.array(accuracy.BARE_TOLERANCE) >= [resonance, others, others])
    for claimed in (accuracy.LAYERED_TOLERANCE, accuracy.ETCHED_TOLERANCE):
        assert np.all(np.array(claimed) >= [resonance + coarse, others, others])
    assert per_cent(r"(\S+) % \(tube\), (\S+) % \(sleeve\) and (\S+) %").max() <= accuracy.BODY_FIELD
    assert others <= accuracy.BODY_QUALITY


def test_the_validation_page_gives_todays_limits():
    page = (ROOT / "docs/validation.md").read_text()
    for name, _, own, asserted in outside.REFERENCES:
        assert re.search(rf"\| {re.escape(name)} \|.*{re.escape(f'| {own} | {asserted} |')}", page), name


@pytest.mark.parametrize("model", ["cavity", "thesis"])
@pytest.mark.parametrize("row", rows("openems/summary.csv"), ids=lambda row: row["case"])
def test_the_cavity_models_claim_holds(row, model):
    report = analyze(lossless_case(row, model))
    for key, (least, most) in (
        ("resonance_hz", accuracy.CAVITY_RESONANCE),
        ("peak_resistance_ohm", accuracy.CAVITY_RESISTANCE),
    ):
        assert least <= 100 * (getattr(report, key) / row[key] - 1) <= most


@pytest.mark.parametrize("row", rows("openems/built/summary.csv"), ids=lambda row: row["case"])
def test_the_claim_for_line_feeds_and_bands_holds(row):
    case, claimed = ETCHED[row["case"]], accuracy.ETCHED_TOLERANCE
    report, ohms = analyze(case), 1.0
    if case.line_width:  # the reference's resistance is over its line's impedance
        ohms = line(case, frequency=2.39e9, width=case.line_width, model="fullwave").impedance_ohm
    assert str(accuracy.ETCHED_TOLERANCE) in report.accuracy
    assert report.resonance_hz == pytest.approx(row["resonance_mhz"] * 1e6, rel=claimed.resonance)
    assert report.peak_resistance_ohm == pytest.approx(row["peak_resistance"] * ohms, rel=claimed.resistance)
    if np.isfinite(row["q_total"]):
        assert report.q_total == pytest.approx(row["q_total"], rel=claimed.quality)
