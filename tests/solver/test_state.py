"""A solved antenna belongs to its caller, and its results do not depend on the order in which they are asked
for.
"""

import copy
import dataclasses
import gc
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest

import helixcli
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.solver import refinement
from helixcli.solver.solution import Solution

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
long, slow = pytest.mark.long, pytest.mark.slow

BOARD = {"model": "fullwave", "radius": 0.02, "permittivity": 2.2, "thickness": 1.6e-3, "loss_tangent": 1e-3}
PATCH = BOARD | {"length": 0.04, "width": 0.03, "helix_angle": 90, "feed_along": 0.015}
LINE = {"feed_kind": "line", "line_width": 3e-3, "slot": 1.5e-3}
BODY = {"rear": 0.06, "front": 0.04}
DRAWN = BOARD | {
    "target_frequency": 2.44e9,
    "drawing_unit": "mm",
    "copper": [[(-10, -20), (10, -20), (10, 20), (-10, 20)]],
    "probes": [(0, -5)],
}
KINDS = {
    "thesis": PATCH | {"model": "thesis", "quality_factor": 60},
    "cavity": PATCH | {"model": "cavity"},
    "rectangle": PATCH,
    "rectangle on a body": PATCH | BODY,
    "inset": PATCH | LINE,
    "inset on a bent board": PATCH | LINE | {"board_ground": "finite"},
    "band": BOARD | {"length": 0.04, "width": "around", "count": 4, "feed_along": 0.01},
    "network": PATCH
    | LINE
    | {"count": 2, "order": 1, "network": "corporate", "radius": 0.04, "target_frequency": 2.5e9},
    "drawing": DRAWN,
    "drawing on a body": DRAWN | BODY,
    "drawing off its target, with two ports": DRAWN
    | {"target_frequency": 2.02e9, "probes": [(0, -5), (6, 0)]},
    "shorted": PATCH | {"patch_shape": "shorted", "pin_count": 3, "length": 0.02, "feed_along": 0.013},
    "whole board": PATCH | LINE | {"whole": True, "connector": "through", "target_frequency": 2.5e9},
}
MARKS = {"drawing": long, "drawing on a body": long, "network": long, "rectangle on a body": long}
MARKS |= dict.fromkeys(["drawing off its target, with two ports", "shorted", "whole board"], slow)

# Some reach beyond the span about the resonance, so that other spans are solved between the rest.
QUESTIONS = {
    "resonance": lambda model: [model.resonance, model.quality_factor, model.numerical_error or 0],
    "losses": lambda model: model.losses,
    "poles": lambda model: model.poles(),
    "other resonances": lambda model: model.other_resonances(),
    "one frequency": lambda model: model.impedance(np.array([2.45e9])),
    "one far frequency": lambda model: model.impedance(np.array([1.6e9])),
    "a wide sweep": lambda model: model.impedance(np.linspace(1.55e9, 2.15e9, 3)),
    "a search": lambda model: model.nearby_impedance(np.array([2.3e9, 2.5e9])),
    "broadside": lambda model: model.broadside(2.45e9),
    "efficiency": lambda model: [model.radiator(2.42e9).efficiency, model.mode_radiator().efficiency],
    "warnings of a sweep": lambda model: " ".join(model.warnings(Task.IMPEDANCE, np.array([2.4e9, 2.5e9]))),
    "warnings of a report": lambda model: " ".join(model.warnings(Task.REPORT)),
}


@pytest.mark.parametrize("kind", [pytest.param(kind, marks=MARKS.get(kind, ())) for kind in KINDS])
def test_results_are_the_same_in_any_order(kind):
    case, order = helixcli.Case(**KINDS[kind]), random.Random(kind).sample(list(QUESTIONS), len(QUESTIONS))
    answers = []
    for names in (order, order[::-1]):  # so that each question comes both before and after every other
        model = model_for(case, Task.REPORT)
        answers.append({name: QUESTIONS[name](model) for name in names})
    for name in QUESTIONS:
        first, second = (own[name] for own in answers)
        assert first == (second if isinstance(second, str) else pytest.approx(second, rel=1e-9, abs=0)), name


@pytest.fixture
def solves(monkeypatch):
    """The spans that are solved, in order."""
    spans, refined = [], refinement.refined
    monkeypatch.setattr(
        refinement, "refined", lambda basis, span, *rest: spans.append(span) or refined(basis, span, *rest)
    )
    return spans


