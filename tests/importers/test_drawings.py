"""[drawing] in a case, and the files that it can name."""

import zipfile
from dataclasses import replace
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely

import helixcli
from helixcli.boards import expected
from helixcli.drawing import shapes
from helixcli.layout.drawings import etched
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TUBE = 'model = "fullwave"\n[target]\nfrequency = "2.4 GHz"\n[cylinder]\nradius = "50 mm"\n'
TUBE += '[substrate]\npermittivity = 2.2\nthickness = "1.6 mm"\n[drawing]\nunit = "mm"\n'
SQUARE = "copper = [[[0, 0], [40, 0], [40, 40], [0, 40]]]\n"
PROBED = SQUARE + "probes = [[20, 10]]\n"
INSET = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(expected, "of", lambda *arguments: expected.Expected(None, ["Not solved."]))


def loaded(keys):
    Path("a.toml").write_text(TUBE + keys)
    return helixcli.load_case("a.toml")


def read(name, text, keys="probes = [[20, 10]]"):
    """The file's copper in millimetres, about its middle, and its drawing."""
    if text is not None:
        Path(name).write_text(text)
    drawing = etched(loaded(f'file = "{name}"\nflat = false\n{keys}'))
    return shapely.transform(shapes.of(drawing.front.islands), lambda points: 1e3 * points), drawing


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (SQUARE + "probes = [[50, 10]]", r"probes, point 1: \(50, 10\) mm is off the copper.*\(40, 10\) mm"),
        (PROBED + "pins = [[20, 11]]", r"pins at \(20, 11\) mm and \(20, 10\) mm are too close"),
        (SQUARE + "lines = [[20, 20]]", r"\(20, 20\) mm is not on the end of a line"),
        (SQUARE, "has no port"),
        (PROBED + "port = 2", "no port 2: the drawing has 1"),
        (PROBED + "holes = [[[50, 0], [60, 0], [60, 9]]]", "holes, polygon 1: cuts no copper"),
        ("copper = [[[0, 0], [40, 40], [40, 0], [0, 40]]]", r"polygon 1: its sides cross at \(20, 20\) mm"),
        ("copper = [[[0, 0], [40, 0], [20, 0]]]", "lie in one line"),
        ("copper = [[0, 0], [40, 0], [40, 40]]", "line 11.*must be a list of polygons.*item 1 is not"),
        ("copper = [[[0, 0], [40, nan], [40, 40]]]", "item 1.2.2 is not"),
        ("copper = [[[0, 0], [4e4, 0], [0, 4e4]]]", "40 m across.*drawing.unit"),
        ("copper = [[[0, 0], [0.04, 0], [0, 0.04]]]", "across.*drawing.unit"),
        (
            "copper = [[[0, 0], [330, 0], [330, 40], [0, 40]]]\nprobes = [[20, 10]]",
            "overlaps itself round the tube, at",
        ),
        (PROBED + '[patch]\nlength = "40 mm"', "patch.length.*takes the place"),
        (PROBED + 'file = "a.gbr"', "not both"),
        (PROBED + "window = [0, 0, 9, 9]", "picks copper from drawing.file"),
        ('file = "none.gbr"', "none.gbr.*no such file"),
        ('file = "a.toml"', "not a whole Gerber"),
    ],
)
def test_a_wrong_drawing_is_refused_by_its_place(keys, words):
    with pytest.raises(helixcli.InputError, match=words):
        etched(loaded(keys))


def test_only_fullwave_takes_a_drawing_and_only_a_drawing_has_ports():
    with pytest.raises(helixcli.InputError, match="cavity model cannot honour a drawing"):
        replace(loaded(PROBED), model="cavity")
    with pytest.raises(helixcli.InputError, match="has ports to choose from"):
        antenna(port=2)


def test_too_many_unknowns_are_refused_before_any_solve():
    square = loaded("copper = [[[0, 0], [300, 0], [300, 900], [0, 900]]]\nprobes = [[9, 9]]")
    case = replace(square, permittivity=12.0)
    with pytest.raises(helixcli.InputError, match="unknowns, and the limit is"):
        helixcli.impedance(case, [2.4e9])


def test_a_saved_drawing_is_the_same_case():
    case = loaded(PROBED + 'pins = [["1 in", 3.3]]\npin_diameter = 0.8\nturn = 12')
    assert (case.pins, case.pin_diameter) == (((0.0254, 0.0033),), 0.0008)
    for one in (case, replace(case, probes=np.array([[0.02 / 3, 0.1 / 7]]))):
        helixcli.save_case(one, "b.toml")
        assert helixcli.load_case("b.toml") == one


