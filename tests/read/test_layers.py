"""Layers and materials in files, options and commands."""

import shutil
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import helixcli
from benchmarks.references import GOLDEN
from helixcli import Case, InputError, Layer, load_case
from helixcli.case import materials
from helixcli.read import load
from helixcli.write import toml_case
from tests.support import antenna

FILE = GOLDEN / "released/format-1-layers.toml"
TEXT = FILE.read_text()


def test_a_layered_case_opens_whole_and_round_trips():
    case = load_case(FILE)
    assert case == Case(
        model="fullwave",
        target_frequency=2.25e9,
        target_impedance=75,
        target_polarization="linear",
        radius=0.0508,
        cylinder_conductivity=3e4,
        spacers=[Layer(thickness=0.13e-3, permittivity=2.6, loss_tangent=0.01)],
        material="RO4003C",
        permittivity=3.55,
        loss_tangent=0.0021,  # the data sheet's at 2.5 GHz, which is nearer the target than its 10 GHz
        thickness=1.5875e-3,
        in_plane_permittivity=3.7,
        covers=[
            {"thickness": 2e-3, "material": "Air"},
            Layer(thickness=1.6e-3, material="G10", loss_tangent=0),
        ],
        length=0.033,
        width=0.042,
        helix_angle=90,
        foil=35e-6,
        feed_along=0.009,
    )
    assert load.parse(toml_case.write(case).encode())[0] == case == Case(**asdict(case))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"air"', '"unobtainium"', "line 25: cover.1.material .* `helixcli materials`"),
        ('"air"', "1", "name in quotes"),
        ('material = "air"', "", "cover.1.permittivity is missing"),
        ('thickness = "1.6 mm"', "", "cover.2.thickness is missing"),
        ('thickness = "1.6 mm"', 'thicknes = "1.6 mm"', "did you mean cover.thickness"),
        ('"1.6 mm"', "1.6", "bare numbers are metres"),
        ('model = "fullwave"', "", 'cannot honour a spacer; use model="fullwave"'),
        ("[patch]", '[[cover]]\nthickness = "1 mm"\npermittivity = 2\n' * 10 + "[patch]", "12 layers"),
        ("[patch]", "[[cover]]\n[patch]", "each layer must be a table"),
        ('"35 um"', '"3 mm"', "no more than the patch's height"),
    ],
)
def test_a_wrong_layer_is_refused_by_name(old, new, words):
    with pytest.raises(InputError, match=words):
        load.parse(TEXT.replace(old, new, 1).encode())


def test_names_forgive_case_spaces_and_hyphens():
    assert {materials.named(name).name for name in ("fr4", "FR 4", "Fr-4")} == {"FR-4"}
    assert all(materials.named(name) == m for m in materials.catalogue() for name in (m.name, *m.aliases))


def test_a_new_material_replaces_the_old_ones_values_but_not_those_given(cli):
    case = load_case(FILE)
    assert replace(case, material="FR-4").permittivity == 4.4
    assert replace(case, material="FR-4", permittivity=4.2).permittivity == 4.2
    settings = "--set=substrate.loss_tangent=0.005", "--set=substrate.material=ptfe"
    substrate = cli("analyze", "case.toml", *settings, "--format=json").json()["case"]["substrate"]
    assert (substrate["permittivity"], substrate["loss_tangent"]) == (2.05, 0.005)
    swept = cli("sweep", "case.toml", "--vary=substrate.material=PTFE,FR4").rows()
    assert [float(row["q_dielectric"]) for row in swept] == [5000, 50]


def test_a_widely_varying_class_says_how_far_it_moves_this_antenna():
    case = antenna(model="fullwave", helix_angle=90, covers=[Layer(thickness=1e-3, material="fibreglass")])
    report = helixcli.analyze(case)
    stated = float(report.warnings[0].split("% to ")[1].split("%")[0]) / 100
    dense = helixcli.analyze(
        replace(case, covers=[Layer(thickness=1e-3, material="fibreglass", permittivity=5.2)])
    )
    assert stated == pytest.approx(dense.resonance_hz / report.resonance_hz - 1, rel=0.5)
    assert dense.warnings == ()


def test_materials_lists_every_source(cli):
    table = cli("materials", "--format=json").json()["materials"]
    assert len(table) >= 20
    assert all(row["source"] and row["name"] in cli("materials").out for row in table)
    lines = cli("materials").out.splitlines()
    assert (len(lines), max(map(len, lines)) < 80) == (len(table) + 2, True)
    assert "RO4003C: Design Dk" in cli("materials", "RO4003C").out
    assert "the nearest is RO4003C" in cli("materials", "RO4003D").err


def test_a_design_under_layers_is_matched_afresh(cli):
    Path("tube.toml").write_text(TEXT.split("[patch]")[0].replace('model = "fullwave"', ""))
    assert (
        cli("design", "tube.toml", "--set=cover.2.thickness=1mm", "--count=2", "-o", "out.toml").status == 0
    )
    case = load_case("out.toml")
    assert (case.covers[1].thickness, case.count, case.material) == (1e-3, 2, "RO4003C")
    level = helixcli.impedance(case, 2.25e9, reference=75).s11_db[0]
    print(f"{level:.0f} dB")
    assert level < -25


def test_tolerances_reach_every_layer_and_are_ranked(cli):
    tolerances = "--tolerance=cover.thickness=0.05mm", "--tolerance=substrate.permittivity=0.05"
    study = cli("sweep", FILE, *tolerances, "--samples=4", "--format=json").json()
    assert [item["key"] for item in study["ranking"]] == ["substrate.permittivity", "cover.thickness"]
    assert study["ranking"][0]["resonance_shift_hz"] == pytest.approx(-2.3e9 * 0.05 / 3.55 / 2, rel=0.25)


def test_no_command_drops_the_layers_quietly(cli):
    shutil.copy(FILE, "layers.toml")
    assert "leave out cylinder.conductivity" in cli("diarad", "layers.toml").err
    assert "a deck cannot hold" in cli("convert", "layers.toml", "-o", "FT19F001").err
    cli("template", "layers.toml", "-o", "a.svg")
    assert (
        f"{2e3 * 3.141592653589793 * (0.0508 + 0.13e-3 + 1.5875e-3):.6g} mm round"
        in Path("a.svg").read_text()
    )
    assert "cover 2 0.0%" in cli("analyze", "layers.toml", "--plot=a.svg").out
    assert "cover 2: 1.6 mm, Fibreglass" in Path("a.svg").read_text()
