"""Reads a reflection from tables of text, as analysers, solvers and spreadsheets save them.

`table` finds the rows and the headings, and `columns` gives each column its meaning. This module chooses the
antenna's columns, their frequencies and their reference impedance. `readings` makes reflections of them, and
`cross_check` picks one. Where the headings give none, `unnamed_columns` judges from the numbers.
"""

import numpy as np

from helixcli import units
from helixcli.case.parts import REFERENCE
from helixcli.errors import InputError
from helixcli.fitting.measurement import FEWEST_POINTS, Measurement
from helixcli.measured import cross_check, curve_shape, readings, reference_impedance, unnamed_columns
from helixcli.measured.columns import SKIP, Column, choosing, headed, likely_unit, named, naming
from helixcli.measured.headings import UNNUMBERED, only_transmission
from helixcli.measured.table import TextTable, tables
from helixcli.physics.arrays import Numbers, Reals
from helixcli.spelling import option
from helixcli.units import quoted

# With no unit, frequencies over the first of these are likely to be in Hz, and over the second can only be.
HERTZ = 1e7, 1e8


def _frequency(columns: list[Column], of: Column) -> Column:
    """The column of frequencies that goes with another. Traces side by side may each have their own."""
    own = [column for column in columns if column.table is of.table]
    stated = [column for column in own if column.meaning.parameter == "frequency"]
    stated = [column for column in stated if not column.cells.constant] or stated
    stated = [column for column in stated if not column.meaning.vague] or stated
    if stated:
        heads = [c for c in stated if c.index < of.index and own[c.index - 1] not in stated]
        return heads[-1] if heads else stated[0]
    numeric = [column for column in own if not column.cells.constant and not np.iscomplexobj(column.values)]
    return next((c for c in numeric if np.nanmax(c.values) >= HERTZ[0]), (numeric or own)[0])


def _hertz(frequency: Column, used: list[Column], warnings: list[str]) -> Reals:
    values = frequency.values
    if frequency.meaning.parameter == "frequency" and frequency.meaning.unit:
        return values * float(units.FREQUENCY.factors[frequency.meaning.unit])
    unit, way = likely_unit(frequency), choosing(frequency, used)
    advice = f"head it Frequency ({unit})" + (f", or use {way}" if way else "")
    if frequency.meaning.part or frequency in used:
        raise InputError("has no column of frequencies", "save one, with a heading such as Frequency (MHz)")
    if frequency.meaning.parameter not in ("frequency", ""):
        raise InputError("has no column of frequencies", f"if {frequency} holds them in {unit}, {advice}")
    if values.min() < HERTZ[0] and values.max() < HERTZ[1]:
        raise InputError(
            f"{frequency} gives no unit for {values[0]:g}", f"if that is a frequency in {unit}, {advice}"
        )
    if values.max() < HERTZ[1]:
        warnings.append(
            f"{frequency} gives no unit and is read as Hz; if it is in kHz, head it Frequency (kHz)"
        )
    return values


def _transmission(column: Column) -> InputError:
    return InputError(
        f"{column} is a transmission from one port to another",
        "save the reflection at the antenna's port, such as S11",
    )


def _with_names(found: list[TextTable], names: list[str], warnings: list[str]) -> list[Column]:
    """The columns under the user's names, in each table that has enough and holds no transmission there."""
    given, wide = option("columns", ",".join(names)), [t for t in found if len(t.columns) >= len(names)]
    if not wide:
        raise InputError(
            f"{given} names {len(names)} columns, but line {found[0].lines[0]} has {len(found[0].columns)}",
            "give one name for each",
        )
    each = [named(headed(table), names) for table in wide]
    reflections = [own for own in each if not any(column.meaning.transmission for column in own)]
    if not reflections:
        raise _transmission(next(column for column in each[0] if column.meaning.transmission))
    if len({column.meaning.ports for column in reflections[0]} - {()}) > 1:
        raise InputError(
            f"{given} names columns of different ports", "name those of the antenna's port alone"
        )
    if rest := [
        c for c in reflections[0][len(names) :] if not c.cells.blank and c.meaning.parameter == "other"
    ]:
        warnings.append(f"{given} does not name {rest[0]}, so it is left out; - skips a column quietly")
    for old, new in zip(headed(reflections[0][0].table), reflections[0], strict=True):
        both = old.meaning.parameter == new.meaning.parameter == "frequency"
        if both and old.meaning.unit not in ("", new.meaning.unit):
            warnings.append(f"{old} is in {likely_unit(old)} by the file, but is read in {likely_unit(new)}")
    return [column for own in reflections for column in own]


