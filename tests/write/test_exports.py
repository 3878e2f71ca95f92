"""Other people's readers recover our numbers."""

import json
import math
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import skrf
from pycra_tools.fields.cutfile import cut2dict

from benchmarks.references import GOLDEN
from helixcli import impedance, load_case, pattern
from helixcli.boards import laying_out
from helixcli.physics.constants import ETA0

SVG = "{http://www.w3.org/2000/svg}"
NAMES = ['=cmd|"a", $b$ \\frac', "! gamma\n# Hz é <b>&", "_x^J %%d 天线"]


@pytest.mark.parametrize("reference", [50, 37.5])
def test_scikit_rf_reads_touchstone(cli, reference):
    cli("impfrq", "case.toml", "--reference", reference, "-o", "out.s1p")
    network, ours = skrf.Network("out.s1p"), impedance(load_case("case.toml"))
    assert f"\n# Hz S RI R {reference}\n" in Path("out.s1p").read_text("ascii")
    assert network.f == pytest.approx(ours.frequency_hz, rel=1e-14)
    assert network.z[:, 0, 0] == pytest.approx(ours.impedance_ohm, rel=1e-9)


def test_pycra_reads_the_grasp_cut(cli):
    cli("pattern", "case.toml", "--step=15", "-o", "out.cut")
    theirs, ours = cut2dict(Path("out.cut")), pattern(load_case("case.toml"), step=15)
    fields = theirs["data"][..., 0]
    assert theirs["fix_coordinates"] == pytest.approx(ours.phi_deg)
    assert theirs["varying_coordinates"] == pytest.approx(ours.theta_deg)
    assert 10 * np.log10((np.abs(fields) ** 2).sum(axis=-1)) == pytest.approx(ours.gain_dbi, abs=1e-7)
    assert fields[..., 0] / fields[..., 1] == pytest.approx(ours.e_theta / ours.e_phi, rel=1e-7)


def test_ffd_holds_the_gain_for_one_watt_with_phi_fastest(cli):
    lines = cli("pattern", "case.toml", "--step=15", "--format=ffd").out.splitlines()
    ours = pattern(load_case("case.toml"), step=15)
    assert lines[:4] == ["0 180 13", "0 360 25", "Frequencies 1", f"Frequency {ours.frequency_hz}"]
    gain = 4 * math.pi * (np.loadtxt(lines[4:]) ** 2).sum(axis=1).reshape(13, 25) / (2 * ETA0)
    assert 10 * np.log10(gain[:, :-1]) == pytest.approx(ours.gain_dbi, abs=1e-7)


@pytest.mark.parametrize(
    ("command", "header"),
    [
        ("imppos", "sweep,position_m,resistance_ohm,reactance_ohm"),
        ("impfrq", "frequency_hz,resistance_ohm,reactance_ohm,s11_db,vswr"),
        ("diarad", "cut,theta_deg,phi_deg,power_db"),
        ("diarads", "cut,theta_deg,phi_deg,power_db"),
        (
            "pattern",
            "theta_deg,phi_deg,e_theta_re,e_theta_im,e_phi_re,e_phi_im,directivity_dbi,gain_dbi,axial_ratio_db",
        ),
    ],
)
def test_csv_and_json_hold_the_same_columns(cli, command, header):
    table, document = (
        cli(command, "case.toml", "--format=csv"),
        cli(command, "case.toml", "--format=json").json(),
    )
    assert table.out.startswith(header + ",model")
    rows = table.rows()
    assert document["model"] == rows[0]["model"] == "cavity"
    for name in header.split(","):
        assert [row[name] for row in rows] == [str(value) for value in document[name]]


def svg_template(path):
    """Patch outlines and feeds in millimetres, with y up."""
    root = ElementTree.parse(path).getroot()
    assert [root.get("width"), root.get("height")] == [
        size + "mm" for size in root.get("viewBox").split()[2:]
    ]

    def outlines(layer):
        polygons = root.findall(f"{SVG}g[@id='{layer}']/{SVG}polygon")
        return [
            np.array([point.split(",") for point in p.get("points").split()], float) * [1, -1]
            for p in polygons
        ]

    origin = outlines("outline")[0][0]
    feeds = [np.array([float(c.get("cx")), -float(c.get("cy"))]) - origin for c in root.iter(f"{SVG}circle")]
    return [points - origin for points in outlines("patch")], feeds


def dxf_template(path):
    document = ezdxf.readfile(path)
    assert document.units == 4  # millimetres
    space = document.modelspace()
    patches = [np.array(line.get_points("xy")) for line in space.query("LWPOLYLINE[layer=='PATCH']")]
    return patches, [np.array(circle.dxf.center)[:2] for circle in space.query("CIRCLE")]


READERS = pytest.mark.parametrize(("kind", "reader"), [("svg", svg_template), ("dxf", dxf_template)])


