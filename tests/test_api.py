import numpy as np
import pytest

import helixcli
from tests.support import antenna

RELEASED = (
    "Case ComputationError Impedance InputError Pattern Report "
    "__version__ analyze impedance load_case pattern"
)


def test_every_released_name_is_still_there():
    assert set(RELEASED.split()) <= set(helixcli.__all__)
    assert all(getattr(helixcli, name) for name in helixcli.__all__)


@pytest.mark.parametrize(
    "changes",
    [{"length": -1}, {"length": "40 mm"}, {"radius": None}, {"feed_along": 1}, {"permittivity": np.nan}],
)
def test_a_case_is_valid_once_built(changes):
    with pytest.raises(helixcli.InputError, match=" = "):
        antenna(**changes)


def test_numpy_values_become_plain_ones():
    assert repr(antenna(length=np.float64(0.04), count=np.int64(1), mode=[0, 1])) == repr(antenna())


@pytest.mark.parametrize("frequencies", [[], [np.nan], [-1e9], [[1e9]], ["1 GHz"]])
def test_wrong_frequencies_are_refused(frequencies):
    with pytest.raises(helixcli.InputError):
        helixcli.impedance(antenna(), frequencies)


def test_frequencies_may_come_in_any_order():
    case = antenna(model="fullwave")
    assert helixcli.impedance(case, [3e9, 1e9]).impedance_ohm[::-1] == pytest.approx(
        helixcli.impedance(case, [1e9, 3e9]).impedance_ohm
    )


def test_a_models_warnings_are_python_warnings():
    with pytest.warns(UserWarning, match="substrate is thick"):
        helixcli.impedance(antenna(thickness=4e-3))
