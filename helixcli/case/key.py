"""What a key of a case file is: how it is spelt, read, bounded and shown."""

import inspect
import math
import re
from numbers import Integral, Real
from typing import Any, NamedTuple

from helixcli import units
from helixcli.errors import InputError
from helixcli.physics.constants import FLAT


class Implied(float):
    """A value that was not given: a default, or a material's. It is not saved, and a new material replaces
    it.
    """


class Around(float):
    """The width of a closed band: the spacing of its feeds round the tube, once that is known."""


class Flat(float):
    """The radius of a flat board. As a number it is so large that the physics takes the tube for a plane."""


class Key(NamedTuple):
    """A key that holds a real number. `example` is a value as a case file would spell it.

    A part declares one as the annotation of a field: `radius: Annotated[float, Key(...)]`.
    """

    name: str  # in a file and in --set
    example: str
    kind: units.Kind = units.PLAIN
    low: float = 0.0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    bare_limit: float = 5.0  # a length this large with no unit is nearly always millimetres
    replaces: tuple[str, ...] = ()  # fields that give the same thing another way; overriding this clears them
    always_saved: bool = False  # even at its default
    field: str = ""  # of Case; `declared` fills this in, and the default
    default: Any = None

    def read(self, raw: object) -> Any:
        """The value of a number or of a text, as a file or an option gives it."""
        if not isinstance(raw, str):
            return raw
        if self.high == math.inf and raw.strip().lower() in ("inf", "+inf", "infinity"):
            return math.inf
        return units.parse(raw, self.kind)

    def checked(self, value: object) -> Any:
        """The value in its proper type, if it is in range."""
        if (
            type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real))
        ) or value != value:
            raise InputError(f"must be {self.kind.name}, such as {self.example}")
        number: Any = value
        if not self.low <= number <= self.high or math.inf > number > 1e300:
            upper = "inf" if self.high == math.inf else self.show(self.high)
            is_frequency = self.kind is units.FREQUENCY
            bare = f"; a bare number is Hz, so write, say, {self.example}" if is_frequency else ""
            raise InputError(f"must be from {self.show(self.low)} to {upper}{bare}")
        return float(number) + 0.0

    def saved(self, value: Any) -> Any:
        """The value as a case file holds it. Reading that back gives exactly the value."""
        return units.exact(value, self.kind) if self.kind in (units.LENGTH, units.FREQUENCY) else value

    def show(self, value: Any) -> str:
        """The value for a message or a legend."""
        if self.kind is units.LENGTH:
            return units.show_length(value)
        if self.kind is units.FREQUENCY:
            return units.show_frequency(value)
        unit = {units.ANGLE.name: " deg", units.CONDUCTIVITY.name: " S/m", units.RESISTANCE.name: " ohm"}
        return f"{value:g}" + unit.get(self.kind.name, "")


class WidthKey(Key):
    """The patch's width: a length, or "around" for a closed band."""

    def read(self, raw: object) -> object:
        return (
            self.checked("around")
            if isinstance(raw, str) and raw.strip().lower() == "around"
            else super().read(raw)
        )

    def checked(self, value: object) -> float:
        if isinstance(value, Around) or (isinstance(value, str) and value == "around"):
            return Around("inf")
        number: float = super().checked(value)
        return number

    def saved(self, value: Any) -> Any:
        return "around" if isinstance(value, Around) else super().saved(value)

    def show(self, value: Any) -> str:
        return "around" if isinstance(value, Around) or value == "around" else super().show(value)


class RadiusKey(Key):
    """A length, or the word "flat"."""

    def read(self, raw: object) -> object:
        return Flat(FLAT) if isinstance(raw, str) and raw.strip().lower() == "flat" else super().read(raw)

    def checked(self, value: object) -> float:
        number: float = value if isinstance(value, Flat) else super().checked(value)
        return number

    def saved(self, value: Any) -> Any:
        return "flat" if isinstance(value, Flat) else super().saved(value)

    def show(self, value: Any) -> str:
        return "flat" if isinstance(value, Flat | str) else super().show(value)


