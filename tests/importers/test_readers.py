"""Each construct of each board format is read as its specification draws it, or is refused by name."""

import io
import json
import math
import struct
import zipfile
from pathlib import Path

import ezdxf
import pytest
import shapely

from helixcli import InputError
from helixcli.importers import load
from helixcli.importers.artwork import Hints

HEAD = "%FSLAX33Y33*%%MOMM*%"
PATCH = "G36*X0Y0D02*X30000Y0D01*X30000Y20000D01*X0Y20000D01*X0Y0D01*G37*"
PLANE = "%ADD10R,90X90*%D10*X0Y0D03*"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name, text=None, **hints):
    if text is not None:
        Path(name).write_text(text)
    return load.read(name, Hints(**hints))


def area(art):
    return 1e6 * art.copper.area


def millimetres(holes):
    return sorted((round(1e3 * hole.centre[0], 3), round(1e3 * hole.centre[1], 3)) for hole in holes)


def zipped(files, **hints):
    with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text if "M48" in text or name.endswith("job") else f"{HEAD}{text}M02*")
    return read("a.zip", **hints)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("%ADD10R,30X20*%%SRX4Y2I50J50*%D10*X0Y0D03*%SR*%", 4800),
        ("%ADD10R,30X20*%%ADD11C,1*%G54D11*G54D10X0Y0D03*", 600),
        ("G91*G36*X0Y0D02*X30000D01*Y20000*X-30000*Y-20000*G37*", 600),
        (PATCH + "%LNcut*LPC*%%ADD10R,5X5*%D10*X9000Y9000D03*", 575),
        (PATCH + "%ADD10R,10X8*%D10*X15000Y10000D03*", 600),
        ("%ADD10P,40X4X45*%D10*X0Y0D03*", 800),
        ("%ADD10O,30X10X4*%D10*X0Y0D03*", 200 + 21 * math.pi),
        ("%AMA*0 a box*$2=$1x2-(1+1)*21,1,$1,$2,0,0,30*1,0,2,0,0*%%ADD10A,10*%D10*X0Y0D03*", 180 - math.pi),
        ("%ADD10R,4X2*%%ABD11*%D10*X0Y0D03*X9000D03*%AB*%D11*%LR90*%%LS2*%X0Y0D03*", 64),
        ("G74*G36*X0Y0D02*G01X9000Y0D01*G03X0Y9000I9000J0D01*G01X0Y0D01*G37*", 81 * math.pi / 4),
        ("%ADD10R,2X4*%D10*X0Y0D02*X10000D01*", 48),
    ],
)
def test_a_gerber_construct_has_its_area(body, expected):
    assert area(read("a.gbr", f"{HEAD}{body}M02*")) == pytest.approx(expected, rel=1.5e-3)


def test_a_gerber_in_inches_without_its_trailing_zeros():
    text = "%FSTAX24Y24*%%MOIN*%G36*X0Y0D02*X02D01*Y015D01*X0D01*Y0D01*G37*M02*"
    assert area(read("a.gbr", text)) == pytest.approx(3 * 25.4**2)
    assert area(read("a.gbr", unit=10.0)) == pytest.approx(300)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("%IR0*IPNEG*%", "negative"),
        ("G04 #@! TF.FilePolarity,Negative*", "negative"),
        ("%MIA1B0*%", "MIA1B0.*mirrors the whole image"),
        ("%KOD*%", "%KOD.*not known"),
        ("D12*X0Y0D03*", "D12, which it does not define"),
        ("%ADD10P,30X200000000*%", "200000000 sides"),
        ("%ADD10C,1*%%SRX9999Y9999I1J1*%D10*X0Y0D03*", "the limit is 20000"),
    ],
)
def test_a_gerber_construct_that_is_not_read_is_named(body, words):
    with pytest.raises(InputError, match=words):
        read("a.gbr", f"{HEAD}{body}{PATCH}M02*")


