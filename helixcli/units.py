"""Numbers with units, as people write them and as we write them back."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from helixcli.errors import InputError


class Kind(NamedTuple):
    """A kind of quantity, with the factor from each unit's lower-case spellings to its own."""

    name: str
    advice: str
    factors: dict[str, str]


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {name: factor for names, factor in table.items() for name in names.split()}


def _metric(prefix: str, portuguese: str) -> str:
    english = " ".join(prefix + word for word in ("metre", "metres", "meter", "meters"))
    return f"{english} {portuguese}metro {portuguese}metros"


LENGTH = Kind(
    "a length",
    "m, cm, mm, um, in or mil",
    _spellings(
        {
            f"m {_metric('', '')}": "1",
            f"cm {_metric('centi', 'centi')} centímetros": "1e-2",
            f"mm {_metric('milli', 'mili')} milímetros": "1e-3",
            f"um µm μm micron microns {_metric('micro', 'micro')}": "1e-6",
            'in inch inches " ″ pol polegada polegadas': "0.0254",
            "mil mils thou": "0.0000254",
        }
    ),
)
ANGLE = Kind(
    "an angle",
    "deg or rad",
    _spellings(
        {
            "deg degree degrees ° º ˚ grau graus": "1",
            "rad radian radians radiano radianos": "57.295779513082320876798154814105",
        }
    ),
)
FREQUENCY = Kind("a frequency", "Hz, kHz, MHz or GHz", {"hz": "1", "khz": "1e3", "mhz": "1e6", "ghz": "1e9"})
RESISTANCE = Kind("a resistance", "ohm", _spellings({"ohm ohms ω": "1"}))
CONDUCTIVITY = Kind("a conductivity", "S/m or MS/m", {"s/m": "1", "ms/m": "1e6"})
PLAIN = Kind("a plain number", "no unit", {})
KINDS = (LENGTH, ANGLE, FREQUENCY, RESISTANCE, CONDUCTIVITY)

# A comma is a decimal mark only between digits. FORTRAN writes D for a double's exponent.
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?")
THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | dict.fromkeys("\u2212\u2013", "-")
)


def plain_signs(text: str) -> str:
    """The text with a word processor's spaces and minus signs made ordinary."""
    return text if text.isascii() else text.translate(_LOOKALIKES)


def scaled(number: str, factor: str = "1") -> float:
    """A match of NUMBER times a factor, rounded once, so that 1.59 mm is exactly 0.00159."""
    digits = number.lower().replace(",", ".").replace("d", "e")
    return float(digits) if factor == "1" else float(Decimal(digits) * Decimal(factor))


def unit_factor(unit: str, kind: Kind) -> str:
    """The factor for a unit's spelling; an empty one is SI, or degrees."""
    if not unit:
        return "1"
    if unit.lower() in kind.factors and unit != "mS/m":  # that one would be millisiemens
        return kind.factors[unit.lower()]
    other = next((k for k in KINDS if k is not kind and unit.lower() in k.factors), None)
    what = f"is the unit of {other.name}" if other else "is not a known unit"
    raise InputError(f"{unit!r} {what}; this is {kind.name}, so use {kind.advice}")


def parse(text: str, kind: Kind) -> float:
    """A number with an optional unit, in SI units or degrees."""
    text = plain_signs(text).strip()
    match = NUMBER.match(text)
    unit = text[match.end() :].strip() if match else ""
    if not match or unit[:1] in tuple("0123456789.,+-_'"):
        raise InputError(f"must be {kind.name}: one finite number, such as 1.5, with {kind.advice}")
    number = match.group()
    if THOUSANDS.fullmatch(number):
        raise InputError(
            f"the comma has two readings; write {number.replace(',', '.')} or {number.replace(',', '')}"
        )
    value = scaled(number, unit_factor(unit, kind))
    if not math.isfinite(value):
        raise InputError("must be a finite number")
    return value


def has_unit(text: str) -> bool:
    return NUMBER.fullmatch(plain_signs(text).strip()) is None


def exact_millimetres(metres: float) -> str:
    """A spelling that parses back to the same float."""
    return f"{Decimal(repr(metres)).scaleb(3).normalize():f} mm"


def show_length(metres: float, digits: int = 5) -> str:
    return f"{metres:.{digits}g} m" if abs(metres) >= 2 else f"{metres * 1e3:.{digits}g} mm"


def show_frequency(hertz: float, digits: int = 6) -> str:
    return f"{hertz / 1e9:.{digits}g} GHz" if hertz >= 1e10 else f"{hertz / 1e6:.{digits}g} MHz"


def printable(text: str) -> str:
    """Users' text on one line, with control characters and undecodable bytes spelt out."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
