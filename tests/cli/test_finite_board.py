"""A finite board through the commands: its keys, its drawing, its warnings and its refusals."""

import csv
import io
import json
import tomllib
import zipfile
from pathlib import Path

import pytest

import helixcli
from helixcli.boards import laying_out
from helixcli.drawing import polygons
from helixcli.layout import drawings

long = pytest.mark.long
LAMINATE = (
    "--frequency=2450MHz",
    "--radius=flat",
    "--thickness=1.6mm",
    "--permittivity=4.4",
    "--loss-tangent=0.02",
)
PATCH = """model = "fullwave"
[target]
frequency = "2450 MHz"
[cylinder]
radius = "flat"
[substrate]
permittivity = 4.4
thickness = "1.6 mm"
[patch]
length = "28 mm"
width = "37.2 mm"
angle = 90
[feed]
along = "9.7 mm"
"""
FINITE = "--set=board.ground=finite"
HEXAGON = (
    '[["-36mm", 0], ["-25mm", "-26mm"], ["25mm", "-26mm"], ["36mm", 0], ["25mm", "26mm"], ["-25mm", "26mm"]]'
)


@pytest.fixture
def patch(cli):
    Path("patch.toml").write_text(PATCH)
    return "patch.toml"


def report(cli, *words):
    status, output, errors = cli("analyze", *words, "--format=json")
    assert status == 0, errors
    return json.loads(output)


def test_a_saved_case_keeps_its_endless_ground_and_is_told_of_the_key(cli, patch):
    endless, finite = report(cli, patch), report(cli, patch, FINITE)
    assert endless["front_to_back_db"] is None
    assert any("--set board.ground=finite" in text for text in endless["warnings"])
    assert finite["front_to_back_db"] == pytest.approx(9.8, abs=0.5)  # openEMS gives 6.4 and -3.4 dBi
    assert finite["elevation_beamwidth_deg"] == pytest.approx(95, abs=4)
    assert not finite["warnings"]
    for quiet in ("--set=board.ground=endless", "--set=board.margin=100mm"):
        assert not report(cli, patch, quiet)["warnings"]


@pytest.mark.parametrize(
    "request_",
    [
        pytest.param(("--feed=inset",), marks=long),
        pytest.param((), marks=long),
        pytest.param(("--polarization=rhcp",), marks=long),
        pytest.param(("--shape=shorted",), marks=long),
        pytest.param(("--set=spacer.1.thickness=3mm", "--set=spacer.1.permittivity=1"), marks=long),
    ],
    ids=str,
)
def test_a_flat_design_is_matched_on_the_board_that_is_drawn(cli, request_):
    status, _, errors = cli("design", *LAMINATE, *request_, "-o", "made.toml")
    assert status == 0, errors
    assert tomllib.loads(Path("made.toml").read_text())["board"]["ground"] == "finite"
    assert report(cli, "made.toml")["target_s11_db"] < -25
    case = helixcli.load_case("made.toml")
    left, bottom, right, top = drawings.etched(case).ground.board.bounds
    board = laying_out.of(case)
    assert board.size == pytest.approx((1e3 * (right - left), 1e3 * (top - bottom)))
    assert bool(board.screws) == bool(case.spacers)


def test_designing_a_saved_case_again_keeps_its_endless_ground(cli, patch):
    assert cli("design", patch, "-o", "again.toml").status == 0
    assert "board" not in tomllib.loads(Path("again.toml").read_text())


@long
def test_a_polygon_is_saved_drawn_and_read_back_as_the_same_board(cli, patch):
    case = helixcli.Case(
        **helixcli.load_case(patch).values()
        | {"board_ground": "finite", "board_outline": tomllib.loads(f"v = {HEXAGON}")["v"]}
    )
    helixcli.save_case(case, "hexagon.toml")
    assert helixcli.load_case("hexagon.toml") == case
    assert abs(polygons.area(laying_out.of(case).profile)) == pytest.approx(61 * 52)
    assert cli("template", "hexagon.toml", "-o", "board.zip").status == 0
    with zipfile.ZipFile("board.zip") as archive:
        notes = archive.read("README.md").decode()
    assert "It was solved at this size" in " ".join(notes.split())
    settings = "--set=target.frequency=2450MHz", "--set=substrate.loss_tangent=0"
    assert cli("inspect", "board.zip", *settings, "-o", "back.toml").status == 0
    drawn, read = report(cli, "hexagon.toml"), report(cli, "back.toml")
    assert read["resonance_hz"] == pytest.approx(drawn["resonance_hz"], rel=2e-3)
    assert read["front_to_back_db"] == pytest.approx(drawn["front_to_back_db"], abs=0.3)


