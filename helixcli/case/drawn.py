"""The keys of [drawing]: copper of any shape, with its pins and ports. Positions are (x, y) in metres.

A file's bare numbers are in `drawing.unit`. Checking a case turns them into metres.
"""

import math
import re
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Annotated, Any

from helixcli import units
from helixcli.case.composed import part
from helixcli.case.key import ChoiceKey, FrequenciesKey, Implied, Key, SwitchKey, WholeKey, declared
from helixcli.errors import InputError, Problem
from helixcli.units import ANGLE, LENGTH

MOST_VERTICES = 20_000
MOST_OUTLINE_CORNERS = 2000
FARTHEST = 1e7  # in any unit
UNITS = "m", "cm", "mm", "um", "in", "mil"
# The keys of a rectangle and its feed, whose place a drawing takes.
REPLACED = (
    *("length", "width", "helix_angle", "mode", "network", "feed_kind", "line_width", "slot", "transformer"),
    *("feed_along", "feed_across", "strip_width", "probe_diameter"),
    *("patch_shape", "cut", "pin_count", "short_diameter", "whole"),
)

Points = tuple[tuple[float, ...], ...]


class Metres(float):
    """A length that was given with a unit of its own, to which `drawing.unit` does not apply."""


def _each(value: Any, change: Any) -> Any:
    return tuple(_each(item, change) for item in value) if isinstance(value, tuple) else change(value)


class SizeKey(Key):
    """A length in `drawing.unit`, unless it has its own."""

    def read(self, raw: object) -> object:
        value = super().read(raw)
        return Metres(value) if isinstance(raw, str) and units.has_unit(raw) else value

    def checked(self, value: object) -> float:
        number: float = super().checked(value)
        return value if isinstance(value, Metres) else number


class PointsKey(Key):
    """Nested lists of such lengths. `shape` is the least and the most items at each depth."""

    shape: tuple[tuple[int, float], ...] = ((0, math.inf), (2, 2))
    what = "a list of points"

    def read(self, raw: object) -> object:
        if not isinstance(raw, str):
            return raw
        import tomllib

        try:
            return tomllib.loads(f"value = {raw}")["value"]
        except (ValueError, RecursionError):
            raise InputError(f"must be {self.what}, such as {self.example}") from None

    def _nested(self, value: Any, shape: tuple[tuple[int, float], ...], place: str = "") -> Any:
        wrong = InputError(
            f"must be {self.what}, such as {self.example}", f"item {place[1:]} is not" if place else ""
        )
        if not shape:
            if isinstance(value, str):
                value = SizeKey(self.name, self.example, LENGTH).read(value)
            if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < FARTHEST:
                raise wrong
            return value if isinstance(value, Metres) else float(value)
        items, (least, most) = value.tolist() if hasattr(value, "tolist") else value, shape[0]
        if not isinstance(items, list | tuple) or not least <= len(items) <= most:
            raise wrong
        return tuple(self._nested(item, shape[1:], f"{place}.{n}") for n, item in enumerate(items, 1))

    def checked(self, value: object) -> Any:
        return self._nested(value, self.shape)

    def saved(self, value: Any) -> Any:
        """In millimetres: bare, unless that would lose a digit."""

        def spelt(length: float) -> float | str:
            text = units.exact(length, LENGTH)
            bare = float(text.split()[0])
            return bare if units.scaled(repr(bare), "1e-3") == length else text

        return _each(value, spelt)

    def show(self, value: Any) -> str:
        return f"{len(value)} items"


class PinsKey(PointsKey):
    shape = ((0, math.inf), (2, 3))
    what = "a list of points, each with its pin's diameter after it or not"


class PolygonsKey(PointsKey):
    shape = ((0, math.inf), (3, math.inf), (2, 2))
    what = "a list of polygons, each a list of three or more points"


class WindowKey(PointsKey):
    shape = ((4, 4),)
    what = "the left, bottom, right and top of a rectangle"


