"""Finding an antenna or a line, and seeing how it varies."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from helixcli.analysis import line as line_study
from helixcli.analysis.line import LineReport
from helixcli.api.arguments import (
    CaseLike,
    Path,
    as_case,
    as_case_or_requirement,
    computing,
    optional,
    partial_values,
    path_name,
    warn,
    whole,
)
from helixcli.case import Case, keys
from helixcli.case.key import Key, RadiusKey
from helixcli.case.parts import check_frequency
from helixcli.case.values import overridden
from helixcli.designs import advice
from helixcli.designs.design import Design
from helixcli.designs.request import Request, afresh, check_width, ripple_for
from helixcli.errors import InputError, located
from helixcli.fitting import fit as fit_study
from helixcli.fitting import measured_port
from helixcli.fitting.fit import Fit
from helixcli.measured import load as measured
from helixcli.read import variations
from helixcli.sweeps.sweep import MOST_POINTS, Plan, Sweep, stand_in


def _given(**values: object) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def design(
    case: CaseLike | None = None,
    *,
    frequency: float | str | None = None,
    radius: float | str | None = None,
    thickness: float | str | None = None,
    permittivity: float | None = None,
    loss_tangent: float | None = None,
    material: str | None = None,
    conductivity: float | str | None = None,
    helix_angle: float | str | None = None,
    width: float | str | None = None,
    impedance: float | str | None = None,
    feed: str | None = None,
    probe_diameter: float | str | None = None,
    count: int | str | None = None,
    ripple: float | str | None = None,
    order: int | None = None,
    network: str | None = None,
    polarization: str | None = None,
    line_width: float | str | None = None,
    rear: float | str | None = None,
    front: float | str | None = None,
    model: str | None = None,
    shape: str | None = None,
    whole: bool | None = None,
) -> Design:
    """A matched antenna. The arguments are the command's options, in SI units and degrees, and override
    the case.
    """
    values = _given(
        target_frequency=frequency,
        target_impedance=impedance,
        radius=radius,
        thickness=thickness,
        permittivity=permittivity,
        loss_tangent=loss_tangent,
        material=material,
        conductivity=conductivity,
        helix_angle=helix_angle,
        width=None if width == "auto" else width,
        probe_diameter=probe_diameter,
        count=None if count == "auto" else count,
        order=order,
        network=network,
        target_polarization=polarization,
        line_width=line_width,
        rear=rear,
        front=front,
        patch_shape=shape,
        whole=whole,
        model=model,
    )
    with computing():
        stated, values = values, overridden(partial_values(case, afresh(feed, width, count, shape)), values)
        check_width(width, values)
        result = advice.design(
            Request.of(values, feed, stated), ripple=ripple_for(count, optional("ripple", ripple, "dB"))
        )
    warn(result.report.warnings)
    return result


def line(
    case: CaseLike | None = None,
    *,
    frequency: float | str | None = None,
    radius: float | str | None = None,
    thickness: float | str | None = None,
    permittivity: float | None = None,
    loss_tangent: float | None = None,
    material: str | None = None,
    conductivity: float | str | None = None,
    helix_angle: float | str | None = None,
    width: float | str | None = None,
    impedance: float | str | None = None,
    model: str = "cavity",
) -> LineReport:
    """A helical line of a given width, or the width for an impedance. A case gives the tube and its
    layers.
    """
    values = _given(
        target_frequency=frequency,
        radius=radius,
        thickness=thickness,
        permittivity=permittivity,
        loss_tangent=loss_tangent,
        material=material,
        conductivity=conductivity,
        helix_angle=helix_angle,
        model=model,
    )
    with computing():
        spec = line_study.LineSpec.of(overridden(partial_values(case, line_study.UNUSED), values))
        result = line_study.compute(
            spec, optional("width", width, "m"), optional("impedance", impedance, "ohm")
        )
    warn(result.warnings)
    return result


def _keyed(argument: str, table: object) -> list[tuple[Key, Any]]:
    if not isinstance(table, Mapping) or not table or not all(isinstance(name, str) for name in table):
        raise InputError(f'{argument} must be a dict by key, such as {{"patch.length": ...}}')
    found = []
    for name, value in table.items():
        with located(f"{argument}[{name!r}]"):
            found.append((keys.BY_FIELD.get(name) or keys.named(name), value))
    return found


def _axis(key: Key, given: object, notes: list[str]) -> list[Any]:
    with located(f"vary[{key.name!r}]"):
        if isinstance(given, str):
            return variations.values(key, given, notes)
        if not isinstance(given, Iterable) or not (values := list(given)):
            raise InputError('must be a list of values, or text such as "38mm:42mm:5"')
        # A number that is only out of range fails its own point, and the others go on.
        return [
            float(value)
            if type(key) in (Key, RadiusKey) and isinstance(value, float)
            else value
            if value == "flat"
            else key.checked(key.read(value))
            for value in values
        ]


def sweep(
    case: CaseLike,
    *,
    vary: Mapping[str, Iterable[Any] | str] | None = None,
    tolerance: Mapping[str, float | str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    frequency: float | str | None = None,
    reference: float | str | None = None,
    redesign: bool = False,
    jobs: int = 1,
) -> Sweep:
    """`analyze` over a grid of values, or over tolerances such as 1e-4 or "2%". Keys are a case file's."""
    start = as_case_or_requirement(case) if redesign else as_case(case)
    if (vary is None) == (tolerance is None) or (vary and (samples is not None or seed is not None)):
        raise InputError("give either vary, or tolerance with its samples and seed")
    hertz, ohms = optional("frequency", frequency, "Hz"), optional("reference", reference, "ohm")
    check_frequency(hertz)
    notes: list[str] = []
    with computing():
        axes = (
            {}
            if vary is None
            else {key.name: _axis(key, given, notes) for key, given in _keyed("vary", vary)}
        )
        antenna = start if isinstance(start, Case) else stand_in(start, axes, hertz)
        if vary is not None:
            plan = Plan.over_grid(antenna, axes, ohms, hertz)
        else:
            amounts = {}
            for key, given in _keyed("tolerance", tolerance):
                with located(f"tolerance[{key.name!r}]"):
                    amounts[key.name] = variations.amount(key, str(given), antenna)
            draws = (
                None if samples is None else whole("samples", samples, 1, MOST_POINTS),
                None if seed is None else whole("seed", seed, 0, 2**63),
            )
            plan = Plan.over_tolerances(antenna, amounts, draws, ohms, hertz)
        plan = plan.redesigning(None if isinstance(start, Case) else start) if redesign else plan
        result = plan.result(list(plan.rows(whole("jobs", jobs, 1, 256))))
    failures = [f"point {i} failed: {row['error']}" for i, row in enumerate(result.rows, 1) if row["error"]]
    warn([*notes, *failures[:1], *result.warnings()])
    return result


