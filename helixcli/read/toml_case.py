"""Reads a TOML case."""

import re
import tomllib
from collections.abc import Iterator
from itertools import islice
from typing import Any

from helixcli import units
from helixcli.case import keys
from helixcli.case.key import Key
from helixcli.case.parts import MOST_LAYERS, STACKS
from helixcli.case.values import TOO_MANY
from helixcli.errors import InputError, Problem
from helixcli.read.draft import Draft
from helixcli.units import quoted

_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def _parse(text: str) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:  # a word processor may have curled its quotes
            return tomllib.loads(units.plain_signs(text).translate(_QUOTES))
    except tomllib.TOMLDecodeError as error:
        raise InputError(*_syntax_problem(text, str(error))) from None
    except (RecursionError, ValueError):
        raise InputError("holds a value too long or too deeply nested to be part of a case") from None


def _syntax_problem(text: str, message: str) -> Problem:
    lines, at = text.split("\n"), re.search(r"at line (\d+)", message)
    number = min(int(at.group(1)), len(lines)) if at else len(lines)
    value = lines[number - 1].partition("=")[2].partition("#")[0].strip()
    if re.match("Cannot (overwrite|declare)", message):
        advice = "this is given twice; keep one"
    elif units.NUMBER.match(value):
        advice = f'a unit, a decimal comma or an unusual number needs quotes: "{quoted(value)}"'
    else:
        advice = 'a line is key = value, [table] or a # comment, and text needs "quotes"'
    reason = message.partition(" (at")[0]
    return Problem(f"line {number}: {quoted(lines[number - 1])}: not valid TOML ({reason})", advice)


def _line_numbers(text: str) -> dict[str, int]:
    """Where each dotted key stands, for keys written the usual way."""
    numbers, table, counts = {}, "", dict.fromkeys(STACKS, 0)
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*\[+\s*([\w.-]+)\s*\]", line):
            name = header.group(1)
            if name in counts:
                counts[name] += 1
            table = f"{name}.{counts[name]}." if name in counts else f"{name}."
            numbers[name] = numbers[table[:-1]] = number
        elif entry := re.match(r"\s*([\w.-]+)\s*=", line):
            numbers[table + entry.group(1)] = number
    return numbers


def _entries(document: dict[str, Any]) -> Iterator[tuple[str, object]]:
    for name, value in document.items():
        layers = [value] if isinstance(value, dict) else value  # one layer may be headed [cover]
        if (
            name in STACKS
            and isinstance(layers, list)
            and all(isinstance(layer, dict) and layer for layer in layers)
        ):
            if len(layers) > MOST_LAYERS:
                raise InputError(
                    f"has {len(layers)} [[{name}]] tables, but {TOO_MANY.fault}", TOO_MANY.advice
                )
            for number, layer in enumerate(layers, 1):
                yield from ((f"{name}.{number}.{inner}", entry) for inner, entry in layer.items())
        elif (
            name not in STACKS
            and isinstance(value, dict)
            and (name in keys.TABLES or (value and name not in keys.BY_NAME))
        ):
            yield from ((f"{name}.{inner}", entry) for inner, entry in value.items())
        else:
            yield name, value


def _missing(key: Key) -> Problem:
    table, *_, name = key.name.split(".")
    header = f"its [[{table}]]" if table in STACKS else f"[{table}]"
    other = ', or material = "FR-4"' * (name == "permittivity")
    return Problem(f"{key.name} is missing", f"under {header} add, say, {name} = {key.example}{other}")


def read(text: str) -> Draft:
    draft, numbers = Draft(), _line_numbers(text)
    draft.missing = _missing
    # More entries than this cannot all be known, and each suggestion takes time.
    for name, raw in islice(_entries(_parse(text + "\n")), 200):
        shown = f'"{raw}"' if isinstance(raw, str) else str(raw).lower()
        place = (f"line {numbers[name]}: " if name in numbers else "") + quoted(f"{name} = {shown}")
        if name in STACKS:
            draft.refuse(
                Problem(
                    f"{place}: each layer must be a table headed [[{name}]], with a thickness and a material"
                )
            )
        elif name in keys.TABLES:
            draft.refuse(Problem(f"{place}: must be one table, headed [{name}]"))
        elif key := keys.BY_NAME.get(name):
            if key.field in draft.values:
                draft.refuse(Problem(f"{place}: is given twice", "keep one"))
            draft.read(key, raw, place)
        else:
            complaint, meant = keys.unknown(name)
            draft.refuse(complaint.at(place))
            if meant:
                same_layer = name.count(".") == 2 and "." in meant.field
                draft.excuse(
                    f"{name.rpartition('.')[0]}.{meant.name.rpartition('.')[2]}"
                    if same_layer
                    else meant.field
                )
    return draft
