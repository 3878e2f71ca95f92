"""A table's columns with their meanings, from its headings or from the names that the user gives them."""

import re
from dataclasses import dataclass, replace

import numpy as np

from helixcli.errors import InputError
from helixcli.measured.headings import SIZES, Meaning, meaning
from helixcli.measured.table import TextTable
from helixcli.measured.table_cells import Cells
from helixcli.physics.arrays import Numbers
from helixcli.spelling import option
from helixcli.units import quoted

SKIP = "-"
NAMES = {
    **{unit: Meaning("frequency", unit=unit.lower()) for unit in ("Hz", "kHz", "MHz", "GHz")},
    "db": Meaning("s", "decibels"),
    "rl": Meaning("s", "return loss"),
    "mag": Meaning("s", "magnitude", "linear"),
    "swr": Meaning("s", "swr"),
    "deg": Meaning("s", "phase", "deg"),
    "rad": Meaning("s", "phase", "rad"),
    "re": Meaning("s", "real"),
    "im": Meaning("s", "imaginary"),
    "r": Meaning("z", "real"),
    "x": Meaning("z", "imaginary"),
    "s": Meaning("s", "complex"),
    "z": Meaning("z", "complex"),
    SKIP: Meaning("other"),
}
VOCABULARY = (
    "Hz, kHz, MHz or GHz; db, rl (return loss), mag or swr, with deg or rad for any phase; re and im; "
    "r and x in ohm; s or z for complex cells; and - to skip one"
)


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, with the meaning of its values."""

    table: TextTable
    index: int
    meaning: Meaning
    named: bool = False  # by the user, or from its numbers, and not by its heading

    @property
    def cells(self) -> Cells:
        return self.table.columns[self.index]

    @property
    def values(self) -> Numbers:
        return self.cells.values * self.meaning.factor if self.meaning.factor != 1 else self.cells.values

    @property
    def name(self) -> str | None:
        """The user's name for a column of its kind, if there is one."""
        own = self.meaning
        fitting = (
            name
            for name, other in NAMES.items()
            if (other.parameter, other.part) == (own.parameter or "s", own.part)
            and (own.part != "phase" or other.unit == (own.unit or "deg"))
        )
        return next(fitting, None)

    def __str__(self) -> str:
        heading = self.table.headings[self.index]
        return f"column {self.index + 1}" + (f' ("{quoted(heading)}")' if heading else "")

    def not_a_number(self, row: int) -> InputError:
        text, others = self.cells.texts[row], "".join(self.cells.texts[:50])
        if any(mark in text and others.count(other) > others.count(mark) for mark, other in (".,", ",.")):
            return InputError(
                f"{self.at(row)} mixes decimal points and decimal commas", "save it with one of them"
            )
        return InputError(f"{self.at(row)} is not a number", "mend or remove that line")

    def at(self, row: int) -> str:
        """A cell, for a message."""
        return f"line {self.table.lines[row]}, {self}: {quoted(self.cells.texts[row]) or 'an empty cell'}"


def _stated_unit(table: TextTable, subject: str) -> str:
    """From a line above the table, such as a FieldFox's FREQ UNIT Hz or DATA UNIT dB."""
    stated = re.findall(rf"(?im)\b{subject} units?\b[^\w°\n]*([\w°].*)", "\n".join(table.notes))
    return str(stated[-1]) if stated else ""


def headed(table: TextTable) -> list[Column]:
    """The columns as their headings describe them."""
    for_values = re.findall(r"[\w°]+", _stated_unit(table, "data"))
    if len(for_values) != len(table.columns) - 1:
        for_values = for_values[:1] * len(table.columns)
    found: list[Column] = []
    for index, (heading, cells) in enumerate(zip(table.headings, table.columns, strict=True)):
        own = meaning(f"{heading} {cells.unit}")
        common = for_values[index - 1] if for_values else ""
        if own.parameter == "frequency":
            own = own._replace(unit=own.unit or meaning(_stated_unit(table, r"freq\w*")).unit)
        elif np.iscomplexobj(cells.values):
            own = own._replace(part="complex")
        elif common and (not own.part or meaning(common).parameter == "z" != own.parameter):
            own = meaning(f"{heading} {common}") if own.part in ("", "real", "imaginary") else own
        if own.parameter in ("z", "y", "reference") and not own.part:
            own = own._replace(part="magnitude")
        # In S21 (dB), Phase (deg), the phase is S21's. An SWR or an impedance is never a transmission's.
        before = found[-1].meaning if found else Meaning()
        follows = not (own.parameter or own.vague) or own.part == "phase" or not before.transmission
        if own.part and not own.ports and follows:
            own = own._replace(ports=before.ports)
        found.append(Column(table, index, own))
    return found


