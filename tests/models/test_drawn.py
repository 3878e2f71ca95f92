"""The triangle basis, against the other two, against openEMS, and against itself."""

import math
from dataclasses import replace

import numpy as np
import pytest

import helixcli
from benchmarks import drawings
from benchmarks.references import columns
from helixcli.analysis import scattering
from helixcli.models.fullwave import caveats
from helixcli.models.fullwave.model import FullWave
from helixcli.solver import accuracy
from helixcli.solver.bases.triangles import RATIO
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
long, slow = pytest.mark.long, pytest.mark.slow

INSET = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3, "width": 0.048, "feed_along": 0.012}
RECTANGLES = {
    "probe at 30": ({"helix_angle": 30}, ()),
    "inset at 90": (INSET, ()),
    "flat": ({"radius": "flat"}, ()),
    "body": ({"rear": 0.1, "front": 0.06, "nose": 0.05}, ()),
    "layers": (
        {
            "spacers": [{"thickness": 1e-3, "permittivity": 1}],
            "covers": [{"thickness": 2e-3, "permittivity": 4.5, "loss_tangent": 0.02}],
        },
        (),
    ),
    "band of order 1": ({"width": "around", "count": 4, "order": 1, "radius": 0.02}, long),
    "probe at 0": ({"helix_angle": 0}, long),
    "probe at 90": ({}, long),
    "inset at 0": (INSET | {"helix_angle": 0}, long),
    "inset at 30": (INSET | {"helix_angle": 30}, long),
    "tight ring of order 2": ({"count": 5, "order": 2, "width": 0.06}, long),
    "thin, with foil": ({"thickness": 0.5e-3, "foil": 35e-6}, long),
    "inset on a sleeve": (INSET | {"rear": 0.08, "front": 0.06, "ends": "open"}, long),
}


def rectangle(**changes):
    lossy = {"model": "fullwave", "helix_angle": 90, "loss_tangent": 0.0012, "conductivity": 5.8e7}
    return antenna(**lossy | changes)


@pytest.mark.parametrize(
    "changes", [pytest.param(own, id=name, marks=marks) for name, (own, marks) in RECTANGLES.items()]
)
def test_a_rectangle_is_the_same_when_it_is_drawn(changes):
    drawing = helixcli.as_drawing(case := rectangle(**changes))
    ours, theirs = (
        helixcli.analyze(drawing),
        helixcli.analyze(replace(case, target_frequency=drawing.target_frequency)),
    )
    assert ours.resonance_hz == pytest.approx(theirs.resonance_hz, rel=min(1.5e-3, 2 * ours.numerical_error))
    for name in ("peak_resistance_ohm", "q_total", "efficiency"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=0.02)
    assert ours.q_conductor == pytest.approx(theirs.q_conductor, rel=0.08)
    assert ours.broadside_gain_dbi == pytest.approx(theirs.broadside_gain_dbi, abs=0.1)
    assert not any("balance" in text for text in ours.warnings)


@pytest.mark.parametrize("changes", [{"count": 4, "order": 1}, pytest.param({"radius": "flat"}, marks=long)])
def test_the_far_field_has_the_same_phase_when_it_is_drawn(changes):
    case = rectangle(helix_angle=30, target_frequency=2.3e9, **changes)
    ours, theirs = (helixcli.pattern(one, step=15).columns() for one in (helixcli.as_drawing(case), case))
    fields = [name for name in theirs if name.startswith("e_")]
    assert len(fields) == 4
    peak = max(np.abs(theirs[name]).max() for name in fields)
    assert all(np.abs(ours[name] - theirs[name]).max() < 0.03 * peak for name in fields)


@long
def test_a_patch_behind_a_transformer_is_found_where_it_matches():
    case = rectangle(
        feed_kind="line", line_width=1.2e-3, feed_along=0, transformer=0.0225, target_frequency=2.38e9
    )
    ours, theirs = helixcli.analyze(helixcli.as_drawing(case)), helixcli.analyze(case)
    assert ours.best_match_hz == pytest.approx(theirs.best_match_hz, rel=3e-3)
    assert ours.resonance_hz == pytest.approx(theirs.resonance_hz, rel=5e-3)


def check_against_openems(name):
    """The curve is within the reference's own error, and within what a report claims."""
    shift, worst = drawings.difference(name, model := FullWave(drawings.case(name)))
    claim = accuracy.DRAWN_TOLERANCE
    assert worst < claim.s11
    if name == "pair":  # whose coarse mesh lacks the port's reactance; see docs/validation.md
        shift, worst = drawings.difference(name, model, corrected=False)
    assert worst < drawings.REFERENCES[name][2] <= claim.s11
    assert abs(shift) <= (claim.shift_with_pins if model.case.pins else claim.shift)
    assert str(claim) in caveats.claim(model.case, accuracy.THIN, model.agreement)
    return shift, model


@pytest.mark.parametrize(
    "name", ["corners", "shorted", pytest.param("slotted", marks=long), pytest.param("ring4", marks=long)]
)
def test_openems(name):
    check_against_openems(name)


def test_openems_with_two_ports():
    frequencies, *_, real, imaginary = columns("openems/drawn/pair.csv")
    shift, model = check_against_openems("pair")
    s21 = scattering.compute(model, frequencies * (1 + shift)).s[:, 1, 0]
    assert np.abs(20 * np.log10(np.abs(s21) / np.hypot(real, imaginary))).max() < 1.5


