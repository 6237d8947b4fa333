"""How a call fails, or warns. The messages are the command's."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Error(Exception):
    """A call has no answer. This class itself is raised for a result that fails verification, or a broken install."""

    __module__ = "pumpsynth"


class BadInput(Error, ValueError):
    """A model, a file, a pandas object or a keyword cannot be used."""

    __module__ = "pumpsynth"


class Infeasible(Error):
    """No controller was found that keeps the tank within its limits. The message names the obstacle."""

    __module__ = "pumpsynth"


class Stopped(Error):
    """The work stopped short: at a limit on time or memory, or for want of a coordinator."""

    __module__ = "pumpsynth"

    result: "Result | None" = None
    """The best controller that `solve` had found by then, if any."""


class PumpsynthWarning(UserWarning):
    """A probable mistake, or something that the answer does not cover."""

    __module__ = "pumpsynth"
