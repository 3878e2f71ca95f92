"""The keys of a case file: how each is spelt, read and bounded."""

import math
import re
from numbers import Integral, Real
from typing import Any, NamedTuple

from helixcli import units
from helixcli.errors import InputError
from helixcli.physics.cavity import HIGHEST_MODE

MODELS = ("thesis", "cavity", "fullwave")


class Key(NamedTuple):
    """A key that holds a real number. `example` is a value as a case file would spell it."""

    name: str
    field: str  # of Case
    example: str
    kind: units.Kind = units.PLAIN
    low: float = 0.0
    high: float = math.inf

    def read(self, raw: object) -> Any:
        """The value of a number or of a text, as a file or an option gives it."""
        if not isinstance(raw, str):
            return raw
        if self.high == math.inf and raw.strip().lower() in ("inf", "+inf", "infinity"):
            return math.inf
        return units.parse(raw, self.kind)

    def checked(self, value: object) -> Any:
        """The value in its proper type, if it is in range."""
        if isinstance(value, bool) or not isinstance(value, float | Real) or value != value:
            raise InputError(f"must be {self.kind.name}, such as {self.example}")
        number: Any = value
        if not self.low <= number <= self.high or math.inf > number > 1e300:
            upper = "inf" if self.high == math.inf else self.show(self.high)
            raise InputError(f"must be from {self.show(self.low)} to {upper}")
        return float(number) + 0.0

    def show(self, value: Any) -> str:
        """The value for a message or a legend."""
        if self.kind is units.LENGTH:
            return units.show_length(value)
        return f"{value:g}" + {units.ANGLE.name: " deg", units.CONDUCTIVITY.name: " S/m"}.get(
            self.kind.name, ""
        )


class WholeKey(Key):
    def checked(self, value: object) -> int:
        number = super().checked(value)
        if not number.is_integer():
            raise InputError(f"must be a whole number, such as {self.example}")
        return int(number)


class ModeKey(Key):
    def read(self, raw: object) -> object:
        if not isinstance(raw, str):
            return raw
        text = raw.strip().strip("[]()").strip()
        match = re.fullmatch(r"([0-9])([0-9])|([0-9]{1,9})\s*[,; ]\s*([0-9]{1,9})", text)
        return [int(part) for part in match.groups() if part] if match else raw

    def checked(self, value: object) -> tuple[int, int]:
        pair = value if isinstance(value, list | tuple) and len(value) == 2 else [None]
        if not all(isinstance(i, Integral) and not isinstance(i, bool) for i in pair):
            raise InputError("must be two whole numbers, half-waves across and along, such as [0, 1]")
        m, n = (int(i) for i in pair)  # type: ignore[arg-type]
        if min(m, n) < 0 or not 0 < max(m, n) <= self.high:
            raise InputError(f"each index must be from 0 to {self.high:g}, and not both 0")
        return m, n

    def show(self, value: Any) -> str:
        return f"({value[0]}, {value[1]})"


class ModelKey(Key):
    def read(self, raw: object) -> object:
        return raw.strip().lower() if isinstance(raw, str) else raw

    def checked(self, value: object) -> str:
        if not isinstance(value, str) or value not in MODELS:
            raise InputError('must be "thesis", "cavity" or "fullwave"')
        return value

    def show(self, value: Any) -> str:
        return str(value)


_LENGTH, _ANGLE = units.LENGTH, units.ANGLE
KEYS = (
    ModelKey("model", "model", '"cavity"'),
    Key("cylinder.radius", "radius", '"50 mm"', _LENGTH, 1e-6, 1e4),
    Key("substrate.permittivity", "permittivity", "2.32", low=1, high=1000),
    Key("substrate.thickness", "thickness", '"1.59 mm"', _LENGTH, 0, 100),
    Key("substrate.loss_tangent", "loss_tangent", "0.0012", high=0.5),
    Key("patch.length", "length", '"40 mm"', _LENGTH, 1e-6, 1000),
    Key("patch.width", "width", '"30 mm"', _LENGTH, 1e-6, 1000),
    Key("patch.angle", "helix_angle", "45", _ANGLE, -360, 360),
    ModeKey("patch.mode", "mode", "[0, 1]", high=HIGHEST_MODE),
    Key("patch.conductivity", "conductivity", "5.8e7", units.CONDUCTIVITY, 1000),
    Key("patch.quality_factor", "quality_factor", "73.8", low=0.1, high=1e9),
    Key("feed.along", "feed_along", '"10 mm"', _LENGTH, 0, 1000),
    Key("feed.across", "feed_across", '"15 mm"', _LENGTH, 0, 1000),
    Key("feed.strip_width", "strip_width", '"5 mm"', _LENGTH, 1e-7, 100),
    Key("feed.diameter", "probe_diameter", '"1.27 mm"', _LENGTH, 1e-7, 100),
    Key("cuts.phi", "cut_phi", "0", _ANGLE, -360, 720),
    Key("cuts.theta", "cut_theta", "90", _ANGLE, 0, 180),
    WholeKey("array.count", "count", "4", low=1, high=1000),
)
BY_NAME = {key.name: key for key in KEYS}
BY_FIELD = {key.field: key for key in KEYS}
# Two ways to give one thing: setting either one replaces the other.
RIVALS = {"strip_width": "probe_diameter", "probe_diameter": "strip_width"}


def nearest(name: str) -> Key | None:
    """The key that an unknown dotted name most likely means, if any is close."""
    from difflib import get_close_matches

    leaves = {key.name.rpartition(".")[2]: key for key in KEYS}
    if leaf := get_close_matches(name.lower().rpartition(".")[2], leaves, 1, 0.75):
        return leaves[leaf[0]]
    whole = get_close_matches(name.lower(), BY_NAME, 1, 0.85)
    return BY_NAME[whole[0]] if whole else None


def unknown(meant: Key | None) -> str:
    """The complaint about an unknown key, given the nearest one."""
    return "unknown key; " + (
        f"did you mean {meant.name}?" if meant else "the keys are " + ", ".join(BY_NAME)
    )
