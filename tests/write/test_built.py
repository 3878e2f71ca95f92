"""The board in the zip, read by gerbonara and bent here, is the drawing that was solved."""

import io
import math
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import shapely
from gerbonara import LayerStack
from gerbonara.graphic_objects import Region
from pypdf import PdfReader
from shapely import affinity

import helixcli
from helixcli.boards import cautions, expected, laying_out
from helixcli.layout import bend
from helixcli.layout.drawings import etched
from tests.support import ROOT, antenna

pytestmark = pytest.mark.filterwarnings(
    "ignore::SyntaxWarning", "ignore::DeprecationWarning", "ignore::UserWarning"
)

INSET = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3}
FEEDS = {
    "probe": {},
    "inset": INSET,
    "edge": {"feed_kind": "line", "line_width": 1.5e-3, "feed_along": 0, "transformer": 0.02},
    "band": {"width": "around", "count": 4},
    "network": INSET | {"network": "corporate", "count": 4, "order": 1},
    "band and network": INSET | {"width": "around", "network": "corporate", "count": 4},
}
BODIES = {
    "endless": {},
    "closed": {"rear": 0.12, "front": 0.035},
    "sleeve": {"rear": 0.11, "front": 0.06, "ends": "open"},
    "flat": {"radius": "flat"},
}
KINDS = [(feed, body) for feed in FEEDS for body in BODIES if body != "flat" or "count" not in FEEDS[feed]]


def seeded(feed, body, seed):
    rng, values = np.random.default_rng([24, seed, KINDS.index((feed, body))]), FEEDS[feed] | BODIES[body]
    free = "count" not in values
    chosen = {
        "helix_angle": rng.choice([0, 90, 45, -30, 110]) if free else 90,
        "radius": rng.uniform(0.045, 0.06),
    }
    if free and body != "flat":
        chosen["count"] = rng.integers(1, 4)
        chosen["extent"] = "patch" if body != "sleeve" and rng.random() < 0.4 else None
    if body == "closed" and chosen["helix_angle"] < 0:
        values |= {"rear": 0.035, "front": 0.12}
    if rng.random() < 0.4:
        chosen["connector"] = "through"
    return antenna(model="fullwave", target_frequency=2.4e9, **chosen | values)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Reads a case's zip, for which the match is not solved."""
    monkeypatch.setattr(expected, "of", lambda *arguments: expected.Expected(None, ["Not solved."]))

    def read(case):
        helixcli.template(case, tmp_path / "a.zip")
        with zipfile.ZipFile(tmp_path / "a.zip") as archive:
            archive.extractall(tmp_path / "a", [name for name in archive.namelist() if "antenna" in name])
            sheet = PdfReader(io.BytesIO(archive.read("build-sheet.pdf")), strict=True)
            assert len(sheet.pages) == 1
            return LayerStack.open(tmp_path / "a"), " ".join(sheet.pages[0].extract_text().split())

    return read


def regions(layer):
    return [shapely.Polygon(item.outline) for item in layer.objects if isinstance(item, Region)]