@READERS
def test_a_template_measures_true(cli, kind, reader):
    cli(
        "template",
        "case.toml",
        "--set=array.count=3",
        "--set=patch.angle=30",
        "--set=feed.across=9mm",
        "-o",
        f"out.{kind}",
    )
    patches, feeds = reader(f"out.{kind}")
    along, across = np.array([math.sqrt(3), 1]) / 2, np.array([1, -math.sqrt(3)]) / 2
    assert len(patches) == len(feeds) == 3
    for index, (corners, feed) in enumerate(zip(patches, feeds, strict=True)):
        assert corners - corners[0] == pytest.approx(
            np.array([0 * along, 30 * across, 30 * across + 40 * along, 40 * along]), abs=0.01
        )
        assert feed == pytest.approx(corners[0] + 15 * along + 9 * across, abs=0.01)
        assert corners[:, 0].mean() == pytest.approx((index + 0.5) * math.tau * 51.59 / 3, abs=0.01)


@READERS
def test_a_multi_turn_strip_wraps_with_its_area_and_meets_itself_at_the_seam(cli, kind, reader):
    strip = "cylinder.radius=8mm", "patch.length=300mm", "patch.width=6mm", "patch.angle=20"
    cli("template", "case.toml", *(f"--set={text}" for text in strip), "-o", f"out.{kind}")
    pieces, (feed,) = reader(f"out.{kind}")
    girth, points = math.tau * 9.59, np.vstack(pieces)
    area = sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in (piece.T for piece in pieces))
    assert area == pytest.approx(300 * 6, abs=0.05)
    assert -1e-3 < min(points[:, 0].min(), feed[0]) < max(points[:, 0].max(), feed[0]) < girth + 1e-3
    left, right = (np.sort(points[np.abs(points[:, 0] - x) < 1e-3, 1]) for x in (0, girth))
    assert left.size == 8
    assert left == pytest.approx(right, abs=0.01)


@pytest.mark.parametrize("stem", NAMES, ids=range(3))
def test_an_awkward_name_corrupts_nothing(cli, stem):
    name = shutil.copy("case.toml", stem + ".toml")
    shown = name.replace("\n", "\\n")
    rows = cli("impfrq", name, "case.toml", "--format=csv", "--plot=out.svg").rows()
    assert len(rows) == 82
    assert Path(rows[0]["case"]) == Path(name)
    assert rows[0]["case"][0] not in "=+-@"
    assert shown.replace("--", "") in Path("out.svg").read_text().replace("&lt;", "<").replace(
        "&gt;", ">"
    ).replace("&amp;", "&")
    assert ElementTree.parse("out.svg").getroot().tag == f"{SVG}svg"
    assert json.loads(cli("analyze", name, "--format=json").out)["file"] == name
    assert cli("analyze", name).out.splitlines()[0] == f"{shown}: cavity model"
    cli("impfrq", name, "-o", "out.s1p")
    assert Path("out.s1p").read_bytes().isascii()
    assert skrf.Network("out.s1p").z0[:, 0] == pytest.approx(np.full(41, 50))
    for kind in ("svg", "dxf"):
        cli("template", name, "-o", f"template.{kind}")
    assert shown in "".join(ElementTree.parse("template.svg").getroot().itertext())
    assert not ezdxf.readfile("template.dxf").audit().has_errors
    assert len(dxf_template("template.dxf")[0]) == 1


def test_a_dxf_has_its_extents_and_a_layer_of_holes_alone(cli):
    cli("template", "case.toml", "-o", "out.dxf")
    document = ezdxf.readfile("out.dxf")
    (left, bottom, _), (right, top, _) = document.header["$EXTMIN"], document.header["$EXTMAX"]
    points = np.vstack([line.get_points("xy") for line in document.modelspace().query("LWPOLYLINE")])
    assert np.all((points >= [left, bottom]) & (points <= [right, top]))
    assert right - left < 400
    assert [entity.dxftype() for entity in document.modelspace().query("*[layer=='FEED']")] == ["CIRCLE"]


@READERS
@pytest.mark.parametrize("width", ["30mm", "around"])
def test_a_template_has_the_notch_and_the_line(cli, kind, reader, width):
    saved = GOLDEN / "released/format-1-line.toml"
    cli("template", saved, f"--set=patch.width={width}", "--set=patch.angle=90", "-o", f"out.{kind}")
    pieces, _ = reader(f"out.{kind}")
    area = sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in (piece.T for piece in pieces))
    across = math.tau * 26.6 if width == "around" else 4 * 30
    plain = 1e3 * laying_out.of(replace(load_case(saved), helix_angle=90)).launch.line_width
    added = 10 * plain + 5 * 5  # the line that follows the transformer, and the cable's pad
    assert area == pytest.approx(40 * across + 4 * (3 * 12 - 2 * 6 + added), abs=0.05)
    assert len(pieces) == (1 if width == "around" else 4) + 8
