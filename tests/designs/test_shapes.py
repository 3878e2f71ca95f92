"""Cut corners, discs and shorted patches: their keys, their copper and their designs."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import helixcli
from benchmarks import references
from helixcli import InputError
from helixcli.designs import coupled_modes
from helixcli.layout.drawings import etched
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BOARD = {
    "frequency": 2.44e9,
    "radius": 0.04,
    "thickness": 1.575e-3,
    "permittivity": 2.2,
    "loss_tangent": 0.0009,
}
SHAPES = {
    "corners": {"cut": 4e-3, "width": 0.04},
    "disc": {"width": 0.04},
    "shorted": {"pin_count": 3, "length": 0.02},
}
INSET = {"feed_kind": "line", "line_width": 4e-3, "slot": 1e-3}


def shaped(shape, **changes):
    return antenna(**{"model": "fullwave", "helix_angle": 90, "patch_shape": shape} | SHAPES[shape] | changes)


@pytest.mark.parametrize(
    ("shape", "changes", "square_mm"),
    [
        ("corners", {}, 1600 - 16),
        ("corners", INSET, 1600 - 16 - 2 * 10 + 4 * 10),  # less the slots, and with the lead
        ("disc", {}, math.pi * 400),
        ("disc", {"cut": -1e-3}, math.pi * 400 - 2 * (400 * math.acos(0.95) - 19 * math.sqrt(39))),
        ("disc", INSET | {"feed_along": 0}, math.pi * 400 + 4 * 10),
        ("shorted", {}, 600),
    ],
)
def test_the_copper_has_the_shapes_area(shape, changes, square_mm):
    ((outline, _),) = etched(shaped(shape, **changes)).front.islands
    polygon = shapely.Polygon(outline)
    assert polygon.is_valid
    assert polygon.exterior.is_ccw
    assert 1e6 * polygon.area == pytest.approx(square_mm, rel=1e-3)


def test_a_positive_cut_takes_the_lower_left_corner():
    polygon = shapely.Polygon(etched(shaped("corners")).front.corners)
    assert [polygon.contains(shapely.Point(x, -0.0195)) for x in (-0.0195, 0.0195)] == [False, True]


@pytest.mark.parametrize(
    ("shape", "changes", "words"),
    [
        ("corners", {"cut": None}, "needs patch.cut"),
        ("corners", {"cut": -0.03}, "must be within"),
        ("corners", {"feed_along": 1e-3, "feed_across": 1e-3}, "off the copper"),
        ("corners", {"pin_count": 3}, 'is for patch.shape = "shorted"'),
        ("corners", {"model": "cavity"}, "fullwave"),
        ("corners", {"mode": (1, 0)}, "only a rectangle has other modes"),
        ("disc", INSET | {"feed_across": 4e-3}, "lower end"),
        ("disc", {"width": "around"}, "closed band has no other shape"),
        ("shorted", {"pin_count": None}, "needs patch.pins"),
        ("shorted", {"pin_count": 30}, "at most 13 fit"),
        ("shorted", {"feed_along": 0.018}, "meets the row of pins"),
    ],
)
def test_an_impossible_shape_is_refused(shape, changes, words):
    with pytest.raises(InputError, match=words):
        shaped(shape, **changes)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_is_saved_whole_but_not_as_a_deck(cli, shape):
    helixcli.save_case(shaped(shape), "shape.toml")
    assert helixcli.load_case("shape.toml") == shaped(shape)
    assert "patch.shape" in cli("convert", "shape.toml", "-o", "shape.deck").err
    assert "use diarads" in cli("diarad", "shape.toml").err


def test_a_disc_with_no_width_stays_round(cli):
    text = cli("example").out.replace('width = "30 mm"', 'shape = "disc"').replace('"cavity"', '"fullwave"')
    with open("disc.toml", "w") as file:
        file.write(text)
    assert cli("convert", "disc.toml", "--set=patch.length=47mm", "-o", "larger.toml").status == 0
    assert helixcli.load_case("larger.toml").width == 0.047


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"shape": "corners"}, "polarization='rhcp'"),
        ({"shape": "shorted", "polarization": "lhcp"}, "shape='corners'"),
        ({"shape": "disc", "width": 0.03}, "solves for its diameter"),
        ({"shape": "disc", "model": "cavity"}, "fullwave"),
    ],
)
def test_a_request_that_no_shape_meets_is_refused_at_once(asked, words):
    with pytest.raises(InputError, match=words.replace("'", "['\"]")):
        helixcli.design(**BOARD, **asked)


class Circuit:
    """Two coupled modes behind a probe's reactance, with known misses."""

    def __init__(self, first, second, share, coupling):
        self.case = antenna(helix_angle=90, target_frequency=1e9, target_polarization="rhcp")
        self._first, self._second, self._share, self._feed = first, second, share, coupling * 0.02

    def _modes(self, frequencies):
        x = np.log(np.asarray(frequencies) / 1e9)
        across = 0.01j * self._share / (self._second + 0.01j - x)
        return x - self._first - 0.01j - 1j * self._feed - 0.01j * self._share * across, across

    def _echo(self, frequencies):
        return np.exp(2.5j) * (1 + 2j * self._feed / self._modes(frequencies)[0])

    def nearby_impedance(self, frequencies):
        return 50 * (1 + self._echo(frequencies)) / (1 - self._echo(frequencies))

    def broadside(self, frequency):
        denominator, across = self._modes(frequency)
        return np.array([1, -1j * across]) / denominator / (1 + self._echo(frequency))


