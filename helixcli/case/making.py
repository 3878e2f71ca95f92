"""What makes the keys of [board] possible for an antenna. Each problem is a (field, complaint)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from helixcli.case.drawn import is_drawn
from helixcli.case.key import Around, Flat
from helixcli.errors import Problem

LARGEST = 5.0  # m across an outline; a larger one was surely meant in millimetres


def _crosses_itself(corners: Sequence[tuple[float, float]]) -> bool:
    """Whether two sides of a polygon cross."""
    starts = np.array(corners) @ np.array([1, 1j])
    sides = np.roll(starts, -1) - starts
    first, second = (
        ((ends - starts[:, None]) * sides[:, None].conj()).imag for ends in (starts, np.roll(starts, -1))
    )
    straddles = first * second < -1e-12 * np.abs(sides).max() ** 4
    return bool((straddles & straddles.T).any())


def _outline_problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    outline = values["board_outline"]
    corners = [outline[:2], outline[2:]] if isinstance(outline[0], float) else outline
    if len(corners) == 2 and not (outline[0] < outline[2] and outline[1] < outline[3]):
        yield "board_outline", Problem("its left and bottom must be less than its right and top")
    elif len(corners) > 2 and (
        _crosses_itself(corners) or np.linalg.matrix_rank(np.diff(corners, axis=0)) < 2
    ):
        yield (
            "board_outline",
            Problem("its sides cross, or enclose nothing", "list its corners in order round the board"),
        )
    elif values.get("drawing_unit", "m") == "m" and np.ptp(corners, axis=0).max() > LARGEST:
        yield (
            "board_outline",
            Problem(f"it is over {LARGEST:g} m across", 'bare numbers are metres; write each as "30 mm"'),
        )
    if "margin" in values:
        yield "margin", Problem("board.outline already says where the board ends", "leave out one of the two")
    if "rear" in values or "front" in values:
        yield "board_outline", Problem("on a finite body, the body's ends set the board's", "leave it out")


def problems(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    if "board_outline" in values:
        yield from _outline_problems(values)
    finite = values.get("board_ground") == "finite"
    if finite and ("rear" in values or "front" in values):
        yield (
            "board_ground",
            Problem(
                "a finite board has no metal tube under it",
                "leave out cylinder.rear, front, nose and ends, or this key",
            ),
        )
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
            (flat or extent == "patch" or (finite and not extent)) and values.get("count", 1) == 1,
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
