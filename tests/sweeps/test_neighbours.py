"""A full-wave tolerance study's interpolation, against solving every sample."""

import numpy as np
import pytest

import helixcli
from helixcli.case import changed, keys
from helixcli.layout.network_sizing import as_etched
from helixcli.physics.special import scattered
from helixcli.sweeps import neighbours
from helixcli.sweeps.points import Study
from tests.support import ROOT, antenna

AXIAL = antenna(model="fullwave", helix_angle=90, loss_tangent=0.002, conductivity=5.8e7)
ETCHING = {"patch.length": 1e-4, "substrate.permittivity": 0.02}
FIGURES = "peak_resistance_ohm", "q_total", "q_surface_wave", "q_conductor", "q_dielectric", "efficiency"


@pytest.fixture
def solved(monkeypatch):
    """Holds an entry for each sample that is solved for the others."""
    calls, sample = [], Study.row_and_sample
    monkeypatch.setattr(Study, "row_and_sample", lambda *given: calls.append(1) or sample(*given))
    return calls


def errors(case, tolerance, rows):
    """The worst in the resonance and in the other figures, relative, and in the gain, in dB."""
    assert rows
    worst = np.zeros(3)
    for row in rows:
        own = helixcli.analyze(changed(case, {keys.BY_NAME[name].field: row[name] for name in tolerance}))
        assert bool(own.warnings) == bool(row["warnings"])
        assert "; ".join(own.warnings).count(";") == (row["warnings"] or "").count(";")
        figures = [abs(row[name] / getattr(own, name) - 1) for name in FIGURES if getattr(own, name)]
        gain = abs(row["broadside_gain_dbi"] - own.broadside_gain_dbi)
        worst = np.maximum(worst, [abs(row["resonance_hz"] / own.resonance_hz - 1), max(figures), gain])
    return worst


@pytest.mark.parametrize("target", [None, 2.36e9])
def test_most_samples_are_interpolated_and_match_their_own_solutions(solved, target):
    case = changed(AXIAL, {"target_frequency": target})
    tolerance = {"patch.length": 1e-4} if target else ETCHING
    rows = helixcli.sweep(case, tolerance=tolerance, samples=14).rows
    assert 0 < len(solved) <= 10
    worst = errors(case, tolerance, rows[:4])
    assert worst[0] > 0
    assert np.all(worst < [1e-5, 6e-4, 3e-3])


def test_an_interpolation_that_fails_its_check_is_not_used(solved, monkeypatch):
    monkeypatch.setattr(neighbours, "RESONANCE", 0.0)
    rows = helixcli.sweep(AXIAL, tolerance={"patch.length": 1e-4}, samples=7).rows
    assert len(solved) == 5
    assert not errors(AXIAL, ["patch.length"], rows[:4]).any()


def test_impossible_samples_and_a_zero_tolerance_leave_the_rest_interpolated(solved):
    case = changed(AXIAL, {"feed_along": 0.039})
    with pytest.warns(UserWarning, match="failed: feed.along"):
        rows = helixcli.sweep(case, tolerance={"feed.along": 2e-3, "patch.width": 0}, samples=12, seed=1).rows
    assert [bool(row["error"]) for row in rows] == [row["feed.along"] > 0.04 for row in rows]
    assert 0 < len(solved) < sum(not row["error"] for row in rows)


def test_the_rows_do_not_depend_on_jobs():
    one, two = (
        helixcli.sweep(AXIAL, tolerance={"feed.along": 1e-4}, samples=7, jobs=jobs).rows for jobs in (1, 2)
    )
    assert one == two
    assert len({row["peak_resistance_ohm"] for row in one}) == 7


