"""Touchstone 1.1."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from helixcli.analysis.impedance import Impedance
from helixcli.physics.arrays import blocks
from helixcli.physics.measures import reflection
from helixcli.version import __version__

if TYPE_CHECKING:
    from helixcli.analysis.scattering import Scattering


def _matrices(result: "Scattering") -> Iterator[str]:
    """Two ports go on one line, by columns. More go by rows, with at most four values on a line."""
    for frequency, matrix in zip(result.frequency_hz.tolist(), result.s, strict=True):
        rows = [matrix.T.ravel().tolist()] if len(matrix) == 2 else matrix.tolist()
        lines = (row[start : start + 4] for row in rows for start in range(0, len(row), 4))
        yield (
            f"{frequency} "
            + "\n  ".join(" ".join(f"{s.real} {s.imag}" for s in line) for line in lines)
            + "\n"
        )


def write(name: str, result: "Impedance | Scattering") -> Iterator[str]:
    # Readers take some comments as data, so none starts with a user's words. The file is ASCII.
    yield f"! helixcli {__version__}, {result.model} model, time as exp(+jwt)\n"
    yield f"! Case file: {name!a}\n"
    yield f"# Hz S RI R {str(result.reference_ohm).removesuffix('.0')}\n"
    if not isinstance(result, Impedance):
        yield from _matrices(result)
        return
    for part in blocks(result.frequency_hz.size, 10):
        s11 = reflection(result.impedance_ohm[part], result.reference_ohm)
        rows = zip(result.frequency_hz[part].tolist(), s11.tolist(), strict=True)
        yield "".join(f"{frequency} {value.real} {value.imag}\n" for frequency, value in rows)
