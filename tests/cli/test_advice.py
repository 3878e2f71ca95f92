"""Each command that a message advises is run, for each kind of case that can get that message.

The advice of a refused design, of a doubtful fit and of an unnamed column is tested beside that code.
"""

import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import helixcli
from helixcli.case import changed, keys
from helixcli.layout import network_sizing
from helixcli.models.base import Task
from helixcli.models.fullwave import caveats
from helixcli.solver.findings import Unconverged
from helixcli.spelling import for_shell
from helixcli.sweeps.sweep import nominal_value
from tests import bench
from tests.support import antenna

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PROBE = antenna(
    model="fullwave", helix_angle=90, feed_along=0.013, loss_tangent=0.002, target_frequency=2.39e9
)
PROBE = replace(PROBE, conductivity=5.8e7, radius=0.03)
INSET = replace(PROBE, feed_kind="line", line_width=4.7e-3, slot=1.5e-3, width=0.045, feed_along=0.012)
KINDS = {
    "probe": PROBE,
    "no target": replace(PROBE, target_frequency=None),
    "another mode": replace(PROBE, length=0.03, width=0.04, mode=(1, 0), feed_across=0.013, feed_along=0.015),
    "flat": replace(PROBE, radius="flat"),
    "covered": replace(PROBE, covers=[{"thickness": 5e-4, "permittivity": 3}]),
    "body": replace(PROBE, rear=0.08, front=0.08),
    "ring": replace(PROBE, count=3),
    "inset": INSET,
    "edge connector": replace(INSET, radius="flat", connector="edge"),
    "band": replace(PROBE, width="around", count=6),
    "network": replace(INSET, count=2, network="corporate"),
    "disc": replace(PROBE, patch_shape="disc", length=0.046, width=0.046, feed_along=0.016),
    "shorted": replace(PROBE, patch_shape="shorted", length=0.021, pin_count=5),
    "drawing": helixcli.as_drawing(PROBE),
}
ON_TRIANGLES = "disc", "shorted", "drawing"


def kinds(*names, quick=(), slow=()):
    """Parametrize a test over kinds of case, or over them all. All but the `quick` ones are long."""
    marks = dict.fromkeys(quick, ()) | dict.fromkeys(slow, pytest.mark.slow)
    return pytest.mark.parametrize(
        "kind", [pytest.param(name, marks=marks.get(name, pytest.mark.long)) for name in names or KINDS]
    )


def saved(kind):
    helixcli.save_case(KINDS[kind], "my case.toml")
    return "my case.toml"


def follow(cli, command, pattern):
    """Run a command, and then again with the options that its message advises, which `pattern` finds."""
    first = cli(*command)
    advised = re.search(pattern, " ".join((first.err + first.out).split()))
    assert advised, first.err
    second = cli(*command, *shlex.split(advised[1]))
    assert second.status == 0, second.err
    assert advised[0] not in " ".join((second.err + second.out).split())


@kinds(quick=("probe", "no target", "another mode"), slow=("disc", "shorted", "body", "network", "band"))
def test_what_a_fit_advises_next_works(cli, tmp_path, kind):
    curve = helixcli.impedance(replace(KINDS[kind], permittivity=2.3), np.linspace(2.15e9, 2.65e9, 201))
    measured = bench.saved(
        tmp_path, curve.frequency_hz, (curve.impedance_ohm - 50) / (curve.impedance_ohm + 50)
    )
    summary = " ".join(cli("fit", saved(kind), measured, "-o", "as built.toml").out.split())
    command = shlex.split(re.search(r"The next .*?`helixcli (.*?)`", summary)[1])
    assert command[0] == ("analyze" if kind in ("no target", "another mode", "drawing") else "design")
    assert cli(*command).status == 0


@kinds(quick=KINDS)
@pytest.mark.parametrize(
    "key",
    [
        "patch.length",
        "patch.width",
        "feed.slot",
        "cylinder.radius",
        "cylinder.rear",
        "patch.foil",
        "array.count",
    ],
)
def test_a_tolerance_on_a_key_that_the_case_lacks_is_advised_only_what_the_case_takes(cli, kind, key):
    case = network_sizing.as_etched(KINDS[kind])
    try:
        assert nominal_value(case, keys.named(key)) > 0
    except helixcli.InputError:
        refusal = cli("sweep", saved(kind), f"--tolerance={key}=1%").err
        if given := re.search(r"--set \S+=(\S+)", refusal):
            assert nominal_value(changed(case, {keys.named(key).field: given[1]}), keys.named(key)) > 0
        else:
            for other in map(keys.named, refusal.strip().split("those that it has are ")[1].split(", ")):
                assert changed(case, {other.field: 0.999 * nominal_value(case, other)}) != case


@kinds(
    *(name for name in KINDS if name not in ("probe", "no target", "another mode", "ring")),
    quick=("flat", "covered", "inset"),
)
def test_the_model_that_is_advised_for_a_key_honours_it(cli, kind):
    follow(
        cli,
        ["impfrq", saved(kind), "--model=cavity", "--start=2.4GHz", "--points=1", "--stop=2.4GHz"],
        r"use (--model \w+)",
    )


