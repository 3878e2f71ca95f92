"""Several antennas on one tube."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

import helixcli
from helixcli.designs import coexistence, combining
from helixcli.layout.drawings import etched
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LOW = antenna(model="fullwave", helix_angle=90, feed_along=0.0137, target_frequency=2.385e9)
HIGH = replace(LOW, length=0.036, feed_along=0.0125, target_frequency=2.63e9)
INSET = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3}


@pytest.fixture
def combine(cli):
    def run(first, second, *options):
        helixcli.save_case(first, "a.toml")
        helixcli.save_case(second, "b.toml")
        return cli("combine", "a.toml", "b.toml", "-o", "both.toml", *options)

    return run


@pytest.mark.long
def test_the_summary_has_the_isolation_of_the_written_case_at_both_targets(combine):
    levels = re.findall(r"([\d.]+) dB to", combine(LOW, HIGH, "--at=0,70mm").out)
    s = [helixcli.scattering("both.toml", [case.target_frequency]).s[0, 0, 1] for case in (LOW, HIGH)]
    assert list(map(float, levels)) == pytest.approx([-20 * math.log10(abs(one)) for one in s], abs=0.15)


@pytest.mark.long
def test_a_distant_antenna_leaves_a_turning_ring_as_it_was():
    combined = combining.combine(
        [("patch", HIGH), ("ring", replace(LOW, count=3, order=1, radius=0.05))], [0, 0.25]
    )
    found = coexistence.standing(combined, combined.members[1])
    assert found.member.ports == [1, 2, 3]
    assert found.together.best_hz == pytest.approx(found.alone.best_hz, rel=min(found.error, 7e-4))
    assert 10 ** (found.together.target_s11_db / 20) == pytest.approx(
        10 ** (found.alone.target_s11_db / 20), abs=0.03
    )
    assert found.isolation_db["patch"] > 30


def test_probes_come_before_lines_and_the_first_case_stays_driven(combine):
    assert combine(replace(LOW, **INSET), replace(HIGH, count=2), "--at", "-0.01,90mm", "-q").status == 0
    both = helixcli.load_case("both.toml")
    assert (both.port, both.target_frequency) == (3, LOW.target_frequency)
    assert [port.centre[1] for port in etched(both).ports] == pytest.approx([0.0845, 0.0845, -0.03])
    assert "# b.toml: ports 1, 2" in Path("both.toml").read_text()


@pytest.mark.parametrize(
    ("changes", "at", "words"),
    [
        ({"thickness": 1e-3}, "0,0.1", "substrate.thickness is 1.59 mm in a.toml, but 1 mm in b.toml"),
        ({"covers": [{"thickness": 1e-3, "permittivity": 3}]}, "0,0.1", "is not given in a.toml"),
        ({"rear": 0.1, "front": 0.1}, "0,0.1", "overhangs the body's front end"),
        ({}, "0,100", "bare numbers are metres"),
        ({}, "0", "a position for each"),
    ],
)
def test_what_cannot_share_a_board_is_refused(combine, changes, at, words):
    done = combine(LOW, replace(HIGH, **changes), "--at", at)
    assert (done.status, Path("both.toml").exists()) == (2, False)
    assert words in done.err


def test_an_overlap_is_refused_with_a_move_that_works(combine):
    further = float(re.search(r"move b.toml (\S+) mm", combine(LOW, HIGH, "--at=0,10mm").err)[1])
    assert combine(LOW, HIGH, f"--at=0,{10 + further}mm", "-q").status == 0


def test_each_antenna_keeps_its_own_pins_and_its_kind_of_port():
    whole = replace(HIGH, whole=True, **INSET)
    cases = [("a", whole), ("b", replace(LOW, probe_diameter=1e-3))]
    combined = combining.combine(cases, [0.0, 0.1])
    metal = etched(combined.case)
    assert [(port.kind, port.width) for port in metal.ports] == [("probe", 1e-3), ("gap", 1.27e-3)]
    assert [member.ports for member in combined.members] == [[1], [0]]
    assert {pin.diameter for pin in metal.pins} == {0.5e-3}
