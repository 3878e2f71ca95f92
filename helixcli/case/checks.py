"""What makes a set of values a possible antenna. The values are by field, and any may be absent."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from helixcli.case import drawn, feeds, making, outline, scope
from helixcli.case.key import Around, Flat, Implied
from helixcli.case.keys import BY_FIELD
from helixcli.case.parts import DEFAULT_DIAMETER, MOST_LAYERS, OUTLINE_FIELDS
from helixcli.case.values import TOO_MANY, filled, height, prefixes
from helixcli.errors import InputError, Problem
from helixcli.physics.helix import NARROWEST_GAP, Rectangle
from helixcli.spelling import assigned
from helixcli.units import at_least, at_most, show_length

THINNEST = 1e-12  # m
THINNEST_LAYER = 1e-8  # m; a thinner spacer or cover is lost in rounding


class InvalidCaseError(InputError):
    """A case with wrong values. `complaints` omits their keys, for a caller that chose the values itself."""

    complaints: Sequence[Problem] = ()


def check(given: Mapping[str, object]) -> tuple[dict[str, Any], list[tuple[str, Problem]]]:
    """The good values among some fields, and a (field, complaint) for everything wrong."""
    values, problems = {}, []
    for name, value in given.items():
        if isinstance(value, Implied):
            continue
        try:
            values[name] = BY_FIELD[name].checked(value)
        except InputError as error:
            problems.append((name, error.problems[0]))
    values = filled(values)
    if not drawn.FIELDS.isdisjoint(values):
        problems += drawn.problems(values, given)
        if drawn.is_drawn(given):  # the rectangle's own checks are then of no use
            values = {name: value for name, value in values.items() if name not in ("length", "width")}
    unscoped = "model" in given and "model" not in values  # a misspelt model has no scope to check
    problems = [
        *problems,
        *_body_problems(values, given),
        *_layer_problems(values),
        *making.problems(values),
        *feeds.problems(values, given),
        *([] if unscoped else scope.refusals(values)),
        *_shape_problems(values),
    ]
    if not (values.keys().isdisjoint(OUTLINE_FIELDS) or problems or drawn.is_drawn(given)):
        problems += outline.problems(values)
    return drawn.in_metres(values) if drawn.is_drawn(values) else values, problems


def absent(values: Mapping[str, Any], needs: Iterable[str]) -> list[str]:
    """The needed fields that have no value. Every spacer and cover needs a thickness and a permittivity."""
    layers = [prefix + leaf for prefix in prefixes(values)[1:] for leaf in ("thickness", "permittivity")]

    def given(name: str) -> bool:
        by_material = name.endswith("permittivity") and name.replace("permittivity", "material") in values
        implied = {
            "feed_along": values.get("feed_kind") == "line",
            "width": values.get("patch_shape") == "disc",
            "helix_angle": isinstance(values.get("width"), Around),
        }
        replaced = name in drawn.REPLACED and drawn.is_drawn(values)
        return (
            replaced
            or by_material
            or implied.get(name)
            or (name in values and not isinstance(values[name], Implied))
        )

    return [name for name in (*needs, *layers) if type(values.get(name)) is not float and not given(name)]


def valid(given: Mapping[str, object], needs: Iterable[str] = ()) -> dict[str, Any]:
    """The values in their proper types, or an InputError that names every key that is wrong.

    A value may be a text with its unit, as in a case file.
    """
    read, unreadable = dict(given), {}
    for name, raw in given.items():
        if isinstance(raw, str):
            try:
                read[name] = BY_FIELD[name].read(raw)
            except InputError as error:
                unreadable[name] = error.problems[0]
    values, problems = check(read)
    problems = [(name, unreadable.get(name, problem)) for name, problem in problems]
    placed = [problem.at(assigned(BY_FIELD[name].name, repr(given[name]))) for name, problem in problems]
    placed += [Problem(f"{BY_FIELD[name].name} is missing") for name in absent(read, needs)]
    if placed:
        refusal = InvalidCaseError.listing(placed)
        refusal.complaints = [problem for _, problem in problems]
        raise refusal
    return values


def _body_problems(values: Mapping[str, Any], given: Mapping[str, object]) -> Iterator[tuple[str, Problem]]:
    named = [
        name
        for name in ("rear", "front", "nose", "ends")
        if values.get(name) not in (None, BY_FIELD[name].default)
    ]
    if isinstance(values.get("radius"), Flat):
        ring = [
            name
            for name in ("count", "order")
            if values.get(name, BY_FIELD[name].default) != BY_FIELD[name].default
        ]
        for name in (*named, *ring, *["width"] * isinstance(values.get("width"), Around)):
            yield name, Problem("needs a tube, and this board is flat", "give a radius, or leave this out")
        return
    if named and (missing := [f"cylinder.{name}" for name in ("rear", "front") if name not in given]):
        yield (
            named[0],
            Problem(f"a finite body needs {' and '.join(missing)} too, measured from the patch's centre"),
        )
    if {"length", "width", "helix_angle", "radius"} <= values.keys():
        half = Rectangle(values["length"], values["width"], math.radians(values["helix_angle"])).height / 2
        for name in ("rear", "front"):
            if values.get(name, math.inf) < half * (1 - 1e-12):
                yield (
                    name,
                    Problem(
                        f"the patch overhangs this end, which must be {at_least(half)} or more from its "
                        "centre"
                    ),
                )


def _layer_problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    thicknesses = [name for name in values if name.endswith(".thickness")]
    if len(thicknesses) > MOST_LAYERS:
        yield thicknesses[-1], TOO_MANY
    for name in thicknesses:
        if 0 < values[name] < THINNEST_LAYER:
            yield name, Problem(f"must be 0, or {THINNEST_LAYER:g} m or more")
    if 0 < height(values) < values.get("foil", 0):
        yield (
            "foil",
            Problem(f"must be no more than the patch's height over the metal, {at_most(height(values))}"),
        )


def _shape_problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    count = values.get("count", 1)
    if not {"radius", "length", "width", "helix_angle"} <= values.keys():
        return
    thickness = values.get("thickness", 0.0)
    patch = Rectangle(values["length"], values["width"], math.radians(values["helix_angle"]))
    longer = max(patch.length, patch.width)
    period = 2 * math.pi * (values["radius"] + height(values)) / count
    if 0 < thickness < THINNEST or thickness > longer:
        yield (
            "thickness",
            Problem(f"must be from {THINNEST:g} m to the patch's longer side, {show_length(longer)}"),
        )
    elif isinstance(patch.width, Around):
        if values["helix_angle"] != 90:
            yield (
                "helix_angle",
                Problem("a closed band's length runs along the tube, so this must be 90, or be left out"),
            )
        if values.get("mode", (0, 1))[0]:
            yield (
                "mode",
                Problem(
                    "a closed band has no half-waves across",
                    "use [0, 1], and array.order for a phase round it",
                ),
            )
    elif patch.clearance(period) < 0:
        across, along = patch.room(period)
        what = "the patch overlaps itself" if count == 1 else f"the {count} patches overlap"
        name = "length" if along / patch.length > across / patch.width else "width"
        yield name, Problem(f"{what} round the cylinder", f"{what_would_fit(values)}")


def what_would_fit(values: Mapping[str, Any]) -> str:
    """Advice on changes that would each separate the patches by a gap that the case's model can solve."""
    thickness, count = height(values), values.get("count", 1)
    patch = Rectangle(values["length"], values["width"], math.radians(values["helix_angle"]))
    period = 2 * math.pi * (values["radius"] + thickness) / count
    gap = 1.01 * NARROWEST_GAP * thickness * (values.get("model") == "fullwave")
    across, along = patch.room(period)
    feed = values.get("strip_width") or values.get("probe_diameter") or DEFAULT_DIAMETER
    remedies = []
    for side, room, position in (("length", along - gap, "along"), ("width", across - gap, "across")):
        if room > max(1e-3 * period, thickness, feed):
            feed_is_outside = values.get(f"feed_{position}", 0) > 0.999 * room
            moved = f" (with feed.{position} inside it)" if feed_is_outside else ""
            remedies.append(f"a {side} under {at_most(room)}{moved}")
    growth = 1 / max(across / (patch.width + gap), along / (patch.length + gap))
    remedies.append(f"a radius over {at_least((values['radius'] + thickness) * growth - thickness)}")
    if 1 <= count / growth < count:
        remedies.append(f"a count of at most {int(count / growth)}")
    if values["helix_angle"] == 90 and patch.width < 1.1 * period and values.get("model") == "fullwave":
        remedies.append("a closed band, with " + assigned("patch.width", '"around"'))
    return f"what would fit is {', or '.join(remedies)}"
