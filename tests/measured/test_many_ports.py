"""Touchstone files of several ports as scikit-rf writes them, and rows that a spreadsheet has spoilt."""

from pathlib import Path

import numpy as np
import pytest
import skrf

import helixcli
from helixcli.fitting.measured_port import PortChoice
from helixcli.measured import load as measured

FREQUENCIES = np.linspace(2.3e9, 2.55e9, 41)


def network(ports):
    """Each port has a dip of its own, and the first and the last are not coupled at all."""
    rng = np.random.default_rng(ports)
    s = 0.05 * rng.normal(size=(41, ports, ports)) + 0.02j
    detuning = 2j * 40 * (FREQUENCIES[:, None] / (2.38e9 + 2e7 * np.arange(ports)) - 1)
    s[:, range(ports), range(ports)] = 0.9 * (0.1 - detuning) / (2 + detuning)
    s[:, 0, -1] = s[:, -1, 0] = 0
    return skrf.Network(frequency=skrf.Frequency.from_f(FREQUENCIES, unit="Hz"), s=s, z0=50)


def written(own, **how):
    with np.errstate(divide="ignore"):
        return own.write_touchstone("bench", return_string=True, **how).encode()


@pytest.mark.parametrize("ports", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("form", ["ri", "ma", "db"])
def test_each_ports_reflection_is_read(ports, form):
    data = written(own := network(ports), form=form)
    assert (b"-inf" in data) == (form == "db")
    for port in range(ports):
        curve, warnings = measured.parse(data, f"bench.s{ports}p", port=PortChoice(port + 1))
        assert (curve.values, warnings) == (pytest.approx(own.s[:, port, port]), [])
    with pytest.raises(helixcli.InputError, match=f"has {ports} ports, so give one from 1 to {ports}"):
        measured.parse(data, "bench.ts", port=PortChoice(ports + 1))


@pytest.mark.parametrize(
    ("layout", "indices"),
    [("Full", np.indices((3, 3))), ("Lower", np.tril_indices(3)), ("Upper", np.triu_indices(3))],
)
def test_a_version_2_matrix_of_impedances_is_read(layout, indices):
    own = network(3)
    own.s = (own.s + own.s.swapaxes(1, 2)) / 2
    rows = np.column_stack([FREQUENCIES, own.z[:, *indices].reshape(41, -1).copy().view(float)])
    heading = (
        f"[Version] 2.0\n# Hz Z RI R 50\n[Number of Ports] 3\n[Matrix Format] {layout}\n[Network Data]\n"
    )
    text = heading + "\n".join(" ".join(map(str, row)) for row in rows.tolist())
    assert measured.parse(text.encode(), "bench.ts", port=PortChoice(2))[0].values == pytest.approx(
        own.s[:, 1, 1]
    )
    for spelling in ("Mixed-Mode Order", "Mixed Mode Order", "mixed_mode  order", "MixedMode Order"):
        with pytest.raises(helixcli.InputError, match="mixed-mode"):
            measured.parse(
                text.replace("[Network", f"[{spelling}] D1,2 C1,2 S3\n[Network").encode(), "bench.ts"
            )


def test_the_port_is_the_cases_own_or_else_the_first_with_a_warning():
    data = written(own := network(3))
    curve, warnings = measured.parse(data, "bench.s3p", port=PortChoice(driven=3, antenna_ports=3))
    assert (curve.values, warnings) == (pytest.approx(own.s[:, 2, 2]), [])
    curve, (warning,) = measured.parse(data, "bench.s3p")
    assert curve.values == pytest.approx(own.s[:, 0, 0])
    assert "3 ports, and port 1 is read" in warning


def test_the_commands_take_the_analysers_port_for_a_case_with_one(cli):
    Path("bench.s4p").write_bytes(written(network(4)))
    compared = cli("impfrq", "case.toml", "--measured=bench.s4p", "--port=4", "--format=json").json()
    fitted = cli("fit", "case.toml", "bench.s4p", "--port=4", "--model=cavity", "--format=json").json()
    in_python = helixcli.fit("case.toml", "bench.s4p", port=4, model="cavity")
    dips = compared["measured_match_hz"], fitted["measured_match_hz"], in_python.measured_match_hz
    assert dips == pytest.approx([2.44e9] * 3, rel=1e-3)


@pytest.mark.parametrize("spoilt", [range(3), range(20, 23), range(38, 41)])
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_rows_whose_frequency_overflowed_its_column_are_warned_of(spoilt, separator):
    levels = 20 * np.log10(np.abs(network(2).s[:, 0, 0]))
    rows = [f"{'########' if n in spoilt else FREQUENCIES[n]}{separator}{levels[n]:.3f}" for n in range(41)]
    curve, (warning,) = measured.parse("\n".join([f"Frequency(Hz){separator}S11(dB)", *rows]).encode())
    assert curve.frequencies.size == 38
    assert warning.startswith(f"line {spoilt[0] + 2},")
    assert warning.endswith("spreadsheet's column) and is left out, as are 2 more")


def test_a_touchstone_row_whose_frequency_overflowed_is_not_taken_for_an_option_line():
    data = written(network(2)).replace(b"\n2300000000.0 ", b"\n######## ")
    with pytest.raises(helixcli.InputError, match="in place of the frequency"):
        measured.parse(data, "bench.s2p")
