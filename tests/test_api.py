import dataclasses
import sys
from pathlib import Path

import numpy as np
import pytest
import threadpoolctl

import helixcli
from helixcli.analysis import report
from helixcli.case import drawn, keys, scope
from helixcli.case.parts import NETWORK_FIELDS
from helixcli.designs.request import SOLVED, Request
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.sweeps import threads
from tests.support import APPENDIX, antenna

RELEASED = (
    "Case ComputationError Impedance InputError Pattern Report "
    "__version__ analyze impedance load_case pattern Layer cuts design fit line positions save "
    "save_case sweep template"
)


def test_every_released_name_is_still_there():
    assert set(RELEASED.split()) <= set(helixcli.__all__)
    assert all(getattr(helixcli, name) for name in helixcli.__all__)


@pytest.mark.parametrize(
    "changes",
    [{"length": -1}, {"length": "40 MHz"}, {"radius": None}, {"feed_along": 1}, {"permittivity": np.nan}],
)
def test_a_case_is_valid_once_built(changes):
    (field,) = changes
    with pytest.raises(helixcli.InputError, match=f"{field.removeprefix('feed_')} = "):
        antenna(**changes)


def test_numpy_values_become_plain_ones():
    assert repr(antenna(length=np.float64(0.04), count=np.int64(1), mode=[0, 1])) == repr(antenna())


@pytest.mark.parametrize(
    ("frequencies", "words"),
    [
        ([], "a flat list of 1 to"),
        ([np.nan], "must be from"),
        ([-1e9], "must be from"),
        ([[1e9]], "a flat list"),
        (["1 mm"], "the unit of a length"),
    ],
)
def test_wrong_frequencies_are_refused(frequencies, words):
    with pytest.raises(helixcli.InputError, match=words):
        helixcli.impedance(antenna(), frequencies)


def test_frequencies_may_come_in_any_order():
    case = antenna(model="fullwave")
    assert helixcli.impedance(case, [3e9, 1e9]).impedance_ohm[::-1] == pytest.approx(
        helixcli.impedance(case, [1e9, 3e9]).impedance_ohm
    )


def test_a_models_warnings_are_python_warnings():
    with pytest.warns(UserWarning, match="substrate is thick"):
        helixcli.impedance(antenna(thickness=4e-3))


TUBE = {"frequency": 2.4e9, "radius": 0.05, "thickness": 1.6e-3, "permittivity": 2.2}
OPTIONS = [f"--{name}={value}" for name, value in TUBE.items()]


def test_a_case_is_still_a_flat_dataclass():
    case = antenna(strip_width=0.003)
    assert helixcli.Case(**dataclasses.asdict(case)) == case
    assert dataclasses.replace(case, strip_width=None).diameter == 1.27e-3
    assert len({case, antenna(strip_width=0.003), antenna()}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        case.radius = 1


def test_a_case_compares_hashes_and_prints_as_any_frozen_dataclass():
    case = antenna(model="fullwave", covers=[helixcli.Layer(thickness=1e-3, permittivity=3)])
    values = {field.name: getattr(case, field.name) for field in dataclasses.fields(case)}
    plain = dataclasses.make_dataclass("Case", values, frozen=True)(**values)
    assert (repr(case), hash(case)) == (repr(plain), hash(plain))
    assert case == dataclasses.replace(case)
    assert case not in (plain, dataclasses.replace(case, length=0.041), dataclasses.replace(case, covers=()))


def test_every_key_is_honoured_by_some_model():
    fields = keys.BY_FIELD.keys() - set(NETWORK_FIELDS) - drawn.FIELDS  # each set is honoured as one
    assert {field.partition(".")[0] for field in fields} | {
        "band",
        "flat board",
        "finite board",
        "drawing",
    } == set().union(*(own.honours for own in scope.SCOPES.values()))


def test_python_saves_the_bytes_that_the_shell_writes(cli):
    design = helixcli.design(**TUBE, loss_tangent=0.001, model="cavity")
    results = {
        ("design", *OPTIONS, "--loss-tangent=0.001", "--model=cavity"): design,
        ("line", *OPTIONS, "--angle=30", "--impedance=50"): helixcli.line(
            **TUBE, helix_angle=30, impedance=50
        ),
        ("sweep", "case.toml", "--vary=patch.angle=0,45"): helixcli.sweep(
            "case.toml", vary={"patch.angle": [0, 45]}
        ),
        ("sweep", "case.toml", "--tolerance=patch.length=1%", "--samples=3"): helixcli.sweep(
            Path("case.toml"), tolerance={"patch.length": "1%"}, samples=3
        ),
        ("imppos", "case.toml"): helixcli.positions("case.toml"),
        ("diarads", "case.toml"): helixcli.cuts("case.toml"),
    }
    for command, result in results.items():
        helixcli.save(result, "ours.csv")
        assert Path("ours.csv").read_text() == cli(*command, "--format=csv").out
    helixcli.save_case(design.case, "ours.toml")
    assert helixcli.load_case("ours.toml") == design.case
    helixcli.save_case(APPENDIX, "FT19F001")
    assert helixcli.load_case("FT19F001") == helixcli.load_case(APPENDIX)


def test_results_convert_to_pandas_and_scikit_rf():
    curve = helixcli.impedance(antenna(), reference=75)
    assert curve.to_network().z[:, 0, 0] == pytest.approx(curve.impedance_ohm)
    assert list(curve.to_pandas()["vswr"]) == list(curve.vswr)
    angles = helixcli.sweep(antenna(), vary={"patch.angle": "0:90:3"}).to_pandas()
    assert angles["q_total"][1] == helixcli.analyze(antenna()).to_pandas()["q_total"][0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: helixcli.analyze(None), "must be a Case"),
        (lambda: helixcli.analyze({"radius": 1}), "must be a Case"),
        (lambda: helixcli.analyze(antenna(), reference="fifty"), "must be a resistance"),
        (lambda: helixcli.load_case(3), "must be a file's path"),
        (lambda: helixcli.pattern(antenna(), step="2 Hz"), "this is an angle"),
        (lambda: helixcli.pattern(antenna(), frequency=[1e9]), "must be a number above 0"),
        (lambda: helixcli.impedance(antenna(), np.array([1e9j])), "must be real numbers"),
        (lambda: helixcli.design(**TUBE | {"radius": ["50 mm"]}), "must be a length"),
        (lambda: helixcli.design(frequency=1e9), "radius is missing"),
        (lambda: helixcli.line(**TUBE, helix_angle=None, width=1e-3), "angle is missing"),
        (lambda: helixcli.line(**TUBE, helix_angle=0), "either width or impedance"),
        (lambda: helixcli.sweep(antenna(), vary=["patch.angle"]), "must be a dict"),
        (lambda: helixcli.sweep(antenna(), vary={"patch.angle": 3}), "must be a list of values"),
        (lambda: helixcli.sweep(antenna(), vary={"patch.angle": [None]}), "must be an angle"),
        (lambda: helixcli.sweep(antenna(), tolerance={"patch.length": None}), "must be a length"),
        (
            lambda: helixcli.sweep(antenna(), tolerance={"patch.length": 1e-4}, jobs=1.5),
            "must be a whole number",
        ),
        (lambda: helixcli.save(antenna(), "a.csv"), "must be a result"),
        (lambda: helixcli.save(helixcli.analyze(antenna()), "a.s1p"), "is saved as csv"),
        (lambda: helixcli.save_case(antenna(), None), "must be a file's path"),
        (lambda: helixcli.template(antenna(), "a.txt"), "name must end in"),
    ],
)
def test_a_wrong_type_is_an_input_error(call, words):
    with pytest.raises(helixcli.InputError, match=words):
        call()