@long
def test_the_margin_can_be_swept_and_a_tolerance_studied(cli, patch):
    _, output, _ = cli("sweep", patch, FINITE, "--vary=board.margin=10mm,35mm", "--format=csv")
    narrow, wide = (float(row["q_radiation"]) for row in csv.DictReader(io.StringIO(output)))
    assert wide / narrow == pytest.approx(60.3 / 44.1, rel=0.05)  # as in openEMS
    _, output, _ = cli(
        "sweep", patch, FINITE, "--tolerance=patch.length=0.1mm", "--samples=14", "--format=csv"
    )
    last = list(csv.DictReader(io.StringIO(output)))[-1]
    fresh = report(cli, patch, FINITE, f"--set=patch.length={last['patch.length']}")
    for name, tolerance in (("resonance_hz", 1e-4), ("q_total", 0.01), ("front_to_back_db", 0.02)):
        assert float(last[name]) == pytest.approx(fresh[name], rel=tolerance)


@long
def test_a_fit_finds_the_permittivity_of_a_finite_board(cli, patch):
    measured = "--set=substrate.permittivity=4.3", "--set=substrate.loss_tangent=0.015"
    assert cli("impfrq", patch, FINITE, *measured, "--points=101", "-o", "measured.s1p").status == 0
    assert (
        cli(
            "fit", patch, "measured.s1p", FINITE, "--set=substrate.loss_tangent=0.02", "-o", "fitted.toml"
        ).status
        == 0
    )
    assert helixcli.load_case("fitted.toml").permittivity == pytest.approx(4.3, rel=3e-3)


@long
def test_copper_near_the_edge_is_warned_of_and_the_advice_works(cli, patch):
    (warning,) = report(cli, patch, FINITE, "--set=board.margin=1mm")["warnings"]
    enough = warning.rpartition("they hold with ")[2].removesuffix(" or more")
    assert "only 1 mm from the board's edge" in warning
    assert not report(cli, patch, FINITE, f"--set=board.margin={enough}")["warnings"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["board.margin=2m"], "a finite board this large would take about"),
        (['board.outline=["-10mm", "-30mm", "30mm", "30mm"]'], "lies 8.6 mm outside board.outline"),
        (["board.outline=[-30, -25, 30, 25]"], "bare numbers are metres"),
        (['board.outline=["30mm", "-25mm", "-30mm", "25mm"]'], "must be less than its right and top"),
        (['board.outline=["30mm", "-25mm"]'], "the left, bottom, right and top of a rectangle, or a list"),
        (["board.outline=[[0, 0], [0.1, 0.1], [0.1, 0], [0, 0.1]]"], "its sides cross"),
        ([f"board.outline={HEXAGON}", "board.margin=5mm"], "already says where the board ends"),
        (["cylinder.radius=50mm", "cylinder.rear=0.1", "cylinder.front=0.1"], "has no metal tube under it"),
        (["cylinder.radius=50mm", "model=cavity"], "the cavity model cannot honour a finite board"),
        (["cylinder.radius=8mm", f"board.outline={HEXAGON}"], "would overlap itself round the bend"),
        (["cylinder.radius=50mm", "array.count=2", f"board.outline={HEXAGON}"], "must go right round"),
        (["cover.1.thickness=12mm", "cover.1.permittivity=4"], "too thick to be solved as a finite board"),
    ],
)
def test_a_board_that_cannot_be_solved_gets_one_clear_message(cli, patch, settings, message):
    status, _, errors = cli("analyze", patch, FINITE, *(f"--set={text}" for text in settings))
    assert status == 2
    assert message in errors
    assert errors.count("Error") == 1
