import numpy as np
import pytest

from helixcli.write import fortran

RANDOM = np.random.default_rng(0).uniform(-1, 1, 5000)


def test_fixed_is_pythons_own_rounding():
    halves = (np.arange(2000) + 0.5) * 1e-5
    values = np.concatenate([[0.0, -0.0, -1e-9, -99.999995, -99.9999951, -200.0], -halves, 200 * RANDOM])
    assert fortran.text(fortran.side_by_side(*fortran.fixed(values))) == "".join(f"{v:9.5f}" for v in values)


@pytest.mark.parametrize("extreme", [1.0, 1e-120])
def test_exponent_has_four_digits_below_one(extreme):
    assert fortran.exponent(np.array([0.0, -12.345, 99.996, 1e-3, extreme])).tolist()[:4] == [
        b" 0.0000E+00",
        b"-0.1235E+02",
        b" 0.1000E+03",
        b" 0.1000E-02",
    ]
    powers = 10.0 ** np.arange(-20, 20)
    values = np.concatenate(
        [np.arange(1000.5, 3000) / 1e5, RANDOM * np.resize(powers, 5000), np.nextafter(powers, 0), [extreme]]
    )
    fields = fortran.exponent(values).tolist()
    assert list(map(float, fields)) == [float(f"{value:.3E}") for value in values]
    assert all(field[1:3] == b"0." and field[3:4] != b"0" for field in fields)
