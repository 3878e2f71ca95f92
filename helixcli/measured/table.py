"""The layout of tables in a text: their separator, their rows, and which line heads them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from helixcli import units
from helixcli.errors import InputError, Problem
from helixcli.fitting.measurement import FEWEST_POINTS
from helixcli.measured.headings import meaning
from helixcli.measured.table_cells import Cells, columns_of, is_number
from helixcli.units import quoted

MOST_NOTES = 500  # lines of text that are kept with a table
FARTHEST_HEADING = 12  # lines above the first row
MOST_COLUMNS = 500
SAMPLE = 200  # lines from which the separator is found
_COMMENT = "#!%"
_FAILED = re.compile(
    r"(?i)|#{3,}|nan|[+-]?inf\w*|n/a|#(?:div/0!|n/a|[a-z]+[!?])|(?:[a-z]+ )?[0-9][\w.,+-]{2,}"
)
_UNIT = r"(?:[kmg]?hz|db|deg|degrees?|rad|ohms?|ω|°)"


@dataclass(frozen=True, eq=False)
class TextTable:
    """One table of numbers in a text, with its headings and the notes round it."""

    headings: list[str]  # one for each column; empty where there is none
    columns: list[Cells]
    lines: list[int]  # each row's line in the file
    notes: list[str]  # the other text above it and, for the last table, below
    misfit: str  # the message, if there is a line of headings that cannot be matched to the columns


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        # The spaces within 0.5 + 0.2i, and before a unit, do not end a cell.
        line = re.sub(r"(?<=[0-9]) ([+-]) (?=[ij]?[0-9.])", r"\1", " ".join(line.split()))
        line = re.sub(rf"(?i)(?<=[0-9]) (?={_UNIT}(?: |$))", "", line)
    try:
        cells = (
            next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            if '"' in line
            else line.split(separator)
        )
    except csv.Error:
        return []
    cells = [cell.strip() for cell in cells]
    if '"' in line:  # a spreadsheet puts its own quotes around a cell that had a space before its quotes
        cells = [cell[1:-1].strip() if cell[:1] == cell[-1:] == '"' else cell for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _separator(lines: list[str]) -> tuple[str, int]:
    """The separator, and the index of the cell in which a row has its first number."""
    filled = [line for line in lines if re.search("[0-9]", line) and line.lstrip()[0] not in _COMMENT]
    sample = filled[:: len(filled) // SAMPLE + 1]
    found = {}
    for separator in ";\t| ,":
        rows = [[is_number(cell) for cell in _cells(line, separator)[:MOST_COLUMNS]] for line in sample]
        if rows := [row for row in rows if sum(row) >= 2]:
            # A space or a comma may be part of a number, so it must account for the whole of a line.
            score = sum(sum(row) / len(row) if separator in " ," else 1.5 for row in rows)
            found[separator] = score, Counter(row.index(True) for row in rows).most_common(1)[0][0]
    if not found:
        raise InputError(
            "has no line with both a frequency and a value, so it is neither Touchstone nor a table such as "
            "Frequency (MHz),S11 (dB) over 2440,-12.5"
        )
    best = max(found, key=lambda separator: found[separator][0])
    return best, found[best][1]


def _parted(line: str, separator: str) -> list[str]:
    """A line of headings. The comma in S(1,1) or S1,1 parts nothing, even with no quotes around it."""
    if separator in ",;":
        within = rf"\([^()]*\)|\[[^\[\]]*\]|\b[SZYszy][0-9]+(?:\([0-9]\))?{separator}[0-9]+\b"
        line = re.sub(within, lambda match: match[0].replace(separator, "\x01"), line)
    return [cell.replace("\x01", separator) for cell in _cells(line, separator)]


def _spaced(line: str) -> Iterator[list[str]]:
    """The ways to part headings at spaces, which may also stand within a heading."""
    yield [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if '"' in line:
        yield _cells(line, " ")
    joined = re.sub(r"(?i) (?=[(\[/])|(?<=/) |(?<=n) (?=loss)", "\x01", " ".join(line.split()))
    with_units = re.sub(rf"(?i) (?:in )?(?={_UNIT}(?: |$))", "\x01", joined)
    with_parts = re.sub(r"(?i)(?<=\b[szy][0-9]{2}) (?![szy][0-9])", "\x01", with_units)
    for text in (joined, with_units, with_parts):
        yield [cell.replace("\x01", " ") for cell in text.split(" ")]


def _names_frequency(cells: list[str]) -> bool:
    return len(cells) > 1 and any(meaning(cell).parameter == "frequency" for cell in cells[:MOST_COLUMNS])


def _headings(line: str, separator: str, width: int) -> list[str]:
    """A line's cells. Some programs part their headings with one sign and their numbers with another."""
    line = re.sub(rf"^ *[{_COMMENT}]+ *(?![,;\t|])", "", line[:20_000])
    own = [] if separator == " " else _parted(line, separator)
    if len(own) > 1:
        return own
    ways = [_parted(line, "\t"), *_spaced(line), _parted(line, ";"), _parted(line, ",")]
    fitting = [cells for cells in ways if len(cells) == width]
    return next(filter(_names_frequency, fitting), None) or (fitting or [max(ways, key=len)])[0]


