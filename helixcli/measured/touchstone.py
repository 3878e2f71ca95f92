"""Reads the reflection at one port from a Touchstone file, of version 1 or 2 and any number of ports."""

import math
import re
from typing import NamedTuple

import numpy as np

from helixcli import units
from helixcli.case.parts import REFERENCE
from helixcli.errors import InputError
from helixcli.fitting.measured_port import PortChoice
from helixcli.fitting.measurement import Measurement
from helixcli.measured import curve_shape, reference_impedance
from helixcli.measured.headings import only_transmission
from helixcli.physics.arrays import Complexes, Reals
from helixcli.spelling import option
from helixcli.units import quoted

_WORDS = {
    "unit": tuple(units.FREQUENCY.factors),
    "parameter": ("s", "y", "z", "h", "g"),
    "form": ("ma", "db", "ri"),
}
_KEYWORD = re.compile(r"\[([^]]*)\](.*)")
_PORT_IMPEDANCE = re.compile(r"(?i)![ \t]*port impedance")
_ZERO_DB = "-400"  # stands for the -inf dB that some programs write for a zero
_RENORMALISE = "export it renormalised to 50 ohm"


class _Options(NamedTuple):
    unit: str = "ghz"  # these are the format's own defaults
    parameter: str = "s"
    form: str = "ma"
    references: tuple[float, ...] = ()  # ohm: one for all ports, or one for each


def recognised(text: str) -> bool:
    """Whether it has an option line, or a version 2 keyword. Over two columns, # MHz dB is a heading."""
    word = r"(?:[kmg]?hz|[syzhg]|ma|db|ri|r(?:[ \t]+[0-9][0-9.,e+-]*){1,9})"
    line = rf"#(?:[ \t]{{0,99}}{word}\b){{1,6}}[ \t]*(?:!.*)?$(?!\n *[^\s!]+[ \t]+[^\s!]+ *$)"
    # An option line with a fault in it is still one, so that its reference is not passed over.
    faulty = (
        r"\"?#(?=.{0,40}\b[kmg]?hz\b)(?=.{0,40}\b(?:ma|db|ri)\b)(?:\W{0,9}[a-z]{1,3}\b){2,3}\W{1,9}r\W+\w"
    )
    return bool(re.search(rf"(?im)^[ \t]*(?:\[version\]|{line}|{faulty}(?<![xs]))", text))


def _numbers(words: list[str], number: int) -> list[float]:
    try:
        values = [units.scaled(word) for word in words]
        if all(abs(value) < 1e300 for value in values) and "_" not in "".join(words):
            return values
    except ValueError:
        pass
    raise InputError(
        f"line {number}: {quoted(' '.join(words))}: must be finite numbers, with spaces between them"
    )


def _shown(values: list[float]) -> str:
    return quoted(" ".join(f"{value:g}" for value in values))


def _options(line: str, number: int) -> _Options:
    """Parse the option line, whose words may come in any order."""
    words, found = line.split(), {}
    references: list[float] = []
    while words:
        word = words.pop(0)
        kind = next((kind for kind, known in _WORDS.items() if word in known), None)
        if word == "r" and not references:
            while words and units.NUMBER.match(words[0]):
                references += _numbers([words.pop(0)], number)
        elif kind and kind not in found:
            found[kind] = word
        else:
            raise InputError(
                f"line {number}: {quoted(word)} is unknown or repeated in the option line",
                "write, say, # Hz S RI R 50",
            )
    return _Options(**found, references=tuple(references))


