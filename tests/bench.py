"""Made-up measurements with the flaws of real ones, built as circuits and not by helixcli's own fixture."""

import numpy as np


def flawed(frequencies, impedance, rng):
    """The reflection behind a piece of line, a connector, a cable with ripple and a poor directivity."""
    omega = 2 * np.pi * frequencies
    own, turn = rng.uniform(45, 55), 1j * np.tan(omega * rng.uniform(0, 0.15e-9))
    impedance = own * (impedance + own * turn) / (own + impedance * turn)
    impedance = 1 / (1 / impedance + 1j * omega * rng.uniform(0, 0.3e-12)) + 1j * omega * rng.uniform(
        0, 0.4e-9
    )
    cable = np.exp(-1j * omega * rng.uniform(0, 8e-9) - rng.uniform(0, 0.1) * np.sqrt(frequencies / 2.4e9))
    values = cable * (impedance - 50) / (impedance + 50)

    def error(largest, delay):
        return rng.uniform(0, largest) * np.exp(
            2j * np.pi * rng.random() - 1j * omega * rng.uniform(0, delay)
        )

    values = error(0.02, 2e-9) + values * (1 + error(0.02, 20e-9)) / (1 - error(0.02, 2e-9) * values)
    return values + rng.uniform(0.0005, 0.003) * rng.normal(size=(frequencies.size, 2)) @ [1, 1j]


def saved(folder, frequencies, values):
    """As Touchstone, or as a table of decibels if the values have no phase."""
    if np.iscomplexobj(values):
        path, header, parts = folder / "bench.s1p", "# Hz S RI R 50", (values.real, values.imag)
    else:
        path, header, parts = folder / "bench.txt", "Frequency(Hz) S11(dB)", (20 * np.log10(values),)
    np.savetxt(path, np.column_stack([frequencies, *parts]), header=header, comments="")
    return path
