"""From the bytes of a file to its text, whatever saved it."""

import codecs
import re
import sys

from helixcli.errors import InputError

LARGEST = 1_000_000  # bytes
MOST_LINES = 20_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CARD = 80
_PLAIN = bytes(code for code in b"\t\n" + bytes(range(32, 127)) if code not in b"@~")  # those two mark EBCDIC
_FIRST_READ = 8192  # bytes; asking for the largest at once costs more than reading a deck


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    body = data.rstrip(b"\0")
    if body.count(0) > len(body) / 3:
        return "utf-16-le" if body[1::2].count(0) > body[::2].count(0) else "utf-16-be"
    if sum(map(data.count, b"\x40\x7e")) > sum(map(data.count, b" =,;\t")):  # EBCDIC's space and =
        return "cp037"
    try:
        data.decode()
    except UnicodeDecodeError:
        # Code pages matter only for the micro and degree signs in a unit. Any other guess can
        # garble a comment, or make a unit unknown, but cannot change a value.
        if re.search(rb"[0-9] ?(\xe6m|\xf8)", data):
            return "cp850"
        return "mac-roman" if re.search(rb"[0-9] ?\xa1", data) else "cp1252"
    return "utf-8"


def text_of(data: bytes, what: str) -> str:
    """The text, with plain line ends and no byte-order or end-of-file marks. `what` says what it should
    be.
    """
    if not data.translate(None, _PLAIN):  # as nearly every file is
        return data.decode().rstrip(" \t\n")
    text = data.decode(_encoding(data), "replace").lstrip("\ufeff").rstrip("\0\x1a \t\r\n\ufffd")
    text = re.sub(r"\r{0,2}\n|\r|\x85|\u2028", "\n", text).replace("\f", "")
    if re.search(r"[\0-\x08\x0e-\x1f]", text):
        raise InputError("is not text", f"{what} saved as plain text")
    return text


def contents(path: str, largest: int, what: str) -> bytes:
    """The bytes of a file, or of standard input for `-`, up to one byte more than `largest`."""
    try:
        if path == "-":
            return sys.stdin.buffer.read(largest + 1) if sys.stdin else b""
        with open(path, "rb", _FIRST_READ) as stream:
            data = stream.read(_FIRST_READ)
            return data if len(data) < _FIRST_READ else data + stream.read(largest + 1 - _FIRST_READ)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", f"give the path of {what}") from None


def decode(data: bytes) -> str:
    """The text of a case file."""
    if len(data) > LARGEST:
        raise InputError(f"is over {LARGEST} bytes, far too large for a case file")
    text = text_of(data, "a case is a deck or a TOML file")
    if text.count("\n") > MOST_LINES:
        raise InputError(f"is over {MOST_LINES} lines, far too long for a case file")
    if not text.strip():
        raise InputError("is empty", "`helixcli example` prints a case to start from")
    if "\n" not in text and len(text) > _CARD:  # card images with no line ends
        return "\n".join(text[start : start + _CARD] for start in range(0, len(text), _CARD))
    return text
