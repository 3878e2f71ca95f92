"""What a column's heading means: which parameter, at which ports, which part of it, and in what unit.

A heading is taken apart into a matrix element, such as S(Port1,Port1) or S2,2, and words. Each word has a
sense, and the senses together give the meaning, whatever their order and punctuation.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from helixcli import units

LONGEST = 200  # characters of a heading that are read
SIZES = "decibels", "return loss", "magnitude", "swr"  # the parts that give a size without a phase
UNNUMBERED = "in", "out"  # the ports of a transmission that is named in words, such as Insertion loss


class Meaning(NamedTuple):
    """What a column's heading says of its values. Whatever it does not say is left empty."""

    parameter: str = ""  # frequency, s, z, y, reference, or other for what is of no use here
    part: str = ""  # real, imaginary, phase, complex, or one of SIZES
    unit: str = ""  # a frequency's; deg or rad; linear; or normalised, for Z or Y over the reference's
    ports: tuple[str, ...] = ()  # the two indices of the matrix element
    factor: float = 1.0  # to ohm, to siemens, or to 20 log10
    reference: float | None = None  # ohm, as in SWR (75 ohm)
    unsigned: bool = False  # as in |X|
    matrix: bool = False  # an element of a Z or Y matrix, which is an input's only if there is one port
    vague: bool = False  # it has unknown words, and none that names a parameter

    @property
    def transmission(self) -> bool:
        return len(set(self.ports)) > 1


_SENSES = {
    "frequency": r"\w*fr[eé]q\w*|frecuencia|frekv\w*|stimulus|частота|频率|周波数",
    "hertz": r"[kmg]?hz",
    "real": r"re|real|reell?|réelle",
    "imaginary": r"im|imag\w*",
    "phase": r"\w*phase\w*|fase|pha|phs|ph|c?ang|angle|[aâá]ngulo|arg|winkel",
    "theta": r"theta|θ",
    "deg": r"deg|degs|degrees?|graus?|grados?|°",
    "rad": r"rad|rads|radians?|radianos?",
    "decibels": r"db|log|logmag\w*|mlog|logm",
    "magnitude": r"mag|magn|magnitude?|abs|absolute|ampl?|amplitude|mod|modulus|m[oó]dulo|betrag|\|",
    "linear": r"lin|linear|linmag\w*|mlin",
    "swr": r"\w*swr\w*|roe|ros|tos|ксв",
    "return loss": r"rl|returnloss\w*",
    "return": r"return|retorno",
    "loss": r"loss|perda|p[eé]rdidas?",
    "reflection": r"refl|reflect\w*|reflex\w*",
    "gamma": r"gamma|rho|γ|ρ",
    "impedance": r"z|zin|zs|zl|zant|imp|imped\w*|impéd\w*",
    "admittance": r"yin|admit\w*",
    "resistance": r"resist\w*|résist\w*|rs|rin|rser|zr",
    "reactance": r"r[eé]ac?t[aâ]n\w*|react|xs|xin|xser|jx|zi",
    "conductance": r"conductance",
    "susceptance": r"susceptance|jb",
    "ohm": r"(?:k|m|meg)?(?:ohms?|ω)",
    "siemens": r"[mu]?(?:sie|siemens|mhos?)|ms",
    "milli": r"mu",
    "normalised": r"norm|normali[sz]ed?",
    "reference": r"zref|zo|zot",
    "qualifier": r"ref|reference|characteristic|system|line",
    "transmission": r"transm\w*|trans|insertion\w*|thru|through|isolation|coupling|il|tl|tp",
    "other": r"gain|\w*delay|efficiency|directivity|axial|mismatch|noise|dbm|dbi|dbc|db[uμ]v|capacitance|"
    r"inductance|quality|parallel|xp|impulse|limit|error|uncertainty|std|stdev|squared|%|angular|wavelength",
    # These are other quantities too, unless they only describe a named parameter, as in S11 at low power.
    "setting": r"time|distance|power|step|temp|temperature|mm|cm|um|mil|meter|ns|ps|pf|nh",
    "letter": r"[rxgbysf]|rp",
    "filler": r"data|formatted|trace|trc|tr|ch|channel|smith|polar|u|in|of|de|the|part|parte|value|values|"
    r"coeff?\w*|input|series|unwrapped|measured|meas|antenna|parameters?|port|j|active",
}
_NEVER_JOINED = "", "letter", "filler", "other", "setting", "transmission"
_WORD = re.compile("|".join(f"({pattern})" for pattern in _SENSES.values()))
_PORT = r"[^,;()\[\]]{1,40}"
_MODE = r"[0-9]{1,3}(?:\([0-9]{1,2}\))?"
_ELEMENTS = [
    re.compile(rf"(?i)(?<![a-z])(?:active)?([szy]){pattern}")
    for pattern in (
        rf"t? ?[(\[{{]({_PORT})[,;]({_PORT})[)\]}}]",  # S(1,1), St(pin_T1,pin_T1), S[2,1]
        rf"_?\{{?({_MODE}) ?[,;] ?({_MODE})",  # S1,1, and with modes S1(1),1(1)
        r"[ _-]?[({\[]?([1-9])[_ .-]?([1-9])(?![0-9])",  # S11, S_{11}, S_1_1
        r"((?:[dcs](?=[dcs][1-9]{2})))([dcs])[1-9]{2}",  # the mixed modes Sdd11 and Sdc21
    )
]
# VSWR(Port1), VSWR1, Zo(1), or Port 2 Return Loss
_ONE_PORT = re.compile(
    r"(?i)(?:(?<=swr)|(?<=swrt)|(?<=\bzo)|(?<=\bzot))(?:\(([^()]+)\)|([1-9])\b)|\bport ?([1-9])\b"
)
_OHMS = r"([1-9][0-9]{1,2}(?:[.,][0-9]+)?)"
_REFERENCE = re.compile(
    rf"(?i)\bz(?:0|o|ref) ?= ?{_OHMS}(?: ?(?:ohms?|ω))?|(?<![0-9.,]){_OHMS}[ _-]?(?:ohms?|ω)|"
    rf"(?<=swr)\(?{_OHMS}\b"
)