def _heading_line(above: list[str], separator: str, width: int) -> tuple[int, list[str]] | None:
    """Which of the lines above a table heads it, and its cells.

    It is the nearest that names the frequency and a value, or failing that the frequency alone, or failing
    that has a word for each column.
    """
    ranked = []
    for index in range(max(len(above) - FARTHEST_HEADING, 0), len(above)):
        cells = _headings(above[index], separator, width)
        # These are settings, such as FREQ UNIT Hz or Start frequency: 2 GHz.
        if len(cells) < 2 or re.search(r"(?i)\b(?:freq\w*|data) units?\b|^\W*begin\b", above[index]):
            continue
        worded = not any(map(is_number, cells))
        valued = any(meaning(cell).part for cell in cells[:MOST_COLUMNS])
        parted = separator != " " and separator in above[index]
        fits = len(cells) == width or (len(cells) > width and parted)
        if _names_frequency(cells) and (valued or worded):
            ranked.append((2 + valued + 2 * fits, index, cells))
        elif worded and len(cells) == width and index == len(above) - 1 and (valued or parted):
            ranked.append((1, index, cells))
    if not ranked:
        return None
    _, index, cells = max(ranked)
    # Headings may take two lines, with the names over the units.
    for upper in (index - 1, index):
        if 0 <= upper < len(above) - 1:
            names, below = (_headings(line, separator, width) for line in above[upper : upper + 2])
            bare = all(re.fullmatch(rf"(?i)\W*(?:{_UNIT}|u|re|im|real|imag|mag)?\W*", cell) for cell in below)
            if bare and any(map(str.isalpha, "".join(below))) and len(names) > 1 and len(names) >= len(below):
                return upper, [" ".join(pair).strip() for pair in zip_longest(names, below, fillvalue="")]
    return index, cells


def _table(above: list[str], rows: list[tuple[int, list[str]]], separator: str) -> TextTable:
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    index, headings = _heading_line(above, separator, width) or (-1, [])
    if separator == "\t" and sum(map(bool, headings)) == sum(map(bool, rows[0][1])) and rows[0][1][0]:
        gaps = {tuple(map(bool, cells)) for _, cells in rows}
        if len(gaps) == 1 and headings[0]:  # extra tabs only line the columns up
            headings, rows = [*filter(None, headings)], [(n, [*filter(None, cells)]) for n, cells in rows]
            width = len(headings)
    advice = (
        "if its commas are decimal marks, separate the values with semicolons" if separator == "," else ""
    )
    misfit = ""
    spare = [meaning(heading) for heading in headings[width:MOST_COLUMNS]]
    if 0 < len(headings) < width or (separator == " " and any(m.part or m.ports or m.unit for m in spare)):
        misfit = str(Problem(f"line {rows[0][0]} has {width} values under {len(headings)} headings", advice))
        index, headings = -1, []
    for number, cells in rows:
        if len(cells) > max(width, len(headings)) or (separator == " " and len(cells) < width):
            raise InputError(
                f"line {number} has {len(cells)} values where the others have {width}",
                advice or "mend or remove that line",
            )
    if width > MOST_COLUMNS:
        raise InputError(f"has {width} columns", "save one sweep, with a row for each frequency")
    columns = columns_of(list(zip_longest(*(cells for _, cells in rows), fillvalue="")))
    headings = (headings + [""] * len(columns))[: len(columns)]
    notes = [line for at, line in enumerate(above) if at != index]
    return TextTable(headings, columns, [number for number, _ in rows], notes[-MOST_NOTES:], misfit)