def test_a_shape_round_the_others_is_settled_by_evidence_or_refused():
    with pytest.raises(InputError, match=r"90 by 90 mm.*drawing.outermost"):
        read("a.gbr", f"{HEAD}{PLANE}{PATCH}M02*")
    assert [area(read("a.gbr", outermost=what)) for what in ("ground", "copper")] == pytest.approx(
        [600, 8100]
    )
    assert [area(read("a.gbr", probes=(at,))) for at in ((9, 9), (-9, 9))] == pytest.approx([600, 8100])


CLEARED = PLANE + "%LPC*%%ADD11C,4*%D11*X10000Y10000D03*"


@pytest.mark.parametrize(
    "drill",
    [
        "M48\nMETRIC,TZ\nT1C1.0\n%\nT1\nX10000Y10000\nX25000\nX25000Y10000\nM30",
        "M48\nMETRIC,LZ,000.000\nT01C1.0\n%\nT01\nX01Y01\nR1X015\nX2.0Y2.0G85X4.0Y2.0\nM30",
        "M48\nMETRIC\nT1C1.0\n; #@! "
        "TA.AperFunction,NonPlated,NPTH\nT2C3.\n%\nT1\nX10.Y10.\nX25.Y10.\nT2\nX5.Y5.\nM30",
        "%TF.FileFunction,Plated,1,2,PTH,Drill*%%ADD10C,1*%D10*X10000Y10000D03*X25000D03*",
    ],
)
def test_each_kind_of_drill_file_gives_one_probe_and_one_pin(drill):
    art = zipped({"a.gtl": PATCH, "a.gbl": CLEARED, "a.drl": drill})
    assert (millimetres(art.probes), millimetres(art.pins)) == ([(10, 10)], [(25, 10)])


def test_a_board_has_its_outline_its_inner_ground_and_its_stack():
    stack = [{"Type": "Copper"}, {"Type": "Dielectric", "Thickness": 0.5, "DielectricConstant": 3}] * 3
    art = zipped(
        {
            "a-F_Cu.gbr": PATCH + "%ADD11C,1*%D11*X1000Y1000D03*X9000D03*Y5000D03*",
            "a-In1_Cu.gbr": "%ADD10R,90X9*%D10*X0Y-40000D03*",
            "a-In2_Cu.gbr": PLANE,
            "a-B_Cu.gbr": PLANE,
            "a-Edge_Cuts.gbr": (
                "%ADD10C,0.1*%D10*X-45000Y-45000D02*X45000D01*Y45000D01*X-45000D01*Y-45000D01*"
            ),
            "a.drl": "M48\nMETRIC\nT1C0.5\n%\nT1\nX101.Y1.\nX109.Y1.\nX109.Y5.\nM30",
            "a.gbrjob": json.dumps({"MaterialStackup": [*stack, {"Type": "Copper"}]}),
        }
    )
    assert 1e6 * art.outline.area == pytest.approx(8100, rel=1e-4)
    assert art.laminate[:2] == pytest.approx((1e-3, 3))
    assert millimetres(art.pins) == [(1, 1), (9, 1), (9, 5)]
    assert "moved by (-100, 0) mm" in art.notes[0]
    assert "took a-In2_Cu.gbr for the ground" in art.notes[1]
    assert area(read("a.zip", layer="a-b_cu.gbr")) == pytest.approx(8100)


def test_a_zip_that_expands_is_refused():
    with pytest.raises(InputError, match="the limit is 20000"):
        zipped({"a.gtl": PATCH, "a.drl": "M48\nMETRIC\nT1C1.0\n%\nT1\nX1.0Y1.0\nR99999999X0.1\nM30"})
    with pytest.raises(InputError, match="unpacks to over"):
        zipped({"a.gtl": " " * 30_000_000})
    understated = (
        Path("a.zip").read_bytes().replace(struct.pack("<I", 30_000_000 + len(HEAD) + 4), b"\x09\0\0\0")
    )
    Path("b.zip").write_bytes(understated)
    assert zipfile.ZipFile(io.BytesIO(understated)).infolist()[0].file_size == 9
    with pytest.raises(InputError, match="damaged"):
        read("b.zip")


