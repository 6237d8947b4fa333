"""Provably safe, low-cost controllers for pumps and tanks.

Every call runs the `pumpsynth` command that was installed with this package, so the two cannot disagree.

    result = pumpsynth.solve("works.toml")
    print(result.value, result.replay("2022.csv").bill)
"""

import pkgutil

from ._errors import BadInput, Error, Infeasible, PumpsynthWarning, Stopped
from ._page import Page
from ._result import Replay, Result, StationController, load
from ._solve import solve
from ._sweep import Sweep, sweep

__all__ = [
    "BadInput",
    "Error",
    "Infeasible",
    "Page",
    "PumpsynthWarning",
    "Replay",
    "Result",
    "StationController",
    "Stopped",
    "Sweep",
    "load",
    "solve",
    "sweep",
]

# The stubs that gRPC generates for the service are `pumpsynth.v1`, in a folder of the user's. Do not hide them.
__path__ = pkgutil.extend_path(__path__, __name__)