def test_a_file_is_found_from_the_case_wherever_that_is_saved():
    Path("far/away").mkdir(parents=True)
    helixcli.template(antenna(), "a.zip")
    helixcli.save_case(loaded('file = "a.zip"'), "far/away/b.toml")
    assert '"../../a.zip"' in Path("far/away/b.toml").read_text()
    assert etched(helixcli.load_case("far/away/b.toml")).ports


BOARDS = {
    "probe": {},
    "inset": INSET,
    "through": INSET | {"connector": "through", "helix_angle": 90},
    "spacer": {"spacers": [{"thickness": 1e-3, "permittivity": 1}], "helix_angle": 0},
    "band": {"width": "around", "helix_angle": 90},
    "network": INSET | {"network": "corporate", "count": 4, "order": 1, "helix_angle": 90},
}


@pytest.mark.parametrize(
    ("name", "kind"),
    [(name, "zip") for name in BOARDS] + [("probe", kind) for kind in ("kicad_mod", "dxf", "svg")],
)
def test_our_own_board_is_read_back_as_it_was_solved(name, kind):
    case = antenna(model="fullwave", target_frequency=2.4e9, **BOARDS[name])
    helixcli.template(case, f"a.{kind}")
    ours, own = (
        etched(
            replace(helixcli.as_drawing(case), copper=None, probes=None, lines=None, drawing_file=f"a.{kind}")
        ),
        etched(case),
    )

    def wrapped(drawing):
        turns = (
            shapely.Polygon(np.add(one, [turn * own.girth, 0])).buffer(1e-7)
            for one in drawing.all_polygons(drawing.front)
            for turn in (-1, 0, 1)
        )
        return shapely.union_all(list(turns)) & shapely.box(-own.girth / 2, -1, own.girth / 2, 1)

    assert shapely.hausdorff_distance(wrapped(ours).boundary, wrapped(own).boundary) < 2e-5
    assert ours.closed == own.closed
    (port,) = ours.ports
    if name != "through":
        assert port.centre == pytest.approx(own.ports[0].centre, abs=1e-5)
        assert port.width == pytest.approx(own.ports[0].width, abs=1e-5)
    assert not ours.all_pins


@pytest.mark.parametrize("name", ["probe", pytest.param("inset", marks=pytest.mark.long)])
def test_our_own_zip_gives_its_cases_result(name):
    case = antenna(model="fullwave", target_frequency=2.4e9, **BOARDS[name])
    helixcli.template(case, "a.zip")
    back = replace(helixcli.as_drawing(case), copper=None, probes=None, lines=None, drawing_file="a.zip")
    ours, theirs = helixcli.analyze(back), helixcli.analyze(case)
    assert ours.best_match_hz == pytest.approx(theirs.best_match_hz, rel=1.5e-3)
    assert 10 ** (ours.best_match_s11_db / 20) == pytest.approx(
        10 ** (theirs.best_match_s11_db / 20), abs=0.03
    )


@pytest.mark.parametrize("kind", ["zip", "kicad_mod", "dxf", "svg"])
def test_a_drawings_template_keeps_its_slot_and_its_pins(kind):
    case = loaded(PROBED + "pins = [[3, 3], [37, 3]]\nholes = [[[10, 20], [30, 20], [30, 23], [10, 23]]]")
    helixcli.template(case, f"a.{kind}")
    back = etched(loaded(f'file = "a.{kind}"'))
    assert shapes.of(back.front.islands).area == pytest.approx(1540e-6, rel=1e-4)
    assert (len(back.front.islands[0].holes), len(back.all_pins), len(back.ports)) == (1, 2, 1)


def gerber(body):
    apertures = "%ADD10R,20X40*%\n%ADD11C,0.2*%\n%ADD12C,6*%\n%ADD13R,90X90*%"
    return f"%FSLAX33Y33*%\n%MOMM*%\n{apertures}\n{body}\nM02*\n"


HALVES = "D10*X10000Y20000D03*X30004Y20000D03*"


def test_a_gerber_is_healed_and_tidied_and_says_so():
    frame = "D11*X-9000Y-9000D02*X49000Y-9000D01*X49000Y49000D01*"
    copper, drawing = read("a.gbr", gerber(HALVES + frame + "%LPC*%D12*X20000Y30000D03*"))
    assert copper.area == pytest.approx(40.004 * 40 - 9 * np.pi, abs=0.1)
    healed, dropped = drawing.notes
    assert "closed 2 gaps" in healed
    assert "left out 1 piece" in dropped


def test_a_ground_in_the_same_layer_is_pointed_out():
    copper, drawing = read("a.gbr", gerber("D13*X20000Y20000D03*" + HALVES))
    assert copper.area == pytest.approx(1600, abs=0.2)
    assert "90 by 90 mm, covers all the other copper" in drawing.notes[0]


