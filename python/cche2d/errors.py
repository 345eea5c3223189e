"""The exceptions and warnings of cche2d."""


class Error(Exception):
    """The base of every error that cche2d raises."""


class InputError(Error, ValueError):
    """Input that cannot be used. The message says what is wrong and where."""


class SolverError(Error):
    """A run that cannot go on. The model stays at its last good step."""


class ConvergenceWarning(RuntimeWarning):
    """A steady run used up its steps before it settled."""


class InputWarning(UserWarning):
    """Input that can be used, but may not give what was meant."""