@pytest.mark.parametrize("centre", [1e9, 1.01e9])
def test_coupled_modes_give_a_known_circuits_misses(centre):
    misses = coupled_modes.misses(Circuit(0.013, -0.008, 1.3, 0.6), centre, 50)
    errors = np.subtract(misses, (0.013, math.log(0.6), -0.008, 0.3))
    assert np.all(np.abs(errors) < [2e-4, 0.02, 1e-9, 1e-9])  # the first two are to half a degree of phase


@pytest.mark.long
@pytest.mark.parametrize("hand", ["rhcp", "lhcp"])
def test_cut_corners_are_circular_in_the_hand_that_is_asked_for(hand):
    asked = {"shape": "corners"} if hand == "rhcp" else {"feed": "edge", "thickness": 3e-3}
    case = helixcli.design(**BOARD | asked, polarization=hand).case
    report = helixcli.analyze(helixcli.as_drawing(case))
    assert (case.patch_shape, report.polarization, case.cut > 0) == ("corners", hand, hand == "rhcp")
    assert report.target_s11_db < -20
    assert report.broadside_axial_ratio_db < 1.5


@pytest.mark.long
def test_a_disc_resonates_where_the_textbook_formula_says():
    """That of a cavity whose radius is enlarged by its fringing field. On a thin board it is good to 2 %."""
    radius, height, permittivity = 0.0235, 0.8e-3, 2.2
    case = shaped(
        "disc", radius="flat", thickness=height, permittivity=permittivity, length=0.047, width=0.047
    )
    fringe = (
        2 * height / (math.pi * radius * permittivity) * (math.log(math.pi * radius / 2 / height) + 1.7726)
    )
    formula = 1.8412 * 299792458 / (math.tau * radius * math.sqrt(permittivity * (1 + fringe)))
    assert helixcli.analyze(case).resonance_hz == pytest.approx(formula, rel=0.02)


@pytest.mark.long
def test_a_designs_sizes_are_keys_that_a_sweep_and_a_redesign_reach():
    case = helixcli.design(**BOARD, shape="corners", polarization="rhcp").case
    rows = helixcli.sweep(case, vary={"patch.cut": [-case.cut, 0.3 * case.cut]}).rows
    assert [row["polarization"] for row in rows] == ["lhcp", "linear"]
    again = helixcli.design(replace(case, permittivity=2.4))
    assert again.case.length == pytest.approx(case.length * math.sqrt(2.2 / 2.4), rel=0.01)
    assert again.report.polarization == "rhcp"


@pytest.mark.slow
def test_a_shorted_patch_is_advised_where_a_rectangle_overhangs_the_body(cli):
    tube = "--frequency=433.92MHz", "--radius=76.2mm", "--thickness=3.175mm", "--material=RT/duroid 5880"
    body = "--set=cylinder.rear=100mm", "--set=cylinder.front=100mm"
    assert "a quarter-wave patch, --shape shorted" in cli("design", *tube, *body).err
    report = cli("design", *tube, *body, "--shape=shorted", "--format=json").json()
    assert report["length_m"] < 0.125
    assert report["target_s11_db"] < -20


@pytest.mark.long
@pytest.mark.parametrize("name", ["corners", "shorted", "three"])
def test_a_designed_board_is_matched_in_openems_and_here(name):
    frequencies, theirs = references.designed_board(name)
    case = helixcli.load_case(references.GOLDEN / f"openems/designed/{name}.toml")
    ours = helixcli.impedance(case, frequencies).s11_db
    assert 20 * np.log10(np.interp(case.target_frequency, frequencies, theirs)) < -12
    assert np.interp(case.target_frequency, frequencies, ours) < -20
    assert frequencies[ours.argmin()] == pytest.approx(frequencies[theirs.argmin()], rel=0.01)
