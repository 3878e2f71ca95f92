"""The two ways in which a request fails."""


class InputError(ValueError):
    """A case or a request is wrong, or beyond a stated limit. Each line is one problem."""


class ComputationError(RuntimeError):
    """A valid request gave no result that can be trusted."""


def in_file(name: str, error: Exception) -> Exception:
    """The same failure, with each of its lines led by a file's name."""
    return type(error)("\n".join(f"{name}: {line}" for line in str(error).split("\n")))
