"""From a file's name to a measured reflection. The content decides its format."""

import re

import numpy as np

from helixcli.errors import InputError
from helixcli.fitting.measurement import Measurement
from helixcli.read import touchstone, trace
from helixcli.read.decoding import contents, text_of

LARGEST = 50_000_000  # bytes; a two-port of 100,001 points takes about half of that
WHAT = "a Touchstone or CSV file"


def parse(data: bytes, name: str = "") -> Measurement:
    if len(data) > LARGEST:
        raise InputError(f"is over {LARGEST // 10**6} MB; save fewer points")
    text = text_of(data, f"a measurement is {WHAT}")
    if not text.strip():
        raise InputError("is empty")
    by_name = re.search(r"\.(s[0-9]+p|ts)$", name.lower())
    with np.errstate(all="ignore"):  # the values are checked instead
        return touchstone.read(text) if by_name or touchstone.recognised(text) else trace.read(text)


def load(path: str) -> Measurement:
    """Messages do not name the file."""
    return parse(contents(path, LARGEST, WHAT), path)
