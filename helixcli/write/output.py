"""Puts text on the disk or on standard output. A file is replaced whole or not at all."""

import contextlib
import errno
import itertools
import os
import stat
import sys
from collections.abc import Iterable, Iterator

_NEW = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)

Chunks = Iterable[str | bytes]


def _encoded(chunk: str | bytes) -> bytes:
    # A file name need not be valid Unicode.
    return chunk if isinstance(chunk, bytes) else chunk.encode("utf-8", "backslashreplace")


@contextlib.contextmanager
def _named(path: str) -> Iterator[None]:
    """Make a failure name the user's file, not a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), path) from None


def _refuse_read_only(path: str, mode: int) -> None:
    """Refuse a read-only file. Replacing it would succeed, since that needs only the folder's permission."""
    if stat.S_ISREG(mode) and not (mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "it is read-only; make it writable, or use another name", path)


def is_standard_output(path: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(1))
    except OSError:
        return False


def check_writable(path: str) -> None:
    """Fail now, not after a long computation, if a file has nowhere to go."""
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise OSError(errno.ENOENT, "its folder does not exist", path)
    if os.path.isdir(path):
        raise OSError(errno.EISDIR, "it is a folder", path)
    if os.path.exists(path):
        _refuse_read_only(path, os.stat(path).st_mode)


def make_folder(path: str) -> None:
    try:
        os.mkdir(path)  # as a batch mostly can, at half the cost
    except OSError:
        os.makedirs(path or ".", exist_ok=True)


def write(path: str | None, chunks: Chunks) -> None:
    """Write to a file, or to standard output if `path` is None."""
    if path is None:
        with _named("standard output"):
            if sys.stdout is None:
                raise OSError(errno.EBADF, "it is closed")
            for chunk in chunks:
                sys.stdout.buffer.write(_encoded(chunk))
                sys.stdout.buffer.flush()
        return
    with _named(path):
        linked = False
        try:
            mode = os.lstat(path).st_mode
            if linked := stat.S_ISLNK(mode):
                mode = os.stat(path).st_mode
        except FileNotFoundError:
            mode = 0
        if mode and (not stat.S_ISREG(mode) or path.startswith(("/dev/std", "/dev/fd/"))):
            with open(path, "ab") as stream:  # a device or a pipe cannot be replaced
                stream.writelines(map(_encoded, chunks))
        else:
            _refuse_read_only(path, mode)
            _replace(os.path.realpath(path) if linked else path, chunks, mode)


def _replace(path: str, chunks: Chunks, mode: int) -> None:
    temporary = f"{path.removesuffix(os.path.basename(path))}.helixcli-{os.urandom(6).hex()}.tmp"
    try:
        descriptor = os.open(temporary, _NEW, 0o666)  # a file object would cost as much as the writing
        try:
            for data in map(_encoded, chunks):
                while data:
                    data = data[os.write(descriptor, data) :]
        finally:
            os.close(descriptor)
        if mode:
            os.chmod(temporary, stat.S_IMODE(mode))
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise


def write_as_it_goes(path: str | None, rows: Iterator[str]) -> None:
    """Like `write`, but the file grows row by row, and holds only whole rows if the run is cut short.

    The first of `rows` is the header. An older file is kept until there is a row to go under that.
    """
    if path is None or (os.path.exists(path) and not os.path.isfile(path)):
        write(path, rows)
        return
    write(path, list(itertools.islice(rows, 2)))
    with _named(path), open(path, "ab", buffering=0) as stream:
        for row in map(_encoded, rows):
            end = stream.tell()
            if stream.write(row) != len(row):
                stream.truncate(end)
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
