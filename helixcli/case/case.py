"""One antenna, valid once built."""

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from helixcli.case.checks import valid
from helixcli.case.composed import whole
from helixcli.case.drawn import FIELDS, REPLACED, DrawingKeys
from helixcli.case.keys import BY_FIELD
from helixcli.case.parts import (
    DEFAULT_DIAMETER,
    Feed,
    Making,
    Method,
    NetworkLines,
    Outline,
    PatchKeys,
    Planes,
    RingKeys,
    Stackup,
    Target,
)
from helixcli.case.values import assembled, flattened, overridden, without_orphans
from helixcli.errors import InputError

REQUIRED = ("radius", "permittivity", "thickness", "length", "width", "helix_angle")
_NEEDED = "permittivity", "length", "width", "helix_angle"
NO_FEED = "this is for a rectangle's feed, and the case is a drawing, whose ports are where it puts them"


@whole
class Case(
    DrawingKeys, Making, NetworkLines, RingKeys, Planes, Feed, Outline, PatchKeys, Stackup, Target, Method
):
    """A patch on a coated cylinder. Lengths are in metres, frequencies in hertz and angles in degrees.

    Its fields are those of its parts, and are the keys of a case file. Building one with a wrong value
    raises InputError.
    """

    def __post_init__(self) -> None:
        vars(self).update(assembled(valid(without_orphans(self.values()), _NEEDED)))

    def values(self) -> dict[str, Any]:
        """The case's values as one flat dict by field, without the optional ones that are None."""
        return flattened(self)

    @property
    def circumference(self) -> float:
        """The circumference of the surface that carries the patch, in metres."""
        return 2 * math.pi * (self.radius + self.height)

    @property
    def endless(self) -> bool:
        """Whether the metal is an endless tube or plane, and neither a finite body nor a finite board."""
        return not (self.shape or self.finite_board)

    @property
    def endless_tube(self) -> bool:
        """Whether the metal is an endless cylinder, whose field near its axis is no real body's."""
        return self.endless and not self.flat

    @property
    def endless_plane(self) -> bool:
        """Whether the metal is an endless plane, behind which nothing is radiated."""
        return self.endless and self.flat

    @property
    def across(self) -> float:
        """The feed's distance from the edge xi = 0."""
        return self.width / 2 if self.feed_across is None else self.feed_across

    @property
    def fed(self) -> bool:
        """Whether it has a feed or a port."""
        return self.feed_along is not None or self.drawn

    def need_feed(self) -> None:
        """Raise InputError if it has neither."""
        if not self.drawn:
            self.feed()

    def resolved(self) -> dict[str, Any]:
        """The fields, with the feed's values that are only implied filled in."""
        if self.drawn:
            own = {name: value for name, value in self._resolved().items() if name not in REPLACED}
            return own | {
                "pin_diameter": self.pin_diameter or (None if self.drawing_file else DEFAULT_DIAMETER)
            }
        return {name: value for name, value in self._resolved().items() if name not in FIELDS}

    def _resolved(self) -> dict[str, Any]:
        return (
            {name: value for name, value in vars(self).items() if name in BY_FIELD}
            | self.values()
            | {
                "feed_across": self.across,
                "strip_width": self.strip if self.feed_kind == "probe" else None,
                "probe_diameter": self.diameter if self.feed_kind == "probe" else None,
                "short_diameter": self.pin_size if self.pin_count else None,
                "radius": "flat" if self.flat else self.radius,
                "width": "around" if self.band else self.width,
            }
        )

    def feed(self) -> tuple[float, float]:
        """The feed's (across, along) in metres from the patch's corner. Raises InputError if it has none."""
        if self.drawn:
            raise InputError(NO_FEED)
        if self.feed_along is None:
            raise InputError("feed.along is missing", 'add a [feed] table with, say, along = "10 mm"')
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
