"""The errors that a user is meant to read: each carries one complete message."""


class TripblocksError(Exception):
    """Base of every error that tripblocks raises on purpose."""


class InputError(TripblocksError, ValueError):
    """A file, field or option is wrong. The message names the place and the cause."""


class Refusal(TripblocksError):
    """A method, formulation, heuristic, bound or solver cannot honour the request, and says what it lacks."""


class FormulationError(TripblocksError):
    """A list of blocks does not make a model. The message names the block."""


class SolverError(TripblocksError):
    """A solver failed, so nothing that it said counts."""


class OutOfTime(Exception):
    """The budget ended inside a step that has no partial result; the solve then returns what it had before."""


class InvalidSolution(TripblocksError):
    """A solution breaks a rule of its problem or of a block."""
