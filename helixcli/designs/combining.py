"""Several antennas on one tube, as one drawing with all their ports."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from helixcli.case import Case, changed, keys
from helixcli.case.drawn import FIELDS, REPLACED
from helixcli.case.key import declared
from helixcli.case.parts import MetalKeys
from helixcli.case.values import assembled
from helixcli.drawing import Drawing
from helixcli.drawing.drawing import PORT_KINDS
from helixcli.drawing.phrases import place
from helixcli.errors import InputError, located
from helixcli.layout import connectors, launch
from helixcli.layout.drawings import etched
from helixcli.models import conversion
from helixcli.physics.arrays import Complexes
from helixcli.units import at_least, printable, show_length

CLEAR = 2.0  # heights between two antennas; nearer than this they are one
_BODY = "rear", "front", "nose", "ends"


class Member(NamedTuple):
    """One of the antennas."""

    name: str
    alone: Case  # as a drawing
    ports: list[int]  # the indices of its ports in the whole
    waves: Complexes  # into those ports when it is driven, with a power of 1


class Combined(NamedTuple):
    case: Case
    members: list[Member]
    warnings: list[str]


def _stack(case: Case) -> dict[str, Any]:
    """What antennas on one board must share, by field."""
    leaves = "thickness", "permittivity", "loss_tangent", "in_plane_permittivity"
    own = ("radius", "board_ground", "cylinder_conductivity", *(key.field for key in declared(MetalKeys)))
    return {
        name: value
        for name, value in case.values().items()
        if name in own or name.rpartition(".")[2] in leaves
    }


def _check_stacks(named: Sequence[tuple[str, Case]]) -> None:
    (first, model), *others = ((name, _stack(case)) for name, case in named)
    for name, stack in others:
        for field in (field for field in {**model, **stack} if model.get(field) != stack.get(field)):
            key = keys.BY_FIELD[field]
            one, other = ("not given" if field not in own else key.show(own[field]) for own in (model, stack))
            raise InputError(
                f"{key.name} is {one} in {first}, but {other} in {name}",
                "one board has one stack, so design both on the same",
            )


def _check_room(names: Sequence[str], copper: list[list[Any]], case: Case) -> None:
    """Refuse two antennas whose polygons, or those a turn further round, overlap or nearly do."""
    import shapely

    from helixcli.physics.triangles.meshing import shifted

    shapes = [shapely.union_all([shapely.Polygon(polygon) for polygon in own]) for own in copper]
    for (first, low), (second, high) in itertools.combinations(zip(names, shapes, strict=True), 2):
        turns = shapely.union_all(
            [shifted(high, turn * case.circumference * (not case.flat)) for turn in (-1, 0, 1)]
        )
        if low.dwithin(turns, clear := CLEAR * case.height):
            further = low.bounds[3] + 1.01 * clear - high.bounds[1]
            raise InputError(
                f"{first} and {second} overlap or come within {show_length(clear, 2)}, at "
                f"{place(shapely.shortest_line(low, turns).coords[0])}",
                f"move {second} {at_least(further)} towards the nose",
            )


def _body(named: Sequence[tuple[str, Case]]) -> tuple[dict[str, Any], list[str]]:
    """The ends of the first case that has any, and a warning of each case whose own are set aside."""
    finite = [(name, case) for name, case in named if case.shape]
    if not finite:
        return {}, []
    first, model = finite[0]
    aside = [
        f"the body is that of {first}; the different one of {name} is not used"
        for name, case in finite
        if case.shape != model.shape
    ]
    return {field: getattr(model, field) for field in _BODY}, aside


def _reaches_edges(case: Case, drawing: Drawing) -> bool:
    """Whether every line of a drawing can run clear to an edge connector."""
    try:
        return launch.least_gap(drawing, launch.of(case, drawing)) >= 0.95 * connectors.LEAST_GAP
    except InputError:
        return False


def combine(cases: Sequence[tuple[str, Case]], levels: Sequence[float]) -> Combined:
    """Each case's origin moves to its level, in metres towards the nose. The target is the first's."""
    if len(cases) < 2 or len(levels) != len(cases):
        raise InputError(
            "give two or more cases, and a position for each", f"there are {len(cases)} and {len(levels)}"
        )
    named, drawings = [], []
    for name, case in cases:
        with located(printable(name)):
            named.append((printable(name), alone := conversion.as_drawing(case)))
            drawings.append(etched(alone))
            if not alone.target_frequency:
                raise InputError("a drawing needs target.frequency to be combined")
    _check_stacks(named)
    names, first = [name for name, _ in named], named[0][1]
    if len({case.reference() for _, case in named}) > 1:
        raise InputError("the cases differ in target.impedance, and one drawing's ports share it")
    diameters = [pin.diameter for drawing in drawings for pin in drawing.pins]
    diameters += [port.width for drawing in drawings for port in drawing.ports if port.kind == "probe"]
    wires = {port.width for drawing in drawings for port in drawing.ports if port.gap}
    if len(wires) > 1:
        raise InputError("the cases differ in drawing.pin_diameter, and one drawing's gap ports share it")
    usual = min(wires or diameters, default=None)

    def moved(point: tuple[float, float], level: float) -> tuple[float, float]:
        return round(point[0], 9) + 0.0, round(point[1] + level, 9) + 0.0

    placed = list(zip(drawings, levels, strict=True))
    copper = [
        [[moved(point, level) for point in one] for one in drawing.all_polygons(drawing.front)]
        for drawing, level in placed
    ]
    _check_room(names, copper, first)

    def pin(centre: tuple[float, float], diameter: float, level: float) -> tuple[float, ...]:
        point = moved(centre, level)
        return (*point,) if diameter == usual else (*point, diameter)

    ports = sorted(  # a drawing numbers its ports by their kinds
        (
            PORT_KINDS.index(port.kind),
            n,
            k,
            pin(port.centre, port.width, level) if port.kind == "probe" else moved(port.centre, level),
        )
        for n, (drawing, level) in enumerate(placed)
        for k, port in enumerate(drawing.all_ports)
    )
    members = []
    for number, ((name, alone), drawing) in enumerate(zip(named, drawings, strict=True)):
        own = sorted((k, index) for index, (_, n, k, _) in enumerate(ports) if n == number)
        phases = np.exp(-2j * np.pi * alone.order * np.arange(alone.count) / alone.count) / alone.count**0.5
        waves = np.outer(phases, np.arange(len(drawing.ports)) == alone.port - 1).ravel()
        members.append(Member(name, alone, [index for _, index in own], waves))
    body, warnings = _body(named)
    warnings += [
        f"the combined board ends at its margin, and not at the outline of {name}; give it a board.outline "
        "of its own"
        for name, case in cases
        if case.board_outline
    ]
    values = {
        name: value
        for name, value in first.values().items()
        if name not in (*FIELDS, *REPLACED, "count", "order", "board_outline")
    }
    drawn = {
        "copper": [polygon for own in copper for polygon in own],
        "pins": [
            pin(short.centre, short.diameter, level)
            for drawing, level in placed
            for short in drawing.all_pins
        ]
        or None,
        **{
            f"{name}s": [at for kind, *_, at in ports if kind == number] or None
            for number, name in enumerate(PORT_KINDS)
        },
        "pin_diameter": usual,
        "port_targets": [named[n][1].target_frequency for _, n, _, _ in ports],
        "connector": next(
            (case.connector for _, case in named if case.lines and case.connector), first.connector
        ),
        "port": members[0].ports[first.port - 1] + 1,
    }
    whole = Case(**assembled(values | body | drawn))
    drawing = etched(whole)  # which refuses what overhangs the body
    if whole.connector == "edge" and not _reaches_edges(whole, drawing):
        whole = changed(whole, {"connector": "cable"})
        warnings.append(
            "a line cannot reach the edge of the combined board without meeting other copper, so each line "
            "has a pad for a cable in place of an edge connector"
        )
    warnings += [
        f"{name}: {note}" for name, drawing in zip(names, drawings, strict=True) for note in drawing.notes
    ]
    return Combined(whole, members, warnings)
