"""Reads an FT19F001 deck: by label where the labels are known, else by line as the programs did."""

import re
from functools import lru_cache
from typing import NamedTuple

from helixcli import units
from helixcli.case import keys
from helixcli.case.cards import BY_FIELD, BY_LABEL, CARDS, Card
from helixcli.case.key import Key
from helixcli.errors import InputError, Problem
from helixcli.read.draft import Draft
from helixcli.spelling import either
from helixcli.units import quoted

_COMMENT = re.compile(r"\s*(?:[#!*;%]|//)|[Cc](?:\s*$|\s+[^\s=:])")
_ENTRY = re.compile(r"\s*([^\W\d_][\w.]*)\s*[=:](.*)")
_END = re.compile(r"\s*(?:END|FIM)\b(?!\s*=)", re.IGNORECASE)
_STOP = "end"  # which no label is, since those are in capitals
_SEQUENCE = r"[A-Za-z0-9 ]{0,7}[0-9]"  # columns 73 to 80
_WORD = re.compile(r"(\s*)([^\s,;!#(]*)")
_BLANK = re.compile(r"\s*(?:(?:M|GRAUS)\s*)?(?:[,;!#](?![0-9]).*)?", re.IGNORECASE)
_REMARK = re.compile(r"\s,|,\s")
_FOREIGN_UNITS = ("feet", "foot", "yard", "grad", "gon", "turn", "kilo", "nano", "deci", "mil", "cent", "mic")
_KEPT = 4096  # lines; the decks of a batch have most of theirs in common


class _Line(NamedTuple):
    number: int
    text: str
    label: str  # in capitals; empty if there is none
    value: str  # what follows the label

    @property
    def place(self) -> str:
        return f"line {self.number}: {quoted(_REMARK.split(self.text, 1)[0])}"


@lru_cache(_KEPT)
def _line(number: int, row: str) -> _Line | None:
    """Parse one line, without any sequence number in columns 73 to 80. None for a comment."""
    row = row.rstrip()
    if len(row) > 72 and re.fullmatch(_SEQUENCE, row[72:]):
        row = row[:72].rstrip()
    if _END.match(row):
        return _Line(number, row, _STOP, "")
    if _COMMENT.match(row):
        return None
    entry = _ENTRY.match(row)
    label, value = entry.groups() if entry else ("", "")
    return _Line(number, row, label.upper(), value)


def _lines(text: str, draft: Draft) -> list[_Line]:
    """The deck's lines before END, without its comments."""
    lines = []
    rows = units.plain_signs(text).split("\n")
    for line in filter(None, map(_line, range(1, len(rows) + 1), rows)):
        if line.label == _STOP:
            if any(map(_ENTRY.match, rows[line.number :])):
                draft.warnings.append(
                    f"line {line.number}: the values after END are not read; give each deck its own file"
                )
            break
        lines.append(line)
    return lines


def _starts_with_number(text: str) -> bool:
    return units.NUMBER.match(text.lstrip()) is not None


def _positioned(line: _Line, card: Card) -> _Line:
    """The line with its value found, however it is labelled."""
    if line.label or _starts_with_number(line.text):
        return line._replace(value=line.value if line.label else line.text)
    spaced = re.match(r"\s*[^\W\d_]\w*\s+(?=[-+.0-9])", line.text)
    return line._replace(value=line.text[spaced.end() if spaced else card.skip :])


def _by_position(lines: list[_Line]) -> list[tuple[_Line, Card]] | None:
    """Each line with the card of its position, unless a known label says otherwise."""
    first = next(
        (i for i, line in enumerate(lines) if _starts_with_number(_positioned(line, CARDS[0]).value)), None
    )
    body = lines[first:] if first is not None else []
    pairs = list(zip(body, CARDS, strict=False))
    if len(pairs) < 7 or any(line.text for line in body[len(CARDS) :]):
        return None
    if any(line.label in BY_LABEL and line.label != card.label for line, card in pairs):
        return None
    return [(_positioned(line, card), card) for line, card in pairs]


def _assign(lines: list[_Line], draft: Draft) -> list[tuple[_Line, Card]]:
    known = [(line, BY_LABEL[line.label]) for line in lines if line.label in BY_LABEL]
    others = [line for line in lines if line.text and line.label not in BY_LABEL]
    # A line with no label is a title or a remark, unless it looks like a value that lost its label.
    strays = [
        line
        for line in others
        if _starts_with_number(line.value or line.text) or line.text.split()[0].upper() in BY_LABEL
    ]
    complete = len({line.label for line, _ in known}) == len(CARDS)
    if strays or not known:
        positioned = None if complete else _by_position(lines)
        if positioned:
            draft.warnings.append("some labels are not known, so the deck is read by line position")
            return positioned
    if not known:
        raise InputError(
            "is neither a deck (lines such as L =0.040) nor a TOML case (tables such as [patch])",
            "`helixcli example` prints a case",
        )
    for line in strays:
        if complete or line.number < known[0][0].number:
            draft.warnings.append(f"{line.place}: taken as a remark, not as a value")
        else:
            draft.refuse(
                Problem(
                    f"{line.place}: unknown label",
                    f"a line is LABEL=value, with one of {', '.join(BY_LABEL)}",
                )
            )
    return known


def _mode(line: _Line) -> object:
    value = re.match(r"\s*([0-9]+(?:\s*[, ]\s*[0-9]+)?)\s*(?:$|[,;!#(]|\s[^\W\d])", line.value)
    digits = value.group(1) if value else ""
    if len(digits) == 1 and line.text[3:5] == " " + digits:  # a blank column reads as 0
        digits = "0" + digits
    mode = keys.BY_FIELD["mode"].read(digits)
    if isinstance(mode, str):
        raise InputError("must be two digits, half-waves across and then along, such as 01")
    return mode