def test_advice_is_in_pythons_words():
    with pytest.raises(helixcli.InputError, match="work: helix_angle=90"):
        helixcli.design(**TUBE | {"radius": 0.004}, helix_angle=0, model="cavity")


def test_blas_has_one_thread_inside_a_call_and_its_own_after(monkeypatch):
    def threads():
        return {
            pool["num_threads"] for pool in threadpoolctl.threadpool_info() if "numpy" in pool["filepath"]
        }

    monkeypatch.setattr(report, "compute", lambda model, reference: threads())
    with threadpoolctl.threadpool_limits(2):
        assert (helixcli.analyze(antenna()), threads()) == ({1}, {2})


@pytest.mark.parametrize("name", ["cavity", "fullwave"])
def test_warnings_do_not_depend_on_what_was_computed_before(name):
    case, frequencies = antenna(model=name, feed_along=0.02), np.array([2.4e9])
    fresh, used = (model_for(case, Task.IMPEDANCE) for _ in range(2))
    used.impedance(np.array([4e9]))
    report.compute(used)
    warnings = list(fresh.warnings(Task.IMPEDANCE, frequencies))
    assert "null" in warnings[0]
    assert warnings == list(used.warnings(Task.IMPEDANCE, frequencies))


def test_a_value_may_be_a_text_with_its_unit():
    cover = {"permittivity": 3, "thickness": 1e-3}
    numbers = antenna(model="fullwave", covers=[cover])
    assert antenna(model="fullwave", radius="50 mm", covers=[cover | {"thickness": "1 mm"}]) == numbers
    assert helixcli.impedance(antenna(), ["2.4 GHz"], reference="75 ohm").frequency_hz.tolist() == [2.4e9]
    tube = {"frequency": "2.4 GHz", "radius": "50 mm", "thickness": "1/16 in", "material": "5880"}
    assert helixcli.design(**tube, model="cavity").case.radius == 0.05


def test_a_materials_figures_can_be_copied_to_a_layer_that_names_none():
    named = helixcli.design(**TUBE | {"permittivity": None}, material="5880", model="cavity").case
    copied = antenna(permittivity=named.permittivity, loss_tangent=named.loss_tangent)
    assert copied == antenna(permittivity=2.2, loss_tangent=0.0009)


def test_a_files_name_stays_as_it_is_in_a_message(tmp_path):
    with pytest.raises(helixcli.InputError, match=r"my--patch --width 3mm\.toml: cannot be read"):
        helixcli.design(tmp_path / "my--patch --width 3mm.toml")


def test_a_missing_threadpoolctl_is_said_once(monkeypatch):
    for name in threads._SETTINGS:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("os.cpu_count", lambda: 8)
    monkeypatch.setitem(sys.modules, "threadpoolctl", None)
    monkeypatch.setattr("helixcli.api.arguments.one_thread", threads._OneThread())
    with pytest.warns(UserWarning, match="threadpoolctl is not installed") as said:
        [helixcli.analyze(antenna()) for _ in range(2)]
    assert len(said) == 1


def test_a_design_takes_every_key_that_it_does_not_solve_for():
    passed_on = {field.name for field in dataclasses.fields(Request)}
    assert {field for field in keys.BY_FIELD if "." not in field} - passed_on <= {*SOLVED, *drawn.FIELDS}
