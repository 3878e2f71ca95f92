import functools
import math
import tracemalloc

import numpy as np
import pytest

from benchmarks.references import columns, lossless_case, measured_case, openems_patches, rows
from helixcli import InputError, analyze, pattern
from helixcli.analysis import report
from helixcli.models.base import Task
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.constants import wavenumber
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.special.quadrature import gauss
from helixcli.solver import accuracy, limits, refinement
from helixcli.solver.bases import rectangle, spectral
from helixcli.solver.precision import Precision
from tests.support import FIVE_TURNS, antenna

OPENEMS = {row["case"]: row for row in openems_patches()}


@functools.cache
def simulated(name):
    return FullWave(lossless_case(OPENEMS[name], "fullwave"))


def solved(level=0, **changes):
    return FullWave(antenna(model="fullwave", **changes), precision=Precision(level))


def at_resonance(model):
    return model.impedance(np.array([model.resonance]))[0]


@pytest.mark.parametrize("name", OPENEMS)
def test_openems_is_met(name):
    ours, row = report.compute(simulated(name)), OPENEMS[name]
    claimed = accuracy.BARE_TOLERANCE
    assert ours.resonance_hz == pytest.approx(row["resonance_hz"], rel=claimed.resonance)
    assert ours.peak_resistance_ohm == pytest.approx(row["peak_resistance_ohm"], rel=claimed.resistance)
    assert ours.q_total == pytest.approx(row["q_total"], rel=claimed.quality)
    assert ours.reactance_ohm == pytest.approx(row["reactance_at_peak_ohm"], abs=2)
    assert ours.broadside_directivity_dbi == pytest.approx(row["broadside_directivity_dbi"], abs=0.15)
    assert ours.warnings == ()


@pytest.mark.parametrize(("name", "theta"), [*((name, 90) for name in OPENEMS), ("oblique", 60)])
def test_openems_cuts_are_met_down_to_minus_20_db(name, theta):
    phi, e_theta, e_phi = columns(f"openems/{name}-theta{theta}.csv")
    theirs = 10 * np.log10(e_theta**2 + e_phi**2)
    radiator = simulated(name).radiator()
    ours = 4 * math.pi * radiator.intensity(np.radians([theta]), np.radians(phi))[0] / radiator.power
    error = np.abs(10 * np.log10(ours) - theirs)[theirs > theirs.max() - 20].max()
    print(f"{name}, theta {theta}: {error:.2f} dB")
    assert error < 0.5


@pytest.mark.parametrize("row", rows("independent/moment-method.csv"))
def test_the_independent_moment_method_is_met(row):
    model = FullWave(lossless_case(row, "fullwave"))
    assert model.resonance == pytest.approx(row["resonance_hz"], rel=1e-3)
    assert model.quality_factor == pytest.approx(row["q_total"], rel=0.02)
    assert at_resonance(model).real == pytest.approx(row["peak_resistance_ohm"], rel=0.03)


@pytest.mark.parametrize("row", rows("independent/surface-waves.csv"))
def test_surface_wave_shares_are_met(row):
    assert 100 * (1 - simulated(row["case"]).losses.efficiency) == pytest.approx(
        row["surface_wave_percent"], abs=0.5
    )


@pytest.mark.parametrize("row", rows("literature/measured-patches.csv"))
def test_the_measured_patches_are_met(row):
    assert FullWave(measured_case(row, "fullwave")).resonance == pytest.approx(row["resonance_hz"], rel=0.025)


@pytest.mark.parametrize(
    "changes", [{"thickness": 4e-3, "helix_angle": 70, "feed_across": 0.004}, {"count": 4}]
)
def test_the_ports_power_is_the_patterns_plus_the_guided_waves(changes):
    """At 1 V, with the pattern integrated over real angles and the guided waves from their poles."""
    model = solved(**changes)
    radiator, losses = model.radiator(), model.losses
    theta, weights = gauss(np.linspace(0, math.pi, 30), 10)
    mean = radiator.intensity(theta, np.arange(48) * math.tau / 48).mean(axis=1)
    radiated = math.tau * mean @ (weights * np.sin(theta))
    guided = radiator.power * losses.surface_wave / losses.radiation
    assert guided > 0.02 * radiated
    assert radiated + guided == pytest.approx(model.case.count * (1 / at_resonance(model)).real / 2, rel=1e-3)


def test_losses_are_near_their_parallel_plate_values_and_add_up():
    lossy, lossless = (
        analyze(antenna(model="fullwave", loss_tangent=0.01, conductivity=5.8e7)),
        simulated("oblique"),
    )
    assert 100 < lossy.q_dielectric < 115  # some of the field is in the air
    assert lossy.q_conductor == pytest.approx(1.59e-3 / 1.352e-6, rel=0.1)
    assert 1 / lossy.q_radiation + 1 / lossy.q_surface_wave == pytest.approx(
        1 / lossless.quality_factor, rel=0.01
    )


