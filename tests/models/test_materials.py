"""A material's figure from a distant frequency is warned of when it can take the antenna out of its band."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

import helixcli
from helixcli import ComputationError, Layer
from helixcli.case import changed, materials
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.models.materials import ModeFigures, warnings
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TUBE = "--frequency=868MHz", "--radius=50mm", "--thickness=1.575mm"


def on(material, **changes):
    return changed(antenna(**changes), {"material": material})


def said(material, frequency, quality):
    """The warnings for a substrate that holds all of the electric energy."""
    case = on(material)
    return list(warnings(case, ModeFigures(frequency, quality, {"substrate": case.loss_tangent})))


def stated_shift(text):
    return float(re.search(r"by (?:about|up to) (\S+)%, against", text)[1]) / 100


def test_a_data_sheets_figures_come_before_the_debye_law():
    board = materials.named("370HR")
    assert [board.permittivity_at(f) for f in (1e9, 2e9, 5e9, 7e9)] == pytest.approx([4.17, 4.04, 3.92, 3.92])
    assert board.permittivity_at(math.sqrt(2) * 1e9) == pytest.approx((4.17 + 4.04) / 2)
    assert board.permittivity_at(20e9) == pytest.approx(3.92 * (1 - 2 / math.pi * 0.021 * math.log(2)), 1e-4)


def test_the_estimate_follows_a_wideband_debye_dielectric():
    """Its relaxations are spread evenly in log f from 1 kHz to 1 THz."""

    def exact(frequency):
        return 3.9 + 0.06 * np.log((1e12 + 1j * frequency) / (1e3 + 1j * frequency))

    known = exact(1e10)
    board = materials.Material("board", "laminate", known.real, -known.imag / known.real, "", 1e10)
    assert board.permittivity_at(868e6) - known.real == pytest.approx((exact(868e6) - known).real, rel=0.03)


@pytest.mark.parametrize("material", materials.catalogue(), ids=lambda material: material.name)
def test_every_material_keeps_its_figure_and_has_one_warning_at_most(material):
    frequency = material.frequency or 1e9
    assert material.permittivity_at(frequency) == pytest.approx(material.permittivity)
    assert sorted(material.dispersion) == list(material.dispersion)
    assert "changes with frequency" not in "".join(said(material.name, frequency, 1e6))
    far = said(material.name, 433e6, 1e6)
    assert len(far) == ("changes with frequency" in "".join(far)) == (material.loss_tangent > 0)


@pytest.mark.parametrize(
    ("material", "frequency", "quality", "warned"),
    [
        ("370HR", 868e6, 40, True),
        ("370HR", 868e6, 5, False),
        ("370HR", 2.1e9, 40, False),
        ("370HR", 5.8e9, 25, True),
        ("RO4350B", 868e6, 100, True),
        ("RO4350B", 5.8e9, 100, False),
        ("5880", 868e6, 150, False),
    ],
)
def test_the_shift_is_judged_by_the_antennas_band(material, frequency, quality, warned):
    assert len(said(material, frequency, quality)) == warned


def test_a_design_states_its_shift_and_the_advice_cures_it(cli):
    outcome = cli("design", *TUBE, "--material=370HR", "-o", "first.toml")
    (setting,) = re.findall(r"give (substrate.permittivity = [\d.]+),", outcome.err)
    first, value = helixcli.load_case("first.toml"), float(setting.split()[-1])
    assert (first.permittivity, value) == (4.04, pytest.approx(4.17, abs=0.01))
    built = helixcli.analyze(replace(first, permittivity=value))
    shift = built.resonance_hz / helixcli.analyze(first).resonance_hz - 1
    assert stated_shift(outcome.err) == pytest.approx(shift, rel=0.05)
    assert built.target_s11_db > -9.5
    again = cli("design", "first.toml", f"--set={setting.replace(' ', '')}", "-o", "second.toml")
    assert "changes with frequency" not in again.err
    assert helixcli.load_case("second.toml").permittivity == value
    assert helixcli.impedance("second.toml", 868e6).s11_db[0] < -25


def test_a_low_loss_laminate_is_not_warned_of(cli):
    outcome = cli("design", *TUBE, "--material=5880", "-o", "a.toml")
    assert outcome.status == 0
    assert "permittivity of" not in outcome.err


def test_each_layer_is_judged_by_its_share_of_the_field():
    stack = {
        "spacers": [Layer(thickness=1.5e-3, material="370HR")],
        "covers": [Layer(thickness=25e-6, material="solder mask")],
    }
    case = antenna(model="fullwave", helix_angle=90, length=0.1, width=0.08, feed_along=0.03, **stack)
    (text,) = helixcli.analyze(case).warnings
    assert "give spacer.1.permittivity = 4.17" in text
    lossless = replace(case, spacers=[Layer(thickness=1.5e-3, material="370HR", loss_tangent=0)])
    (bound,) = helixcli.analyze(lossless).warnings
    assert "up to" in bound
    assert 1 < stated_shift(bound) / stated_shift(text) < 1.3


@pytest.mark.parametrize("model", ["thesis", "cavity", "fullwave"])
def test_an_impedance_without_a_distinct_resonance_is_still_warned_of(model, monkeypatch):
    def refuse(self):
        raise ComputationError("no distinct resonance")

    case = on("370HR", model=model)
    built = model_for(case, Task.IMPEDANCE)
    monkeypatch.setattr(type(built), "quality_factor", property(refuse))
    (text,) = Model.warnings(built, Task.IMPEDANCE, np.array([0.9e9, 1e9, 1.1e9]))
    assert "permittivity = 4.17," in text
    assert "band" not in text
