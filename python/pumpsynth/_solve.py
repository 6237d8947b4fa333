"""From a model to a controller."""

from ._command import ANSWERED, NO, Command, Model
from ._errors import Error, Infeasible, Stopped
from ._result import Result, result_of


def solve(model: Model, **flags: object) -> Result:
    """Finds the controller for a model file, or for a dict with the same keys.

    In a dict, paths lead from the current folder, and a Series or a DataFrame may stand for a file. Keywords are
    the flags of `pumpsynth solve`, such as `policy="levels"` or `timeout=60`.

    Raises BadInput, Infeasible, or Stopped with the best controller so far.
    """
    with Command("solve") as command:
        command.set_model(model)
        command.add_flags(flags)
        answer = command.run()
    found = answer.document
    reason = found.get("reason", "the controller fails verification")
    result = result_of(answer.json, found) if "value" in found else None
    if answer.code == NO:
        raise Infeasible(reason) if found["status"] == "infeasible" else Error(reason)
    if answer.code != ANSWERED or result is None:
        stop = Stopped(reason)
        stop.result = result
        raise stop
    return result