class OutlineKey(PointsKey):
    """A board's edge: the four sides of a rectangle, or the corners of a polygon."""

    what = "the left, bottom, right and top of a rectangle, or a list of three or more points"

    def checked(self, value: Any) -> Any:
        items = value.tolist() if hasattr(value, "tolist") else value
        of_points = isinstance(items, list | tuple) and any(
            hasattr(item, "__len__") and not isinstance(item, str) for item in items
        )
        return self._nested(items, ((3, MOST_OUTLINE_CORNERS), (2, 2)) if of_points else ((4, 4),))

    def saved(self, value: Any) -> Any:
        """Each length with its unit, since a case that is no drawing has no `drawing.unit`."""
        return _each(value, lambda length: units.exact(length, LENGTH))


class FileKey(Key):
    def read(self, raw: object) -> object:
        return raw

    def checked(self, value: Any) -> str:
        name = value.__fspath__() if hasattr(value, "__fspath__") else value
        if not isinstance(name, str) or not name or "\0" in name:
            raise InputError(f"must be a file's name in quotes, such as {self.example}")
        return name

    def show(self, value: Any) -> str:
        return units.printable(value)


class LayerKey(FileKey):
    def checked(self, value: Any) -> str:
        if not isinstance(value, str):
            raise InputError(f"must be a layer's name in quotes, such as {self.example}")
        return value


class FileUnitKey(ChoiceKey):
    """One of the units of length, or a number of dots to the inch."""

    def checked(self, value: object) -> str:
        if isinstance(value, str) and (value in UNITS or re.fullmatch(r"[1-9]\d{0,5}(\.\d+)? ?dpi", value)):
            return value
        raise InputError(f'must be one of {", ".join(UNITS)}, or dots to the inch, such as "90dpi"')


def file_unit_size(name: str) -> float:
    """The size in metres of a `drawing.file_unit`."""
    return 0.0254 / float(name[:-3]) if name.endswith("dpi") else float(units.unit_factor(name, LENGTH))


_SQUARE = "[[[0, 0], [40, 0], [40, 30], [0, 30]]]"


@part
class DrawingKeys:
    """Copper of any shape, in place of a rectangle and its feed. The origin is at phi = 0 and z = 0."""

    drawing_unit: Annotated[str, ChoiceKey("drawing.unit", '"mm"', choices=UNITS)] = "m"
    copper: Annotated[tuple[Points, ...] | None, PolygonsKey("drawing.copper", _SQUARE)] = None
    holes: Annotated[tuple[Points, ...] | None, PolygonsKey("drawing.holes", _SQUARE)] = None
    pins: Annotated[Points | None, PinsKey("drawing.pins", "[[4, 2], [36, 2]]")] = None
    pin_diameter: Annotated[
        float | None, SizeKey("drawing.pin_diameter", '"1.27 mm"', LENGTH, 1e-6, 1e5, bare_limit=0.1)
    ] = None
    probes: Annotated[Points | None, PinsKey("drawing.probes", "[[20, 9]]")] = None
    lines: Annotated[Points | None, PointsKey("drawing.lines", "[[20, -10]]")] = None
    gaps: Annotated[Points | None, PointsKey("drawing.gaps", "[[20, -10.25]]")] = None
    drawing_file: Annotated[str | None, FileKey("drawing.file", '"board.zip"')] = None
    window: Annotated[tuple[float, ...] | None, WindowKey("drawing.window", "[0, 0, 120, 80]")] = None
    file_layer: Annotated[str | None, LayerKey("drawing.layer", '"F.Cu"')] = None
    file_unit: Annotated[str | None, FileUnitKey("drawing.file_unit", '"mm"')] = None
    outermost: Annotated[
        str | None, ChoiceKey("drawing.outermost", '"ground"', choices=("copper", "ground"))
    ] = None  # what a file's shape round all the others is
    etched_flat: Annotated[bool | None, SwitchKey("drawing.flat", "true")] = None
    turn: Annotated[float, Key("drawing.turn", "45", ANGLE, -360, 360)] = 0.0
    port: Annotated[int, WholeKey("drawing.port", "2", low=1, high=1000)] = 1
    port_targets: Annotated[
        tuple[float, ...] | None,
        FrequenciesKey("drawing.port_targets", '["868 MHz", "1575 MHz"]', low=1e4, high=1e13),
    ] = None  # the frequency at which the build sheet gives each port's match

    @property
    def drawn(self) -> bool:
        """Whether the copper is a drawing. The case's length, width and angle then mean nothing."""
        return self.copper is not None or self.drawing_file is not None

    @property
    def files(self) -> list[str]:
        """The files that are read whenever the case is solved or drawn."""
        return [self.drawing_file] if self.drawing_file else []