def test_a_window_picks_one_of_a_panel():
    copper, _ = read(
        "a.gbr", gerber(HALVES + "X10000Y90000D03*"), "window = [-1, 60, 50, 120]\nprobes = [[10, 80]]"
    )
    assert copper.bounds == pytest.approx((-10, -20, 10, 20))
    with pytest.raises(helixcli.InputError, match="holds none of its copper"):
        read("a.gbr", None, "window = [100, 0, 200, 50]")


def test_a_zip_tells_pins_from_probes_by_its_ground():
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("x/a.GTL", gerber(HALVES))
        archive.writestr("x/a.GBL", gerber("D13*X20000Y20000D03*%LPC*%D12*X20000Y10000D03*"))
        archive.writestr("x/a.TXT", "M48\nMETRIC\nT1C1.0\n%\nT1\nX20.0Y10.0\nX5.0Y35.0\nX-20.0Y0.0\nM30\n")
    _, drawing = read("a.zip", None, "")
    assert [np.round(1e3 * np.array(one.centre)).tolist() for one in (*drawing.ports, *drawing.pins)] == [
        [0, -10],
        [-15, 15],
    ]
    assert "ignored 1 hole outside the copper" in drawing.notes[-1]


def test_a_kicad_board_has_its_turned_footprints_its_tracks_and_its_vias():
    board = """(kicad_pcb (version 20240108) (net 1 "GND") (net 2 "RF")
      (footprint "patch" (layer "F.Cu") (at 100 50 90)
            (fp_poly (pts (xy 0 -10) (xy 40 -10) (xy 40 20) (xy 0 20)) (stroke (width 0)) (fill solid) (layer
            "F.Cu")) (pad "1" thru_hole rect (at 10 0 90) (size 2 3) (drill 1.3) (layers "*.Cu") (net 2
            "RF"))) (segment (start 100 50) (end 100 60) (width 2) (layer "F.Cu") (net 2)) (segment (start 0
            0) (end 50 0) (width 2) (layer "B.Cu") (net 2)) (gr_text "a ; b" (at 0 0) (layer "F.Cu")) (via (at
            115 15) (size 1) (drill 0.5) (layers "F.Cu" "B.Cu") (net 1)) (zone (net 1) (layer "B.Cu") (polygon
            (pts (xy 0 0) (xy 200 0) (xy 200 200)))))
            """
    copper, drawing = read("a.kicad_pcb", board, "")
    assert copper.bounds == pytest.approx((-15, -25.5, 15, 25.5), abs=0.01)
    assert drawing.ports[0].centre == pytest.approx((-5e-3, -4.5e-3), abs=1e-5)
    assert drawing.pins[0].centre == pytest.approx((10e-3, 20.5e-3), abs=1e-5)
    assert "ignored 1 text" in drawing.notes[0]


def test_a_dxf_of_loose_lines_and_arcs_in_inches():
    document = ezdxf.new(units=1)
    space = document.modelspace()
    for start, end in (((0, 0), (2, 0)), ((0, 1), (0, 0)), ((2, 0), (2, 1)), ((5, 5), (6, 6))):
        space.add_line(start, end)
    space.add_arc((1, 1), 1, 0, 180)
    space.add_circle((1, 1), 0.25)
    document.saveas("a.dxf")
    copper, drawing = read("a.dxf", None)
    assert copper.area == pytest.approx(25.4**2 * (2 + np.pi / 2 - np.pi / 16), rel=5e-4)
    ignored, kept = drawing.notes
    assert ignored == "ignored 1 open curve"
    assert "it was kept, because a probe is on it" in kept


def test_an_svg_with_a_transform_a_curve_and_a_hole():
    picture = """<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="5cm" viewBox="0 0 200 100">
      <rect width="200" height="100" fill="white"/>
      <g transform="translate(0 20) scale(2)"><path fill-rule="evenodd" d="M0 0H40V40H0Z M5 5h10v5h-10z"/></g>
      <circle cx="60" cy="40" r="6" fill="#fff"/></svg>"""
    copper, drawing = read("a.svg", picture)
    assert copper.area == pytest.approx(1600 - 50 - 9 * np.pi, abs=0.1)
    assert not copper.contains(shapely.Point(-10, 12.5))  # the page's y points down
    assert drawing.ports[0].centre == pytest.approx((0, -0.01), abs=1e-6)


@pytest.mark.parametrize("kind", ["zip", "kicad_mod", "dxf", "svg"])
@pytest.mark.parametrize("kept", [0, 0.3])
def test_a_file_that_is_cut_short_is_refused(kind, kept):
    helixcli.template(antenna(), name := Path(f"a.{kind}"))
    name.write_bytes(name.read_bytes()[: int(kept * name.stat().st_size)])
    with pytest.raises(helixcli.InputError, match=f"a.{kind}"):
        read(name, None, "")
