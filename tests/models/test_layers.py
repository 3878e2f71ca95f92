"""Spacers, covers, woven laminates, thick foil and a poorly conducting tube."""

import math
from dataclasses import replace

import numpy as np
import pytest
from skrf import Frequency
from skrf.media import MLine

from benchmarks.references import built_case, layers, rows
from helixcli import InputError, analyze
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.constants import wavenumber
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.special.quadrature import gauss
from helixcli.solver import accuracy
from helixcli.solver.precision import Precision
from tests.support import antenna

MOMENT = {row["case"]: row for row in rows("independent/layers.csv")}
OPENEMS = {row["case"]: row for row in rows("openems/layers.csv")}
AXIAL = antenna(model="fullwave", helix_angle=90)


def at_resonance(model):
    return model.impedance(np.array([model.resonance]))[0]


@pytest.mark.parametrize("name", MOMENT | OPENEMS)
def test_the_layered_references_are_met(name):
    model = FullWave(built_case(MOMENT[name]))
    references = (MOMENT[name], (1.5e-3, 0.05, 0.03)), (OPENEMS.get(name), accuracy.LAYERED_TOLERANCE)
    for row, (resonance, resistance, quality) in references:
        if row:
            assert model.resonance == pytest.approx(row["resonance_mhz"] * 1e6, rel=resonance)
            assert at_resonance(model).real == pytest.approx(row["peak_resistance_ohm"], rel=resistance)
            assert model.quality_factor == pytest.approx(row["q_total"], rel=quality)


@pytest.mark.parametrize("joined", [True, False])
def test_splitting_a_layer_or_adding_air_changes_nothing(joined, monkeypatch):
    """Like layers are joined before they are solved, so this is also tried without that."""
    if not joined:
        monkeypatch.setattr(Cylinder, "simplified", lambda cylinder: cylinder)
    frequencies, covered = np.linspace(2.15e9, 2.45e9, 31), replace(AXIAL, covers=layers("1:4.4"))
    whole = FullWave(covered).impedance(frequencies)
    for change in (
        {"covers": layers("0.5:4.4 0.5:4.4")},
        {"covers": layers("1:4.4 3:1")},
        {"thickness": 1e-3, "spacers": layers("0.59:2.32")},
    ):
        assert FullWave(replace(covered, **change)).impedance(frequencies) == pytest.approx(whole, rel=1e-4)


@pytest.mark.parametrize("covers", ["1:4.4", "2:1 10:6"])
def test_the_ports_power_is_the_patterns_plus_the_guided_waves(covers):
    model = FullWave(replace(AXIAL, helix_angle=60, spacers=layers("0.3:3"), covers=layers(covers)))
    radiator, losses = model.radiator(), model.losses
    theta, weights = gauss(np.linspace(0, math.pi, 400), 6)
    mean = radiator.intensity(theta, np.arange(48) * math.tau / 48).mean(axis=1)
    radiated = math.tau * mean @ (weights * np.sin(theta))
    guided = radiator.power * losses.surface_wave / losses.radiation
    print(f"{covers}: guided {guided / radiated:.2f} of radiated, imbalance {model.budget.imbalance:.1e}")
    assert guided > 0.02 * radiated
    assert radiated + guided == pytest.approx((1 / at_resonance(model)).real / 2, rel=0.01)


def test_each_layers_loss_is_what_taking_it_away_saves():
    glue, cover = {"thickness": 3e-4, "permittivity": 3}, {"thickness": 1e-3, "permittivity": 4.4}
    lossless = replace(AXIAL, spacers=[glue], covers=[cover])
    lossy = {
        "spacer.1": {"spacers": [glue | {"loss_tangent": 0.02}]},
        "cover.1": {"covers": [cover | {"loss_tangent": 0.02}]},
    }
    report = analyze(replace(lossless, **lossy["spacer.1"], **lossy["cover.1"]))
    parts, base = (
        {part["layer"]: part["q"] for part in report.layer_losses},
        FullWave(lossless).quality_factor,
    )
    assert parts["substrate"] is None
    for name, change in lossy.items():
        added = 1 / FullWave(replace(lossless, **change)).quality_factor - 1 / base
        assert 1 / parts[name] == pytest.approx(added, rel=0.05)


def test_a_carbon_tube_adds_the_loss_and_the_inductance_of_its_surface():
    """On a wide patch, nearly those of one of two plates: half a skin depth over the height."""
    wide = replace(AXIAL, width=0.06, feed_along=None)
    metal, carbon = FullWave(wide), FullWave(replace(wide, cylinder_conductivity=3e4))
    plate = 1 / math.sqrt(math.pi * metal.resonance * 4e-7 * math.pi * 3e4) / (2 * wide.thickness)
    assert carbon.losses.conductor == pytest.approx(plate, rel=0.12)
    assert 1 - carbon.resonance / metal.resonance == pytest.approx(plate / 2, rel=0.12)


