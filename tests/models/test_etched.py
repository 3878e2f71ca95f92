"""Lines, line-fed patches and closed bands, by the moment method."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.references import ETCHED, GOLDEN, bent_patch_dip, built_case, columns, layers, rows
from helixcli import InputError, analyze, impedance, line, load_case, pattern, positions
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.constants import wavenumber
from helixcli.physics.measures import reflection
from helixcli.solver.precision import Precision

SUMMARY = {row["case"]: row for row in rows("openems/built/summary.csv")}
BOARD = {"frequency": 2.4e9, "thickness": 1.59e-3, "permittivity": 2.32, "model": "fullwave"}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("row", rows("independent/helical-lines.csv"), ids=lambda row: row["case"])
def test_the_helical_lines_are_met(row):
    case = replace(built_case(row | {"length_mm": 9, "feed_along_mm": 1, "count": 1}), conductivity=5.8e7)
    ours = line(case, frequency=row["frequency_mhz"] * 1e6, width=case.width, model="fullwave")
    assert ours.effective_permittivity == pytest.approx(row["effective_permittivity"], rel=3e-3)
    assert ours.impedance_ohm == pytest.approx(row["impedance_ohm"], rel=0.01)


@pytest.mark.parametrize(("ratio", "angle"), [(0.3, 90), (3, 30), (12, 0)])
def test_on_a_large_radius_a_line_meets_the_flat_formula(ratio, angle):
    """Kirschning and Jansen give 0.6 % for the permittivity and 1 % for the impedance."""
    given = BOARD | {"radius": 2, "helix_angle": angle, "width": ratio * 1.59e-3, "loss_tangent": 0.002}
    ours, flat = line(**given), line(**given | {"model": "cavity"})
    print(ours.effective_permittivity / flat.effective_permittivity, ours.impedance_ohm / flat.impedance_ohm)
    assert ours.effective_permittivity == pytest.approx(flat.effective_permittivity, rel=6e-3)
    assert ours.impedance_ohm == pytest.approx(flat.impedance_ohm, rel=0.01)
    assert ours.loss_db_per_m == pytest.approx(flat.loss_db_per_m, rel=0.08)


@pytest.mark.parametrize(
    ("angle", "words"), [(45, "radiates"), (10, "turns couple"), (2, "less than one turn")]
)
def test_a_tight_helix_is_warned_of(angle, words):
    with pytest.warns(UserWarning, match=words):
        result = line(**BOARD, radius=0.01, helix_angle=angle, impedance=50)
    assert result.impedance_ohm == pytest.approx(50, rel=1e-4)


def test_line_takes_its_layers_from_a_case(cli):
    layered = GOLDEN / "released/format-1-layers.toml"
    assert "--model fullwave" in cli("line", layered, "--impedance=50").err
    table = cli("line", layered, "--impedance=50", "--model=fullwave", "--format=csv")
    assert table.out.splitlines()[0].endswith(",formulas,loss_db_per_m")
    assert 2e-3 < float(table.rows()[0]["width_m"]) < 5e-3


@pytest.mark.parametrize(
    ("name", "resonance", "resistance"), [("edge", 5e-3, 0.1), ("band-8", 3e-3, 0.05), ("band-4", 3e-3, 0.05)]
)
def test_openems_is_met(name, resonance, resistance):
    case, row = ETCHED[name], SUMMARY[name]
    report = analyze(case)
    own = (
        line(case, frequency=2.39e9, width=case.line_width, model="fullwave").impedance_ohm
        if case.line_width
        else 1
    )
    assert report.resonance_hz == pytest.approx(row["resonance_mhz"] * 1e6, rel=resonance)
    assert report.peak_resistance_ohm / own == pytest.approx(row["peak_resistance"], rel=resistance)
    if name == "band-4":
        (ring,) = report.warnings
        assert float(ring.split(" at ")[1].split()[0]) == pytest.approx(2508, rel=5e-3)
        assert report.azimuth_ripple_db < 3
    else:
        assert report.q_total == pytest.approx(row["q_total"], rel=0.05)
        assert [text[:24] for text in report.warnings] == ["the feed line has 96 ohm"] * (name == "edge")


def test_the_insets_match_is_openems():
    frequencies, *parts = columns("openems/built/inset.csv")
    theirs = np.abs(reflection(parts[0] + 1j * parts[1], 1))
    own = line(ETCHED["inset"], frequency=2.48e9, width=4.7e-3, model="fullwave").impedance_ohm
    ours = np.abs(reflection(impedance(ETCHED["inset"], frequencies).impedance_ohm, own))
    assert frequencies[ours.argmin()] == pytest.approx(frequencies[theirs.argmin()], rel=5e-3)
    assert ours.min() == pytest.approx(theirs.min(), abs=0.06)


@pytest.mark.parametrize("row", rows("literature/bent-patch.csv"))
def test_the_measured_bent_patch_is_met(row):
    assert bent_patch_dip(row) == pytest.approx(row["dip_hz"], rel=0.015)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (
            "edge",
            {"helix_angle": 40, "feed_across": 0.005, "covers": layers("0.5:4.4"), "count": 3, "order": 1},
        ),
        pytest.param("edge", {"rear": 0.06, "front": 0.1, "transformer": 0.02}, marks=pytest.mark.long),
        ("band-8", {"order": 1, "rear": 0.08, "front": 0.1}),
    ],
)
def test_the_feeds_power_is_the_patterns(name, changes):
    model = FullWave(replace(ETCHED[name], **changes))
    radiator = model.radiator()
    taken = model.case.count * (1 / model.impedance(np.array([radiator.frequency]))[0]).real / 2
    assert radiator.power / radiator.efficiency == pytest.approx(taken, rel=0.02)


def test_a_transformer_is_a_length_of_the_line():
    case, frequency = replace(ETCHED["edge"], loss_tangent=0.0), 2.39e9
    wave = line(case, frequency=frequency, width=case.line_width, model="fullwave")
    load, seen = (
        impedance(replace(case, transformer=size), frequency).impedance_ohm[0]
        for size in (None, wave.guided_wavelength_m / 4)
    )
    assert seen == pytest.approx(wave.impedance_ohm**2 / load, rel=2e-3)


def test_a_line_fed_band_opens_whole_and_has_an_even_pattern(cli):
    saved = GOLDEN / "released/format-1-line.toml"
    case = load_case(saved)
    assert (case.band, case.helix_angle, case.line_width, case.slot, case.transformer) == (
        True,
        90,
        3e-3,
        1e-3,
        0.012,
    )
    assert replace(case, count=2).width == pytest.approx(math.pi * 0.0266)
    assert 'width = "around"' in cli("convert", saved, "-o", "-", "--format=toml").out
    assert np.ptp(pattern(case, step=15).gain_dbi[6]) < 1


def test_imppos_moves_a_line_only_where_it_can_go():
    sweeps = positions(ETCHED["edge"], points=2).sweeps
    assert (list(sweeps["along"][0]), list(sweeps["across"][0])) == ([0], pytest.approx([0.00075, 0.02925]))
    assert sweeps["across"][1][0] == pytest.approx(sweeps["across"][1][1], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("edge", {"line_width": None}, "needs feed.line_width"),
        ("edge", {"feed_along": 0.01}, "needs feed.slot"),
        ("edge", {"probe_diameter": 1e-3}, "is for a probe"),
        ("edge", {"feed_kind": "probe"}, "is for a line"),
        ("edge", {"feed_across": 1e-4}, "misses the patch"),
        ("edge", {"model": "cavity"}, "fullwave"),
        ("edge", {"helix_angle": 0, "radius": 0.005}, "meets the patch's neighbour"),
        ("inset", {"slot": 0.02}, "narrower than the patch"),
        ("inset", {"feed_along": 0.04}, "cuts the patch in two"),
        ("band-8", {"helix_angle": 45}, "must be 90"),
        ("band-8", {"mode": (1, 0)}, "no half-waves across"),
        ("band-8", {"model": "cavity"}, "fullwave"),
    ],
)
def test_an_impossible_feed_is_refused(name, changes, words):
    with pytest.raises(InputError, match=words):
        analyze(replace(ETCHED[name], **changes))


def test_a_sketch_is_exact_at_its_frequency_and_near_beside_it():
    whole, frequencies = FullWave(ETCHED["inset"]), np.array([2.48e9, 2.45e9])
    sketched = FullWave(ETCHED["inset"], precision=Precision(sketch_at=wavenumber(2.48e9)))
    assert len(sketched.copper.mode.solution.matrix.systems[0].series) == 3
    errors = np.abs(sketched.impedance(frequencies) / whole.impedance(frequencies) - 1)
    assert np.all(errors < [1e-3, 0.03])
