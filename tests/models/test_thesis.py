"""The 1990 tables, and the trends of the thesis's sections 7.2 to 7.4."""

from pathlib import Path

import numpy as np
import pytest

from benchmarks.decks import line_difference
from benchmarks.errata import two_slots
from benchmarks.references import GOLDEN
from helixcli import impedance, load_case
from helixcli.analysis import cuts
from helixcli.analysis.impedance import against_position
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from tests.support import APPENDIX, ROOT, antenna

FOLDERS = sorted((GOLDEN / "fortran").glob("*/*"))
# Its peaks at 2 and 178 degrees are equal, so rounding alone decides which one prints as -0.00000.
TIED = GOLDEN / "fortran/diarads/alpha90-h0.795mm/FT20F001"


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_tables_are_reproduced_from_the_deck_and_from_toml(cli, folder):
    assert cli("convert", folder / "FT19F001", "-o", "converted.toml").status == 0
    shipped = ROOT / "inputs/thesis" / folder.parent.name / f"{folder.name}.toml"
    assert shipped.exists() == folder.name.startswith(("er", "alpha"))
    tables = sorted(folder.glob("FT2*"))
    assert tables
    for index, case in enumerate([folder / "FT19F001", "converted.toml", *[shipped] * shipped.exists()]):
        assert cli(folder.parent.name, case, "-q", "--output-dir", index) == (0, "", "")
        for table in tables:
            ours, theirs = Path(str(index), table.name).read_bytes(), table.read_bytes()
            if table == TIED:
                ours, theirs = (text.replace(b"-0.00000", b" 0.00000") for text in (ours, theirs))
            assert ours == theirs


def model(name, task=Task.IMPEDANCE):
    return model_for(load_case(ROOT / f"inputs/thesis/{name}.toml"), task)


def along(name):
    return against_position(model(f"imppos/{name}"), ("along",)).sweeps["along"][1]


def back_share(name, task):
    power = 10 ** (cuts.compute(model(name, task), task).cuts["azimuth"].power_db / 10)
    return power[91:270].sum() / power.sum()


def test_resistance_rises_and_reactance_falls_with_permittivity():
    low, high = along("er1.06-h0.795mm"), along("er2.32-h0.795mm")
    assert np.all(np.delete(high.real > low.real, 20))
    assert np.all((high.imag > 0) & (high.imag < low.imag))


def test_resistance_vanishes_at_the_centre():
    resistance = along("er2.32-h0.795mm").real
    assert resistance[20] < 1e-3 * resistance[0]


def test_impedance_rises_with_thickness():
    thin, thick = along("er2.32-h0.795mm"), along("er2.32-h1.59mm")
    assert np.all((thick.real > thin.real) & (thick.imag > thin.imag))


def test_the_resonance_narrows_with_permittivity():
    curves = [impedance(model(f"impfrq/er{er}-h0.795mm").case).impedance_ohm.real for er in (1.06, 2.32)]
    wide, narrow = (np.sum(curve > curve.max() / 2) for curve in curves)
    assert narrow < wide / 2


def test_back_radiation_rises_towards_angle_zero_and_with_permittivity():
    shares = np.array(
        [[back_share(f"diarad/er{er}-alpha{a}", Task.BARE_CUTS) for a in (0, 45, 90)] for er in (1.06, 2.32)]
    )
    assert np.all(np.diff(shares, axis=1) < 0)
    assert np.all(shares[1] > shares[0])


@pytest.mark.parametrize("angle", [0, 90])
def test_back_radiation_rises_with_thickness(angle):
    thin, thick = (back_share(f"diarads/alpha{angle}-h{h}mm", Task.COATED_CUTS) for h in (0.795, 6.36))
    assert thick > thin


def test_in_the_principal_planes_diarad_is_the_correct_two_slot_field():
    case = antenna(model="thesis", helix_angle=30)
    ours = cuts.compute(model_for(case, Task.BARE_CUTS), Task.BARE_CUTS)
    assert max(cuts.departure(ours, two_slots(case, Task.BARE_CUTS)).values()) < 0.01


def test_a_wrong_pattern_gets_one_line_and_a_right_one_none(cli):
    (warning,) = cli("diarads", APPENDIX).err.splitlines()
    assert "14.0 dB in elevation" in warning
    assert "--model cavity" in warning
    assert cli("diarads", APPENDIX, "--cut", "azimuth").err == ""
    assert cli("diarads", APPENDIX, "--quiet").err == ""


def test_an_ignored_mode_is_pointed_out(cli):
    outcome = cli("diarad", APPENDIX, "--set", "patch.mode=11")
    assert "ignore the mode" in outcome.err
    assert outcome[:2] == (0, cli("diarad", APPENDIX).out)


def test_full_fields_widen_and_nulls_have_a_floor(cli):
    small = [
        f"--set={text}"
        for text in (
            "patch.length=6mm",
            "feed.along=1mm",
            "substrate.thickness=0.2mm",
            "patch.quality_factor=1500.",
        )
    ]
    lines = cli("impfrq", APPENDIX, *small).out.splitlines()
    assert float(lines[0].split()[0]) > 10_000
    assert lines[-2] == "1500.0"
    null = cli("diarad", "case.toml", "--set=patch.mode=02", "--set=patch.angle=90", "--cut=elevation").out
    assert " 90  -200.00000\n" in null


def test_the_comparison_with_the_fortran_tells_a_tie_from_an_error():
    assert line_difference("  2   -1.23456", "  2   -1.23457") == "last digit"
    assert line_difference("  2   -1.23456", "  2   -1.23459") == "wrong"
    assert line_difference(" 0.1000E+03", " 0.1002E+03") == "wrong"