def test_a_feed_on_the_null_still_gives_the_modes_resonance():
    result, usual = analyze(antenna(model="fullwave", feed_along=0.02)), report.compute(simulated("oblique"))
    assert result.resonance_hz == pytest.approx(usual.resonance_hz, rel=2e-4)
    assert result.q_total == pytest.approx(usual.q_total, rel=1e-3)
    assert result.broadside_directivity_dbi == pytest.approx(usual.broadside_directivity_dbi, abs=0.02)
    assert result.peak_resistance_ohm < 1
    assert "null" in result.warnings[0]


def test_each_mode_of_a_nearly_square_patch_keeps_its_own_resonance():
    square = {"width": 0.0396, "helix_angle": 90}
    for mode, alone in (((0, 1), {"feed_along": 0.01}), ((1, 0), {"feed_along": 0.02, "feed_across": 0.01})):
        both = solved(**square, mode=mode, feed_along=0.01, feed_across=0.01)
        assert both.resonance == pytest.approx(solved(**square, mode=mode, **alone).resonance, rel=1e-3)


def test_a_square_at_45_degrees_gives_the_mixed_mode_that_the_feed_drives():
    """Its two resonances run along the diagonals: round the cylinder, and along it."""
    axial, around = (analyze(antenna(model="fullwave", width=0.04, feed_across=x)) for x in (0.03, 0.01))
    assert axial.q_total < 0.7 * around.q_total
    for result in (axial, around):
        assert result.peak_resistance_ohm > 150
        assert "mixes with another" in result.warnings[0]


def test_turning_the_patch_a_quarter_turn_swaps_its_sides():
    turned = solved(length=0.03, width=0.04, helix_angle=135, mode=(1, 0), feed_across=0.01, feed_along=0.015)
    assert at_resonance(turned) == pytest.approx(at_resonance(simulated("oblique")), rel=1e-3)


def test_a_feed_sweep_equals_separate_solutions_and_converges_at_an_edge():
    model = solved(thickness=3e-3)
    across, along = np.array([0.015, 0.001]), np.array([0.0008, 0.001])
    for x, z, value in zip(across, along, model.impedance_at(model.resonance, across, along), strict=True):
        assert solved(thickness=3e-3, feed_across=x, feed_along=z).impedance(np.array([model.resonance]))[
            0
        ] == pytest.approx(value, rel=1e-4)
        finer = solved(level=1, thickness=3e-3, feed_across=x, feed_along=z)
        assert abs(
            at_resonance(finer) - at_resonance(solved(thickness=3e-3, feed_across=x, feed_along=z))
        ) < 0.01 * abs(value)


def test_a_thinner_probe_adds_the_inductance_of_a_coaxial_line():
    thin, usual = solved(probe_diameter=1.27e-3 / 4), simulated("oblique")
    added = 1.25663706e-6 * usual.resonance * 1.59e-3 * math.log(4)
    assert (at_resonance(thin) - at_resonance(usual)).imag == pytest.approx(added, abs=0.05)


def test_one_fill_serves_a_frequency_sweep_and_a_feed_sweep(monkeypatch):
    fills = []
    monkeypatch.setattr(
        rectangle,
        "MatrixInterpolant",
        lambda *arguments: fills.append(1) or MatrixInterpolant(*arguments),
    )
    model = solved()
    model.impedance(np.linspace(2.2e9, 2.6e9, 500))
    model.impedance_at(model.resonance, np.full(50, 0.01), np.linspace(0, 0.04, 50))
    assert len(fills) == 1


def test_a_wide_sweep_shows_only_the_cavitys_modes():
    model = solved(feed_along=0.004, feed_across=0.004)
    frequencies = np.linspace(0.5e9, 5.2e9, 2000)
    resistance = model.impedance(frequencies).real
    peaks = frequencies[1:-1][(resistance[1:-1] > resistance[:-2]) & (resistance[1:-1] > resistance[2:])]
    assert peaks == pytest.approx(
        [model.cavity.resonance(mode) for mode in ((0, 1), (1, 0), (1, 1), (0, 2))], rel=0.04
    )


@pytest.mark.long
def test_a_strip_of_five_turns_is_solved():
    result = analyze(antenna(model="fullwave", **FIVE_TURNS))
    assert result.resonance_hz == pytest.approx(analyze(antenna(**FIVE_TURNS)).resonance_hz, rel=0.05)
    assert result.numerical_error < 1e-3


def test_without_a_feed_the_pattern_is_the_modes_at_one_volt():
    ours, cavity = (pattern(antenna(model=name, feed_along=None), step=30) for name in ("fullwave", "cavity"))
    assert ours.e_phi[3, 0] == pytest.approx(cavity.e_phi[3, 0], rel=0.25)


