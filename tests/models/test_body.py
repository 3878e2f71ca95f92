"""Patches on a finite body, and rings whose phase runs round it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.references import GOLDEN, body_case, body_field_errors, layers, refined_rocket_error, rows
from helixcli import InputError, analyze, cuts, impedance, load_case, pattern
from helixcli.models.fullwave.model import FullWave
from helixcli.solver import accuracy
from tests.support import antenna

BODIES = {row["case"]: row for row in rows("openems/bodies/cases.csv")}
QUALITY = {row["case"]: row["q_total"] for row in rows("openems/bodies/quality.csv")}
TUBE = antenna(model="fullwave", helix_angle=90, rear=0.1, front=0.15)


@pytest.mark.parametrize(
    ("name", "worst"), [("tube", 0.08), ("sleeve", 0.08), ("rocket", accuracy.BODY_FIELD)]
)
def test_openems_bodies_are_met(name, worst):
    errors = body_field_errors(BODIES[name])
    assert np.abs(errors).max() < worst <= accuracy.BODY_FIELD
    assert np.sqrt(np.mean(errors**2)) < 0.05
    assert FullWave(body_case(BODIES[name])).quality_factor == pytest.approx(
        QUALITY[name], rel=accuracy.BODY_QUALITY
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"helix_angle": 35, "nose": 0.08, "covers": layers("1:4.4"), "count": 3, "order": 1},
        {"helix_angle": 0, "ends": "open", "nose": 0.05},
    ],
)
@pytest.mark.long
def test_the_ports_power_is_the_patterns(changes):
    case = replace(TUBE, **changes)
    sphere = pattern(case, step=1, frequency=2.3e9)
    mean = (np.abs(sphere.e_theta) ** 2 + np.abs(sphere.e_phi) ** 2).mean(axis=1) / (2 * 376.73)
    radiated = math.tau * mean @ np.sin(np.radians(sphere.theta_deg)) * math.radians(1)
    taken = case.count * (1 / impedance(case, 2.3e9).impedance_ohm[0]).real / 2
    print(f"{radiated / taken - 1:+.2%}")
    assert radiated == pytest.approx(taken, rel=0.02)


@pytest.mark.long
def test_the_broadside_cut_tends_to_the_endless_one():
    """In field, for one volt at the feed, and so with the impedance."""
    case = replace(TUBE, helix_angle=60, covers=layers("0.5:4.4"))

    def broadside(reach):
        sphere = pattern(replace(case, rear=reach, front=reach), step=10, frequency=2.31e9)
        return np.array([sphere.e_theta[9], sphere.e_phi[9]])

    endless = broadside(None)
    errors = [np.abs(broadside(reach) - endless).max() / np.abs(endless).max() for reach in (0.06, 0.3, 0.9)]
    assert errors[0] > 2 * errors[1] > 4 * errors[2]


def test_a_ring_in_phase_has_a_null_on_the_axis():
    report = analyze(replace(TUBE, count=4))
    assert report.nose_gain_dbi == report.tail_gain_dbi == -200


@pytest.mark.parametrize("order", [1, -1])
def test_order_one_on_the_axis_has_the_hand_of_four_phased_dipoles(order):
    """Each patch stands for a radial dipole. The hand is read from how the real field turns in time."""
    phi = np.arange(4) * math.pi / 2
    field = np.array([np.cos(phi), np.sin(phi)]) @ np.exp(-1j * order * phi)
    now, soon = (np.real(field * np.exp(1j * phase)) for phase in (0, 0.1))
    ahead = "rhcp" if now[0] * soon[1] - now[1] * soon[0] > 0 else "lhcp"  # turning about +z, as it travels
    behind = {"rhcp": "lhcp", "lhcp": "rhcp"}[ahead]
    sphere = pattern(replace(TUBE, count=4, order=order), step=45, frequency=2.38e9)
    for row, hand in ((0, ahead), (-1, behind)):
        assert getattr(sphere, f"gain_{hand}_dbi")[row] == pytest.approx(sphere.gain_dbi[row], abs=1e-6)
        assert sphere.gain_dbi[row, 0] > -10


@pytest.mark.parametrize("model", ["cavity", "fullwave"])
def test_a_phased_rings_power_is_its_patterns(model):
    sphere = pattern(antenna(model=model, count=4, order=1, permittivity=1.0, helix_angle=20), step=1)
    mean = (10 ** (sphere.directivity_dbi / 10)).mean(axis=1)
    assert mean @ np.sin(np.radians(sphere.theta_deg)) * math.radians(1) / 2 == pytest.approx(1, abs=0.01)


def test_opposite_orders_are_mirror_images_and_balance_their_power():
    ring = antenna(model="fullwave", count=5, order=2, helix_angle=50, feed_across=0.01)
    one, other = FullWave(ring), FullWave(replace(ring, order=-2, helix_angle=130, feed_across=0.02))
    assert abs(one.budget.imbalance) < 1e-5
    assert one.impedance(np.array([2.4e9])) == pytest.approx(other.impedance(np.array([2.4e9])), rel=1e-5)


def test_coverage_is_the_gain_over_nine_tenths_of_the_sphere():
    case = replace(TUBE, count=3, order=1, target_frequency=2.38e9, target_polarization="rhcp")
    report, sphere = analyze(case), pattern(case, step=1)
    covered = (sphere.gain_rhcp_dbi > report.coverage_gain_dbi).mean(axis=1)
    assert covered @ np.sin(np.radians(sphere.theta_deg)) * math.radians(1) / 2 == pytest.approx(
        0.9, abs=0.005
    )
    assert (report.nose_gain_dbi, report.tail_gain_dbi) == pytest.approx(sphere.gain_dbi[[0, -1], 0])


def test_a_cut_may_lie_on_a_bodys_axis():
    assert np.ptp(cuts(replace(TUBE, cut_theta=0), frequency=2.38e9).cuts["azimuth"].power_db) < 1e-6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"front": None}, "needs cylinder.front"),
        ({"rear": None, "front": None, "nose": 0.1}, "needs cylinder.rear and cylinder.front"),
        ({"rear": 0.019}, "overhangs this end, which must be 20"),
        ({"model": "cavity"}, 'model="fullwave"'),
        ({"rear": 30}, "from tail to nose"),
        ({"radius": 1}, "too large for a finite body"),
    ],
)
def test_a_body_that_cannot_be_solved_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        analyze(replace(TUBE, **changes))


def test_a_patch_near_an_end_is_warned_of():
    with pytest.warns(UserWarning, match="from the rear end, too near"):
        impedance(replace(TUBE, rear=0.02), 2.38e9)


def test_a_released_body_opens_whole_and_is_drawn(cli):
    saved = GOLDEN / "released/format-1-body.toml"
    case = load_case(saved)
    assert (case.rear, case.front, case.nose, case.ends, case.order) == (0.2, 0.15, 0.1, "open", 1)
    outcome = cli("pattern", saved, "--step=10", "--plot=a.png")
    assert ",axial_ratio_db,model,gain_rhcp_dbi,gain_lhcp_dbi\n" in outcome.out
    (warning,) = outcome.err.splitlines()
    assert "the permittivity of RO4003C changes with frequency" in warning


@pytest.mark.long
def test_the_shell_designs_and_sweeps_a_body(cli):
    assert cli("design", GOLDEN / "released/format-1-body.toml", "-o", "a.toml").status == 0
    assert impedance("a.toml", 868e6).s11_db[0] < -25
    swept = cli("sweep", "a.toml", "--vary=cylinder.rear=200mm,300mm", "--plot=a.png").rows()
    assert abs(float(swept[0]["tail_gain_dbi"]) - float(swept[1]["tail_gain_dbi"])) > 0.1


def test_a_body_that_would_take_too_long_is_refused_before_any_work():
    long = replace(TUBE, radius=0.15, rear=3, front=3)
    with pytest.raises(InputError, match=r"about \d+ minutes.*narrower band"):
        impedance(long, np.linspace(1.5e9, 3e9, 2001))
    with pytest.raises(InputError, match=r"about \d+ minutes"):
        analyze(replace(long, radius=0.48, rear=4.3, front=4.3))


@pytest.mark.long
def test_the_rocket_is_nearer_to_a_reference_with_a_finer_cone():
    assert refined_rocket_error() < 0.1


@pytest.mark.long
def test_high_orders_on_a_part_of_a_long_body_are_those_on_all_of_it(monkeypatch):
    from helixcli.physics.body import mesh, surface
    from helixcli.physics.helix import BodyShape

    nodes, orders = mesh.divided(BodyShape(0.1, 1.5, 1.0, 0.4), 0.016, 0.004, 8), np.array([5, 9])
    assert surface._carrying(nodes, 50.0, 9).start > 20
    local = surface.modal_admittances(nodes, 50.0, orders)
    monkeypatch.setattr(surface, "FIRST_LOCAL", 99)
    for part, whole in zip(local, surface.modal_admittances(nodes, 50.0, orders), strict=True):
        assert np.abs(part.admittance - whole.admittance).max() < 1e-4 * np.abs(whole.admittance).max()
        assert np.abs(part.currents - whole.currents).max() < 1e-3 * np.abs(whole.currents).max()


@pytest.mark.parametrize("rear", [0.06, 0.9])
def test_the_far_field_at_many_angles_is_that_at_each_alone(rear):
    case = antenna(model="fullwave", helix_angle=30, rear=rear, front=0.06, nose=0.1)
    far_field = FullWave(case).radiator(2.3e9).far_field
    theta, phi = np.linspace(0, np.pi, 721), np.array([0.3, 2.0])
    many, few = np.array(far_field(theta, phi))[:, ::45], np.array(far_field(theta[::45], phi))
    assert 0 < np.abs(many - few).max() < 1e-9 * np.abs(few).max()