def check_board(case, stack, sheet):
    drawing, made = etched(case), laying_out.of(case)
    girth = 1e3 * drawing.girth
    stretch = 1 if case.flat else (case.radius + case.thickness) / (case.radius + case.thickness / 2)
    origin = [
        float(size) for size in re.search(r"centre, (\S+) mm from the left and (\S+) mm", sheet).groups()
    ]

    def bent(shape):
        return affinity.scale(affinity.translate(shape, -origin[0], -origin[1]), stretch, 1, origin=(0, 0))

    def on_tube(shapes):
        """With their copies one and two turns away."""
        turns = (0,) if case.flat else range(-2, 3)
        copies = [affinity.translate(shape, turn * girth).buffer(1e-4) for shape in shapes for turn in turns]
        return shapely.union_all(copies)

    def assert_same(first, second):
        turn = shapely.box(-girth / 2, -1e3, girth / 2, 1e3)
        assert not (first & turn).is_empty
        assert first.buffer(0.01).contains(second & turn)
        assert second.buffer(0.01).contains(first & turn)

    solved, added = (
        on_tube([shapely.Polygon(1e3 * np.array(polygon)) for polygon in polygons])
        for polygons in (
            drawing.all_polygons(drawing.front),
            [*made.launch.lines.values(), *made.launch.pads],
        )
    )
    assert_same(on_tube(map(bent, regions(stack["top", "copper"]))), solved | added)
    assert (added & solved.buffer(-0.01)).is_empty

    ground = on_tube(map(bent, regions(stack["bottom", "copper"])))
    if case.ends == "open":
        assert_same(ground, shapely.box(-girth / 2, -1e3 * case.rear, girth / 2, 1e3 * case.front))
        assert "across the seam" in sheet
    elif case.flat:
        assert ground.contains(solved.buffer(-0.01))
    elif case.shape:  # the tube is the ground, and the board's lies on it
        assert -1e3 * case.rear <= ground.bounds[1] < ground.bounds[3] <= 1e3 * case.front

    holes = [
        (bent(shapely.Point(hole.x, hole.y)), hole.aperture.diameter) for hole in stack.drill_pth.objects
    ]
    assert len(holes) >= len(drawing.all_ports)
    probes = [port[:2] for port in drawing.all_ports if port.kind == "probe"]
    assert not probes or len(holes) == len(probes)
    for (x, y), diameter in probes:
        misses = [math.hypot(math.remainder(at.x - 1e3 * x, girth), at.y - 1e3 * y) for at, _ in holes]
        assert min(misses) < 0.01
        assert holes[np.argmin(misses)][1] == pytest.approx(1e3 * diameter + 0.23, abs=1e-3)

    profile = shapely.Polygon([(line.x1, line.y1) for line in stack.outline.objects])
    copper = shapely.union_all(regions(stack["top", "copper"]) + regions(stack["bottom", "copper"]))
    assert profile.buffer(1e-4).contains(copper)
    assert (profile.exterior.distance(copper) < 0.5) == ("on purpose" in sheet)


@pytest.mark.parametrize(("feed", "body"), KINDS)
def test_the_bent_board_is_the_drawing(feed, body, files):
    case = seeded(feed, body, 0)
    check_board(case, *files(case))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 8))
@pytest.mark.parametrize(("feed", "body"), KINDS)
def test_more_bent_boards(feed, body, seed, files):
    case = seeded(feed, body, seed)
    check_board(case, *files(case))


def test_a_patch_with_no_copper_behind_it_stretches_less(files):
    ptfe = {"material": "RT/duroid 5880", "permittivity": helixcli.Case.permittivity, "thickness": 0.787e-3}
    case = antenna(
        model="fullwave",
        helix_angle=0,
        radius=0.039,
        spacers=[{"material": "foam", "thickness": 1e-3}],
        **ptfe,
    )
    stretch = bend.stretch(case)
    assert stretch.bare == pytest.approx(0.0096, abs=1e-4)
    limits = stretch.under_copper - stretch.doubt, stretch.under_copper + stretch.doubt
    assert limits == pytest.approx((0.0015, 0.004), abs=2e-4)
    stack, sheet = files(case)
    (patch,), (left, _, right, _) = regions(stack["top", "copper"]), regions(stack["top", "mask"])[0].bounds
    length = patch.bounds[2] - patch.bounds[0]
    assert length / (1 - stretch.under_copper) == pytest.approx(40, abs=1e-3)
    assert 40 + (right - left - length) / (1 - stretch.bare) == pytest.approx(
        1e3 * case.circumference, abs=1e-3
    )
    assert "uncertain by 0.13%" in sheet


