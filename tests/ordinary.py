"""Seeded design requests such as users make, which between them hold every pair of features."""

import itertools
from typing import NamedTuple

import numpy as np

FEATURES = (
    *("layers", "body", "ring", "order", "polarization", "feed"),
    *("band", "network", "angle", "material", "auto"),
)
PAIRS = list(itertools.combinations(FEATURES, 2))
# `design` refuses these at once. A request has one only if it is that request's own pair.
CLASHES = [
    *({"polarization", other} for other in ("feed", "band", "network")),
    *({"angle", other} for other in ("band", "network")),
]
LAMINATES = {"RT/duroid 5880": (2.2, 0.0009), "RO4003C": (3.55, 0.0027), "FR-4": (4.4, 0.02)}


class Ordinary(NamedTuple):
    features: frozenset
    text: str  # of a case file with no patch
    options: list


def request(seed):
    """It has pair number `seed`, counted round and round, and some other features by chance."""
    rng = np.random.default_rng([21, seed])
    features = set(PAIRS[seed % len(PAIRS)])
    for other in rng.permutation(FEATURES).tolist():
        if rng.random() < 0.2 and not any({other, own} in CLASHES for own in features):
            features.add(other)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    megahertz = pick(915, 1575.42, 2440, 2440)
    wavelength = 3e5 / megahertz  # mm
    several = features & {"ring", "network", "auto", "order"}
    radius = wavelength * (rng.uniform(0.25, 0.45) if several else rng.uniform(0.15, 0.4))
    laminate = pick(*LAMINATES)
    text = f'[target]\nfrequency = "{megahertz} MHz"\n[cylinder]\nradius = "{radius:.1f} mm"\n'
    if "body" in features:
        rear, front = wavelength * rng.uniform(0.3, 1.0, 2)
        text += f'rear = "{rear:.0f} mm"\nfront = "{front:.0f} mm"\n'
        text += pick("", 'ends = "open"\n', f'nose = "{wavelength / 2:.0f} mm"\n')
    text += f'[substrate]\nthickness = "{pick(1.575, 1.575, 3.175 if megahertz < 2000 else 0.787)} mm"\n'
    if "layers" in features:
        glue = '[[spacer]]\nthickness = "0.1 mm"\nmaterial = "Pyralux HP"\n'
        paint = '[[cover]]\nthickness = "0.1 mm"\npermittivity = 3.5\nloss_tangent = 0.02\n'
        airframe = '[[cover]]\nthickness = "3 mm"\nmaterial = "air"\n'
        airframe += '[[cover]]\nthickness = "1.5 mm"\nmaterial = "fibreglass"\n'
        text += pick(glue, paint, airframe, glue + paint)
    permittivity, loss = LAMINATES[laminate]
    count = pick(2, 4, 4) if "network" in features else pick(2, 3, 4, 5)
    options = {
        "material": ["--material", laminate],
        "ring": ["--count", count],
        "order": ["--order", pick(1, -1), *["--count", max(count, 4)] * ("ring" not in features)],
        "polarization": ["--polarization", pick("rhcp", "lhcp")],
        "feed": ["--feed", pick("inset", "inset", "edge")],
        "band": ["--width", "around"],
        "network": ["--network", "corporate"],
        "angle": ["--angle", pick(0, 0, 45, -30)],
        "auto": ["--count", "auto"],
    }
    words = [word for name, own in options.items() if name in features for word in own]
    if "material" not in features:
        words += ["--permittivity", permittivity, "--loss-tangent", loss]
    return Ordinary(frozenset(features), text, [str(word) for word in words])
