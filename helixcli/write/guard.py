"""Keeps outputs off the inputs and off each other, in the shell and in Python."""

import os
import stat
import sys
from collections.abc import Iterable

from helixcli.errors import InputError
from helixcli.units import printable
from helixcli.write import output


def _file(path: str) -> tuple[int, int] | None:
    """What tells an existing regular file from every other, whatever name it goes by."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


class OverwriteError(InputError):
    """An output would replace an input, or another output."""

    @classmethod
    def of(cls, path: str, what: str) -> "OverwriteError":
        return cls(f"{printable(path)} is also {what}, so it is not written; use another name")


class Guard:
    """The files that one job reads and writes. They may become known in any order."""

    def __init__(self, inputs: Iterable[str] = ()) -> None:
        self._inputs: set[object] = set()
        self._outputs: dict[object, str] = {}
        self.add_inputs(inputs)

    def add_inputs(self, paths: Iterable[str]) -> None:
        """Note more files that are read, such as a case's drawing.file. Refuse an output that is one."""
        for path in paths:
            redirected = path == "-" and sys.stdin and sys.stdin.seekable()
            if identity := _file("/dev/stdin" if redirected else path):
                self._inputs.add(identity)
                if identity in self._outputs:
                    raise OverwriteError.of(self._outputs[identity], "an input")

    def protect(self, path: str) -> None:
        """Refuse a path that is an input or an existing claimed file, without claiming it."""
        self._refuse(path, _file(path))

    def claim(self, *paths: str | None) -> None:
        """Reserve paths for output. Refuse any that is an input, another output, or not writable."""
        for path in paths:
            if path is None:
                continue
            if not path:
                raise InputError("an output's name is empty", "give a file's name")
            identity = _file(path) or os.path.realpath(path)
            self._refuse(path, identity)
            self._outputs[identity] = path
            output.check_writable(path)

    def _refuse(self, path: str, identity: object) -> None:
        if identity in self._inputs:
            raise OverwriteError.of(path, "an input")
        if identity in self._outputs:
            raise OverwriteError.of(path, "another output")
