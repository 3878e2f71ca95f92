"""One antenna, valid once built."""

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from helixcli.case.checks import valid
from helixcli.case.composed import whole
from helixcli.case.keys import BY_FIELD
from helixcli.case.parts import Feed, Making, Method, NetworkLines, PatchKeys, Planes, Ring, Stackup, Target
from helixcli.case.values import assembled, flattened, overridden, without_orphans
from helixcli.errors import InputError

REQUIRED = ("radius", "permittivity", "thickness", "length", "width", "helix_angle")


@whole
class Case(Making, NetworkLines, Ring, Planes, Feed, PatchKeys, Stackup, Target, Method):
    """A patch on a coated cylinder. Lengths are in metres, frequencies in hertz and angles in degrees.

    Its fields are those of its parts, and are the keys of a case file. Building one with a wrong value
    raises InputError.
    """

    def __post_init__(self) -> None:
        vars(self).update(assembled(valid(without_orphans(self.values()), ["permittivity"])))

    def values(self) -> dict[str, Any]:
        """The case's values as one flat dict by field, without the optional ones that are None."""
        return flattened(self)

    @property
    def circumference(self) -> float:
        """The circumference of the surface that carries the patch, in metres."""
        return 2 * math.pi * (self.radius + self.height)

    @property
    def across(self) -> float:
        """The feed's distance from the edge xi = 0."""
        return self.width / 2 if self.feed_across is None else self.feed_across

    @property
    def plain(self) -> bool:
        """Whether it is a whole rectangle with a probe."""
        return self.feed_kind == "probe" and not self.band

    def resolved(self) -> dict[str, Any]:
        """The fields, with the feed's values that are only implied filled in."""
        return (
            {name: value for name, value in vars(self).items() if name in BY_FIELD}
            | self.values()
            | {
                "feed_across": self.across,
                "strip_width": self.strip if self.feed_kind == "probe" else None,
                "probe_diameter": self.diameter if self.feed_kind == "probe" else None,
                "radius": "flat" if self.flat else self.radius,
                "width": "around" if self.band else self.width,
            }
        )

    def feed(self) -> tuple[float, float]:
        """The feed's (across, along) in metres from the patch's corner. Raises InputError if it has none."""
        if self.feed_along is None:
            raise InputError('feed.along is missing; add a [feed] table with, say, along = "10 mm"')
        return self.across, self.feed_along


_DEFAULTS = {field.name: field.default for field in fields(Case)}


def of_checked(values: Mapping[str, Any]) -> Case:
    """Build a case without checking it again, from complete flat values that `check` has passed."""
    case = object.__new__(Case)
    vars(case).update(_DEFAULTS | assembled(values))
    return case


def changed(case: Case, changes: Mapping[str, Any]) -> Case:
    """The case with new values for some fields."""
    return Case(**assembled(overridden(case.values(), changes)))