def fit(
    case: CaseLike,
    measurement: Path,
    *,
    free: Iterable[str] | str = (),
    model: str = "fullwave",
    columns: str | None = None,
    port: int | None = None,
) -> Fit:
    """The case, adjusted to a measured reflection in a Touchstone or CSV file. `free` names case-file
    keys. `columns` names a table's columns, as "MHz,db,deg", where its headings do not. `port` is the
    antenna's, in a Touchstone file of several ports and in a drawing of several.
    """
    names = [free] if isinstance(free, str) else list(free) if isinstance(free, Iterable) else [None]
    if not all(isinstance(name, str) for name in names):
        raise InputError('free must be a list of keys, such as ["cover.thickness"]')
    if not isinstance(columns, str | None):
        raise InputError('columns must be one text, such as "MHz,db,deg"')
    antenna, name = as_case(case, model=model), path_name(measurement, "measurement")
    with computing():
        number = None if port is None else whole("port", port, 1, 1000)
        antenna = measured_port.driven(antenna, number)
        start = fit_study.freed(antenna, [str(name) for name in names])
        with located(name):
            curve, notes = measured.load(name, columns, measured_port.choice(antenna, number))
            warn(f"{name}: {note}" for note in notes)
            result = replace(
                fit_study.compute(antenna, curve, start), measurement_files=(os.path.abspath(name),)
            )
    warn(result.warnings)
    return result
