"""Designs from a requirement: a hand, a ripple, a network, and a redesigning sweep."""

import math
from dataclasses import replace

import numpy as np
import pytest

import helixcli
from helixcli import InputError
from helixcli.layout.drawings import etched
from helixcli.layout.stackup import section_of
from helixcli.lines import waves as lines
from helixcli.physics.constants import wavenumber
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BOARD = {"frequency": 2.45e9, "radius": 0.04, "thickness": 1.6e-3, "permittivity": 2.2, "loss_tangent": 0.001}


def turning(sphere):
    """The hand at broadside, from how the real field turns as the wave leaves along +x."""
    row = sphere.theta_deg.size // 2
    e_y, e_z = sphere.e_phi[row, 0], -sphere.e_theta[row, 0]
    now, soon = (np.real(np.array([e_y, e_z]) * np.exp(1j * phase)) for phase in (0, 0.1))
    return "rhcp" if now[0] * soon[1] - now[1] * soon[0] > 0 else "lhcp"


def check_circular(seed):
    """The axial ratio and S11, analysed afresh; after following the message, if there is one."""
    rng = np.random.default_rng(seed)
    frequency, hand = 9e8 * 5 ** rng.random(), ("rhcp", "lhcp")[seed % 2]
    wavelength = 3e8 / frequency
    tube = antenna(
        model="fullwave",
        radius=wavelength * rng.uniform(0.2, 0.7),
        thickness=wavelength * rng.uniform(0.008, 0.02),
        permittivity=rng.uniform(2, 5),
        loss_tangent=0.003,
        helix_angle=rng.choice([0, 90, *rng.uniform(-90, 90, 3)]),
        covers=[{"thickness": wavelength / 150, "permittivity": 4.4}] * (seed // 2 % 2),
    )
    request, advised = {"frequency": frequency, "polarization": hand, "width": "auto"}, False
    try:
        case = helixcli.design(tube, **request).case
    except InputError as error:
        name, value = str(error).split("found to work: ")[1].split(";")[0].split()[-1].split("=")
        case, advised = helixcli.design(tube, **request, **{name: float(value)}).case, True
    sphere, level = helixcli.pattern(case, step=90), helixcli.impedance(case, frequency).s11_db[0]
    assert turning(sphere) == hand
    assert sphere.axial_ratio_db[1, 0] < 1
    assert level < -15
    print(
        f"circular: {sphere.axial_ratio_db[1, 0]:.2f} dB, S11 {level:.1f} dB, angle "
        f"{tube.helix_angle:.0f}{', advised' * advised}"
    )
    return case


@pytest.mark.long
def test_a_circular_designs_band_and_tolerances():
    case = check_circular(3)
    report = helixcli.analyze(case)
    for edge in (report.axial_ratio_low_hz, report.axial_ratio_high_hz):
        assert helixcli.pattern(case, step=90, frequency=edge).axial_ratio_db[1, 0] == pytest.approx(
            3, abs=0.1
        )
    assert (
        report.axial_ratio_high_hz - report.axial_ratio_low_hz
        < (report.band_high_hz - report.band_low_hz) / 3
    )
    study = helixcli.sweep(case, tolerance={"substrate.permittivity": "3%"}, samples=4).summary()
    assert study["circular_share"] < study["matched_share"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_30_circular_requests(seed):
    check_circular(seed)


def test_the_count_is_the_fewest_for_the_ripple():
    found = helixcli.design(**BOARD, count="auto", ripple=2, model="cavity")
    assert found.report.azimuth_ripple_db <= 2
    assert found.case.count > 1
    for fewer in range(1, found.case.count):
        assert helixcli.design(**BOARD, count=fewer, model="cavity").report.azimuth_ripple_db > 2


def test_when_no_count_fits_the_message_gives_one_that_works():
    request = BOARD | {"model": "cavity", "helix_angle": 0, "count": "auto", "radius": 0.02}
    with pytest.raises(InputError, match="does not fit") as error:
        helixcli.design(**request, ripple=0.05)
    assert helixcli.design(**request, ripple=float(str(error.value).split("ripple=")[1])).case.count > 1


def ring(**changes):
    line = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3, "network": "corporate", "count": 4}
    return antenna(**{"model": "fullwave", "helix_angle": 90, "target_frequency": 2.45e9} | line | changes)


@pytest.mark.parametrize(("count", "order"), [(2, 0), (4, 1), (8, -1), (16, 1)])
def test_a_networks_paths_differ_by_the_rings_phase(count, order):
    case = ring(count=count, order=order, radius=0.012 * count)
    k0 = wavenumber(case.target_frequency)
    assert etched(case).network.root.feeds == count
    for fork in etched(case).network.root.forks():
        earlier, later = (
            sum(
                lines.wave(section_of(case), k0, width, 0).wavenumber.real * length
                for width, length in branch.round_
            )
            for branch in fork
        )
        assert later - earlier == pytest.approx(math.tau * order * fork.earlier.feeds / count, abs=1e-9)


@pytest.mark.slow
def test_a_ring_of_four_is_matched_at_its_connector_and_pays_for_its_lines():
    case = helixcli.design(**BOARD | {"radius": 0.045}, count=4, order=1, network="corporate").case
    joined, apart = helixcli.analyze(case), helixcli.analyze(replace(case, network="none"))
    print(f"ring of four: {joined.target_s11_db:.1f} dB")
    assert joined.target_s11_db < -20
    tree = etched(case).network
    path = (
        tree.depth + sum(branch.reach for fork in (tree.root, tree.root.later.source) for branch in fork) / 2
    )
    per_metre = helixcli.line(case, impedance=60, helix_angle=0, model="fullwave").loss_db_per_m
    lost = 10 * math.log10(apart.efficiency / joined.efficiency)
    assert lost == pytest.approx(per_metre * path, rel=0.3)
    # The other orders that the network lets in change the gain in one direction too.
    ripple = 20 * math.log10(1 + joined.stray_orders)
    assert apart.broadside_gain_dbi - joined.broadside_gain_dbi == pytest.approx(lost, abs=ripple)
    print(f"lines {lost:.3f} dB; other orders {joined.stray_orders:.4f}")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"count": 17, "radius": 0.3}, "from 2 to 16"),
        ({"helix_angle": 45}, "only for patch.angle = 90"),
        ({"target_frequency": None}, "target.frequency"),
        ({"target_impedance": 200}, "can be etched"),
        ({"rear": 0.04, "front": 0.1}, "runs off the body"),
        ({"count": 2, "order": 1, "radius": 0.009}, "no room"),
    ],
)
def test_a_network_that_cannot_be_made_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        helixcli.analyze(ring(**changes))


def test_a_redesigning_sweep_says_how_thick_a_spacer_is_needed(cli):
    spacer = "--set=spacer.material=foam", "--set=spacer.thickness=0", "--vary=spacer.thickness=0,2mm"
    rows = cli("sweep", "case.toml", "--model=fullwave", "--frequency=2.4GHz", *spacer, "--redesign").rows()
    assert all(float(row["nominal_s11_db"]) < -25 for row in rows)
    thin, thick = (float(row["band_high_hz"]) - float(row["band_low_hz"]) for row in rows)
    assert thick > 1.5 * thin
    assert float(rows[1]["length_m"]) > 1.1 * float(rows[0]["length_m"])
    assert "needs a target" in cli("sweep", "case.toml", "--vary=patch.angle=0,9", "--redesign").err


@pytest.mark.long
def test_a_band_can_have_its_count_chosen():
    result = helixcli.design(**BOARD | {"radius": 0.045}, width="around", count="auto")
    assert (result.case.band, result.case.count > 1) == (True, True)
    assert result.report.azimuth_ripple_db < 3