def _sections(text: str) -> tuple[_Options, dict[str, list[str]], list[tuple[int, list[float]]]]:
    """The options, the words after each keyword, and the numbered rows of network data."""
    options, section = None, "network data"
    keywords: dict[str, list[str]] = {}
    rows = []
    for number, line in enumerate(text.lower().split("\n"), 1):
        line = line.partition("!")[0].strip()
        if keyword := _KEYWORD.match(line):
            section, line = " ".join(re.split(r"[\s_-]+", keyword[1].strip())), keyword[2]
            keywords[section] = []
        if re.match(r"#{3,}\s+[-+.0-9]", line):
            raise InputError(
                f"line {number}: {quoted(line)}: a spreadsheet has put ### in place of the frequency",
                "use the file that the analyser saved",
            )
        if line.startswith("#"):
            options = options or _options(line[1:], number)  # the format says that later ones are ignored
        elif line and section == "network data":
            zeros = ("-inf", "-infinity") if options and options.form == "db" else ()
            words = [_ZERO_DB if word in zeros else word for word in line.split()]
            rows.append((number, _numbers(words, number)))
        elif line:
            if section == "reference":
                _numbers(line.split(), number)
            keywords[section] += line.split()
    if options is None:
        raise InputError(
            "has no option line, so its unit and form are unknown",
            f"add one, such as # Hz S RI R 50, or name its columns, as in {option('columns', 'Hz,re,im')}",
        )
    return options, keywords, rows


