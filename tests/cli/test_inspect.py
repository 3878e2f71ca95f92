"""`helixcli inspect`, and the ports that are found on a board's copper."""

import json
import zipfile
from pathlib import Path

import pytest

HEAD = "%FSLAX33Y33*%%MOMM*%"
PATCH = "%ADD10R,38X29*%D10*X0Y0D03*"
TRACK = "%ADD11C,3*%D11*X0Y-10000D02*Y-28500D01*"  # its round tip is at y = -30 mm
PLANE = "%ADD10R,60X60*%D10*X0Y0D03*"


def board(front, back=PLANE, holes=()):
    with zipfile.ZipFile("a.zip", "w") as archive:
        for name, body in (("a.gtl", front), ("a.gbl", back)):
            archive.writestr(name, f"{HEAD}{body}M02*")
        drilled = "".join(f"X{x:.2f}Y{y:.2f}\n" for x, y in holes)
        archive.writestr("a.drl", f"M48\nMETRIC\nT1C1.0\n%\nT1\n{drilled}M30\n")


def inspected(cli, *arguments):
    outcome = cli("inspect", *arguments, "--format=json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_a_board_gets_from_its_file_to_a_case_that_runs(cli):
    board(PATCH + TRACK)
    found = inspected(cli, "a.zip", "-o", "a.toml", "--plot=a.png")
    assert found["line_ends_m"] == [pytest.approx([0, -0.03], abs=1e-5)]
    assert found["copper_area_m2"] == pytest.approx(1e-6 * (38 * 29 + 3 * 15.5), rel=1e-4)
    assert (found["pieces"], found["layers"]) == (1, ["a.gtl", "a.gbl"])
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert "only a guess" in Path("a.toml").read_text()
    report = json.loads(cli("analyze", "a.toml", "--format=json").out)
    assert report["copper_area_m2"] == pytest.approx(found["copper_area_m2"], rel=1e-6)
    assert report["best_match_hz"] == pytest.approx(2.45e9, rel=0.05)


@pytest.mark.parametrize(
    "end", [TRACK, "G36*X-1500Y0D02*Y-29500D01*X-1000Y-30000D01*X1000D01*X1500Y-29500D01*Y0D01*G37*"]
)
def test_a_point_near_a_round_or_chamfered_end_snaps_to_it(cli, end):
    board(PATCH + end)
    found = inspected(cli, "a.zip", "--set", "drawing.lines=[[0.4, -28.5]]")
    assert found["line_ends_m"] == [pytest.approx([0, -0.03], abs=1e-5)]
    assert "was taken to the line's end at (0, -30) mm, which was made square" in found["warnings"][0]


def test_a_drawing_with_no_port_lists_its_candidates(cli):
    board(PATCH + TRACK)
    cli("inspect", "a.zip", "-o", "a.toml")
    assert "lines end at (0, -30) mm" in cli("analyze", "a.toml", "--set", "drawing.lines=[]").err


def test_a_header_is_no_port_and_a_probe_may_stand_in_its_own_hole(cli):
    holes = [(0, -6), (25, 0), (25, 2.54)]
    flashes = [f"X{round(1e3 * x)}Y{round(1e3 * y)}D03*" for x, y in holes]
    front = f"{PATCH}%ADD11C,1.7*%D11*{flashes[1]}{flashes[2]}%LPC*%{flashes[0]}"
    board(front, f"{PLANE}%LPC*%%ADD11C,2.4*%D11*{''.join(flashes)}", holes)
    found = inspected(cli, "a.zip")
    assert found["probes_m"] == [[0, -0.006]]
    assert "took 2 plated holes for a header's pins" in found["warnings"][0]
    assert "filled the hole at (0, -6) mm" in found["warnings"][1]


def test_a_ground_that_is_cut_away_is_said_plainly(cli):
    board(PATCH + TRACK, PLANE + "%LPC*%%ADD11R,19X19*%D11*X0Y0D03*")
    assert "ground is cut away under 31% of the copper" in cli("inspect", "a.zip").err


def test_the_keys_that_settle_a_doubt_are_saved(cli):
    Path("a.gbr").write_text(f"{HEAD}{PATCH}{TRACK}M02*".replace("MOMM", "MOIN"))
    found = inspected(
        cli, "a.gbr", "--set=drawing.file_unit=mm", "--set=substrate.material=RO4003C", "-o", "a.toml"
    )
    assert found["bounds_m"] == pytest.approx([-0.019, -0.03, 0.019, 0.0145], abs=1e-5)
    assert inspected(cli, "a.toml")["bounds_m"] == pytest.approx(found["bounds_m"])
    assert "permittivity =" not in Path("a.toml").read_text()
    assert "90dpi" in cli("inspect", "a.gbr", "--set=drawing.file_unit=furlong").err
