"""The two ways in which a request fails."""


class InputError(ValueError):
    """A case or a request is wrong, or beyond a stated limit. Each line is one problem."""


class ComputationError(RuntimeError):
    """A valid request gave no result that can be trusted."""