@lru_cache(_KEPT)
def _unit(rest: str, kind: units.Kind) -> tuple[str, str]:
    """The unit in what follows a number, or nothing if only a comment follows; and any warning."""
    match = _WORD.match(rest)
    gap, word = match.groups() if match else ("", "")
    if word.lower() in kind.factors:
        return word, ""
    if (bracketed := re.match(r"\s*[(\[]\s*(\w+)\s*[)\]]", rest)) and bracketed[1].lower() in kind.factors:
        return bracketed[1], ""
    if re.match(r"\s*[-+*/.]?\s*[0-9]|,[0-9]", rest):
        raise InputError("must be one number, such as 0.040")
    if not word or (gap and not any(map(str.isalpha, word)) and word not in '°"″˚'):
        return "", ""
    word = word.rstrip(".")
    is_unit = any(word.lower() in other.factors for other in units.KINDS)
    if gap and not is_unit:
        if kind is units.PLAIN:
            return "", ""
        if len(word) > 3 and not word.lower().startswith(_FOREIGN_UNITS):
            return "", f"{quoted(word)!r} is taken as a comment, not as a unit"
    return word or ".", ""


def _choose_reading(number: str, card: Card, stated: bool, warnings: list[str]) -> float:
    """The value of a real number with no decimal point: FORTRAN implies one, but a person may mean none."""
    person, fortran = units.scaled(number), units.scaled(number, f"1e-{card.decimals}")
    low, high = card.plausible
    readings = (
        f"with no decimal point this is {fortran:g} to FORTRAN's {card.descriptor} and {person:g} to a person"
    )
    plausible = [value for value in (person, fortran) if low <= value <= high]
    if stated and person in plausible:
        plausible = [person]
    if len(plausible) != 1:
        unit = ", or add a unit such as mm" if card.unit else ""
        raise InputError(f"{readings}", f"write {fortran!r} or {person!r}{unit}")
    warnings.append(f"{readings}; taking {plausible[0]:g}" + ("" if stated else ", the only plausible one"))
    return plausible[0]


def _real(line: _Line, card: Card, warnings: list[str]) -> tuple[float, str]:
    """The value, and the unit that was written after it."""
    kind, text = keys.BY_FIELD[card.field].kind, line.value.lstrip()
    match = units.NUMBER.match(text)
    if not match:
        raise InputError("must be a number, such as 0.040")
    number = match.group()
    unit, warning = _unit(text[match.end() :], kind)
    if warning:
        warnings.append(warning)
    factor = units.unit_factor(unit, kind)
    value = units.scaled(number, factor)
    if units.THOUSANDS.fullmatch(number) and card.plausible[0] <= 1000 * value <= card.plausible[1]:
        units.parse(number, units.PLAIN)  # refuses it, with both readings
    if card.decimals and factor == "1" and value and "." not in number and "," not in number:
        return _choose_reading(number, card, bool(unit), warnings), unit
    start = len(line.text) - len(text)
    seen = units.NUMBER.match(line.text[start : card.skip + card.width])
    in_columns = len(line.text) - len(line.value) <= card.skip <= start
    if in_columns and seen and units.scaled(seen.group(), factor) != value:
        warnings.append(
            f"taken whole; the original's columns ({card.descriptor}) would have cut it to {seen.group()}"
        )
    return value, unit


@lru_cache(_KEPT)
def _is_placeholder(value: str, label: str) -> bool:
    """Whether a line holds text with no number, or a zero where zero is no value."""
    if units.NUMBER.match(value.lstrip()) is None:
        return not _BLANK.fullmatch(value)
    return label in ("W1", "QT", "MN") and not re.search("[1-9]", _REMARK.split(value, 1)[0])


@lru_cache(_KEPT)
def _reading(line: _Line, label: str) -> tuple[object, bool, str, tuple[str, ...]] | None:
    """A card's value, whether it is a length with no unit, its place, and its warnings. A blank has none."""
    if _BLANK.fullmatch(line.value):
        return None
    card = BY_LABEL[label]
    warnings: list[str] = []
    value, unit = (_mode(line), "") if card.field == "mode" else _real(line, card, warnings)
    value = tuple(value) if isinstance(value, list) else value
    return value, card.unit == "M" and not unit, line.place, tuple(warnings)


def read(text: str, unread: tuple[str, ...] = ()) -> Draft:
    """Read a deck into a draft. `unread` names the fields that the program being replayed skipped."""
    draft = Draft()
    draft.put("model", "thesis", "a deck")
    draft.missing = _missing
    first: dict[str, _Line] = {}
    for line, card in _assign(_lines(text, draft), draft):
        field = card.field
        if field in unread and _is_placeholder(line.value, card.label):
            draft.warnings.append(f"{line.place}: skipped, as the original skipped it")
            continue
        try:
            reading = _reading(line, card.label)
        except InputError as error:
            draft.refuse(error.problems[0].at(line.place), field)
            continue
        if reading is None:
            continue
        value, bare, place, warnings = reading
        earlier = first.setdefault(field, line)
        if earlier is line:
            draft.put(field, value, place, bare)
        elif value == draft.values[field]:
            warnings += (f"repeats line {earlier.number}",)
        else:
            draft.refuse(
                Problem(
                    f"{place}: {card.label} is given twice, and differs from {earlier.place}", "keep one"
                ),
                field,
            )
        for warning in warnings:
            draft.warnings.append(f"{place}: {warning}")
    return draft


def _missing(key: Key) -> Problem:
    card = BY_FIELD[key.field]
    return Problem(
        f"the line {card.label}= ({card.comment.lower()}) is missing or blank",
        f"add it{either(f', or use --set {key.name}=VALUE', '')}",
    )
