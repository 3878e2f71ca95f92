"""A corporate network against its ring's whole impedance matrix, and its lines in the case."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.linalg import block_diag

import helixcli
from helixcli.layout import network_sizing as network
from helixcli.layout.drawings import etched
from helixcli.layout.network_sizing import as_etched
from helixcli.layout.stackup import section_of
from helixcli.lines import circuit
from helixcli.lines import waves as lines
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.strip import LineMode
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TURNING = ROOT / "golden/released/format-1-network.toml"


@cache
def turning():
    return helixcli.load_case(TURNING)


def test_the_circuit_is_the_one_that_scikit_rf_joins():
    """With made-up loads, the connector's impedance from N-ports joined one at a time."""
    skrf = pytest.importorskip("skrf")
    case, span, k0 = turning(), Span(45.0, 57.0), np.array([49.0, 53.0])
    orders, loads = [1, 2, 3, 0], np.array([[30 + 20j, 9 - 40j, 30 + 20j, 70 + 5j]] * 2)
    phases, frequency = circuit.phases(4, orders), skrf.Frequency.from_f([1, 2], unit="GHz")
    whole = skrf.Network(frequency=frequency, z=(phases * loads[:, None]) @ phases.conj().T / 4, z0=50)

    def line(pieces):
        chain = np.eye(2)
        for (width, length), degrees in pieces:
            waves = span.evaluate(lines.wave_series(section_of(case), span, width, degrees), k0)
            chain = np.array([LineMode(*wave).abcd(length) for wave in waves]) @ chain
        return skrf.Network(frequency=frequency, a=chain, z0=50)

    def joined(first, port, second):
        """To the second's port 0. The first's other ports come before the second's."""
        both = np.array([block_diag(*pair) for pair in zip(first, second, strict=True)], complex)
        return skrf.network.innerconnect_s(both, port, first.shape[1])

    def tree(fork):
        tee = np.array([np.full((3, 3), 2 / 3) - np.eye(3)] * 2)
        for source, down, round_ in fork:
            branch = line([*((piece, 90) for piece in down), *((piece, 0) for piece in round_)]).s
            tee = joined(tee, 1, joined(branch, 1, tree(source)) if source else branch)
        return tee

    s = joined(line([(etched(case).network.stem, 90)]).s, 1, tree(etched(case).network.root))
    echo = s[:, :1, :1] + s[:, :1, 1:] @ whole.s @ np.linalg.solve(
        np.eye(4) - s[:, 1:, 1:] @ whole.s, s[:, 1:, :1]
    )
    fed = circuit.through(etched(case), circuit.sections(etched(case), span), k0, orders, loads)
    assert fed.impedance == pytest.approx(50 * (1 + echo[:, 0, 0]) / (1 - echo[:, 0, 0]), rel=1e-9)
    assert fed.efficiency == pytest.approx(1, abs=1e-9)


@pytest.mark.long
def test_the_reverse_order_is_the_circuits_and_the_pattern_holds_it():
    megahertz, wanted = np.loadtxt(
        ROOT / "golden/independent/turning-orders.csv", delimiter=",", skiprows=1
    ).T
    model = FullWave(turning())
    assert model.phasing(1e6 * megahertz).reverse == pytest.approx(wanted, abs=0.03)
    phi = np.radians(np.arange(0, 360, 5.0))
    for frequency, share in zip(1e6 * megahertz[1:4], wanted[1:4], strict=True):
        harmonics = np.abs(
            np.fft.fft(model.radiator(frequency).far_field(np.array([math.pi / 2]), phi)[0][0])
        )
        assert harmonics[1] / harmonics[-1] == pytest.approx(share, abs=0.03)

    report = helixcli.analyze(replace(turning(), permittivity=2.24))
    assert report.target_s11_db < -15 < -10 < report.patch_s11_db
    assert report.azimuth_ripple_db > model.radiator(2.44e9).ripple() + 5
    assert report.band_low_hz < report.pattern_low_hz < report.pattern_high_hz < 2.44e9 < report.band_high_hz
    assert report.pattern_high_hz - report.pattern_low_hz < (report.band_high_hz - report.band_low_hz) / 3
    assert sum("does not hold order 1" in text for text in report.warnings) == 1


@pytest.mark.long
def test_a_mirrored_order_radiates_as_one_that_is_solved():
    grid = np.radians([40.0, 90.0]), np.radians([0.0, 25.0, 200.0])
    mirrored, solved = (
        np.array(FullWave(replace(turning(), feed_across=across)).radiator(2.46e9).far_field(*grid))
        for across in (None, turning().width / 2 + 1e-9)
    )
    assert np.abs(mirrored - solved).max() < 1e-4 * np.abs(solved).max()


def test_a_released_network_is_sized_once_from_the_files_own_values(cli):
    for name, changes in (("own.toml", []), ("set.toml", ["--set=substrate.permittivity=3"])):
        assert cli("convert", TURNING, *changes, "-o", name).status == 0
    own, changed = helixcli.load_case("own.toml"), helixcli.load_case("set.toml")
    assert own == turning()
    assert changed == replace(own, permittivity=3)
    assert etched(changed).network == etched(own).network
    assert len(own.fork_offsets) == 2


def test_a_study_keeps_the_lines_of_a_case_that_was_built_without_them():
    from helixcli.sweeps.sweep import Plan

    bare = replace(turning(), **dict.fromkeys(helixcli.case.parts.NETWORK_FIELDS))
    plan = Plan.over_tolerances(bare, {"substrate.permittivity": 0.2}, (2, 0), None, 2.44e9)
    assert {etched(plan.study.case_at(point)).network for point in plan.points} == {etched(turning()).network}


@pytest.mark.parametrize(
    ("changes", "words"), [({"count": 2}, "are for 4 feeds of order 1"), ({"network": "none"}, "not used")]
)
def test_lines_for_another_ring_are_set_aside_with_a_warning(changes, words):
    case = replace(turning(), **changes)
    (warning,) = network.warnings(case)
    assert words in warning
    assert case.network == "none" or len(as_etched(case).run_widths) == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stem_width": None}, "needs network.stem_width too"),
        ({"run_widths": ["4 mm"]}, "a value for each level"),
        ({"run_widths": 0.004}, "a list of lengths"),
        ({"run_widths": [4, 4]}, "must be from"),
        ({"fork_offsets": "40mm, 20mm"}, "no room"),
    ],
)
def test_wrong_lines_are_refused(changes, words):
    with pytest.raises(helixcli.InputError, match=words):
        etched(replace(turning(), **changes))