def _begins_table(gap: list[str], above: list[str], separator: str, width: int) -> bool:
    """Whether the text between two rows starts a new table. A page's repeated headings do not."""
    return any(re.match(r"(?i)\W*begin\b", line) for line in gap) or any(
        line not in above and _names_frequency(_headings(line, separator, width))
        for line in gap[-FARTHEST_HEADING:]
        if not re.search(r"(?i)[0-9] ?[kmg]?hz", line)
    )


def _overflowed(line: str) -> bool:
    """Whether a line holds the ### that a spreadsheet shows for a number too wide for its column."""
    return bool(re.search(r"#{3,}\W*[0-9]", line))


def _spoilt_rows(gap: list[tuple[int, str]], separator: str, first: int, inside: bool) -> list[str]:
    """Warnings of lines that were rows until a number was spoilt.

    Before a table and after it stand settings and totals, so there the line must begin with a number, or
    with what a program writes in place of one.
    """
    warnings = []
    for number, line in gap:
        cells = _cells(line, separator)
        numbered = any(map(is_number, cells[first + (separator == " ") :])) and len(cells) > first + 1
        if numbered and (_FAILED.fullmatch(cells[first]) or (inside and line.lstrip()[0] not in _COMMENT)):
            cause = " (### is a number too wide for a spreadsheet's column)" if _overflowed(line) else ""
            warnings.append(f"line {number}, {quoted(line)}, is not a row of numbers{cause} and is left out")
    return warnings


def tables(text: str) -> tuple[list[TextTable], list[str]]:
    """The tables in a text, and warnings."""
    lines = unicodedata.normalize("NFKC", units.plain_signs(text).replace("º", "°")).split("\n")
    separator, first = _separator(lines)
    blocks: list[tuple[list[str], list[tuple[int, list[str]]]]] = []
    gap: list[tuple[int, str]] = []
    broken = []
    for number, line in enumerate(lines, 1):
        cells = _cells(line, separator)
        lead = cells[first] if first < len(cells) and line.lstrip()[:1] not in _COMMENT else "#"
        within = bool(blocks) and not gap  # so that a row that is cut short is still a row
        if not (within and is_number(lead)) and not (
            (is_number(lead) or not lead) and sum(map(is_number, cells)) >= 2
        ):
            gap += [(number, line)] * any(map(str.isalnum, line))
            continue
        between = [line for _, line in gap]
        if not blocks or (gap and _begins_table(between, blocks[-1][0], separator, len(cells))):
            blocks.append((between, []))
            broken += _spoilt_rows(
                [line for line in gap[:-1] if _overflowed(line[1])] + gap[-1:], separator, first, inside=False
            )
        elif gap and len(blocks[-1][1]) < 3 and len(blocks[-1][1][0][1]) != len(cells):
            blocks[-1] = blocks[-1][0] + [lines[n - 1] for n, _ in blocks[-1][1]] + between, []
        else:
            broken += _spoilt_rows(gap, separator, first, inside=True)
        blocks[-1][1].append((number, cells))
        gap = []
    broken += _spoilt_rows(
        gap[:1] + [line for line in gap[1:] if _overflowed(line[1])], separator, first, inside=False
    )
    if not blocks:
        raise InputError("has no rows that begin with a frequency", "save a row for each frequency")
    # A few rows of numbers beside a sweep are its settings or its markers.
    fewest = min(FEWEST_POINTS, max(len(rows) for _, rows in blocks))
    found: list[TextTable] = []
    notes: list[str] = []
    for above, rows in blocks:
        if len(rows) >= fewest:
            found.append(_table(above, rows, separator))
            found[-1].notes[:0], notes = notes[:MOST_NOTES], []
        else:
            notes += above + [lines[number - 1] for number, _ in rows]
    found[-1].notes.extend((notes + [line for _, line in gap])[:MOST_NOTES])
    return found, [broken[0] + f", as are {len(broken) - 1} more" * (len(broken) > 1)] if broken else []
