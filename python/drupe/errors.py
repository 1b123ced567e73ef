"""The exceptions. A value of the wrong type raises `TypeError`, and a missing file `OSError`."""

from collections.abc import Iterable


class Error(Exception):
    """The base of all that drupe raises."""


class UsageError(Error, ValueError):
    """An argument is out of range, or does not suit the others."""


class StateError(Error, RuntimeError):
    """A call comes at the wrong time, as when its solver is busy or deleted."""


class InputError(Error, ValueError):
    """A file is malformed. The message names the file, the line and the cause."""


class Unsupported(InputError):
    """An input may be sound, but is of a kind or a size that drupe cannot handle."""


class LimitReached(Error):
    """A call has run out of its `seconds` or `megabytes`. A solver can be asked again."""


class PropagatorError(Error):
    """A propagator has broken its contract. The solver can be used again."""


class Satisfiable(Error):
    """A refutation was needed, and there is none."""

    model: list[int]
    """The true literals of a model."""
    inputs: dict[str, bool]
    """For circuits, the same model by the names of their inputs."""

    def __init__(self, model: list[int], inputs: Iterable[tuple[str, bool]] = ()) -> None:
        self.model, self.inputs = model, dict(inputs)
        super().__init__(model, list(self.inputs.items()))

    def __str__(self) -> str:
        return "the problem is satisfiable, as this exception's `model` shows"