@lru_cache(maxsize=1024)
def _sense(word: str) -> str:
    match = _WORD.fullmatch(word.lower())
    return list(_SENSES)[match.lastindex - 1] if match and match.lastindex else ""


def _words(text: str) -> list[str]:
    """A heading's words, with those that are run together split apart, as in MagDb, FreqMHz or realz."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"dB(?![a-zμ])", " dB ", text))
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|[°|%]", text):
        halves = ((word[:at], word[at:]) for at in range(1, min(len(word), 16)))
        known = (pair for pair in halves if all(_sense(half) not in _NEVER_JOINED for half in pair))
        whole = _sense(word) and "phase" not in word.lower()  # Zphase is not just a phase
        words += [word] if whole else next(known, [word])
    return words


def _port(name: str) -> str:
    """One spelling for Port1, P1, 1 and the first mode of port 1, which is 1:1 or 1(1)."""
    return re.sub(r"^(?:port|p)[ _]?(?=[0-9]+$)", "", re.sub(r"(?::1|\(1\))$", "", name.strip().lower()))


def _elements(text: str) -> tuple[set[tuple[str, str, str]], str]:
    """Each matrix element, as its letter and its two ports, and the text without them."""
    found = set()

    def taken(match: re.Match[str]) -> str:
        letter, row, column = match[1].lower(), _port(match[2]), _port(match[3])
        if {_sense(row), _sense(column)} & {"real", "imaginary", "magnitude", "decibels", "phase", "ohm"}:
            return match[0]  # these are words, as in Z (real, ohm)
        if match.re is _ELEMENTS[-1]:
            row, column = row + match[0][-2], column + match[0][-1]
        found.add((letter, row, column))
        return " "

    text = re.sub(r"(?i)\b(re|im|real|imag|db|mag|ang|abs|arg|phase)(?=[szy][0-9(])", r"\1 ", text)
    text = re.sub(r"(?<=[a-z])(?=[SZY][0-9])", " ", text)
    for pattern in _ELEMENTS:
        text = pattern.sub(taken, text)
    return found, text


def only_transmission(lines: list[str]) -> str:
    """The line that names an S parameter, if those that the lines name are all transmissions."""
    named = [
        (line, row != column)
        for line in lines
        for letter, row, column in _elements(line[:LONGEST])[0]
        if letter == "s" and max(row, column)[0] not in "56789"
    ]
    return named[0][0] if named and all(across for _, across in named) else ""


def _with_letters(senses: set[str], words: list[str], named: bool, in_siemens: bool) -> set[str]:
    """Add the senses of lone letters such as R, X and S, where the other words leave room for them."""
    letters = {word.lower() for word in words if _sense(word) == "letter"}
    senses = senses - {"letter"}
    parts = senses & {"real", "imaginary", "phase", "deg", "rad", "decibels", "swr", "return loss"}
    if "rp" in letters:  # the reflection's phase on a miniVNA, and elsewhere a parallel resistance
        return senses | {"reflection" if senses & {"deg", "rad"} else "other"}
    if not parts and ("" not in senses or senses & {"ohm", "siemens"}):
        quantities = {"r": "resistance", "x": "reactance", "g": "conductance", "b": "susceptance"}
        senses |= {quantities[letter] for letter in letters & quantities.keys()}
    elif letters & set("rxgb"):
        senses.add("")
    if "y" in letters:
        senses.add("admittance" if (parts or "magnitude" in senses) and "decibels" not in parts else "")
    if "s" in letters:
        admittance = senses & {"admittance", "conductance", "susceptance"} or (named and in_siemens)
        senses.add("siemens" if admittance else "reflection")
    return senses


def _part(senses: set[str]) -> str:
    real = senses & {"real", "resistance", "conductance"}
    imaginary = senses & {"imaginary", "reactance", "susceptance"}
    if real or imaginary:
        return "" if real and imaginary else "real" if real else "imaginary"
    if senses & {"phase", "theta", "deg", "rad"}:
        return "phase"
    if "return loss" in senses or ("loss" in senses and senses & {"return", "reflection"}):
        return "return loss"
    if "swr" in senses:
        return "swr"
    if "decibels" in senses:
        return "decibels"
    return "magnitude" if senses & {"magnitude", "linear", "gamma", "milli"} else ""


def _parameter(senses: set[str], letter: str, part: str) -> str:
    """The heading's `Meaning.parameter`. A unit outranks the letter: S11 Real (Ohm) is an impedance."""
    if "setting" in senses and not letter:
        return "other"
    if "other" in senses or (part in ("real", "imaginary", "swr") and "decibels" in senses):
        return "other"
    if "reference" in senses or {"qualifier", "impedance"} <= senses:
        return "reference"
    if senses & {"admittance", "conductance", "susceptance", "siemens"}:
        return "y"
    if senses & {"impedance", "resistance", "reactance", "ohm"}:
        return "z"
    if "normalised" in senses and letter not in ("z", "y"):  # a curve scaled to its own peak
        return "other"
    reflection = senses & {"reflection", "gamma", "return", "return loss", "swr"}
    return letter or ("s" if reflection else "")


