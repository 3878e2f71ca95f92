"""What a board adds to the solved copper: its connector, its mounting, its other parts and its sheet."""

import io
import math
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from pypdf import PdfReader
from shapely import affinity

import helixcli
from helixcli.boards import board, cautions, laying_out, notes, seam
from helixcli.designs import combining
from helixcli.write.template import laid_out

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")

FLAT = {"model": "fullwave", "radius": "flat", "helix_angle": 90}
FR4 = FLAT | {"material": "FR-4", "thickness": 1.6e-3}
LINE = {"feed_kind": "line", "line_width": 3.074e-3, "slot": 1.5e-3}
INSET = helixcli.Case(
    **FR4, **LINE, length=0.0287877, width=0.0372, feed_along=7.987e-3, target_frequency=2.45e9
)
AIR_GAP = helixcli.Case(
    **FR4, spacers=[{"material": "air", "thickness": 3e-3}], length=0.04326, width=0.0533, feed_along=9.12e-3
)
SMALL = helixcli.Case(
    **FLAT,
    permittivity=3,
    thickness=0.254e-3,
    length=3.361e-3,
    width=4.42e-3,
    feed_along=1.04e-3,
    target_frequency=24e9,
)
# From KiCad's footprints: each ground leg's distances from the pin, and its length from the board's edge, in
# mm.
LEGS = {"Samtec SMA-J-P-H-ST-EM1": (2.37, 3.18, 3.81), "Amphenol 132289": (3.81, 5.08, 4.45)}


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def zipped(case, folder, name="a.zip"):
    """The zip's files by name, and the text of its sheet."""
    helixcli.template(case, folder / name)
    with zipfile.ZipFile(folder / name) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    (page,) = PdfReader(io.BytesIO(files["build-sheet.pdf"])).pages
    return files, " ".join(page.extract_text().split())


def seeded(seed):
    """A board of any feed, shape and connector, with sizes that suit a frequency from 400 MHz to 77 GHz."""
    rng = np.random.default_rng([33, seed])
    frequency, permittivity = 4e8 * (77 / 0.4) ** rng.random(), rng.choice([2.2, 3.0, 4.4, 10.2])
    length = 0.145e9 / frequency / math.sqrt(permittivity)
    height = float(np.clip(length * rng.uniform(0.02, 0.09), 1e-4, 3.2e-3))
    values = FLAT | {"target_frequency": frequency, "permittivity": permittivity, "thickness": height}
    values |= {"length": length, "width": 1.25 * length, "feed_along": 0.3 * length}
    feed = rng.choice(["probe", "inset", "edge"])
    if feed == "probe":
        values["probe_diameter"] = rng.choice([pin for pin in (1.27e-3, 0.51e-3, 0.2e-3) if pin < length / 2])
    else:
        width = 5.5 * height / permittivity**0.7
        values |= {"feed_kind": "line", "line_width": width, "slot": height / 2}
        values |= (
            {"line_width": width / 3, "transformer": length / 2, "feed_along": 0} if feed == "edge" else {}
        )
        values["connector"] = rng.choice([None, "edge", "cable", "through"])
    if rng.random() < 0.5:
        count = int(rng.integers(1, 5))
        values |= {"count": count, "radius": max(count * length * rng.uniform(0.4, 1), 0.008)}
        values |= {"width": "around"} if rng.random() < 0.25 else {}
        if values.get("connector") != "edge" and values["width"] != "around":
            values["helix_angle"] = rng.choice([90, 45, 0, 110])
    if values.get("connector") != "edge" and rng.random() < 0.2:
        values["spacers"] = [{"material": rng.choice(["air", "HDPE"]), "thickness": height}]
    if values["width"] != "around" and rng.random() < 0.25:
        values |= {"patch_shape": "corners", "cut": length / 12}
    case = helixcli.Case(**values, screws=rng.choice([None, None, "M2", "M3"]))
    return helixcli.as_drawing(case) if rng.random() < 0.3 else case


