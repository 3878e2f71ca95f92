"""Touchstone 1.1, one port."""

from collections.abc import Iterator

from helixcli.analysis.impedance import Impedance
from helixcli.physics.arrays import blocks
from helixcli.physics.measures import reflection
from helixcli.version import __version__


def write(name: str, result: Impedance) -> Iterator[str]:
    # Readers take some comments as data, so none starts with a user's words. The file is ASCII.
    yield f"! helixcli {__version__}, {result.model} model, time as exp(+jwt)\n"
    yield f"! Case file: {name!a}\n"
    yield f"# Hz S RI R {str(result.reference_ohm).removesuffix('.0')}\n"
    for part in blocks(result.frequency_hz.size, 10):
        s11 = reflection(result.impedance_ohm[part], result.reference_ohm)
        rows = zip(result.frequency_hz[part].tolist(), s11.tolist(), strict=True)
        yield "".join(f"{frequency} {value.real} {value.imag}\n" for frequency, value in rows)
