"""Networks of any count, and boards that are solved whole with their connectors."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import helixcli
from helixcli import InputError
from helixcli.boards import additions, laying_out
from helixcli.drawing import shapes
from helixcli.layout import launch, network_sizing
from helixcli.layout.drawings import etched
from helixcli.layout.stackup import section_of
from helixcli.lines import circuit
from helixcli.lines import waves as lines
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.constants import wavenumber
from helixcli.physics.moment.interpolant import Span
from tests.designs.test_requirements import ring
from tests.support import ROOT, antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COUNTS = [(count, order) for count in range(2, 17) for order in (0, 1, -1)][::2]
INSET = antenna(
    model="fullwave",
    helix_angle=90,
    feed_kind="line",
    line_width=4.7e-3,
    slot=1.5e-3,
    feed_along=0.0145,
    target_frequency=2.49e9,
)


@pytest.mark.parametrize(("count", "order"), COUNTS)
def test_a_network_of_any_count_feeds_matched_patches_equally_in_their_order(count, order):
    case = network_sizing.as_etched(ring(count=count, order=order, radius=0.014 * count))
    k0, orders, metal = wavenumber(case.target_frequency), order + np.arange(count), etched(case)
    sections = circuit.sections(metal, Span(0.95 * k0, 1.05 * k0))
    fed = circuit.through(metal, sections, np.array([k0]), orders, np.full((1, count), 50.0))
    assert abs(fed.impedance[0] - 50) < 3
    assert np.linalg.norm(fed.amperes[0, 1:]) < 0.03 * abs(fed.amperes[0, 0])
    (outline,) = metal.all_polygons(metal.front)
    assert shapely.Polygon(outline).is_valid
    patches = shapely.Polygon(outline) & shapely.box(-9, -1e-3, 9, 9)
    assert sorted(
        part.centroid.x for part in patches.buffer(-3e-3).geoms if part.area > 1e-4
    ) == pytest.approx(case.circumference * np.arange(count) / count, abs=1e-6)


def test_an_uneven_network_is_saved_whole_and_its_lists_are_counted(tmp_path):
    case = network_sizing.as_etched(ring(count=5, radius=0.07))
    helixcli.save_case(case, tmp_path / "five.toml")
    assert helixcli.load_case(tmp_path / "five.toml") == case
    assert (len(case.run_widths), len(case.fork_offsets)) == (8, 4)
    with pytest.raises(InputError, match="each branch, which is 8 for 5 feeds"):
        replace(case, run_widths=case.run_widths[:4])


def test_a_released_whole_board_opens_with_its_shape_and_its_forks():
    case = helixcli.load_case(ROOT / "golden/released/format-1-whole.toml")
    assert (case.whole, case.count, case.target_polarization) == (True, 5, "rhcp")
    assert (case.cut, case.fork_offsets[1]) == pytest.approx((5.60712e-3, 22.2092e-3))
    assert network_sizing.as_etched(case) == case
    assert [port.kind for port in etched(helixcli.as_drawing(case)).ports] == ["gap"]


def test_a_network_is_not_blamed_for_a_mistyped_frequency(cli):
    refusal = cli("analyze", ROOT / "golden/released/format-1-whole.toml", "--set=target.frequency=L1").err
    assert "must be a frequency" in refusal
    assert "corporate" not in refusal


def test_a_line_fed_design_says_how_to_check_its_board(cli):
    board = "--frequency=2.44GHz", "--radius=40mm", "--thickness=1.575mm", "--material=RT/duroid 5880"
    assert "`--set whole=true` checks" in cli("design", *board, "--feed=inset", "-o", "inset.toml").out


@pytest.mark.parametrize(
    ("connector", "port", "vias"), [("cable", "gap", 4), ("edge", "line", 4), ("through", "probe", 0)]
)
def test_a_whole_board_has_the_copper_and_the_holes_that_are_etched(connector, port, vias):
    case = replace(INSET, connector=connector, whole=True)
    metal, solved = etched(case), etched(helixcli.as_drawing(case))
    added = launch.of(case, metal)
    polygons = [*metal.all_polygons(metal.front), *added.lines.values(), *added.pads]
    copper = shapely.union_all([shapely.Polygon(one) for one in polygons])
    assert (shapes.of(solved.front.islands) ^ copper).area < 1e-10
    direct = FullWave(case).copper.drawing
    assert (direct.copper, direct.pins) == (solved.copper, solved.pins)
    assert direct.ports[0].centre == pytest.approx(solved.ports[0].centre, abs=1e-9)
    assert direct.ports[0][1:] == pytest.approx(solved.ports[0][1:], abs=1e-8)
    assert [one.kind for one in solved.ports] == [port]
    assert [pin.diameter for pin in solved.pins] == [0.5e-3] * vias


@pytest.mark.parametrize(
    ("point", "words"), [((0, 0), "it is on the copper"), ((0, 0.05), r"nearest copper is at \(0, 20\) mm")]
)
def test_a_gap_port_must_lie_in_a_gap(point, words):
    with pytest.raises(InputError, match=words):
        etched(replace(helixcli.as_drawing(replace(INSET, whole=True)), gaps=[point]))


def test_a_gap_in_the_middle_of_an_open_line_sees_its_two_halves_in_series():
    """Each half is an open stub. At the frequency at which they are quarter waves, the port is a short."""
    halves = [[(-0.635, y), (0.635, y), (0.635, y + 30), (-0.635, y + 30)] for y in (-30.1, 0.1)]
    board = {"model": "fullwave", "radius": "flat", "thickness": 0.5e-3, "permittivity": 2.2}
    case = helixcli.Case(**board, drawing_unit="mm", copper=halves, gaps=[(0, 0)])
    frequencies = np.array([1.5e9, 1.8e9])
    waves = [lines.wave(section_of(case), wavenumber(frequency), 1.27e-3, 90) for frequency in frequencies]
    stubs = [-2 * wave.impedance.real / math.tan(wave.wavenumber.real * 0.03035) for wave in waves]
    assert helixcli.impedance(case, frequencies).impedance_ohm.imag == pytest.approx(stubs, abs=1.5)


@pytest.mark.long
def test_a_cables_launch_adds_a_small_inductance():
    """Its pad, vias and wire reflect no more than twice what their estimate says, and the power balances."""
    frequency, whole = np.array([INSET.target_frequency]), replace(INSET, whole=True)
    model, bare = model_for(whole, Task.REPORT), model_for(helixcli.as_drawing(INSET), Task.REPORT)
    sizes = [np.abs((z - 50) / (z + 50))[0] for z in (one.impedance(frequency) for one in (model, bare))]
    estimate = additions.reflection(laying_out.of(replace(whole, whole=False)), frequency[0])[1]
    assert 0.005 < abs(sizes[0] - sizes[1]) < 2 * estimate
    assert abs(model.budget.imbalance) < 1e-3


@pytest.mark.slow
def test_the_circuit_of_an_uneven_network_holds_its_order_on_the_whole_board():
    case = helixcli.load_case(ROOT / "golden/openems/designed/three.toml")
    assert helixcli.analyze(replace(case, whole=True)).stray_orders < 0.17


def _finished(path):
    case = helixcli.design(ROOT / path, whole=True).case
    report = helixcli.analyze(case)
    print(f"{path}: {report.target_s11_db:.1f} dB, reverse order {report.reverse_order}")
    return case, report


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", ["golden/released/format-1-network.toml", "inputs/examples/ring-868mhz.toml"]
)
def test_a_turning_ring_that_is_finished_whole_holds_its_order(path):
    _, report = _finished(path)
    assert report.target_s11_db < -20
    assert report.reverse_order < 0.1


@pytest.mark.slow
def test_gps_all_round_is_right_handed_round_its_waist():
    case, report = _finished("inputs/examples/gps-all-round.toml")
    sphere = helixcli.pattern(helixcli.as_drawing(case), step=2).columns()
    right, left = (sphere[f"gain_{hand}_dbi"][sphere["theta_deg"] == 90] for hand in ("rhcp", "lhcp"))
    print(f"ripple {np.ptp(right):.2f} dB, and {np.min(right - left):.1f} dB over the left hand")
    assert report.target_s11_db < -15
    assert np.ptp(right) < 3
    assert np.min(right - left) > 10