def check_seeded(seed):
    try:
        made = laid_out(seeded(seed), "zip", True)
    except helixcli.InputError as error:
        return re.search("removes the ground|would touch|the connector needs|no room for", str(error))[0]
    warned = list(cautions.warnings(made))
    pieces = [(shapely.Polygon(one.outline, one.holes), one.net) for one in made.front]
    solids = [shapely.Polygon(part) for one in made.front for part in one.solid()]
    assert all(
        one.is_valid and one.area > 0
        for one in [shapely.Polygon(made.profile), *solids, *(p for p, _ in pieces)]
    )
    live, grounded = (
        shapely.union_all([p for p, net in pieces if (net == "GND") == own]) for own in (False, True)
    )
    assert (
        grounded.is_empty
        or grounded.distance(live) > 0.45
        or any("nearly touches" in text for text in warned)
    )
    assert not grounded.intersects(live)

    named = [name for name in LEGS if name in " ".join(notes.connecting(made))]
    assert len(named) == (made.launch.connector == "edge")
    for inner, outer, length in (LEGS[name] for name in named):
        for x, _ in made.ports:
            legs = shapely.box(x + inner, 0, x + outer, length) | shapely.box(x - outer, 0, x - inner, length)
            assert legs.distance(live) > 0.5
            assert (legs & grounded).area > 0.8 * legs.area  # the pads start a little way in from the edge

    openings = [shapely.Point(hole.centre).buffer(500 * hole.clearance) for hole in made.holes if hole.pin]
    if made.drawing.has_probe and (shapely.union_all(openings) & live).area > 0.0505 * live.area:
        assert any("removes the ground" in text for text in warned)
    if made.ground and made.case.flat:
        assert shapely.Polygon(made.ground).buffer(1e-3).contains(live)
    for centre in made.screws:
        assert shapely.Point(centre).distance(live | grounded) > made.screw.head / 2 + 0.99
        assert shapely.Polygon(made.profile).contains(shapely.Point(centre).buffer(made.screw.hole / 2))
    assert bool(made.screws) >= bool(made.case.screws)
    return "warned" if warned else "clean"


def test_seeded_boards_are_valid_and_no_connector_touches_what_it_should_not():
    outcomes = [check_seeded(seed) for seed in range(200)]
    print({kind: outcomes.count(kind) for kind in set(outcomes)})
    assert outcomes.count("clean") + outcomes.count("warned") > 150


def test_a_probe_that_would_ruin_a_small_patch_is_refused_with_advice_that_works(cli):
    helixcli.save_case(SMALL, "small.toml")
    refusal = cli("template", "small.toml", "-o", "small.zip").err
    assert re.search(r"removes the ground under \d\d% of the patch.*--feed inset", refusal)
    outcome = cli(
        "template", "small.toml", *re.search(r"(--set) (\S+),", refusal).groups(), "-o", "small.zip"
    )
    assert (outcome.status, outcome.err) == (0, "")
    assert "0.034 semi-rigid" in zipfile.ZipFile("small.zip").read("README.md").decode()


def test_a_pad_that_passes_the_patchs_edge_is_warned_of():
    near_edge = replace(SMALL, length=0.016, width=0.02, feed_along=1e-4, target_frequency=5.3e9)
    (warning,) = cautions.warnings(laying_out.of(near_edge))
    assert "passes the copper's edge, and adds 0.5%" in warning
    assert not list(cautions.warnings(laying_out.of(replace(near_edge, feed_along=2e-3))))


@pytest.mark.parametrize(
    ("height", "width", "part", "neck"),
    [(0.5e-3, 1e-3, "Samtec", 1.0), (1.6e-3, 3e-3, "Amphenol", 3.0), (3.175e-3, 9.95e-3, "Amphenol", 6.22)],
)
def test_an_edge_connector_is_chosen_to_fit_and_the_line_is_tapered_to_it(height, width, part, neck):
    made = laying_out.of(replace(INSET, thickness=height, line_width=width))
    assert part in " ".join(notes.connecting(made))
    line = shapely.union_all([shapely.Polygon(one.outline) for one in made.front if one.net == "1"])
    assert (line & shapely.LineString([(0, 3), (100, 3)])).length == pytest.approx(neck)
    assert any("two lower legs" in text for text in cautions.warnings(made)) == (height > 2e-3)