def _version_1_table(rows: list[tuple[int, list[float]]]) -> tuple[Reals, int]:
    """The network data with one row for each frequency, and the number of ports.

    Beyond two ports a matrix takes several lines. Only the first has the frequency, and so an odd count.
    """
    records: list[tuple[int, list[float]]] = []
    wrapped = len(rows) > 1 and all(len(row) % 2 == 0 for _, row in rows[1:3])
    for number, row in rows:
        if wrapped and records and len(row) % 2 == 0:
            records[-1][1].extend(row)
        else:
            records.append((number, list(row)))
    width = len(records[0][1])
    # A two-port's noise data follow its network data, with five numbers a line, from a lower frequency.
    end = next((i for i, (_, row) in enumerate(records) if len(row) != width), 0)
    if width == 9 and end and len(records[end][1]) == 5 and records[end][1][0] <= records[end - 1][1][0]:
        records = records[:end]
    ports = math.isqrt(width // 2)
    for number, row in records:
        if len(row) != width or width != 1 + 2 * ports**2 or not ports:
            raise InputError(
                f"line {number} has {len(row)} numbers{', with the lines that go on from it' * wrapped}",
                "each frequency needs 3 for one port, 9 for two, 19 for three, and so on",
            )
    return np.array([row for _, row in records]), ports


def _table(keywords: dict[str, list[str]], rows: list[tuple[int, list[float]]]) -> tuple[Reals, int]:
    """The network data with one row for each frequency, and the number of ports."""
    if not rows:
        raise InputError("holds no network data")
    if "version" not in keywords:
        return _version_1_table(rows)
    stated = " ".join(keywords.get("number of ports", []))
    if not re.fullmatch(r"[1-9][0-9]{0,2}", stated):
        raise InputError(
            f'[Number of Ports] is "{quoted(stated)}"', "it must be a whole number from 1 to 999"
        )
    ports, full = int(stated), keywords.get("matrix format", ["full"]) == ["full"]
    width, values = 1 + ports * (2 * ports if full else ports + 1), np.concatenate([row for _, row in rows])
    if values.size % width or keywords.get("number of frequencies") not in (
        None,
        [str(values.size // width)],
    ):
        raise InputError(
            f"its {values.size} numbers do not make the [Number of Frequencies] rows of {width}",
            "is it cut short?",
        )
    return values.reshape(-1, width), ports


def _matrices(elements: Complexes, ports: int, keywords: dict[str, list[str]]) -> Complexes:
    """Each frequency's whole matrix, or its transpose, which has the same reflections."""
    if elements.shape[1] == ports**2:
        return elements.reshape(-1, ports, ports)
    rows, columns = (np.triu_indices if keywords["matrix format"] == ["upper"] else np.tril_indices)(ports)
    matrices = np.empty((len(elements), ports, ports), complex)
    matrices[:, rows, columns] = matrices[:, columns, rows] = elements
    return matrices


def _reflection(matrices: Complexes, port: int, parameter: str, references: Reals) -> Complexes:
    """The reflection at a port, from Z in ohms or Y in siemens. Each other port ends in its reference."""
    loads = references if parameter == "z" else 1 / references
    try:
        inverse = np.linalg.inv(matrices + np.diag(loads))[:, port, port]
    except np.linalg.LinAlgError:
        raise InputError(f"its {parameter.upper()} parameters are not those of a passive circuit") from None
    reflection: Complexes = (1 - 2 * loads[port] * inverse) * (1 if parameter == "z" else -1)
    return reflection


def _own_impedances(values: list[float], ports: int) -> Complexes:
    """Each port's impedance, from the real and imaginary parts of a list of them or of their matrix."""
    listed = np.array(values).view(complex)
    return listed if listed.size == ports else listed[:: ports + 1]


def _port_impedances(text: str, ports: int, count: int) -> Complexes | None:
    """HFSS's comments, as (frequencies, ports). Each holds a value for each port, or their whole matrix."""
    blocks: list[tuple[int, list[float]]] = []
    continued = False
    for number, line in enumerate(text.split("\n"), 1):
        start = _PORT_IMPEDANCE.search(line)
        words = (line[start.end() :] if start else line.strip().removeprefix("!")).split()
        numeric = bool(start or continued) and "!" in line and all(map(units.NUMBER.fullmatch, words))
        if numeric and start and words:
            blocks.append((number, []))
        if continued := numeric and bool(words):
            blocks[-1][1].extend(_numbers(words, number))
    if not blocks:
        return None
    for number, values in blocks:
        if len(values) not in (2 * ports, 2 * ports**2) or min(_own_impedances(values, ports).real) <= 0:
            raise InputError(
                f"line {number}: the port impedance {_shown(values)} needs a real part above 0 ohm and an "
                "imaginary part for each port",
                f"{_RENORMALISE}",
            )
    if len(blocks) not in (1, count):
        raise InputError(
            f"has {len(blocks)} Port Impedance comments for {count} frequencies", f"{_RENORMALISE}"
        )
    return np.broadcast_to([_own_impedances(values, ports) for _, values in blocks], (count, ports))


def _references(text: str, stated: Reals, explicit: bool, count: int) -> tuple[Complexes, list[str]]:
    """Each port's reference at each frequency, as (frequencies, ports), and warnings.

    HFSS may leave its data against the ports' own impedances. It then says so, and gives no R.
    """
    everywhere = np.broadcast_to(stated.astype(complex), (count, stated.size))
    own = _port_impedances(text, stated.size, count) if _PORT_IMPEDANCE.search(text) else None
    as_solved = re.search(r"(?i)!.{0,40}not renormali[sz]ed", text)
    if own is None and as_solved and not explicit:
        raise InputError(
            "says that its data is not renormalised, but gives no port impedance",
            f"add the port's to the option line, as in R 50, or {_RENORMALISE}",
        )
    if own is None or np.allclose(own, everywhere, reference_impedance.STEADY):
        return everywhere, []
    if as_solved or not explicit:
        return own, []
    return everywhere, [
        f"the data is taken as renormalised to the stated {stated[0]:g} ohm, and its Port Impedance comments "
        f"({reference_impedance.show(own[0, 0])}) are left aside; if it is not, add a first line ! Data is "
        "not renormalized"
    ]


def _values(table: Reals, form: str) -> Complexes:
    """The matrix's elements, as (frequencies, elements)."""
    first, second = table[:, 1::2], table[:, 2::2]
    if form == "ri":
        return np.asarray(first + 1j * second, complex)
    if form == "ma" and first[:, 0].min() < 0:
        raise InputError("has negative magnitudes, so its option line should say DB or RI, not MA")
    size = first if form == "ma" else 10 ** (first / 20)
    return np.asarray(size * np.exp(1j * np.radians(second)), complex)


def _from_immittance(
    values: Complexes, port: int, parameter: str, references: Reals, normalised: bool
) -> tuple[Complexes, list[str]]:
    """The reflection from Z or Y parameters, and warnings.

    Touchstone 1 normalises them to the reference, but some programs write ohms and siemens there too.
    """
    absolute = _reflection(values, port, parameter, references)
    if not normalised:
        return absolute, []
    relative = _reflection(values, port, parameter, np.ones_like(references))
    if np.abs(relative).min() > 0.85 and np.abs(absolute).min() < 0.5:
        return absolute, [
            f"its {parameter.upper()} is read in {'ohm' if parameter == 'z' else 'siemens'}, since the "
            f"antenna would be matched nowhere if it were normalised to {references[0]:g} ohm, as Touchstone "
            "1 has it"
        ]
    return relative, []


def _check_kind(text: str, options: _Options, keywords: dict[str, list[str]], ports: int) -> None:
    """Refuse a file whose first matrix element does not give a reflection."""
    if options.parameter in "hg":
        raise InputError(f"holds {options.parameter.upper()} parameters", "save S, Y or Z")
    if any(name.replace(" ", "") == "mixedmodeorder" for name in keywords):
        raise InputError("holds mixed-mode parameters", "save the antenna's port alone")
    # An analyser saves any one trace as a one-port, and names it only in a comment.
    titles = re.findall(
        r"(?im)^[ \t]*!.{0,20}\b(?:measurements?:|freq|params?:|parameters?:).*", text[:10_000]
    )
    if ports == 1 and (title := only_transmission(titles)):
        raise InputError(
            f'"{quoted(title)}" says that it holds a transmission',
            "save the reflection at the antenna's port or, if it is that, remove that comment",
        )


def _port(matrices: Complexes, choice: PortChoice) -> tuple[int, list[str]]:
    """The index of the port whose reflection is read, and warnings."""
    ports = matrices.shape[1]
    number, warnings = choice.among(ports)
    if number:
        return number - 1, warnings
    # An analyser that measured one port fills the others' columns with a constant.
    changes = np.ptp(np.abs(np.diagonal(matrices, axis1=1, axis2=2)), axis=0)
    if changes[0] == 0 and changes.max() > 0.01:
        port = int(np.argmax(changes > 0.01))
        return port, [*warnings, f"its S11 does not change, so S{port + 1}{port + 1} is read"]
    if ports > 2:
        warnings.append(
            f"it has {ports} ports, and port 1 is read; another is chosen as in {option('port', 2)}"
        )
    return 0, warnings


def read(text: str, choice: PortChoice) -> tuple[Measurement, list[str]]:
    """The reflection, and warnings."""
    text = units.plain_signs(text)
    options, keywords, rows = _sections(text)
    table, ports = _table(keywords, rows)
    _check_kind(text, options, keywords, ports)
    given = [units.scaled(word) for word in keywords.get("reference", [])] or list(options.references)
    if len(given) not in (0, 1, ports) or min(given, default=1) <= 0:
        raise InputError(
            f"its reference impedance is {_shown(given)}", "give one value above 0 ohm, or one for each port"
        )
    stated = np.resize(given or [REFERENCE], ports)
    references, warnings = _references(text, stated, bool(given), len(table))
    values = _matrices(_values(table, options.form), ports, keywords)
    port, chosen = _port(values, choice)
    if options.parameter != "s":
        if (references != stated).any():
            raise InputError(
                f"holds {options.parameter.upper()} parameters against ports of their own impedance, which "
                "may or may not be normalised",
                "export S parameters",
            )
        reflection, said = _from_immittance(
            values, port, options.parameter, stated, "version" not in keywords
        )
    else:
        reflection, said = values[:, port, port], []
    waves = re.search(
        r"(?i)!.{0,60}\b(power|pseudo|travell?ing)[ -](?:waves? )?(?:definition|convention)", text
    )
    result, reference, changed = reference_impedance.renormalised(
        reflection, references[:, port], waves[1].lower() if waves else ""
    )
    frequencies = table[:, 0] * float(units.FREQUENCY.factors[options.unit])
    return curve_shape.checked(frequencies, result, reference), warnings + chosen + said + changed
