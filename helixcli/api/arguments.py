"""Checks what a Python caller passes, and gives that caller the warnings."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helixcli import units
from helixcli.api.solved import SolvedAntenna
from helixcli.case import Case, changed, keys
from helixcli.errors import InputError, located
from helixcli.physics.arrays import Reals
from helixcli.read import load
from helixcli.sweeps.threads import one_thread

Path = str | os.PathLike[str]
CaseLike = Case | SolvedAntenna | Path
_KINDS = {
    "m": units.LENGTH,
    "Hz": units.FREQUENCY,
    "ohm": units.RESISTANCE,
    "degrees": units.ANGLE,
    "dB": units.LEVEL,
}
_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def warn(texts: Iterable[str]) -> None:
    """Issue each text once as a UserWarning, attributed to the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE + os.sep):
        frame, level = frame.f_back, level + 1
    for text in dict.fromkeys(texts):
        warnings.warn(text, stacklevel=level)


@contextmanager
def computing() -> Iterator[None]:
    """A context that holds BLAS to one thread, and warns once if it cannot."""
    with one_thread():
        warn(one_thread.advice())
        yield


def path_name(path: object, what: str = "path") -> str:
    if (
        not isinstance(path, str | os.PathLike)
        or not isinstance(name := os.fspath(path), str)
        or "\0" in name
    ):
        raise InputError(f"{what} = {path!r:.60}: must be {'a Case or ' * (what == 'case')}a file's path")
    return name


def as_case(case: object, needs: load.Needs = load.GEOMETRY, model: str | None = None) -> Case:
    """A case from a Case, a solved antenna or a file's path, with `model` in place of its own if one is
    given.
    """
    case = case.case if isinstance(case, SolvedAntenna) else case
    if isinstance(case, Case):
        return changed(case, {"model": model}) if model else case
    name = path_name(case, "case")
    with located(name):
        found, notes = load.load(
            name, needs, [load.Override(keys.BY_NAME["model"], model, "model")] if model else []
        )
    warn(f"{name}: {note}" for note in notes)
    return found


def as_antenna(case: object, needs: load.Needs = load.GEOMETRY) -> SolvedAntenna:
    """The caller's own solved antenna, or else a new one of the Case or the file that was passed."""
    if isinstance(case, SolvedAntenna):
        return case
    return SolvedAntenna(as_case(case, needs), None if isinstance(case, Case) else path_name(case, "case"))


def as_case_or_requirement(case: object) -> Case | dict[str, Any]:
    """A case; or the values in a file that leaves its patch to be designed."""
    if isinstance(case, Case | SolvedAntenna):
        return as_case(case)
    name = path_name(case, "case")
    with located(name):
        found, notes = load.case_or_requirement(name, [])
    warn(f"{name}: {note}" for note in notes)
    return found


def partial_values(case: object, dropped: tuple[str, ...]) -> dict[str, Any]:
    """The values of a case, or of a file that need not be a whole one, without some fields."""
    if case is None or isinstance(case, Case | SolvedAntenna):
        given = as_case(case).values() if case else {}
        return {name: value for name, value in given.items() if name not in dropped}
    name = path_name(case, "case")
    with located(name):
        draft = load.partial(name, (), dropped)
        draft.put("model", "fullwave", "the default")  # the one that takes every key
        values = draft.checked()
    warn(f"{name}: {note}" for note in draft.warnings)
    return {field: value for field, value in values.items() if field != "model"}


def positive(name: str, value: object, unit: str) -> float:
    """A number in that unit, or a text with a unit of its kind."""
    if isinstance(value, str):
        with located(f"{name} = {value!r:.60}"):
            value = units.parse(value, _KINDS[unit])
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise InputError(f"{name} = {value!r:.60}: must be a number above 0, in {unit}")
    return float(value)


def optional(name: str, value: object, unit: str) -> float | None:
    return None if value is None else positive(name, value, unit)


def whole(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} = {value!r:.60}: must be a whole number from {low} to {high}")
    return int(value)


def hertz(frequencies: ArrayLike) -> Reals:
    """Frequencies as an array in Hz. Each may be a number in Hz, or a text with its unit."""
    listed = [frequencies] if isinstance(frequencies, str) else frequencies
    if isinstance(listed, list | tuple):
        frequencies = [positive("frequencies", f, "Hz") if isinstance(f, str) else f for f in listed]
    try:
        if not np.iscomplexobj(frequencies):
            return np.array(frequencies, float, ndmin=1)
    except (TypeError, ValueError):
        pass
    raise InputError("frequencies must be real numbers, in Hz")
