"""Makes drupe one of PySAT's solvers, so that RC2, MUSX, LBX, Hitman and the rest run on it.

PySAT has no way to register a solver: its `Solver` picks a back end from a fixed list of names, and
passes some calls only to certain types. So `install` wraps those methods.
"""

import functools
from collections.abc import Callable
from typing import Any

from .solver import Solver

_NAME = "drupe"
_FOR_CERTAIN_TYPES = (
    "configure",
    "connect_propagator",
    "disable_propagator",
    "disconnect_propagator",
    "enable_propagator",
    "ignore",
    "is_decision",
    "observe",
    "propagator_active",
    "reset_observed",
)


def install() -> None:
    """Makes `"drupe"` a solver name in PySAT, as in `RC2(formula, solver="drupe")`.

    The other solvers stay as they are, and a second call changes nothing.
    """
    from pysat.solvers import Solver as Front
    from pysat.solvers import SolverNames

    if hasattr(SolverNames, _NAME):
        return
    SolverNames.drupe = (_NAME,)
    # Hitman's `htype="sat"` takes only solvers that obey `set_phases`, and asks this list for one.
    SolverNames.lingeling += (_NAME,)
    Front.new = _creating(Front.new)
    for name in _FOR_CERTAIN_TYPES:
        if hasattr(Front, name):
            setattr(Front, name, _forwarding(name, getattr(Front, name)))


def _creating(original: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(original)
    def new(front: Any, name: str = "m22", bootstrap_with: Any = None, use_timer: bool = False, **more: Any) -> None:
        if name.lower() != _NAME:
            original(front, name, bootstrap_with, use_timer, **more)
        elif not front.solver:
            # PySAT drops these for every solver that lacks them.
            more = {key: value for key, value in more.items() if key not in ("native_card", "sync_with")}
            front.solver = Solver(bootstrap_with, use_timer, **more)

    return new


def _forwarding(name: str, original: Callable[..., object]) -> Callable[..., object]:
    @functools.wraps(original)
    def method(front: Any, *arguments: object, **keywords: object) -> object:
        if isinstance(front.solver, Solver):
            return getattr(front.solver, name)(*arguments, **keywords)
        return original(front, *arguments, **keywords)

    return method