def _factor(words: list[str]) -> float:
    """The multiplier of a unit's prefix, as in kOhm, mS or an analyser's mU."""
    for word in words:
        if _sense(word) in ("ohm", "siemens", "milli") and not word.lower().startswith("mho"):
            if word.lower().startswith("meg") or (word[0] == "M" and _sense(word) == "ohm"):
                return 1e6
            return {"k": 1e3, "m": 1e-3, "u": 1e-6}.get(word[0].lower(), 1.0)
    return 1.0


def _frequency(senses: set[str], words: list[str]) -> Meaning | None:
    stated = {word.lower() for word in words} & units.FREQUENCY.factors.keys()
    named = "frequency" in senses or [word.lower() for word in words[:1]] == ["f"]
    timed = senses & {"other", "setting", "siemens"} or "s" in words  # a stimulus in s, ms or dBm
    if (named or stated) and _part(senses - {"real", "linear"}) == "" and (stated or not timed):
        return Meaning("frequency", unit=stated.pop() if len(stated) == 1 else "", vague=not named)
    return None


def meaning(heading: str) -> Meaning:
    # A solver appends its variables to a heading: HFSS as - L='40mm', and CST as S1,1 (L=40).
    text = re.sub(r"\s-\s.*='.*|(?<=[0-9],[0-9]) ?\([^()]*=[^()]*\)", " ", heading[:LONGEST])
    elements, text = _elements(text)
    stated = _REFERENCE.search(text)
    text = re.sub(r"(?i)(?<![\w.])[0-9.]+ ?(?:[kmg]hz|[cm]m)\b", " ", _REFERENCE.sub(" ", text))
    text = re.sub(r"(?i)/ ?[zy][0o]\b", " normalised ", text)
    text = re.sub(r"(?i)(?<![a-z])z_?0(?![0-9])|\bport impedance", " zo", text)
    text = re.sub(r"(?i)(?:\^|\*\*|(?<=\|))2(?!.*db)", " squared ", text)
    letter, *ports = min(elements) if elements else ("",)
    if not ports and (one := _ONE_PORT.search(text)) and not _sense(name := one[one.lastindex or 0]):
        ports, text = [_port(name)] * 2, text.replace(one[0], " ")
    words = _words(text)
    senses = {_sense(word) for word in words}
    if frequency := _frequency(senses, words):
        return frequency
    # In HFSS, Gamma(1) is the propagation constant at port 1.
    if len(elements) > 1 or re.search(r"(?i)gamma\((?:\w*[0-9]|\w+:)", text):
        return Meaning("other")
    senses = _with_letters(senses, words, bool(letter), bool(re.search(r"[(\[]S[)\]]", text)))
    part = _part(senses)
    parameter = _parameter(senses, letter, part)
    angles = [_sense(word) for word in words if _sense(word) in ("deg", "rad")]
    unit = angles[-1] if angles else "linear" if "linear" in senses else ""
    if "transmission" in senses and not ports:
        ports = list(UNNUMBERED)
    return Meaning(
        parameter,
        part,
        "normalised" if "normalised" in senses and part != "phase" else unit,
        tuple(ports),
        factor=2.0 if re.search(r"(?i)db10\b", text) else 1.0 if part == "phase" else _factor(words),
        reference=units.scaled(stated[stated.lastindex or 0]) if stated else None,
        unsigned=part == "imaginary" and bool(re.search(r"(?i)\||abs", text)),
        matrix=letter in ("z", "y"),
        vague=not parameter and bool(senses & {"", "loss", "qualifier", "theta"}),
    )