def svg(body, size='width="100mm" height="100mm" viewBox="0 0 100 100"', **hints):
    return read("a.svg", f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>', **hints)


RECT = '<rect x="10" y="10" width="30" height="20"/>'


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (RECT + '<line x1="25" y1="30" x2="25" y2="60" stroke="black" stroke-width="3"/>', 690),
        ('<rect x="9" y="9" width="30" height="20" stroke="black"/>', 651),
        (f"<clipPath id='c'><rect width='25' height='99'/></clipPath><g clip-path='url(#c)'>{RECT}</g>", 300),
        (f'<symbol id="a">{RECT}</symbol><use href="#a" x="50"/>', 600),
        (RECT + '<g opacity="0"><rect x="50" width="9" height="9"/></g>', 600),
        (RECT + '<rect id="feed" x="24" y="30" width="3" height="20"/>', 660),
        (
            RECT
            + (
                '<g id="g"><rect x="15" y="15" width="10" height="10" fill="#fff"/></g>'
                + '<rect x="19" y="12" width="2" '
                'height="16"/>'
            ),
            520,
        ),
        ('<g transform="scale(2 1)"><ellipse rx="15" ry="5" transform="rotate(45)"/></g>', 150 * math.pi),
        (
            '<rect x="1" y="1" width="60" height="50" fill="none" stroke="black" stroke-width=".1"/>' + RECT,
            600,
        ),
    ],
)
def test_an_svg_is_read_as_it_is_painted(body, expected):
    assert area(svg(body)) == pytest.approx(expected, rel=1e-3)


def test_an_svg_names_what_it_does_not_read():
    assert svg(RECT + "<text>Hi</text>").notes == ("ignored 1 text",)
    with pytest.raises(InputError, match="uses a mask"):
        svg("<rect width='9' height='9' mask='url(#c)'/>")
    clones = "".join(f'<g id="a{n + 1}">' + 10 * f'<use href="#a{n}"/>' + "</g>" for n in range(9))
    with pytest.raises(InputError, match="the limit is 20000"):
        svg(f'<g id="a0">{RECT}</g>{clones}')


def test_an_svg_in_pixels_takes_the_unit_that_it_is_given():
    assert area(svg(RECT, 'width="100" height="100"')) == pytest.approx(600 * (25.4 / 96) ** 2)
    assert area(read("a.svg", unit=25.4 / 90)) == pytest.approx(600 * (25.4 / 90) ** 2)
    assert area(svg(RECT, unit=2.0)) == pytest.approx(2400, rel=1e-5)


BOX = [(0, 0), (30, 0), (30, 20), (0, 20)]


def test_a_dxf_has_hidden_layers_and_mirrored_blocks():
    document = ezdxf.new(units=4)
    space, block = document.modelspace(), document.blocks.new("via")
    block.add_circle((5, 5), 0.5)
    document.layers.add("old").off()
    space.add_lwpolyline(BOX, close=True)
    space.add_circle((0, 0), 50, dxfattribs={"layer": "old"})
    space.add_text("label")
    for mirror in (1, -1):
        space.add_blockref("via", (15, 0), dxfattribs={"layer": "vias", "xscale": mirror})
    document.saveas("a.dxf")
    art = read("a.dxf")
    assert (area(art), millimetres(art.pins)) == (pytest.approx(600), [(10, 5), (20, 5)])
    assert art.notes == ("ignored 1 hidden shape", "ignored 1 TEXT object")


def test_a_dxf_in_mils_has_tapers_faces_and_loops_that_touch():
    document = ezdxf.new(units=9)
    space = document.modelspace()
    space.add_lwpolyline([(0, 5000, 300, 100), (2000, 5000, 0, 0)], format="xyse")
    space.add_3dface([(0, -5000), (1000, -5000), (1000, -4000), (0, -4000)])
    for ring in (shapely.box(0, 0, 1000, 1000).exterior, shapely.box(400, -500, 600, 0).exterior):
        for start, end in zip(ring.coords, ring.coords[1:], strict=False):
            space.add_line(start, end)
    document.saveas("a.dxf")
    assert area(read("a.dxf")) == pytest.approx(25.4**2 * (0.4 + 1 + 1.1), rel=1e-5)