def _usable(columns: list[Column]) -> list[Column]:
    """The columns that may hold a part of a reflection."""
    return [
        column
        for column in columns
        if column.meaning.parameter in ("", "s", "z", "y")
        and column.meaning.part
        and not column.meaning.transmission
    ]


def _one_port(columns: list[Column], warnings: list[str]) -> list[Column]:
    """The usable columns of the antenna's port: the only port that has any, or else port 1."""
    usable = _usable(columns)
    ports: dict[str, list[Column]] = {}
    for column in usable:
        if column.meaning.ports and not column.cells.blank:
            ports.setdefault(column.meaning.ports[0], []).append(column)
    if len(ports) < 2:
        return [column for column in usable if not ports or column.meaning.ports[:1] in ((), (*ports,))]
    other = next(port for port in ports if port != "1")
    way = choosing(_frequency(columns, ports[other][0]), ports[other])
    apart = len({column.table for column in usable}) == 1
    advice = f"for port {quoted(other)}, " + (f"use {way}" if way and apart else "save its reflection alone")
    held = f"holds the reflections at ports {quoted(', '.join(ports))}"
    if "1" not in ports:
        raise InputError(f"{held}", f"{advice}")
    warnings.append(f"{held}, and that of port 1 is read; {advice}")
    return [column for column in usable if column.meaning.ports[:1] in ((), ("1",))]


def _narrowed(own: list[Column], columns: list[Column], warnings: list[str]) -> list[Column]:
    """Drop vaguely headed columns and Z or Y matrix elements if others serve, and keep one reference."""
    sure = [column for column in own if not column.meaning.vague]
    if any(column.meaning.part != "phase" for column in sure):
        phased = any(column.meaning.part in ("phase", "imaginary", "complex") for column in sure)
        own = [c for c in own if c in sure or (not phased and c.meaning.part in ("phase", "imaginary"))]
    # Z11 of several ports is taken with the others open, and S11 with them matched.
    if len({port for column in columns for port in column.meaning.ports}) > 1:
        inputs = [column for column in own if not column.meaning.matrix]
        if own and not inputs:
            warnings.append(
                f"{own[0]} is one element of a matrix of several ports, and is the antenna's input only if "
                "they are not coupled; the S parameter of its port is safer"
            )
        own = inputs or own
    # An analyser may show the SWR against several references. The first is kept.
    stated = [column.meaning.reference for column in own if column.meaning.reference]
    return [column for column in own if column.meaning.reference in (None, *stated[:1])]


def _same_sweep(own: list[Column], columns: list[Column]) -> Column:
    """The column of frequencies that all these share."""
    first, *others = (_frequency(columns, column) for column in own)
    for row in np.flatnonzero(~np.isfinite(first.values) | np.iscomplexobj(first.values))[:1]:
        raise first.not_a_number(row)
    if first.values.size < FEWEST_POINTS:
        raise InputError(f"holds {first.values.size} frequencies", f"a sweep needs {FEWEST_POINTS} or more")
    for other in others:
        if not np.array_equal(first.values, other.values):
            raise InputError(
                f"{other.at(0)} begins a second table, at other frequencies", "save one trace alone"
            )
    return first


def _reference(own: list[Column], columns: list[Column], frequency: Column) -> Numbers | None:
    """The reference impedance at each frequency, if the columns, their headings or the notes state one."""
    ports = next((column.meaning.ports for column in own if column.meaning.ports), ())
    beside = [c for c in columns if c.meaning.parameter == "reference" and c.table is frequency.table]
    if beside := [column for column in beside if not ports or column.meaning.ports == ports] or [
        column for column in beside if not column.meaning.ports or column.meaning.transmission
    ]:
        return readings.reference_of(beside, frequency)
    stated: complex | None = next((c.meaning.reference for c in own if c.meaning.reference), None)
    for table in frequency.table, columns[0].table:
        stated = stated or reference_impedance.stated_in(table.notes, ports[0] if ports else "")
    return None if stated is None else np.full(frequency.values.size, stated)


