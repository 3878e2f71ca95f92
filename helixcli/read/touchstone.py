"""Reads the reflection at port 1 from Touchstone 1 or 2, of one or two ports."""

import re
from typing import NamedTuple

import numpy as np

from helixcli import units
from helixcli.errors import InputError
from helixcli.fitting.measurement import Measurement
from helixcli.physics.arrays import Complexes, Reals
from helixcli.read.draft import quoted

_WORDS = {
    "unit": tuple(units.FREQUENCY.factors),
    "parameter": ("s", "y", "z", "h", "g"),
    "form": ("ma", "db", "ri"),
}
_KEYWORD = re.compile(r"\[([^]]*)\](.*)")


class _Options(NamedTuple):
    unit: str = "ghz"  # these are the format's own defaults
    parameter: str = "s"
    form: str = "ma"
    reference: float = 50.0


def recognised(text: str) -> bool:
    """Whether it has an option line, or a version 2 keyword."""
    word = r"(?:[kmg]?hz|[syzhg]|ma|db|ri|r[ \t]+[0-9][0-9.,e+-]*)"
    return bool(
        re.search(rf"(?im)^[ \t]*(?:\[version\]|#(?:[ \t]{{0,99}}{word}\b){{1,6}}[ \t]*(?:!.*)?$)", text)
    )


def _numbers(words: list[str], number: int) -> list[float]:
    try:
        values = [units.scaled(word) for word in words]
        if all(abs(value) < 1e300 for value in values) and "_" not in "".join(words):
            return values
    except ValueError:
        pass
    raise InputError(
        f"line {number}: {quoted(' '.join(words))}: must be finite numbers, with spaces between them"
    )


def _options(line: str, number: int) -> _Options:
    """The words may come in any order."""
    words, found, reference = line.split(), {}, _Options().reference
    while words:
        word = words.pop(0)
        kind = next((kind for kind, known in _WORDS.items() if word in known), None)
        if word == "r" and words:
            (reference,) = _numbers([words.pop(0)], number)
        elif kind and kind not in found:
            found[kind] = word
        else:
            raise InputError(
                f"line {number}: {quoted(word)} is unknown or repeated in the option line; write, say, # "
                "Hz S RI R 50"
            )
    return _Options(**found, reference=reference)


def _sections(text: str) -> tuple[_Options, dict[str, list[str]], list[tuple[int, list[float]]]]:
    """The options, the words after each keyword, and the numbered rows of network data."""
    options, section = None, "network data"
    keywords: dict[str, list[str]] = {}
    rows = []
    for number, line in enumerate(units.plain_signs(text).lower().split("\n"), 1):
        line = line.partition("!")[0].strip()
        if keyword := _KEYWORD.match(line):
            section, line = " ".join(keyword[1].split()), keyword[2]
            keywords[section] = []
        if line.startswith("#"):
            options = options or _options(line[1:], number)  # the format says that later ones are ignored
        elif line and section == "network data":
            rows.append((number, _numbers(line.split(), number)))
        elif line:
            keywords[section] += line.split()
    if options is None:
        raise InputError(
            "has no option line, so its unit and form are unknown; add one, such as # Hz S RI R 50"
        )
    return options, keywords, rows


def _table(keywords: dict[str, list[str]], rows: list[tuple[int, list[float]]]) -> Reals:
    """One row for each frequency."""
    if not rows:
        raise InputError("holds no network data")
    if "version" not in keywords:
        width = len(rows[0][1])
        # A two-port's noise data follow its network data, with five numbers a line, from a lower frequency.
        end = next((i for i, (_, row) in enumerate(rows) if len(row) != width), 0)
        if width == 9 and end and len(rows[end][1]) == 5 and rows[end][1][0] <= rows[end - 1][1][0]:
            rows = rows[:end]
        for number, row in rows:
            if len(row) != width or width not in (3, 9):
                raise InputError(
                    f"line {number} has {len(row)} numbers; every line needs 3 for one port, or 9 for two"
                )
        return np.array([row for _, row in rows])
    ports, full = keywords.get("number of ports"), keywords.get("matrix format", ["full"]) == ["full"]
    if ports not in (["1"], ["2"]):
        raise InputError("[Number of Ports] must be 1 or 2; save the antenna's port alone")
    width, values = 3 if ports == ["1"] else 9 if full else 7, np.concatenate([row for _, row in rows])
    stated = keywords.get("number of frequencies")
    if values.size % width or stated not in (None, [str(values.size // width)]):
        raise InputError(
            f"its {values.size} numbers do not make the [Number of Frequencies] rows of {width}; is it cut "
            "short?"
        )
    return values.reshape(-1, width)


def _reflection(values: Complexes, parameter: str, references: Reals) -> Complexes:
    """At port 1, with any second port in its own reference. Immittances come in ohms or siemens."""
    if parameter == "s":
        return values[:, 0]
    own, loads = values[:, 0], references if parameter == "z" else 1 / references
    if values.shape[1] > 1:
        own = own - values[:, 1] * values[:, -2] / (values[:, -1] + loads[-1])
    reflection: Complexes = (own - loads[0]) / (own + loads[0]) * (1 if parameter == "z" else -1)
    return reflection


def read(text: str) -> Measurement:
    options, keywords, rows = _sections(text)
    if options.parameter in "hg":
        raise InputError(f"holds {options.parameter.upper()} parameters; save S, Y or Z")
    table = _table(keywords, rows)
    references = np.array(_numbers(keywords.get("reference", []), 0) or [options.reference])
    if references.min() <= 0:
        raise InputError("its reference impedance must be above 0 ohm")
    first, second = table[:, 1::2], table[:, 2::2]
    if options.form == "ri":
        values = first + 1j * second
    elif options.form == "ma" and first[:, 0].min() < 0:
        raise InputError("has negative magnitudes, so its option line should say DB or RI, not MA")
    else:
        values = (first if options.form == "ma" else 10 ** (first / 20)) * np.exp(1j * np.radians(second))
    if "version" not in keywords:  # version 1 gives immittances over the reference's
        values = values * {"s": 1, "z": options.reference, "y": 1 / options.reference}[options.parameter]
    frequencies = table[:, 0] * float(units.FREQUENCY.factors[options.unit])
    return Measurement.of(
        frequencies, _reflection(values, options.parameter, references), float(references[0])
    )