def test_a_dxfs_layers_are_chosen_by_their_names_or_by_the_case():
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline(BOX, close=True, dxfattribs={"layer": "COPPER (ANNEALED)"})
    document.modelspace().add_circle((0, 0), 50, dxfattribs={"layer": "FR-4 (LOSSY)"})
    document.saveas("a.dxf")
    art = read("a.dxf")
    assert [area(art), 1e6 * art.outline.area] == pytest.approx([600, 2500 * math.pi], rel=1e-3)
    assert "drawing.layer chooses another" in art.notes[0]
    assert area(read("a.dxf", layer="fr-4 (lossy)")) == pytest.approx(2500 * math.pi, rel=1e-3)
    with pytest.raises(InputError, match=r'no layer "top".*COPPER \(ANNEALED\)'):
        read("a.dxf", layer="top")


def kicad(body, layers='(0 "F.Cu" signal) (1 "In1.Cu" signal) (31 "B.Cu" signal)'):
    return read("a.kicad_pcb", f'(kicad_pcb (version 20240108) (layers {layers}) (net 1 "GND") {body})')


POINTS = "(pts (xy 0 0) (xy 30 0) (xy 30 20) (xy 0 20))"


@pytest.mark.parametrize(
    ("body", "bounds", "expected"),
    [
        (
            "(pad 1 thru_hole rect (at 0 0) (size 30 20) (drill 1 (offset 0 4)) (layers *.Cu))",
            (-15, -14, 15, 6),
            600,
        ),
        ("(pad 1 smd trapezoid (size 6 4) (rect_delta 2 0) (layers F.Cu))", (-3, -3, 3, 3), 24),
        (
            "(pad 1 smd rect (size 6 4) (chamfer_ratio 0.5) (chamfer top_left) (layers F.Cu))",
            (-3, -2, 3, 2),
            22,
        ),
        (
            "(fp_rect (start 0 0) (end 30 20) (radius 8) (fill yes) (layer F.Cu))",
            (0, -20, 30, 0),
            344 + 64 * math.pi,
        ),
    ],
)
def test_a_kicad_pad_or_graphic_has_its_shape(body, bounds, expected):
    art = kicad(f"(footprint x (at 0 0) {body})")
    assert [1e3 * value for value in art.copper.bounds] == pytest.approx(bounds)
    assert area(art) == pytest.approx(expected, rel=1e-3)


def test_a_kicad_zone_lies_as_written_and_only_on_its_own_layer():
    fills = (
        f"(filled_polygon (layer F.Cu) {POINTS}) (filled_polygon (layer In1.Cu) {POINTS.replace('30', '90')})"
    )
    art = kicad(f"(footprint x (at 100 80 90) (zone (layers F.Cu In1.Cu) {fills}))")
    assert art.copper.bounds == pytest.approx((0, -0.02, 0.03, 0))
    assert 1e6 * art.ground.area == pytest.approx(1800)


def test_a_kicad_board_with_renamed_layers_knows_its_ground_by_name():
    art = kicad(
        f"(zone (layer Top) (filled_polygon {POINTS})) (via (at 5 5) (size 1) (drill 0.5) (layers Top "
        "Bottom) (net 1))(module x (at 9 9) (pad 1 thru_hole circle (at 0 0) (size 2 2) (drill 1) (layers "
        "*.Cu)))",
        "(0 Top signal) (31 Bottom signal) (44 Edge.Cuts user)",
    )
    assert (area(art), millimetres(art.pins), millimetres(art.probes)) == (
        pytest.approx(600),
        [(5, -5)],
        [(9, -9)],
    )