def test_the_notes_are_enough_to_order_and_to_feed_a_ring(files):
    fr4 = {"material": "FR-4", "permittivity": helixcli.Case.permittivity, "foil": 70e-6}
    _, sheet = files(
        antenna(model="fullwave", helix_angle=90, count=4, order=-1, target_frequency=2e9, **fr4)
    )
    quarter = 0.695 * 299.792458 / 2 / 4
    for words in (
        "Material: FR-4",
        "2 oz",
        "No nickel",
        "319.15 x 60.00 mm",
        "Drill the tube 4.2 mm",
        "changes hands",
    ):
        assert words in sheet
    assert "0, 270, 180, 90 deg" in sheet
    assert f"0.0, {3 * quarter:.1f}, {2 * quarter:.1f}, {quarter:.1f} mm" in sheet


def test_the_build_sheet_has_the_match_that_analyze_gives(tmp_path):
    case = helixcli.load_case(ROOT / "inputs/designs/fr4-2450mhz.toml")
    helixcli.template(case, tmp_path / "a.zip")
    sheet = PdfReader(io.BytesIO(zipfile.ZipFile(tmp_path / "a.zip").read("build-sheet.pdf"))).pages[0]
    assert f"{helixcli.analyze(case).band_low_hz / 1e6:.1f} MHz" in " ".join(sheet.extract_text().split())


def test_a_board_with_no_holes_has_no_drill_file(tmp_path):
    helixcli.template(antenna(feed_along=None), tmp_path / "a.zip")
    assert not any(name.endswith(".drl") for name in zipfile.ZipFile(tmp_path / "a.zip").namelist())


def test_a_flat_board_is_its_copper_and_its_margin():
    case = antenna(model="fullwave", helix_angle=90, radius="flat", margin="7 mm")
    assert laying_out.of(case).size == pytest.approx((44, 54))
    (warning,) = cautions.warnings(laying_out.of(replace(case, radius=1.25)))
    assert 'radius = "flat"' in warning
    assert 'board.extent = "patch"' in warning
    assert laying_out.of(replace(case, radius=1.25, extent="patch")).size == pytest.approx((44, 54), abs=0.05)


def test_a_bend_is_warned_of_by_its_laminate_with_advice_that_works():
    case = antenna(material="FR-4", permittivity=helixcli.Case.permittivity, thickness=1.6e-3, radius=0.025)
    report = helixcli.analyze(case)
    assert report.bend_strain == pytest.approx(0.031, abs=1e-4)
    (warning,) = (text for text in report.warnings if "strains" in text)
    thickness, radius = re.search(r"thickness = (.*) would do, or a radius of (.*)", warning).groups()
    for mended in ({"thickness": thickness}, {"radius": radius}, {"material": "RT/duroid 5880"}):
        assert list(bend.warnings(replace(case, **mended), building=True)) == []


@pytest.mark.parametrize("path", sorted((ROOT / "inputs/designs").iterdir()), ids=lambda path: path.name)
def test_the_shipped_designs_can_be_built(path):
    assert list(cautions.warnings(laying_out.of(helixcli.load_case(path)))) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"connector": "edge"}, "a probe does not reach the edge"),
        (INSET | {"connector": "edge"}, "does not meet an edge squarely"),
        (
            INSET | {"connector": "edge", "spacers": [{"material": "air", "thickness": 1e-3}]},
            "no ground to solder to",
        ),
        ({"extent": "patch", "rear": 0.1, "front": 0.1, "ends": "open"}, "must go right round"),
        ({"extent": "around", "radius": "flat"}, "no tube to go round"),
    ],
)
def test_a_board_that_cannot_be_made_so_is_refused(changes, words):
    with pytest.raises(helixcli.InputError, match=words):
        antenna(model="fullwave", **changes)


def test_a_pad_that_would_touch_the_next_patch_is_warned_of():
    case = antenna(model="fullwave", helix_angle=0, count=6, **INSET)
    assert any("nearly touches" in text for text in cautions.warnings(laying_out.of(case)))
    assert list(cautions.warnings(laying_out.of(replace(case, connector="through")))) == []