class WholeKey(Key):
    """A key that holds a whole number."""

    def checked(self, value: object) -> int:
        number = super().checked(value)
        if not number.is_integer():
            raise InputError(f"must be a whole number, such as {self.example}")
        return int(number)


class ModeKey(Key):
    """A cavity mode (m, n), as the numbers of half-waves across the patch and along it."""

    def read(self, raw: object) -> object:
        if not isinstance(raw, str):
            return raw
        text = raw.strip().strip("[]()").strip()
        match = re.fullmatch(r"([0-9])([0-9])|([0-9]{1,9})\s*[,; ]\s*([0-9]{1,9})", text)
        return [int(part) for part in match.groups() if part] if match else raw

    def checked(self, value: object) -> tuple[int, int]:
        pair = value if isinstance(value, list | tuple) and len(value) == 2 else [None]
        if not all(type(i) is int or (isinstance(i, Integral) and not isinstance(i, bool)) for i in pair):
            raise InputError("must be two whole numbers, half-waves across and along, such as [0, 1]")
        m, n = (int(i) for i in pair)  # type: ignore[arg-type]
        if min(m, n) < 0 or not 0 < max(m, n) <= self.high:
            raise InputError(f"each index must be from 0 to {self.high:g}, and not both 0")
        return m, n

    def show(self, value: Any) -> str:
        return f"({value[0]}, {value[1]})"


class LengthsKey(Key):
    """A list of lengths, each from `low` to `high`. In an option, commas separate them."""

    each_kind, what = units.LENGTH, "lengths"

    def _each(self) -> Key:
        return Key(self.name, self.example, self.each_kind, self.low, self.high)

    def read(self, raw: object) -> object:
        if isinstance(raw, str):
            raw = [part.strip(" \"'") for part in raw.strip("[] ").split(",")]
        return [self._each().read(part) for part in raw] if isinstance(raw, list | tuple) else raw

    def checked(self, value: object) -> tuple[float, ...]:
        if not isinstance(value, list | tuple) or not value:
            raise InputError(f"must be a list of {self.what}, such as {self.example}")
        return tuple(self._each().checked(self._each().read(part)) for part in value)

    def saved(self, value: Any) -> Any:
        return [self._each().saved(part) for part in value]

    def show(self, value: Any) -> str:
        return ", ".join(map(self._each().show, value))


class FrequenciesKey(LengthsKey):
    """A list of frequencies."""

    each_kind, what = units.FREQUENCY, "frequencies"


class ChoiceKey(Key):
    def read(self, raw: object) -> object:
        return raw.strip().lower() if isinstance(raw, str) else raw

    def checked(self, value: object) -> str:
        if not isinstance(value, str) or value not in self.choices:
            *others, last = (f'"{choice}"' for choice in self.choices)
            raise InputError(f"must be {', '.join(others)} or {last}")
        return value

    def show(self, value: Any) -> str:
        return str(value)


class ScrewKey(ChoiceKey):
    """A metric screw's size, in either case."""

    def read(self, raw: object) -> object:
        return raw.strip().lower().replace("m", "M") if isinstance(raw, str) else raw


class SwitchKey(Key):
    """A key that is true or false."""

    def read(self, raw: object) -> object:
        return {"true": True, "false": False}.get(raw.strip().lower(), raw) if isinstance(raw, str) else raw

    def checked(self, value: object) -> bool:
        if not isinstance(value, bool):
            raise InputError("must be true or false")
        return value

    def show(self, value: Any) -> str:
        return str(value).lower()


class MaterialKey(Key):
    def read(self, raw: object) -> object:
        return raw

    def checked(self, value: object) -> str:
        from helixcli.case import materials

        if not isinstance(value, str):
            raise InputError(f"must be a material's name in quotes, such as {self.example}")
        return materials.named(value).name

    def show(self, value: Any) -> str:
        return str(value)


def declared(part: type) -> list[Key]:
    """The keys that a part's own fields declare."""
    return [
        hint.__metadata__[0]._replace(field=field, default=getattr(part, field, None))
        for field, hint in inspect.get_annotations(part).items()
        if hasattr(hint, "__metadata__")
    ]
