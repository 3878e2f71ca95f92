"""The scattering matrix of all an antenna's ports."""

from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from helixcli.analysis.impedance import check_frequencies
from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.layout import drawings
from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.measures import decibels
from helixcli.spelling import option

MOST_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class Scattering(Result):
    """`s[k, i, j]` is the wave that leaves port i + 1, over that which enters port j + 1, at frequency k."""

    frequency_hz: Reals
    s: Complexes
    reference_ohm: float

    def to_network(self) -> Any:
        """A scikit-rf Network. Needs scikit-rf."""
        skrf, order = import_module("skrf"), np.argsort(self.frequency_hz)
        frequency = skrf.Frequency.from_f(self.frequency_hz[order], unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s[order], z0=self.reference_ohm)

    def summary(self) -> dict[str, Any]:
        return {"reference_ohm": self.reference_ohm}

    def columns(self) -> dict[str, Numbers]:
        columns: dict[str, Numbers] = {"frequency_hz": self.frequency_hz}
        for i, j in np.ndindex(self.s.shape[1:]):
            name = f"s{i + 1}{'_' * (self.s.shape[1] > 9)}{j + 1}"
            columns |= {f"{name}_re": self.s[:, i, j].real, f"{name}_im": self.s[:, i, j].imag}
        return columns


def _copies(case: Case) -> int:
    return case.count if case.network == "none" else 1


def port_count(case: Case) -> int:
    return _copies(case) * (len(drawings.etched(case).ports) if case.drawn else 1)


def check_ports(case: Case, named: int | None) -> None:
    """Refuse a Touchstone file whose suffix names another number of ports."""
    if named != (count := port_count(case)):
        raise InputError(
            f"the antenna has {count} port{'s' * (count > 1)}, so its Touchstone file must end in "
            f".s{count}p, not .s{named}p"
        )


def compute(
    model: Model, frequencies: Reals, reference: float | None = None, columns: Collection[int] | None = None
) -> Scattering:
    """A ring is solved in each order of phase, and its matrix is the discrete Fourier transform of theirs.

    The ports are those of its first copy, and then those of each next one towards greater phi. If only some
    `columns` of the matrix are wanted, the others are not solved for, and must not be used.
    """
    case, ohms, copies = model.case, model.case.reference(reference), _copies(model.case)
    check_frequencies(frequencies)
    if copies > 1 and model.name != "fullwave":
        raise InputError(
            "only the fullwave model couples a ring's feeds", f"use {option('model', 'fullwave')}"
        )
    if frequencies.size * (ports := port_count(case)) ** 2 > MOST_VALUES:
        raise InputError(f"a matrix of {ports} ports may have {MOST_VALUES // ports**2} frequencies")
    # A column of one order's matrix is a row of the opposite order's, and another reference needs other
    # currents.
    whole = columns is None or copies > 2 or ohms != case.reference()
    driven = range(ports // copies) if whole else {index % (ports // copies) for index in columns or ()}
    by_order: list[Complexes] = []
    for order in range(copies):
        if order > copies / 2:  # by reciprocity
            by_order.append(by_order[copies - order].swapaxes(1, 2))
            continue
        impedances = model.port_impedances(frequencies, order if copies > 1 else case.order, driven)
        load = ohms * np.eye(impedances.shape[-1])
        by_order.append(np.linalg.solve(impedances + load, impedances - load))
    between = np.fft.fft(by_order, axis=0) / copies
    s = np.block([[between[(i - j) % copies] for j in range(copies)] for i in range(copies)])
    return Scattering(model.name, case, frequencies, s, ohms)


def isolation_db(model: Model, frequency: float, reference: float) -> float | None:
    """The least isolation from a drawing's driven port to any other. None if there is none."""
    case = model.case
    if not case.drawn or port_count(case) == 1:
        return None
    waves = compute(model, np.array([frequency]), reference, [case.port - 1]).s[0, :, case.port - 1]
    return -float(decibels(np.abs(np.delete(waves, case.port - 1)) ** 2).max())