@pytest.mark.parametrize("kind", ["rectangle", pytest.param("drawing", marks=long)])
def test_a_solved_antenna_solves_nothing_twice(kind, solves, tmp_path):
    antenna = helixcli.solve(helixcli.Case(**KINDS[kind]))
    report = helixcli.analyze(antenna)
    helixcli.save(report, tmp_path / "report.png")
    helixcli.impedance(antenna), helixcli.scattering(antenna), helixcli.cuts(antenna)
    helixcli.pattern(antenna, step=45), helixcli.as_drawing(antenna)
    helixcli.template(antenna, tmp_path / "board.zip")
    assert len(solves) == 1
    assert helixcli.analyze(antenna.case).summary() == report.summary()
    assert len(solves) == 2


def test_every_function_that_takes_a_case_takes_a_solved_antenna(tmp_path):
    helixcli.save_case(case := helixcli.Case(**KINDS["cavity"], target_frequency=2.45e9), tmp_path / "a.toml")
    antenna = helixcli.solve(tmp_path / "a.toml")
    assert helixcli.solve(antenna) is antenna
    assert helixcli.design(antenna, model="cavity").case == helixcli.design(case, model="cavity").case
    assert helixcli.line(antenna, impedance=50).width_m == helixcli.line(case, impedance=50).width_m
    assert len(helixcli.sweep(antenna, vary={"patch.length": [0.04, 0.041]}).rows) == 2
    assert helixcli.positions(antenna).frequency == helixcli.analyze(case).resonance_hz
    assert helixcli.cuts(antenna, bare=True).model == "cavity"
    with pytest.raises(helixcli.InputError, match="is also an input"):
        helixcli.save_case(antenna, tmp_path / "a.toml")


def test_the_plot_of_a_report_or_a_design_takes_no_second_solve(cli, solves):
    helixcli.save_case(helixcli.Case(**PATCH), "patch.toml")
    cli("analyze", "patch.toml", "--plot", "patch.png")
    assert len(solves) == 1
    design = helixcli.design("patch.toml", frequency=2.45e9)
    solves.clear()
    helixcli.save(design, "design.png")
    assert not solves


def living_solutions():
    gc.collect()
    return sum(isinstance(thing, Solution) for thing in gc.get_objects())


@pytest.mark.parametrize("kind", ["inset", pytest.param("drawing on a body", marks=long)])
def test_no_module_and_no_report_keeps_a_solution(kind):
    before, antenna = living_solutions(), helixcli.solve(helixcli.Case(**KINDS[kind]))
    report = helixcli.analyze(antenna)
    assert living_solutions() > before
    del antenna
    assert living_solutions() == before
    assert report.resonance_hz > 0


def test_results_and_antennas_can_be_copied_and_pickled():
    antenna = helixcli.solve(helixcli.Case(**PATCH))
    report, design = helixcli.analyze(antenna), helixcli.design(antenna, frequency=2.45e9)
    for result in (report, design):
        assert (
            pickle.loads(pickle.dumps(result)).summary()
            == copy.deepcopy(result).summary()
            == result.summary()
        )
    assert pickle.loads(pickle.dumps(antenna)).case == antenna.case


def test_a_body_leaves_the_endless_solution_as_it_was():
    copper = model_for(helixcli.Case(**KINDS["rectangle on a body"]), Task.REPORT).copper
    endless, _ = next(
        copper.rule.candidates(
            lambda span: refinement.refined(copper.basis, span, copper.rule, copper.rule.defining)
        )
    )
    k0 = np.array([copper.rule.centre])
    before, finite = endless.input_impedance(k0), copper.finite_ground.under(endless)
    assert abs(finite.input_impedance(k0) - before) > 0.1
    assert endless.input_impedance(k0) == before
    assert finite.resonances == endless.resonances
    with pytest.raises(dataclasses.FrozenInstanceError):
        endless.error = 0.0


def test_a_rectangle_needs_only_the_core_packages(tmp_path):
    extras = "shapely", "matplotlib", "gerbonara", "ezdxf", "svgelements", "sexpdata", "pandas", "skrf"
    code = f"""
import sys
sys.modules.update(dict.fromkeys({extras}))
import helixcli
for values in {[KINDS[kind] for kind in ("rectangle", "inset", "band", "inset on a bent board")]}:
    antenna = helixcli.solve(helixcli.Case(**values))
    helixcli.analyze(antenna), helixcli.as_drawing(antenna), helixcli.template(antenna, "board.zip")
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