@long
def test_openems_with_a_turning_network():
    shift, model = check_against_openems("turning")
    frequencies, *parts = columns("openems/drawn/turning-voltages.csv")
    orders = np.abs(
        np.fft.ifft([1 + 0 * frequencies, *(np.array(parts[::2]) + 1j * np.array(parts[1::2]))], axis=0)
    )
    tried = np.linspace(2.4e9, 2.48e9, 5)
    assert drawings.reverse_orders(model, tried * (1 + shift)) == pytest.approx(
        np.interp(tried, frequencies, orders[3] / orders[1]), abs=0.08
    )


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[long if seed < 3 else slow]) for seed in range(100)]
)
def test_a_seeded_polygon_balances_and_knows_its_error(seed):
    model = FullWave(drawings.seeded(seed))
    assert model.budget.doubt < 0.01
    span = model.copper.mode.solution.span
    s = scattering.compute(model, np.linspace(*span, 41)[1:-1] * 299792458 / math.tau).s
    assert np.abs(s - s.swapaxes(1, 2)).max() < 1e-5
    assert np.linalg.svd(s, compute_uv=False).max() < 1 + 1e-5
    basis, solved = model.copper.basis, model.copper.mode.solution.sources._operator.functions.mesh
    mesher, scale, *_ = basis.first_mesh(span)
    scale /= 1.4 if len(mesher.mesh(scale).triangles) == len(solved.triangles) else 1.4 * RATIO
    finer = basis.solved_on(basis.meshed(mesher, scale), 0.0)
    error = finer.one_port(False).distance_to_pole(model.copper.mode.pole.wavenumber) / (1 - 1 / 1.4**2)
    print(f"true error {error:.3%}, reported {model.numerical_error:.3%}, imbalance {model.budget.doubt:.1e}")
    assert error < 2 * model.numerical_error


def test_a_rings_matrix_is_that_of_its_patches_drawn_together():
    case, frequencies = rectangle(count=3, radius=0.02, helix_angle=60), np.linspace(2.3e9, 2.5e9, 5)
    one = helixcli.as_drawing(replace(case, target_frequency=2.4e9))
    shifts = np.outer(np.arange(3), [case.circumference / 3, 0])
    whole = replace(
        one, count=1, copper=np.array(one.copper) + shifts[:, None], probes=np.array(one.probes) + shifts
    )
    ours, theirs = (helixcli.scattering(each, frequencies).s for each in (whole, case))
    assert np.abs(theirs[:, 1, 0]).max() > 0.03
    assert np.abs(ours - theirs).max() < 0.04
    assert np.abs(ours - theirs)[:, 1, 0].max() < 0.01


@long
def test_a_ring_of_pairs_has_its_ports_in_order():
    """Its coupling one way round is not that the other way, so a transposed block would show."""
    ring = replace(drawings.case("pair"), count=3, radius=0.03, turn=20, target_frequency=None)
    shifts = np.outer(np.arange(3), [ring.circumference / 3, 0])
    turned = np.array(
        [
            [math.cos(math.radians(20)), math.sin(math.radians(20))],
            [-math.sin(math.radians(20)), math.cos(math.radians(20))],
        ]
    )
    copper, probes = (
        np.concatenate([np.array(part) @ turned + shift for shift in shifts])
        for part in (ring.copper, ring.probes)
    )
    whole = replace(ring, count=1, turn=0, copper=copper, probes=probes)
    ours, theirs = (helixcli.scattering(each, [2.45e9]).s[0] for each in (ring, whole))
    assert abs(theirs[3, 0] - theirs[5, 0]) > 0.02
    assert np.abs((ours - theirs)[2:, :2]).max() < 0.01


def test_the_other_ports_take_what_the_matrix_says():
    case = replace(drawings.case("pair"), port=2)
    report, s = helixcli.analyze(case), helixcli.scattering(case, [case.target_frequency]).s[0]
    # The report's currents are sought for its one port, and the matrix's for both, each to 3e-6 in S11.
    assert report.isolation_db == pytest.approx(-20 * math.log10(abs(s[0, 1])), abs=1e-3)
    coupled = abs(s[0, 1]) ** 2 / (1 - abs(s[1, 1]) ** 2)
    assert report.power_shares["other ports"] == pytest.approx(coupled, rel=3e-4)
    assert sum(report.power_shares.values()) == pytest.approx(1)
    assert report.target_s11_db == pytest.approx(20 * math.log10(abs(s[1, 1])), abs=1e-3)


@long
def test_a_plain_line_between_two_ports_is_the_line_that_line_gives():
    board = {
        "model": "fullwave",
        "radius": 0.05,
        "thickness": 1.59e-3,
        "permittivity": 2.32,
        "loss_tangent": 0.01,
    }
    line = helixcli.line(**board, frequency=2.4e9, impedance=50, helix_angle=30)
    half, length = line.width_m / 2, 0.05
    copper = [[(0, -half), (length, -half), (length, half), (0, half)]]
    drawn = helixcli.Case(**board, copper=copper, lines=[(0, 0), (length, 0)], turn=30)
    s = helixcli.scattering(drawn, [2.4e9]).s[0]
    assert np.abs(np.diag(s)).max() < 0.02
    assert np.angle(s[1, 0] * np.exp(1j * math.tau * length / line.guided_wavelength_m)) == pytest.approx(
        0, abs=0.02
    )
    assert -20 * math.log10(abs(s[1, 0])) == pytest.approx(line.loss_db_per_m * length, abs=0.06)
