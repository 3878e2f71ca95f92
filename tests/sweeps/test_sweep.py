import subprocess

import numpy as np
import pytest

from tests.support import COMMAND


def test_a_grid_is_in_order_and_each_row_is_an_analysis(cli):
    rows = cli("sweep", "case.toml", "--vary=patch.length=38mm:42mm:3", "--vary=patch.angle=0,90").rows()
    assert [(row["patch.length"], row["patch.angle"]) for row in rows] == [
        (x, a) for x in ("0.038", "0.04", "0.042") for a in ("0.0", "90.0")
    ]
    alone = cli(
        "analyze", "case.toml", "--set=patch.length=42mm", "--set=patch.angle=90", "--format=json"
    ).json()
    assert list(rows[0])[:13] == list(alone)[:13]
    assert float(rows[-1]["q_total"]) == alone["q_total"]


def test_a_failed_point_is_reported_and_the_rest_go_on(cli):
    outcome = cli("sweep", "case.toml", "--vary=feed.along=10mm,50mm,12mm")
    assert outcome.status == 2
    assert [bool(row["resonance_hz"]) for row in outcome.rows()] == [True, False, True]
    assert "off the patch" in outcome.rows()[1]["error"]
    assert "point 2" in outcome.err


def test_a_bare_radius_is_warned_of_as_in_a_case_file(cli):
    outcome = cli("sweep", "case.toml", "--vary=cylinder.radius=0.05,3")
    assert outcome.status == 0
    assert "--vary cylinder.radius=3: bare numbers are metres" in outcome.err


def test_tolerances_are_seeded_and_summarised(cli):
    command = "sweep", "case.toml", "--tolerance=patch.length=1%", "--samples=12", "--format=json"
    study = cli(*command, "--seed=3").json()
    assert study == cli(*command, "--seed=3").json() != cli(*command, "--seed=4").json()
    lengths, resonances, s11 = np.array(
        [[p["patch.length"], p["resonance_hz"], p["nominal_s11_db"]] for p in study["points"]]
    ).T
    assert 0.0003 < np.abs(lengths - 0.04).max() <= 0.0004
    assert study["resonance_std_hz"] == pytest.approx(resonances.std())
    assert 0 < study["matched_share"] == np.mean(s11 < -9.542) < 1


@pytest.mark.usefixtures("cli")
def test_the_output_does_not_depend_on_jobs():
    command = [
        COMMAND,
        "sweep",
        "case.toml",
        "--vary=patch.angle=0,90",
        "--vary=model=fullwave,cavity",
        "--jobs",
    ]
    one, two = (subprocess.run([*command, jobs], capture_output=True, check=True).stdout for jobs in "12")
    assert one == two
    assert one.count(b"\n") == 5


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--vary=patch.lenght=1mm,2mm", "unknown key"),
        ("--vary=patch.length=38:42:3", "bare numbers are metres"),
        ("--vary=patch.length=38,5mm", "every value a unit or none"),
        ("--vary=patch.length=38mm:42mm", "START:STOP:COUNT"),
        ("--vary=patch.length=38mm:42mm:9999999", "COUNT from 2 to"),
        ("--vary=array.count=1:4:3", "whole number"),
        ("--tolerance=patch.length=0.1", "from 0 to the value itself"),
        ("--tolerance=array.count=1", "no finite, continuous value"),
        ("--jobs=2", "either --vary or --tolerance"),
    ],
)
def test_a_bad_request_is_refused_before_any_row(cli, option, words):
    outcome = cli("sweep", "case.toml", option)
    assert outcome[:2] == (2, "")
    assert words in outcome.err