def front_of(case):
    made = laying_out.of(case, flat=False)
    copper = shapely.union_all([shapely.Polygon(one.outline).buffer(1e-4) for one in made.front])
    return affinity.translate(copper, -made.origin[0], -made.origin[1]), made


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"line_width": 9e-3},
        {"connector": "cable"},
        {"connector": "through"},
        {"whole": True},
        {"feed_along": 0, "line_width": 0.6e-3, "transformer": 0.017},
    ],
    ids=str,
)
def test_a_converted_case_has_the_same_line_and_connector(changes):
    case = replace(INSET, **changes)
    (own, made), (converted, again) = front_of(case), front_of(helixcli.as_drawing(case))
    if "line_width" in changes and "transformer" not in changes:  # a line far from 50 ohm gains a plain one
        assert again.launch.connector == "edge"
    else:
        assert (own ^ converted).area < 0.01
        assert len(again.holes) == len(made.holes)


def test_a_combined_board_keeps_an_edge_connector_if_its_line_can_reach_the_edge():
    probe = replace(INSET, feed_kind="probe", line_width=None, slot=None)
    below = combining.combine([("a", INSET), ("b", probe)], [0, 0.07])
    made = laying_out.of(below.case)
    assert made.launch.part
    assert made.ports[1][1] == pytest.approx(board.EDGE, abs=1e-4)
    above = combining.combine([("a", INSET), ("b", probe)], [0.07, 0])
    assert above.case.connector == "cable"
    assert "cannot reach the edge" in above.warnings[0]


@pytest.mark.long
def test_a_combined_sheet_gives_every_ports_match_at_its_own_target(tmp_path):
    tube = {"model": "fullwave", "radius": 0.02, "permittivity": 2.2, "thickness": 1.6e-3, "helix_angle": 90}
    low = helixcli.Case(**tube, length=0.04, width=0.03, feed_along=0.015, target_frequency=2.48e9)
    high = helixcli.Case(**tube, length=0.026, width=0.024, feed_along=0.0095, target_frequency=3.72e9)
    helixcli.save_case(combining.combine([("a", low), ("b", high)], [0, 0.05]).case, tmp_path / "both.toml")
    _, sheet = zipped(tmp_path / "both.toml", tmp_path)
    for number, case in enumerate((low, high), 1):
        best = float(re.search(rf"Port {number} alone: .*? its best is .*? at (\S+) MHz", sheet)[1])
        assert 1e6 * best == pytest.approx(helixcli.analyze(case).best_match_hz, rel=4e-3)


def circles(svg):
    """Each circle's centre from the outline's lower left corner, and its diameter, in mm."""
    root = ElementTree.fromstring(svg)
    corners = np.array(
        [point.split(",") for point in root.find(".//{*}polygon").get("points").split()], float
    )
    found = ([float(one.get(name)) for name in ("cx", "cy", "r")] for one in root.findall(".//{*}circle"))
    return sorted((x - corners[:, 0].min(), corners[:, 1].max() - y, 2 * r) for x, y, r in found)


def test_a_board_over_air_has_a_ground_plate_whose_holes_match_its_own(tmp_path):
    files, sheet = zipped(AIR_GAP, tmp_path)
    drilled = [
        (float(x), float(y), size)
        for name, size in (("NPTH", 3.4), ("PTH", 4.191))
        for x, y in re.findall(r"X(\S+)Y(\S+)", files[f"antenna-{name}.drl"].decode())
    ]
    assert len(drilled) == 5
    assert np.array(circles(files["ground-plate.svg"])) == pytest.approx(np.array(sorted(drilled)), abs=1e-3)
    assert "4 nylon spacers, 3 mm long" in sheet
    assert "tube" not in sheet


def test_a_patch_on_air_is_cut_from_metal_and_no_laminate_is_ordered(tmp_path):
    case = helixcli.Case(**FLAT, material="air", thickness=3e-3, length=0.056, width=0.06, feed_along=0.018)
    files, sheet = zipped(case, tmp_path)
    assert {"patch.pdf", "ground-plate.pdf"} <= files.keys()
    assert "no laminate to order" in sheet
    assert "Material:" not in sheet