def names_in(text: str) -> list[str]:
    """The user's names, checked, and spelt as in NAMES."""
    if not isinstance(text, str):
        raise InputError(f"the columns are named in one string, such as {option('columns', 'MHz,db,deg')}")
    given, spellings = option("columns", quoted(text)), {name.lower(): name for name in NAMES}
    names = []
    for word in text.split(","):
        if word.strip().lower() not in spellings:
            raise InputError(f'{given}: "{quoted(word)}" is not the name of a column', f"use {VOCABULARY}")
        names.append(spellings[word.strip().lower()])
    if sum(NAMES[name].parameter == "frequency" for name in names) != 1:
        raise InputError(f"{given}: name one column, the frequency's, as Hz, kHz, MHz or GHz")
    if twice := [name for name in names if name != SKIP and names.count(name) > 1]:
        raise InputError(
            f"{given}: {twice[0]} comes twice", "name the antenna's column, and skip the other by -"
        )
    for one, other in ("re", "im"), ("im", "re"), ("r", "x"), ("x", "r"):
        if one in names and other not in names:
            raise InputError(f"{given}: {one} needs a column named {other} as well")
    if not any(NAMES[name].part in (*SIZES, "real", "complex") for name in names):
        raise InputError(f"{given}: no column gives the reflection's size", f"use {VOCABULARY}")
    return names


def named(columns: list[Column], names: list[str]) -> list[Column]:
    """One table's columns under the given names. What the headings say of ports and references holds."""
    found = []
    for column, name in zip(columns, names + [SKIP] * len(columns), strict=False):
        own, new = column.meaning, NAMES[name]
        if name == SKIP:
            found.append(column if own.parameter == "reference" else replace(column, meaning=new))
            continue
        if np.iscomplexobj(column.cells.values) != (new.part == "complex"):
            right = "a real number, so it cannot be named" if new.part == "complex" else "complex; name it"
            raise InputError(f"{column.at(0)} is {right} s or z")
        if (own.parameter, own.part) == (new.parameter, new.part):
            new = own._replace(unit=new.unit or own.unit, vague=False)
        # Ports that a column only took from its neighbour give way to the user's word.
        ports = meaning(column.table.headings[column.index]).ports if new.part else ()
        found.append(
            Column(column.table, column.index, new._replace(ports=ports, reference=own.reference), True)
        )
    return found


def likely_unit(frequency: Column) -> str:
    """The stated unit, or else the one that puts the sweep where patches work. It is for advice only."""
    highest = np.nan_to_num(np.abs(frequency.values)).max()
    usual = "Hz" if highest >= 1e7 else "kHz" if highest >= 1e5 else "MHz" if highest >= 100 else "GHz"
    stated = frequency.meaning.unit if frequency.meaning.parameter == "frequency" else ""
    return next((name for name in NAMES if name.lower() == stated), usual)


def naming(frequency: Column, names: dict[int, str]) -> str:
    """The option that gives these names to the columns of those indices, and skips the others."""
    names = names | {frequency.index: likely_unit(frequency)}
    return option("columns", ",".join(names.get(i, SKIP) for i in range(len(frequency.table.columns))))


def choosing(frequency: Column, columns: list[Column]) -> str:
    """The option that reads these columns alone, or nothing if no names can do that."""
    names = {column.index: column.name or "" for column in columns}
    possible = all(names.values()) and all(column.table is frequency.table for column in columns)
    return naming(frequency, names) if possible else ""