def test_thick_foil_speeds_a_long_strip_as_it_does_a_line_and_lengthens_a_patch_in_air():
    strip = replace(AXIAL, permittivity=4.4, width=0.003, length=0.2, mode=(0, 6), feed_along=None)
    thin, thick = (FullWave(replace(strip, foil=foil)).resonance for foil in (None, 1e-4))
    band = Frequency(0.1, 0.1, 1, "GHz")
    effective = [
        MLine(band, w=3e-3, h=1.59e-3, t=t, ep_r=4.4, tand=0, disp="none").ep_reff[0].real
        for t in (None, 1e-4)
    ]
    assert thick / thin - 1 == pytest.approx(math.sqrt(effective[0] / effective[1]) - 1, rel=0.25)
    in_air = replace(AXIAL, permittivity=1.0, conductivity=5.8e7)
    foil, sheet = (FullWave(replace(in_air, foil=foil)) for foil in (18e-6, 5e-4))
    assert 0.98 < sheet.resonance / foil.resonance < 0.995
    assert sheet.losses.conductor < foil.losses.conductor


@pytest.mark.parametrize("model", ["thesis", "cavity"])
@pytest.mark.parametrize(
    "change",
    [
        {"covers": layers("1:4.4")},
        {"spacers": layers("1:1")},
        {"foil": 35e-6},
        {"in_plane_permittivity": 2.6},
        {"cylinder_conductivity": 3e4},
    ],
)
def test_the_other_models_refuse_and_name_fullwave(model, change):
    with pytest.raises(InputError, match='model="fullwave"'):
        antenna(model=model, **change)


def random_stack(seed):
    """Up to four layers, from 10 um to 0.1 wavelengths, of permittivity 1 to 10, within the model's
    limits.
    """
    rng, wavelength = np.random.default_rng(seed), 0.125
    while True:
        count = rng.integers(2, 5)
        stack = [
            {
                "thickness": 1e-5 * (0.1 * wavelength / 1e-5) ** rng.random(),
                "permittivity": rng.uniform(1, 10),
            }
            for _ in range(count)
        ]
        at = rng.integers(count)
        try:
            case = replace(
                AXIAL,
                **stack[at],
                spacers=stack[:at],
                covers=stack[at + 1 :],
                helix_angle=rng.uniform(-90, 90),
                radius=wavelength * rng.uniform(0.15, 0.8),
            )
            length = case.length * FullWave(case).cavity.resonance((0, 1)) / 2.4e9
            case = replace(case, length=length, width=length * rng.choice([0.7, 1.35]), feed_along=length / 4)
            model = FullWave(case)
            if model.resonance:
                return model
        except InputError:
            continue


def check_random_stack(seed):
    """A spurious resonance is a peak with no pole of its own, or whose pole moves when the basis is
    refined.
    """
    model = random_stack(seed)
    finer = FullWave(
        model.case, precision=Precision(model.copper.mode.solution.moving_probe.tables(False)[0] + 1)
    )
    frequencies = model.resonance * np.linspace(0.93, 1.07, 800)
    resistance = model.nearby_impedance(frequencies).real
    assert resistance.min() > 0, seed
    peaks = frequencies[1:-1][(resistance[1:-1] > resistance[:-2]) & (resistance[1:-1] > resistance[2:])]
    # Only a resonance that is wider than the sweep may show no peak in it.
    assert peaks.size or model.resonance / model.quality_factor > np.ptp(frequencies), seed
    poles, finer_poles = ([one.pole.wavenumber for one in m.copper.mode.resonances] for m in (model, finer))
    for k0 in map(wavenumber, peaks):
        pole = min(poles, key=lambda pole: abs(pole.real - k0))
        assert abs(pole.real - k0) < pole.imag + wavenumber(frequencies[1] - frequencies[0]), seed
        assert min(abs(other / pole - 1) for other in finer_poles) < 2e-3, seed
    change = abs(finer.resonance / model.resonance - 1)
    assert change < 1e-3, seed
    assert abs(model.budget.imbalance) < 0.01, seed
    return change, abs(model.budget.imbalance)


@pytest.mark.parametrize("seed", range(2))
def test_a_few_random_stacks(seed):
    check_random_stack(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100))
def test_100_random_stacks(seed, request):
    if seed in (32, 61):
        request.applymarker(pytest.mark.xfail(reason="12 mm of dense, lossless cover: warned of, or refused"))
    print("refinement {:.4%}, imbalance {:.1e}".format(*check_random_stack(seed)))