def test_a_cable_on_a_foil_leaves_the_tube_whole(tmp_path):
    pipe = replace(
        INSET, radius=0.05, thickness=0.2e-3, spacers=[{"material": "HDPE", "thickness": 2e-3}], length=0.038
    )
    assert 'board.connector = "cable"' in " ".join(notes.connecting(laying_out.of(pipe)))
    files, sheet = zipped(replace(pipe, connector="cable"), tmp_path)
    assert "Drill" not in sheet
    for name, radius in (("ground-foil", 50), ("spacer-1", 51)):
        assert f"{math.tau * radius:.2f} x " in files[f"{name}.svg"].decode()


@pytest.mark.parametrize("screw", ["M2", "m3", "M5"])
@pytest.mark.parametrize("radius", ["flat", 0.06])
def test_screws_widen_the_margin_or_say_what_margin_would_do(screw, radius):
    case = replace(INSET, screws=screw, radius=radius)
    assert len(laying_out.of(case).screws) >= 4
    with pytest.raises(helixcli.InputError, match="leaves no room") as error:
        laying_out.of(replace(case, margin=1e-3, extent="patch"))
    margin = re.search(r"(\d+mm)", str(error.value))[1]
    assert len(laying_out.of(replace(case, margin=margin, extent="patch")).screws) >= 4


def test_the_sheet_gives_the_range_of_a_laminate_that_varies_and_promises_no_depth(tmp_path):
    _, sheet = zipped(INSET, tmp_path)
    low, high = map(float, re.search(r"anywhere from (\S+) MHz to (\S+) MHz", sheet).groups())
    ends = [helixcli.analyze(replace(INSET, permittivity=value)).best_match_hz / 1e6 for value in (4.8, 3.92)]
    assert [low, high] == pytest.approx(ends, rel=2e-3)
    assert "better than" not in sheet
    assert "plan for a second board" in sheet
    assert "finished thickness of 1.6 mm" in sheet


def test_the_sheet_of_a_circular_antenna_gives_its_hand_and_its_band(tmp_path):
    sizes = {"length": 0.0452301, "width": 0.0438299, "feed_along": 0.0119029, "feed_across": 0.013049}
    antenna = helixcli.solve(
        helixcli.Case(**FR4, **sizes, target_frequency=1575.42e6, target_polarization="rhcp")
    )
    report, (_, sheet) = helixcli.analyze(antenna), zipped(antenna, tmp_path)
    assert "right-hand circular" in sheet
    assert (
        f"from {report.axial_ratio_low_hz / 1e6:.1f} MHz to {report.axial_ratio_high_hz / 1e6:.1f} MHz"
        in sheet
    )


@pytest.mark.parametrize(
    ("material", "radius", "advised"), [("RO4003C", 0.045, 0.813), ("RO3010", 0.012, 0.635)]
)
def test_a_bend_is_advised_a_thickness_that_is_sold(material, radius, advised):
    case = helixcli.Case(
        material=material, thickness=1.524e-3, radius=radius, length=0.02, width=0.02, helix_angle=90
    )
    assert any(
        f"thickness = {advised} mm would do" in text for text in cautions.warnings(laying_out.of(case))
    )


def test_a_material_has_the_loss_that_its_maker_gives_nearest_to_the_frequency():
    def loss(**values):
        return helixcli.Case(**FLAT, material="RO4003C", thickness=5e-4, width=0.01, **values).loss_tangent

    assert loss(length=0.03, target_frequency=2.45e9) == loss(length=0.03) == 0.0021
    assert loss(length=0.03, target_frequency=10e9) == loss(length=0.008) == 0.0027
    assert loss(length=0.03, loss_tangent=0.004) == 0.004