def test_a_solver_that_cannot_converge_says_so(monkeypatch):
    monkeypatch.setattr(spectral, "FINEST_LEVEL", 0)
    monkeypatch.setattr(spectral.SpectralBasis, "tolerance", 1e-6)
    assert "not converged" in analyze(antenna(model="fullwave")).warnings[0]
    monkeypatch.setattr(refinement, "REFUSED_ERROR", 1e-5)
    with pytest.raises(RuntimeError, match="does not converge"):
        analyze(antenna(model="fullwave"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radius": 30}, "too large"),
        ({"thickness": 1e-6}, "outside the fullwave"),
        ({"helix_angle": 90, "count": 10, "width": 0.0324}, "gap"),
        ({"width": 0.001}, "probe's diameter"),
        ({"thickness": 1e-4, "mode": (30, 30), "radius": 0.02}, "too many wavelengths"),
    ],
)
def test_cases_beyond_the_limits_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        analyze(antenna(model="fullwave", **changes))


def random_antenna(seed):
    """Permittivity 1 to 10, h from 0.001 to 0.05 wavelengths, and k0 a from 0.3 to 30."""
    rng, wavelength = np.random.default_rng(seed), 0.125
    while True:
        er = rng.uniform(1, 10)
        length = 0.48 * wavelength / math.sqrt(er)
        try:
            return antenna(
                model="fullwave",
                permittivity=er,
                thickness=wavelength * 0.001 * 50 ** rng.random(),
                radius=wavelength / math.tau * 0.3 * 100 ** rng.random(),
                length=length,
                width=length * rng.uniform(0.5, 1.6),
                helix_angle=rng.uniform(-90, 90),
                feed_along=length * rng.uniform(0.05, 0.4),
            )
        except InputError:
            continue


def check_random_antenna(seed):
    """The change of the resonance on refinement, the estimate of it, and the power imbalance."""
    case = random_antenna(seed)
    model, finer = FullWave(case), FullWave(case, precision=Precision(1))
    frequencies = model.resonance * np.linspace(0.9, 1.1, 1500)
    resistance = model.impedance(frequencies).real
    assert resistance.min() > 0
    peaks = frequencies[1:-1][(resistance[1:-1] > resistance[:-2]) & (resistance[1:-1] > resistance[2:])]
    # A spurious resonance is one more than the cavity has modes for, or one that moves with the basis.
    poles, finer_poles = ([one.pole.wavenumber for one in m.copper.mode.resonances] for m in (model, finer))
    modes = [model.cavity.resonance(mode) for mode in ((0, 1), (1, 0), (1, 1), (2, 0))]
    assert 1 <= peaks.size <= sum(abs(mode / modes[0] - 1) < 0.2 for mode in modes), seed
    for k0 in map(wavenumber, peaks):
        pole = min(poles, key=lambda pole: abs(pole.real - k0))
        poles.remove(pole)
        assert abs(pole.real - k0) < pole.imag, seed
        assert min(abs(other / pole - 1) for other in finer_poles) < 1e-3, seed
    change = abs(finer.resonance / model.resonance - 1)
    assert change < 1e-3
    # At 1 V, the radiated power over the efficiency is the power that the impedance accepts.
    radiator, accepted = model.radiator(), (1 / at_resonance(model)).real / 2
    assert radiator.power / radiator.efficiency == pytest.approx(accepted, rel=0.01), seed
    assert abs(model.budget.imbalance) < 0.01
    assert not any("converged" in text for text in model.warnings(Task.REPORT))
    return change, change / model.numerical_error, abs(model.budget.imbalance)


@pytest.mark.parametrize("seed", range(2))
def test_a_few_random_antennas(seed):
    check_random_antenna(seed)


@pytest.mark.slow
def test_200_random_antennas():
    change, over_estimate, imbalance = np.max([check_random_antenna(seed) for seed in range(200)], axis=0)
    print(f"worst: refinement {change:.4%}, {over_estimate:.2f} of its estimate; imbalance {imbalance:.1e}")


def test_a_solve_beyond_the_memory_is_refused_before_any_fill(monkeypatch):
    monkeypatch.setattr(MatrixInterpolant, "_fill", None)
    sizes = {"radius": 2.5e-5, "thickness": 5e-5, "width": 2e-4, "length": 0.009, "probe_diameter": 1e-4}
    wire = antenna(model="fullwave", feed_along=0.003, **sizes)
    monkeypatch.setattr(limits, "MOST", limits.MOST._replace(memory=2e8))
    with pytest.raises(InputError, match=r"longer than the radius would need about .* GB.*cylinder\.radius"):
        analyze(wire)
    monkeypatch.setattr(limits, "MOST", limits.MOST._replace(seconds=2, memory=4e9))
    with pytest.raises(InputError, match=r"a sweep up to .* would take about .*a lower frequency"):
        FullWave(antenna(model="fullwave")).impedance(np.linspace(1e9, 2.5e10, 300))


def test_the_estimate_of_memory_is_within_a_factor_of_two():
    model = FullWave(antenna(model="fullwave"))
    interpolant, _ = model.copper.basis._taken(Span(150.0, 216.0), 0)
    tracemalloc.start()
    assert interpolant.series
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak / 2 < interpolant.cost(5).memory < 2 * peak
