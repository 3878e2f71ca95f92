"""The shapes of a Gerber file's apertures, standard or by a macro, in the file's own unit about the origin.

The parameters are those of Ucamco's "The Gerber Layer Format Specification", sections 4.4 and 4.5.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Sequence

import numpy as np
import shapely
from shapely import affinity

from helixcli.errors import InputError
from helixcli.importers import shapes
from helixcli.importers.shapes import Shape
from helixcli.units import printable

MOST_SIDES = 360  # of a regular polygon; the specification allows 12, and some programs write more
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def _disc(diameter: float, unit: float, x: float = 0.0, y: float = 0.0) -> Shape:
    """A disc with as many sides as its true size needs. `unit` is the file's, in millimetres."""
    disc = shapes.stroked([(x * unit, y * unit)], diameter * unit)
    return affinity.scale(disc, 1 / unit, 1 / unit, origin=(0, 0))


def _box(width: float, height: float, x: float = 0.0, y: float = 0.0) -> Shape:
    if width <= 0 or height <= 0:
        return shapely.Polygon()
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def _regular(diameter: float, sides: float, x: float = 0.0, y: float = 0.0) -> Shape:
    if not 3 <= sides <= MOST_SIDES:
        raise InputError(f"has a polygon aperture of {sides:.0f} sides", f"one has from 3 to {MOST_SIDES}")
    corners = complex(x, y) + diameter / 2 * np.exp(1j * math.tau * np.arange(int(sides)) / int(sides))
    return shapes.filled([(corner.real, corner.imag) for corner in corners])


def standard(letter: str, sizes: Sequence[float], unit: float) -> Shape:
    """A circle, a rectangle, an obround or a polygon, less the hole that its last size may give."""
    if letter == "C":
        solid, hole = _disc(sizes[0], unit), sizes[1:]
    elif letter == "R":
        solid, hole = _box(sizes[0], sizes[1]), sizes[2:]
    elif letter == "O":
        narrow = min(sizes[:2])
        x, y = (sizes[0] - narrow) / 2, (sizes[1] - narrow) / 2
        solid, hole = (_disc(narrow, unit, -x, -y) | _disc(narrow, unit, x, y)).convex_hull, sizes[2:]
    else:
        solid, hole = affinity.rotate(_regular(sizes[0], sizes[1]), [*sizes, 0][2], (0, 0)), sizes[3:]
    if not hole:
        return solid
    return solid - (_box(hole[0], hole[1]) if len(hole) > 1 else _disc(hole[0], unit))


def _value(expression: str, variables: dict[int, float]) -> float:
    """A macro's arithmetic, in which x multiplies and a variable that was never set is 0."""

    def number(match: re.Match[str]) -> str:
        return f"({variables.get(int(match[1]), 0.0) if match[1] else float(match[0])!r})"

    def evaluated(node: ast.expr) -> float:
        if isinstance(node, ast.Constant) and isinstance(node.value, float):
            return node.value
        if isinstance(node, ast.UnaryOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](evaluated(node.operand))
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](evaluated(node.left), evaluated(node.right))
        raise InputError(
            f'has a macro with the expression "{printable(expression[:40])}", which is no number'
        )

    text = re.sub(r"\$(\d+)|(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?", number, expression.lower().replace("x", "*"))
    return evaluated(ast.parse(text.strip(), mode="eval").body)


def _primitive(code: int, values: list[float], unit: float) -> tuple[bool, Shape]:
    """Whether a macro's primitive is dark, and its shape. Each turns about the macro's origin."""
    if code == 7:  # a thermal relief, which has no exposure
        x, y, outer, inner, gap, turn = [*values, 0][:6]
        cross = _box(2 * outer, gap, x, y) | _box(gap, 2 * outer, x, y)
        return True, affinity.rotate(
            _disc(outer, unit, x, y) - _disc(inner, unit, x, y) - cross, turn, (0, 0)
        )
    exposure, *sizes = *values, 0.0
    if code == 1:
        shape, turn = _disc(sizes[0], unit, sizes[1], sizes[2]), sizes[3]
    elif code in (2, 20):
        shape, turn = (
            shapely.LineString([sizes[1:3], sizes[3:5]]).buffer(sizes[0] / 2, cap_style="flat"),
            sizes[5],
        )
    elif code == 21:
        shape, turn = _box(*sizes[:4]), sizes[4]
    elif code == 22:  # a rectangle by its lower left corner
        shape, turn = _box(sizes[0], sizes[1], sizes[2] + sizes[0] / 2, sizes[3] + sizes[1] / 2), sizes[4]
    elif code == 4:
        end = 2 * int(sizes[0]) + 3
        shape, turn = shapes.filled(list(zip(sizes[1:end:2], sizes[2:end:2], strict=True))), sizes[end]
    elif code == 5:
        shape, turn = _regular(sizes[3], sizes[0], sizes[1], sizes[2]), sizes[4]
    else:
        name = "6, a moire target" if code == 6 else code
        raise InputError(
            f"uses the macro primitive {name}, which cannot be read", "plot the copper without it"
        )
    return exposure != 0, affinity.rotate(shape, turn, (0, 0))


def by_macro(statements: Sequence[str], sizes: Sequence[float], unit: float) -> Shape:
    """The aperture that a macro's statements make of these sizes."""
    variables, layers = dict(enumerate(sizes, 1)), []
    for statement in statements:
        if assignment := re.fullmatch(r"\$(\d+)\s*=(.*)", statement):
            variables[int(assignment[1])] = _value(assignment[2], variables)
        elif not re.match(r"0(\D|$)", statement):  # the code 0 is a comment
            code, *values = (_value(part, variables) for part in statement.split(",") if part.strip())
            layers.append(_primitive(int(code), values, unit))
    return shapes.painted(layers)