KEYS = declared(DrawingKeys)
FIELDS = frozenset(key.field for key in KEYS)


def is_drawn(values: Mapping[str, Any]) -> bool:
    return "copper" in values or "drawing_file" in values


def in_metres(values: dict[str, Any]) -> dict[str, Any]:
    """The values with the drawing's unit applied, and with stand-ins for the absent rectangle."""
    factor = units.unit_factor(values.get("drawing_unit", "m"), LENGTH)

    def scaled(length: float) -> float:
        return float(length) if isinstance(length, Metres) else units.scaled(repr(length), factor)

    lengths = [key.field for key in KEYS if isinstance(key, SizeKey | PointsKey) and key.field in values]
    lengths += values.keys() & {"board_outline"}
    stand_ins = {"length": Implied(0), "width": Implied(0), "helix_angle": Implied(90), "drawing_unit": "m"}
    return values | {name: _each(values[name], scaled) for name in lengths} | stand_ins


def problems(values: Mapping[str, Any], given: Mapping[str, object]) -> Iterator[tuple[str, Problem]]:
    """Each (field, complaint) that needs no geometry. `values` are the valid ones among those `given`."""
    if not is_drawn(given):
        for key in (key for key in KEYS if values.get(key.field, key.default) != key.default):
            if key.field == "port":
                yield (
                    "port",
                    Problem(
                        "only a [drawing] has ports to choose from", "a ring's feeds are driven together"
                    ),
                )
            else:
                yield key.field, Problem("belongs to a drawing, which needs drawing.copper or drawing.file")
                return
        return
    defaults = {
        "mode": (0, 1),
        "network": "none",
        "feed_kind": "probe",
        "patch_shape": "rectangle",
        "whole": False,
    }
    for name in REPLACED:
        if name in values and values[name] != defaults.get(name) and not isinstance(values[name], Implied):
            yield (
                name,
                Problem(
                    "[drawing] takes the place of the patch's shape, its feed and its network",
                    "leave this out",
                ),
            )
    if "copper" in values and "drawing_file" in values:
        yield "drawing_file", Problem("give drawing.copper or drawing.file, not both")
    if values.get("copper") == ():
        yield "copper", Problem(f"must hold a polygon, such as {_SQUARE}")
    for name in ("file_layer", "file_unit", "outermost"):
        if name in values and "drawing_file" not in given:
            yield name, Problem("says how to read drawing.file", "give that, or leave this out")
    if window := values.get("window"):
        if "drawing_file" not in given:
            yield "window", Problem("picks copper from drawing.file", "give that, or leave this out")
        elif window[0] >= window[2] or window[1] >= window[3]:
            yield "window", Problem("is left, bottom, right and top, so the last two must be the larger")
    for name in ("pins", "probes"):
        for number, point in enumerate(values.get(name, ()), 1):
            if min(point[2:], default=1) <= 0:
                yield name, Problem(f"the third number of item {number} is a diameter, so it must be above 0")
    for name in ("copper", "holes"):
        if (count := sum(map(len, values.get(name, ())))) > MOST_VERTICES:
            yield name, Problem(f"has {count} points, and the limit is {MOST_VERTICES}")
