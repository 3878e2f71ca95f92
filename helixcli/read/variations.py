"""Reads what a sweep varies, and its tolerances, from text."""

from typing import Any

import numpy as np

from helixcli import units
from helixcli.case import Case
from helixcli.case.key import ChoiceKey, Flat, Key, LengthsKey, MaterialKey, ModeKey, WholeKey
from helixcli.errors import InputError
from helixcli.read.draft import bare_metres
from helixcli.spelling import either
from helixcli.sweeps import sweep


def _value(key: Key, text: str, warnings: list[str]) -> Any:
    """One value. If it is only out of range, its point fails and the others go on."""
    value = key.read(text)
    if isinstance(value, Flat):
        return "flat"
    if not isinstance(value, float):
        return key.checked(value)
    if key.kind is units.LENGTH and not units.has_unit(text) and key.bare_limit <= abs(value) <= key.high:
        if key.field != "radius":
            raise InputError(*bare_metres(value).at(text))
        place = either(f"--vary {key.name}={text}", f"vary[{key.name!r}]")
        warnings.append(f"{place}: {bare_metres(value)}")
    return value


def values(key: Key, text: str, warnings: list[str]) -> list[Any]:
    """The values that START:STOP:COUNT or A,B,C gives a key. Any warnings are added to `warnings`."""
    if ":" not in text:
        parts = text.split(",")
        if (
            key.kind is units.LENGTH
            and len({units.has_unit(part) for part in parts if part.strip() != "0"}) > 1
        ):
            raise InputError(
                "give every value a unit or none", "a bare number is metres, and commas separate values"
            )
        return [_value(key, part, warnings) for part in parts]
    *ends, count = text.split(":")
    if (
        len(ends) != 2
        or not (count.isascii() and count.isdigit() and len(count) < 9)
        or isinstance(key, ModeKey | ChoiceKey | MaterialKey | LengthsKey)
    ):
        raise InputError("must be START:STOP:COUNT, such as 38mm:42mm:5, or a list, such as 0,45,90")
    start, stop = (_value(key, end, warnings) for end in ends)
    if not 1 + (start != stop) <= int(count) <= sweep.MOST_POINTS or not np.isfinite([start, stop]).all():
        raise InputError(f"the ends must be finite, and COUNT from 2 to {sweep.MOST_POINTS}")
    # Rounding takes off the last-digit noise that would otherwise show in the table.
    steps = [float(f"{value:.14g}") for value in np.linspace(start, stop, int(count))]
    return [key.checked(value) for value in steps] if isinstance(key, WholeKey) else steps


def amount(key: Key, text: str, case: Case) -> float:
    """A tolerance in SI units or degrees, from a text such as 0.1mm or 2%."""
    nominal, text = sweep.nominal_value(case, key), text.lstrip("±")
    if text.endswith("%"):
        size = units.parse(text[:-1], units.PLAIN) / 100 * abs(nominal)
    else:
        size = units.parse(text, key.kind)
    if size < 0 or (key.kind is units.LENGTH and size > nominal):
        raise InputError(
            f"must be from 0 to the value itself, {key.show(nominal)}", "write, say, 0.1mm or 2%"
        )
    return size
