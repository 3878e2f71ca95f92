"""What makes a patch's shape possible, and how it is described. Each problem is a (field, complaint)."""

from collections.abc import Iterator, Mapping
from typing import Any

from helixcli.case.key import Around
from helixcli.case.parts import DEFAULT_DIAMETER, STRIP_PER_DIAMETER, Outline
from helixcli.errors import Problem
from helixcli.units import at_most, show_length

DEEPEST_CUT = {"corners": 0.45, "disc": 0.15}  # of the shorter side
PIN_PITCH = 1.7  # diameters; the solver parts no closer pins
_OWNERS = {"cut": ("corners", "disc"), "pin_count": ("shorted",), "short_diameter": ("shorted",)}


def in_words(outline: Outline) -> str:
    if outline.pin_count:
        pins = f"{outline.pin_count} pin{'s' * (outline.pin_count > 1)} of {show_length(outline.pin_size)}"
        return f"shorted by {pins} at its upper end"
    if not outline.cut:
        return "a disc" if outline.patch_shape == "disc" else "uncut"
    where = "lower left and upper right" if outline.cut > 0 else "lower right and upper left"
    cut = f"cut by {show_length(abs(outline.cut), 4)} at {where}"
    return f"a disc, {cut}" if outline.patch_shape == "disc" else cut


def problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    """Each fault in the keys of the patch's shape, with its field. The other keys must be valid."""
    shape = values.get("patch_shape", "rectangle")
    for name, owners in _OWNERS.items():
        if name in values and shape not in owners:
            yield name, Problem(f'is for patch.shape = "{owners[0]}"', "set that, or leave this out")
            return
    if shape == "rectangle":
        return
    if isinstance(values.get("width"), Around):
        yield "patch_shape", Problem("a closed band has no other shape", 'use "rectangle", or give a width')
    elif values.get("mode", (0, 1)) != (0, 1):
        yield "mode", Problem("only a rectangle has other modes to choose from", "use [0, 1]")
    elif {"length", "width"} <= values.keys():  # or else a design chooses the rest
        yield from _pin_problems(values) if shape == "shorted" else _cut_problems(values)


def _pin_problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    pin = values.get("short_diameter", DEFAULT_DIAMETER)
    most = int(values["width"] / (PIN_PITCH * pin))
    probe = values.get("probe_diameter") or values.get("strip_width", 0) / STRIP_PER_DIAMETER
    deepest = values["length"] - pin - PIN_PITCH * (pin + (probe or DEFAULT_DIAMETER)) / 2
    if not most or deepest <= 0:
        yield (
            "patch_shape",
            Problem(f"pins of {show_length(pin)} do not fit this patch", "lessen patch.pin_diameter"),
        )
    elif "pin_count" not in values:
        yield (
            "patch_shape",
            Problem(f"a shorted patch needs patch.pins, the number in its row, such as {min(most, 9)}"),
        )
    elif values["pin_count"] > most:
        yield (
            "pin_count",
            Problem(f"so many pins of {show_length(pin)} are too close together", f"at most {most} fit"),
        )
    elif values.get("feed_along", 0) > deepest:
        yield "feed_along", Problem("the feed meets the row of pins", f"it must be under {at_most(deepest)}")


def _cut_problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    from helixcli.physics import outlines

    shape, width, length, cut = values["patch_shape"], values["width"], values["length"], values.get("cut", 0)
    if shape == "corners" and "cut" not in values:
        yield (
            "patch_shape",
            Problem('this shape needs patch.cut, the size of its two cut corners, such as "5 mm"'),
        )
    elif abs(cut) > (deepest := DEEPEST_CUT[shape] * min(width, length)):
        yield "cut", Problem(f"must be within {at_most(deepest)} either way on this patch")
    elif "feed_along" in values:
        polygon = outlines.perimeter(width, length, shape == "disc", cut)
        across, along = values.get("feed_across", width / 2), values["feed_along"]
        if "line_width" in values:
            room = values["line_width"] / 2 + values.get("slot", 0) * (along > 0)
            sides = [outlines.chord(polygon, across + sign * room) for sign in (-1, 1)]
            if any(low > length / 4 or high < along + length / 20 for low, high in sides):
                yield (
                    "line_width",
                    Problem("the line must enter the patch's lower end, and stay well within its outline"),
                )
        elif not (ends := outlines.chord(polygon, across))[0] <= along <= ends[1]:
            yield "feed_along", Problem("is off the copper, which does not fill the corners of this shape")
