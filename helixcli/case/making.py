"""What makes the keys of [board] possible for an antenna. Each problem is a (field, complaint)."""

from collections.abc import Iterator, Mapping
from typing import Any

from helixcli.case.drawn import is_drawn
from helixcli.case.key import Around, Flat
from helixcli.errors import Problem


def problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    extent, connector = values.get("extent"), values.get("connector")
    if extent is None and connector is None:
        return
    flat = isinstance(values.get("radius"), Flat)
    spaced = any(
        value for name, value in values.items() if name.startswith("spacer.") and name.endswith(".thickness")
    )
    if extent == "around" and flat:
        yield "extent", Problem("a flat board has no tube to go round", 'use "patch", or leave it out')
    if extent == "patch" and isinstance(values.get("width"), Around):
        yield "extent", Problem("a closed band goes right round the tube", 'use "around"')
    elif extent == "patch" and values.get("ends") == "open" and not spaced:
        yield (
            "extent",
            Problem("the board's own ground is the open sleeve, so it must go right round", 'use "around"'),
        )
    if connector == "edge" and spaced:
        yield (
            "connector",
            Problem("over a spacer the board has no ground to solder to", 'use "through" or "cable"'),
        )
    elif (
        connector == "edge" and "length" in values and not is_drawn(values)
    ):  # a design has yet to choose its feed
        angle, sideways = (
            values.get("helix_angle", 90),
            (flat or extent == "patch") and values.get("count", 1) == 1,
        )
        if values.get("feed_kind") != "line":
            yield (
                "connector",
                Problem("a probe does not reach the edge", 'use "through", or feed the patch by a line'),
            )
        elif angle % (90 if sideways else 180) != (0 if sideways else 90):
            yield (
                "connector",
                Problem(f"at an angle of {angle:g} the line does not meet an edge squarely", 'use "cable"'),
            )