@kinds("probe", "no target", "another mode", "ring", quick=KINDS)
def test_the_cavity_and_thesis_models_advice_works(cli, kind):
    cavity, thesis = ([saved(kind), f"--model={model}"] for model in ("cavity", "thesis"))
    follow(cli, ["analyze", *cavity], r"Use (--model \w+) before cutting")
    follow(cli, ["impfrq", *cavity, "--set=substrate.thickness=4mm"], r"thick.*?use (--model \w+)")
    if kind == "ring":
        follow(cli, ["analyze", *thesis], r"use (--model \w+) or fullwave")
        follow(cli, ["impfrq", *cavity, "-o", "ring.s3p"], r"couples a ring's feeds; use (--model \w+)")
    else:
        follow(cli, ["diarads", *thesis, "--frequency=2.4GHz"], r"use diarads with (--model \w+)")
        follow(cli, ["diarads", *thesis], r"errata .*? use (--model \w+)")


@kinds("flat", "edge connector", *ON_TRIANGLES, quick=("flat",), slow=("shorted",))
def test_diarad_sends_to_diarads_what_that_takes(cli, kind):
    assert "use diarads" in cli("diarad", saved(kind)).err
    assert cli("diarads", saved(kind)).status == 0


@kinds("probe", "flat", "covered", "ring", quick=KINDS)
def test_a_patch_too_large_for_the_moment_method_is_sent_only_to_a_model_that_takes_it(cli, kind):
    command = [
        "impfrq",
        saved(kind),
        "--set=substrate.thickness=0.1mm",
        "--set=patch.length=60mm",
        "--set=patch.width=60mm",
    ]
    command += ["--start=60GHz", "--stop=60GHz", "--points=1"]
    if kind in ("probe", "ring"):
        follow(cli, command, r"or (--model \w+)")
    else:
        assert cli(*command).err.endswith("or a smaller patch\n")


@kinds("network", "inset", "edge connector", slow=("network", "edge connector"))
def test_the_advice_to_solve_the_whole_board_works(cli, kind):
    outcome = cli("design", saved(kind), "-o", "made.toml")
    setting, command = re.search(
        r"`(--set whole=true)`.*`(design --whole)`", " ".join((outcome.err + outcome.out).split())
    ).groups()
    assert "as a whole board" in cli("analyze", "made.toml", *setting.split()).out
    assert cli(*command.split(), "made.toml").status == 0


@kinds("network", "inset", quick=KINDS)
def test_a_whole_board_that_has_not_converged_is_given_a_next_step(cli, kind):
    with for_shell():
        (warning,) = caveats.worded(case := replace(KINDS[kind], whole=True), Task.REPORT, Unconverged(0.005))
    helixcli.save_case(case, "whole.toml")
    outcome = cli("analyze", "whole.toml", *re.search(r"`(.*)`", warning)[1].split(), "--format=json")
    assert outcome.json()["numerical_error"] < 1e-3


@kinds(quick=KINDS)
def test_a_decks_advice_leads_to_a_deck(cli, kind):
    command = ["convert", saved(kind), "-o", "FT19F001"]
    for _ in range(3):
        if not (settings := re.findall(r"--set (\S+)", (outcome := cli(*command)).err)):
            break
        command += [f"--set={setting}" for setting in settings]
    advised = len(command) > 4
    assert outcome.status == 0 or not advised, outcome.err
    assert (outcome.status == 0) == (kind in ("probe", "no target", "another mode", "ring"))


@pytest.mark.long
def test_a_drawing_with_no_target_is_swept_as_its_refusal_says(cli):
    helixcli.save_case(replace(KINDS["drawing"], target_frequency=None), "drawn.toml")
    assert "impfrq with --start and --stop" in cli("analyze", "drawn.toml").err
    assert cli("impfrq", "drawn.toml", "--start=2.3GHz", "--stop=2.5GHz").status == 0


def test_a_sweep_designs_a_requirement_that_has_no_patch(cli):
    tube = '[target]\nfrequency = "2.4 GHz"\n[cylinder]\nradius = "49 mm"\n[substrate]\nmaterial = "5880"\n'
    Path("wanted.toml").write_text(tube)
    varied = "--vary=substrate.thickness=0.787mm,1.575mm"
    study = cli("sweep", "wanted.toml", "--redesign", varied, "--format=json").json()
    assert [point["target_s11_db"] < -25 for point in study["points"]] == [True, True]
    assert study["case"]["patch"]["length"] == study["points"][0]["length_m"]
    in_python = helixcli.sweep("wanted.toml", vary={"substrate.thickness": [0.787e-3]}, redesign=True)
    assert in_python.rows[0]["length_m"] == study["points"][0]["length_m"]
    assert "leave out --redesign" in cli("sweep", saved("drawing"), "--redesign", varied).err