def _check_not_transmitted(chosen: readings.Reading, columns: list[Column], frequency: Column) -> None:
    """Refuse columns that name no port, if a title or another column shows them to be a transmission."""
    if any(column.named or column.meaning.ports for column in chosen.columns):
        return
    own = [column for column in columns if column.table is frequency.table]
    evidence = ""
    if not any(column.meaning.parameter for column in chosen.columns):
        evidence = only_transmission(frequency.table.notes)
    # A miniVNA works out an impedance and an SWR even from a transmission.
    if not any(c.meaning.part in ("return loss", "decibels") for c in _usable(own)):
        evidence = next((c.table.headings[c.index] for c in own if c.meaning.ports == UNNUMBERED), evidence)
    if evidence:
        way = choosing(frequency, list(chosen.columns))
        raise InputError(
            f'"{quoted(evidence)}" says that it holds a transmission',
            f"save the reflection at the antenna's port or, if {chosen} is that, "
            + (f"use {way}" if way else "remove those words"),
        )


def _measurement(columns: list[Column], warnings: list[str]) -> Measurement | None:
    """The measurement that the columns give, or None if their meanings do not add up to a reflection."""
    own = _narrowed(_one_port(columns, warnings), columns, warnings)
    if not own:
        return None
    frequency = _same_sweep(own, columns)
    stated = _reference(own, columns, frequency)
    references = np.full(frequency.values.size, REFERENCE) if stated is None else stated
    found, unused = readings.of(own, frequency, references)
    if not found:
        return None
    if stated is None:
        implied, said = cross_check.implied_reference(found)
        references = np.full(frequency.values.size, implied)
        only_s = all(reading.parameter == "s" for reading in found)
        warnings += reference_impedance.doubts(frequency.table.notes) if only_s else said
    chosen = cross_check.best(found, frequency, references)
    _check_not_transmitted(chosen, columns, frequency)
    hertz = _hertz(frequency, list(chosen.columns), warnings)
    warnings += [*unused, *chosen.warnings]
    for column in [c for c in chosen.columns if c.meaning.vague and chosen.parameter == "s"][:1]:
        warnings.append(f"{column} does not say what was measured, and is read as the antenna's reflection")
    if chosen.parameter == "s" or chosen.columns[0].meaning.unit == "normalised":
        values, reference, said = reference_impedance.renormalised(chosen.reflection(references), references)
        warnings += said
    else:
        reference = reference_impedance.steady(references) or REFERENCE
        values = chosen.reflection(reference)
    return curve_shape.checked(hertz, values, reference)


def _judged(columns: list[Column], warnings: list[str]) -> list[Column]:
    """The columns of a table whose headings do not give a reflection, named from their numbers."""
    across = [column for column in columns if column.meaning.transmission]
    open_ = [c for c in columns if c.meaning.parameter not in ("frequency", "reference") and c not in across]
    if across and all(
        c.meaning.parameter == "other" or c.cells.constant or not c.meaning.ports for c in open_
    ):
        raise _transmission(across[0])
    first = (open_ or columns)[0]
    own = [column for column in columns if column.table is first.table]
    if any(column.table is not first.table for column in open_):
        second = next(column.table for column in open_ if column.table is not first.table)
        raise InputError(f"line {second.lines[0]}: a second table begins", "save one trace alone")
    frequency = _same_sweep([first], columns)
    values = [column for column in open_ if column is not frequency]
    for column in values:
        unread = np.flatnonzero(np.isnan(column.values))
        if unread.size and (unread.size < column.values.size / 2 or _usable([column])):
            raise column.not_a_number(unread[0])
    names, warning = unnamed_columns.names_for(frequency, values)
    if not any(c.meaning.ports for c in values) and (title := only_transmission(first.table.notes)):
        raise InputError(
            f'"{quoted(title)}" says that it holds a transmission',
            f"save the reflection at the antenna's port or, if it is that, use {naming(frequency, names)}",
        )
    warnings.append(warning)
    renamed = named(own, [names.get(column.index, SKIP) for column in own])
    return [frequency if column.index == frequency.index else column for column in renamed]


def read(text: str, names: list[str] | None = None) -> tuple[Measurement, list[str]]:
    """The reflection and warnings. `names` are the user's for the columns, from `columns.names_in`."""
    found, warnings = tables(text)
    if names:
        columns = _with_names(found, names, warnings)
    else:
        columns = [column for table in found for column in headed(table)]
        for table in found:
            if table.misfit:
                example = option("columns", "MHz,db,deg")
                raise InputError(f"{table.misfit}", f"or else name each column, in the manner of {example}")
    measurement = _measurement(columns, warnings)
    if measurement is None and not names:
        measurement = _measurement(_judged(columns, warnings), warnings)
    if measurement is None:
        raise min(_usable(columns), key=lambda column: np.isfinite(column.values).sum()).not_a_number(0)
    return measurement, warnings
