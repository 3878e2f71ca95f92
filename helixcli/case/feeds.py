"""What makes a feed possible on its patch. Each function gives a (field, complaint) for everything wrong."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from helixcli.case.keys import BY_FIELD
from helixcli.case.parts import FORK_LISTS, NETWORK_FIELDS
from helixcli.errors import Problem
from helixcli.spelling import assigned, key, option
from helixcli.units import at_least, at_most, show_length

BRANCHES = range(2, 17)  # the numbers of feeds that a network can join
DEEPEST = 0.95  # an inset, over the patch's length


def problems(values: Mapping[str, Any], given: Mapping[str, object]) -> Iterator[tuple[str, Problem]]:
    """Each (field, complaint) of the feed. `values` are the valid ones, and `given` has the refused too."""
    refused = {"count", "feed_kind", "target_frequency"} & (given.keys() - values.keys())
    if values.get("network") == "corporate" and "length" in given and not refused:
        yield from (("network", problem) for problem in network_needs(values))
    if not values.keys().isdisjoint(NETWORK_FIELDS):
        yield from _network_problems(values, given)
    if values.get("feed_kind") == "line":
        yield from _line_problems(values, given)
    elif "feed_kind" in values or "feed_kind" not in given:
        for name in ("line_width", "slot", "transformer"):
            if name in values:
                yield name, Problem("is for a line", 'set feed.kind = "line", or leave it out')
    for name, side in (("feed_along", "length"), ("feed_across", "width")):
        size = values.get(side, math.inf)
        if values.get(name, 0) > size:
            yield (
                name,
                Problem(
                    "is off the patch", f"it must be from 0 to the {side}, {size:g} m ({size * 1e3:g} mm)"
                ),
            )
    for name in ("strip_width", "probe_diameter"):
        if values.get(name, 0) > values.get("width", math.inf):
            yield name, Problem(f"must be no more than the patch's width, {show_length(values['width'])}")
    if {"strip_width", "probe_diameter"} <= values.keys():
        yield "probe_diameter", Problem("give feed.diameter or feed.strip_width, not both")


def network_needs(values: Mapping[str, Any]) -> Iterator[Problem]:
    """What a corporate network lacks."""
    if values.get("count", 1) not in BRANCHES:
        yield Problem(
            "a corporate network joins from 2 to 16 feeds", f"set {key('array.count')} within those"
        )
    if values.get("feed_kind") != "line":
        remedy = f'design with {option("feed", "inset")}, or set feed.kind = "line"'
        yield Problem("a corporate network joins lines", f"{remedy}")
    if values.get("helix_angle", 90) != 90:
        yield Problem(f"a corporate network is laid out only for {assigned('patch.angle', 90)}")
    if abs(values.get("order", 0)) > 1:
        yield Problem(f"a corporate network gives {assigned('array.order', 0)}, 1 or -1")
    if "target_frequency" not in values:
        yield Problem("a corporate network is sized for target.frequency, so give that")


def _network_problems(
    values: Mapping[str, Any], given: Mapping[str, object]
) -> Iterator[tuple[str, Problem]]:
    present = [name for name in NETWORK_FIELDS if name in values]
    if missing := [BY_FIELD[name].name for name in NETWORK_FIELDS[1:] if name not in given]:
        yield (
            present[0],
            Problem(f"[network] needs {', '.join(missing)} too", "or leave it out to have it sized"),
        )
    lists = [name for name in present if isinstance(values[name], tuple)]
    if count := values.get("network_count"):
        for name in lists:
            what, wanted = ("fork", count - 1) if name in FORK_LISTS else ("branch", 2 * count - 2)
            if len(values[name]) != wanted:
                yield name, Problem(f"must have a value for each {what}, which is {wanted} for {count} feeds")
    elif "network_count" not in given:
        for name in lists[1:]:
            if len(values[name]) != (levels := len(values[lists[0]])):
                first = BY_FIELD[lists[0]].name
                yield name, Problem("must have a value for each level of forks", f"{first} has {levels}")


def _line_problems(values: Mapping[str, Any], given: Mapping[str, object]) -> Iterator[tuple[str, Problem]]:
    for name in ("strip_width", "probe_diameter"):
        if name in values:
            yield name, Problem("is for a probe", "a line has feed.line_width, so leave this out")
    if "length" not in given:  # a design chooses the rest
        return
    if "line_width" not in given:
        yield (
            "feed_kind",
            Problem("a line needs feed.line_width", "`helixcli line` gives the width for an impedance"),
        )
    inset, length = values["feed_along"] > 0, values.get("length", math.inf)
    if inset and "slot" not in given:
        yield (
            "feed_along",
            Problem('an inset needs feed.slot, the gap on each side of the line, such as "1 mm"'),
        )
    if length >= values["feed_along"] > DEEPEST * length:
        yield (
            "feed_along",
            Problem(
                "an inset so deep cuts the patch in two", f"it must be under {at_most(DEEPEST * length)}"
            ),
        )
    if {"line_width", "width"} <= values.keys() and math.isfinite(values["width"]):
        width, half = values["width"], values["line_width"] / 2
        room = half + values.get("slot", 0) * inset
        if 2 * room >= width:
            yield (
                "line_width",
                Problem(
                    f"the line{' with its slots' * inset} must be narrower than the patch, {at_most(width)}"
                ),
            )
        elif not half * (1 - 1e-9) <= values.get("feed_across", width / 2) <= width - half * (1 - 1e-9):
            yield (
                "feed_across",
                Problem(
                    "the line misses the patch",
                    f"its centre must be from {at_least(half)} to {at_most(width - half)}",
                ),
            )
