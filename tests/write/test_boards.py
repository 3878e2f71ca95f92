"""Board files and the printed template, as other people's readers see them."""

import math
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from gerbonara import LayerStack
from gerbonara.graphic_objects import Flash, Region
from pypdf import PdfReader
from pypdf.generic import ContentStream

from helixcli.boards import board, laying_out, outline
from helixcli.layout.drawings import etched
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
AXIAL = "case.toml", "--model=fullwave", "--set=patch.angle=90", "--set=array.count=2"
FLAT = (50 + 1.59 / 2) / 51.59


def boxes(layer):
    return np.array([np.ravel(item.bounding_box("mm")) for item in layer.objects if isinstance(item, Region)])


def flashes(layer):
    return [
        (item.x, item.y, item.aperture.diameter, item.polarity_dark)
        for item in layer.objects
        if isinstance(item, Flash)
    ]


def test_gerbonara_finds_each_size(cli):
    assert "1.541%" in cli("template", *AXIAL, "-o", "board.zip").err
    stack, girth = LayerStack.open("board.zip"), math.tau * (50 + 1.59 / 2)
    centres = np.array([0.25, 0.75]) * girth
    assert boxes(stack["top", "copper"]) == pytest.approx(
        np.array([[x - 15 * FLAT, 10, x + 15 * FLAT, 50] for x in centres]), abs=0.01
    )
    assert boxes(stack["bottom", "copper"])[0] == pytest.approx([0.55, 0.55, girth - 0.55, 59.45], abs=0.01)
    for layer in (("top", "mask"), ("bottom", "mask")):
        assert boxes(stack[layer])[0] == pytest.approx([0, 0, girth, 60], abs=0.01)
    corners = np.array([(line.x1, line.y1) for line in stack.outline.objects])
    assert np.ptp(corners, axis=0) == pytest.approx([girth, 60], abs=0.01)
    holes = [(x, 25, 1.5, True) for x in centres]
    assert np.array(flashes(stack.drill_pth)) == pytest.approx(np.array(holes), abs=0.01)
    cleared = [flash for flash in flashes(stack["bottom", "copper"]) if not flash[3]]
    assert np.array(cleared) == pytest.approx(np.array([(x, 25, 4.191, False) for x in centres]), abs=0.01)
    first = Path("board.zip").read_bytes()
    Path("board.zip").unlink()
    cli("template", *AXIAL, "-o", "board.zip")
    assert Path("board.zip").read_bytes() == first


def test_a_board_has_only_the_mask_and_the_ground_of_its_case(cli):
    stack = (
        "spacer.material=foam",
        "spacer.thickness=2mm",
        "cover.material=solder mask",
        "cover.thickness=25um",
    )
    cli("template", *AXIAL, *(f"--set={text}" for text in stack), "-o", "board.zip")
    files = LayerStack.open("board.zip")
    assert boxes(files["bottom", "copper"]).size == boxes(files["top", "mask"]).size == 0
    assert len(flashes(files["top", "mask"])) == 2
    assert "the tube is the ground" in zipfile.ZipFile("board.zip").read("README.md").decode()


def test_a_footprint_has_a_pad_and_a_hole_for_each_patch(cli):
    Path('a "b" ${X}.toml').write_text(Path("case.toml").read_text())
    cli("template", 'a "b" ${X}.toml', *AXIAL[1:], "-o", "a.kicad_mod")
    text = Path("a.kicad_mod").read_text()
    bare = re.sub(r'"(\\.|[^"\\])*"', "", text)
    assert bare.count("(") == bare.count(")")
    assert '"' not in bare
    assert re.findall(r'\(pad "(\d)" (\w+)', text) == [
        ("1", "smd"),
        ("2", "smd"),
        ("1", "thru_hole"),
        ("2", "thru_hole"),
    ]
    points = np.array(re.findall(r"\(xy (\S+) ([^)]+)\)", text.split("gr_poly")[1].split("(width")[0]), float)
    assert np.ptp(points, axis=0) == pytest.approx([30 * FLAT, 40], abs=0.01)
    assert shapely.Polygon(points).contains(shapely.Point(0, 0))


@pytest.mark.parametrize(("paper", "size"), [("a4", (210, 297)), ("letter", (215.9, 279.4))])
def test_a_pdf_has_its_paper_and_a_true_scale_bar_on_every_sheet(cli, paper, size):
    cli("template", *AXIAL, "--paper", paper, "-o", "a.pdf")
    reader = PdfReader("a.pdf", strict=True)
    assert len(reader.pages) == 2
    for page in reader.pages:
        assert sorted(float(side) * 25.4 / 72 for side in page.mediabox[2:]) == pytest.approx(size, abs=0.01)
        steps = ContentStream(page.get_contents(), reader).operations
        scale, start, end = (
            next(values for values, name in steps if name == wanted) for wanted in (b"cm", b"m", b"l")
        )
        assert float(end[0] - start[0]) * float(scale[0]) * 25.4 / 72 == pytest.approx(100, abs=0.01)
        assert "100 mm" in page.extract_text()


def test_foil_templates_keep_their_size_unless_asked():
    sizes = [
        np.ptp(laying_out.of(antenna(helix_angle=90), flat).front[0].outline, axis=0)
        for flat in (False, True)
    ]
    assert np.array(sizes) == pytest.approx(np.array([[30, 40], [30 * FLAT, 40]]))


@pytest.mark.parametrize("angle", [45, 20, -60, 110])
def test_the_seam_slants_to_pass_between_close_patches(angle):
    count = max(
        n
        for n in range(1, 12)
        if antenna().patch._replace(angle=math.radians(angle)).clearance(0.324 / n) > 1e-3
    )
    drawing = outline.of(laying_out.of(antenna(helix_angle=angle, count=count), flat=False), "a")
    sheet, patches = (
        shapely.Polygon(drawing.layer("outline")[0]),
        [shapely.Polygon(p) for p in drawing.layer("patch")],
    )
    assert [patch.area for patch in patches] == pytest.approx([1200] * count)
    assert all(sheet.contains(patch) for patch in patches)
    assert all(
        patch.contains(shapely.Point(feed)) for patch, (feed, _) in zip(patches, drawing.holes, strict=True)
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"count": 2},
        {"count": 4, "order": 1, "feed_along": 0, "line_width": 1.5e-3, "transformer": 0.02},
        {"count": 8, "order": -1},
        {"count": 16, "width": "around", "radius": 0.08},
    ],
)
def test_a_network_is_one_piece_of_copper_that_reaches_every_feed(changes):
    line = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3, "network": "corporate"}
    case = antenna(**{"model": "fullwave", "helix_angle": 90, "target_frequency": 2.45e9} | line | changes)
    drawing = laying_out.of(replace(case, connector="edge"), flat=False)
    polygons = [shapely.Polygon(points) for points, net, _ in drawing.front if net != "GND"]
    assert all(polygon.is_valid for polygon in polygons)
    copper, tree = shapely.union_all([polygon.buffer(1e-5) for polygon in polygons]), etched(case).network
    assert copper.geom_type == "Polygon"
    assert drawing.ports[0][1] == pytest.approx(board.EDGE, abs=1e-6)
    lower = board.EDGE + 1e3 * (tree.depth + (case.transformer or 0))
    for copy in range(case.count):
        assert copper.contains(shapely.Point((copy + 0.5) * 1e3 * case.circumference / case.count, lower + 2))
    assert copper.bounds[3] == pytest.approx(lower + 40, abs=1e-3)