def test_the_notes_hold_the_cases_name_as_text_and_none_of_its_path(tmp_path):
    (folder := tmp_path / "private").mkdir()
    helixcli.save_case(AIR_GAP, path := folder / "_a_ [b] `c`.toml")
    files, sheet = zipped(path, tmp_path)
    helixcli.template(path, tmp_path / "a.kicad_mod"), helixcli.template(path, tmp_path / "a.svg")
    assert r"for \_a\_ \[b\] \`c\`.toml" in files["README.md"].decode()
    texts = (
        sheet,
        files["README.md"].decode(),
        *((tmp_path / f"a.{kind}").read_text() for kind in ("kicad_mod", "svg")),
    )
    assert not any("private" in text for text in texts)
    assert b"FilePolarity" not in files["antenna-Edge_Cuts.gbr"]


DRAWN = {
    "model": "fullwave",
    "radius": 0.04,
    "permittivity": 2.2,
    "thickness": 1.575e-3,
    "drawing_unit": "mm",
}
HALF = 130.6117


def test_a_slotted_patch_is_one_piece_in_a_template(tmp_path):
    case = helixcli.Case(**DRAWN, copper=[box(-22, -20, 22, 20)], holes=[box(-8, -1, 8, 1)], probes=[(5, -8)])
    helixcli.template(case, tmp_path / "a.dxf"), helixcli.template(case, tmp_path / "a.svg")
    rings = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query('LWPOLYLINE[layer=="PATCH"]')
    assert [shapely.Polygon(ring.get_points("xy")).area for ring in rings] == pytest.approx([44 * 40, 16 * 2])
    assert len(ElementTree.parse(tmp_path / "a.svg").find(".//*[@id='patch']")) == 1


def test_copper_that_closes_round_the_tube_is_one_valid_piece():
    copper = [box(-HALF, -20, HALF, -10), box(-HALF, 10, HALF, 20), box(-4, -20, 4, 20)]
    (piece,) = laying_out.of(helixcli.Case(**DRAWN, copper=copper, probes=[(5, -15)]), flat=False).front
    polygon = shapely.Polygon(piece.outline, piece.holes)
    assert polygon.is_valid
    assert polygon.area == pytest.approx(2 * HALF * 20 + 8 * 20, rel=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_the_seam_cuts_any_shape_as_shapely_does(seed):
    rng = np.random.default_rng([330, seed])
    shape = shapely.box(-3, -3, 13, 3)
    for _ in range(8):  # on whole numbers, so that many corners and sides lie on the seam
        (x, y), (width, height) = rng.integers(-6, 12, 2), rng.integers(1, 7, 2)
        part = affinity.rotate(shapely.box(x, y - 5, x + width, y - 5 + height), rng.choice([0, 0, 30]))
        shape = shape | part if rng.random() < 0.5 else shape - part
    whole = max(shapely.get_parts(shape), key=lambda part: part.area)
    piece = seam.oriented(whole.exterior.coords[:-1], [hole.coords[:-1] for hole in whole.interiors])
    ours = [shapely.Polygon(*part) for part in seam.wrapped(piece, 5.0)]
    theirs = [affinity.translate(whole, -5 * turn) & shapely.box(0, -99, 5, 99) for turn in range(-3, 6)]
    assert all(part.is_valid for part in ours)
    assert sum(part.area for part in ours) == pytest.approx(whole.area)
    assert (shapely.union_all(ours) ^ shapely.union_all([part.buffer(0) for part in theirs])).area < 1e-6


def pads(case, folder):
    helixcli.template(case, folder / "a.kicad_mod")
    text = (folder / "a.kicad_mod").read_text()
    return re.findall(r'\(pad "(\w*)" (\w+) .*?\(layers "?([\w.*]+)', text), '(tags "net tie")' in text


def test_a_footprint_numbers_its_ports_ties_its_shorts_and_holds_a_pour(tmp_path):
    two = helixcli.Case(
        **DRAWN, copper=[box(-50, -20, -10, 20), box(10, -20, 50, 20)], probes=[(30, -7), (-30, -7)]
    )
    found, tied = pads(two, tmp_path)
    assert sorted(found) == [
        *((number, *kind) for number in "12" for kind in (("smd", "F.Cu"), ("thru_hole", "*.Cu"))),
        ("GND", "smd", "B.Cu"),
    ]
    assert not tied
    assert pads(replace(two, pins=[(0.03, 0.015)]), tmp_path)[1]
