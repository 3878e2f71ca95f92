"""Numbers with units, as people write them and as we write them back."""

import math
import re
from typing import TYPE_CHECKING, NamedTuple

from helixcli.errors import InputError

if TYPE_CHECKING:
    from decimal import Decimal


class Kind(NamedTuple):
    """A kind of quantity, with the factor from each unit's lower-case spellings to its own."""

    name: str
    advice: str
    factors: dict[str, str]

    def __hash__(self) -> int:
        return hash(self.name)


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
LEVEL = Kind("a level", "dB", {"db": "1"})
PLAIN = Kind("a plain number", "no unit", {})
KINDS = (LENGTH, ANGLE, FREQUENCY, RESISTANCE, CONDUCTIVITY)

# A comma is a decimal mark only between digits. FORTRAN writes D for a double's exponent.
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?")
THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
# Inches come as fractions: 1/16, 1 1/2 or 1-1/2.
_FRACTION = r"(?:([0-9]{1,6})(?: +|-))?([0-9]{1,6}) *[/\u2044] *([0-9]{1,6})"
_VULGAR = str.maketrans(
    {"¼": " 1/4", "½": " 1/2", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
)
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | dict.fromkeys("\u2212\u2013", "-")
)


def _decimal(number: str | int, digits: int = 999, rounding: str = "ROUND_HALF_EVEN") -> "Decimal":
    from decimal import Context  # a deck in metres does without it

    return Context(digits, rounding).create_decimal(number)


def plain_signs(text: str) -> str:
    """The text with a word processor's spaces and minus signs made ordinary."""
    return text if text.isascii() else text.translate(_LOOKALIKES)


def scaled(number: str, factor: str = "1") -> float:
    """A match of NUMBER times a factor, rounded once, so that 1.59 mm is exactly 0.00159."""
    digits = number.lower().replace(",", ".").replace("d", "e")
    return float(digits) if factor == "1" else float(_decimal(digits) * _decimal(factor))


def unit_factor(unit: str, kind: Kind) -> str:
    """The factor for a unit's spelling; an empty one is SI, or degrees."""
    if not unit:
        return "1"
    if unit.lower() in kind.factors and unit != "mS/m":  # that one would be millisiemens
        return kind.factors[unit.lower()]
    other = next((k for k in KINDS if k is not kind and unit.lower() in k.factors), None)
    what = f"is the unit of {other.name}" if other else "is not a known unit"
    raise InputError(f"{unit!r} {what}", f"this is {kind.name}, so use {kind.advice}")


def _fractional_length(match: re.Match[str]) -> float:
    whole, top, bottom = (int(part or 0) for part in match.groups())
    unit = match.string[match.end() :].strip()
    if not bottom or not unit or not (unit[0].isalpha() or unit in LENGTH.factors):
        raise InputError("a fraction needs whole numbers and a unit, as in 1/16 in or 1 1/2 in")
    if top > bottom and (whole or top > 10):  # 11/2 is as likely 1 1/2 that lost its space
        raise InputError(f"{match.group()} is not a proper fraction", "write, say, 1 1/2 in or 1.5 in")
    return float((whole + _decimal(top) / bottom) * _decimal(unit_factor(unit, LENGTH)))


def parse(text: str, kind: Kind) -> float:
    """A number with an optional unit, in SI units or degrees."""
    text = plain_signs(text).strip()
    if kind is LENGTH and (fraction := re.match(_FRACTION, text.translate(_VULGAR).strip())):
        return _fractional_length(fraction)
    match = NUMBER.match(text)
    unit = text[match.end() :].strip() if match else ""
    if not match or unit[:1] in tuple("0123456789.,+-_'"):
        raise InputError(f"must be {kind.name}: one finite number, such as 1.5, with {kind.advice}")
    number = match.group()
    if THOUSANDS.fullmatch(number):
        raise InputError(
            "the comma has two readings", f"write {number.replace(',', '.')} or {number.replace(',', '')}"
        )
    value = scaled(number, unit_factor(unit, kind))
    if not math.isfinite(value):
        raise InputError("must be a finite number")
    return value


def has_unit(text: str) -> bool:
    return NUMBER.fullmatch(plain_signs(text).strip()) is None


def exact(value: float, kind: Kind) -> str:
    """A length in mm or a frequency in MHz, spelt so that it parses back to the same float."""
    shift, unit = (3, "mm") if kind is LENGTH else (-6, "MHz")
    return f"{_decimal(repr(value)).scaleb(shift).normalize():f} {unit}"


def figures(value: float, digits: int) -> str:
    """A number to `digits` significant figures, with no exponent if it is of ordinary size."""
    text = f"{value:.{digits}g}"
    return f"{float(text):.0f}" if "e+" in text and abs(value) < 1e9 else text


def rounded_up(value: float, digits: int) -> float:
    """Round up to significant figures, so that a lower limit in a message is itself allowed."""
    return float(_decimal(repr(float(value)), digits, "ROUND_CEILING"))


def rounded_down(value: float, digits: int) -> float:
    """Round down to significant figures, so that an upper limit in a message is itself allowed."""
    return float(_decimal(repr(float(value)), digits, "ROUND_FLOOR"))


def show_length(metres: float, digits: int = 5) -> str:
    return f"{figures(metres, digits)} m" if abs(metres) >= 2 else f"{figures(metres * 1e3, digits)} mm"


def show_frequency(hertz: float, digits: int = 6) -> str:
    if 0 < hertz < 1e4:
        return f"{figures(hertz / 1e3, digits)} kHz"
    return f"{figures(hertz / 1e9, digits)} GHz" if hertz >= 1e10 else f"{figures(hertz / 1e6, digits)} MHz"


def at_most(metres: float) -> str:
    return show_length(rounded_down(metres, 4))


def at_least(metres: float) -> str:
    return show_length(rounded_up(metres, 4))


def printable(text: str) -> str:
    """Users' text on one line, with control characters and undecodable bytes spelt out."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """A user's words for a message: on one line, and not too long."""
    text = " ".join(text.split())
    return printable(text if len(text) <= 60 else text[:57] + "...")