def test_the_chosen_points_fix_a_polynomial_everywhere():
    points = np.random.default_rng(0).uniform(-1, 1, (200, 3))
    degrees = scattered.terms(np.array([0.1, 0.01, 0]), np.full(3, 0.1), 5e-4)
    assert sorted(map(tuple, degrees.tolist())) == [
        (0, 0, 0), (0, 0, 1), (0, 1, 0), (0, 2, 0), (1, 0, 0), (1, 1, 0), (2, 0, 0), (3, 0, 0)
    ]  # fmt: skip
    table, (x, y, z) = scattered.polynomials(points, degrees), points.T
    chosen, values = scattered.next_points(table, []), x**3 - x * y + z
    assert len(chosen) < 12
    assert table @ np.linalg.pinv(table[chosen]) @ values[chosen] == pytest.approx(values)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_seeded_studies(solved, seed):
    rng = np.random.default_rng(seed)
    designs = [helixcli.load_case(path) for path in sorted((ROOT / "inputs/designs").glob("*.toml"))]
    mask = helixcli.Layer(thickness=25e-6, permittivity=3.8, loss_tangent=0.02)
    case = [*designs, changed(AXIAL, {"helix_angle": 35.0})][seed % 4]
    offered = {
        "patch.length": 1e-4,
        "patch.width": 1e-4,
        "feed.along": 2e-4,
        "substrate.permittivity": "2%",
        "substrate.thickness": "5%",
        "substrate.loss_tangent": "20%",
    }
    tolerance = {str(name): offered[name] for name in rng.permutation(list(offered))[: 2 + seed // 4]}
    if seed % 3 == 0:
        case = helixcli.Case(**vars(case) | {"covers": [mask]})
        tolerance["cover.1.thickness"] = "30%"
    rows = helixcli.sweep(case, tolerance=tolerance, samples=60, seed=seed).rows
    worst = errors(case, tolerance, rows[:20])
    print(
        f"{len(solved)} of 60 solved; resonance {worst[0]:.0e}, others {worst[1]:.0e}, gain {worst[2]:.0e} dB"
    )
    assert np.all(worst < [1e-5, 6e-4, 3e-3])


LINE = {
    "feed_kind": "line",
    "line_width": 4.7e-3,
    "slot": 1.5e-3,
    "feed_along": 0.014,
    "target_frequency": 2.48e9,
}
BUILT = {
    "inset": changed(AXIAL, LINE),
    "band": changed(AXIAL, {"width": "around", "count": 8}),
    "network": changed(AXIAL, LINE | {"count": 3, "order": 1, "network": "corporate"}),
    "body": changed(AXIAL, {"rear": 0.1, "front": 0.1}),
    "circular on a body": changed(
        AXIAL,
        {"width": 0.0395, "feed_across": 0.013, "feed_along": 0.013, "rear": 0.1, "front": 0.1}
        | {"target_frequency": 2.39e9, "target_polarization": "rhcp"},
    ),
    "drawing": helixcli.as_drawing(changed(AXIAL, {"target_frequency": 2.38e9})),
}


@pytest.mark.parametrize(
    "name", ["inset", *(pytest.param(name, marks=pytest.mark.long) for name in list(BUILT)[1:])]
)
def test_a_built_antennas_samples_are_interpolated_too(solved, name):
    tolerance, case = {"substrate.permittivity": 0.02}, as_etched(BUILT[name])
    rows = helixcli.sweep(case, tolerance=tolerance, samples=30).rows
    assert 0 < len(solved) <= 12
    worst = errors(case, tolerance, rows[:3])
    assert worst[0] > 0
    assert np.all(worst < [1e-5, 6e-4, 3e-3])


CORNERS = changed(
    AXIAL,
    {"patch_shape": "corners", "width": 0.0402, "cut": 0.0038, "feed_along": 0.0105}
    | {"target_frequency": 2.39e9, "target_polarization": "rhcp"},
)
SHAPED = {
    "corners": CORNERS,
    "disc": changed(
        AXIAL,
        {
            "patch_shape": "disc",
            "length": 0.046,
            "width": 0.046,
            "feed_along": 0.016,
            "target_frequency": 2.45e9,
        },
    ),
    "shorted": changed(
        AXIAL,
        {
            "patch_shape": "shorted",
            "length": 0.021,
            "pin_count": 4,
            "feed_along": 0.014,
            "target_frequency": 2.3e9,
        },
    ),
}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.long if name == "corners" else pytest.mark.slow)
        for name in SHAPED
    ],
)
def test_a_shapes_sizes_are_interpolated_on_one_stretched_mesh(solved, name):
    case, tolerance = SHAPED[name], {"patch.length": 3e-4}
    rows = helixcli.sweep(case, tolerance=tolerance, samples=40).rows
    assert 0 < len(solved) <= 16
    # A fresh analysis has a mesh of its own, so it agrees less closely.
    rows = sorted(rows, key=lambda row: row["patch.length"])[3::11]
    print(
        f"{len(solved)} of 40 solved; resonance, others and gain: {(worst := errors(case, tolerance, rows))}"
    )
    assert np.all(worst < [2e-4, 2e-3, 0.01])
    scaled = np.array([row["resonance_hz"] * row["patch.length"] for row in rows])
    assert (np.ptp(scaled) / scaled.mean() > 0.01) == (name == "corners")  # whose rows give either mode


def test_a_sample_beyond_the_interpolated_frequencies_is_solved(solved, monkeypatch):
    monkeypatch.setattr(neighbours, "SHIFT", -0.01)
    rows = helixcli.sweep(BUILT["inset"], tolerance={"patch.length": 1e-4}, samples=8).rows
    assert not errors(BUILT["inset"], ["patch.length"], rows[:3]).any()
