"""Makes drupe one of pySMT's solvers and interpolators, for Booleans and bit-vectors."""

from typing import Any

_NAME = "drupe"


def install(environment: Any = None) -> None:
    """Makes `"drupe"` a solver, with cores, and an interpolator in a pySMT environment.

    That is the current one by default. Solvers that it has already are still preferred.
    """
    from pysmt.environment import get_env

    from ._pysmt import DrupeInterpolator, DrupeSolver

    factory = (environment or get_env()).factory
    factory._all_solvers[_NAME] = factory._all_unsat_core_solvers[_NAME] = DrupeSolver
    factory._all_interpolators[_NAME] = DrupeInterpolator
    # All environments share the default lists, so those must not be changed in place.
    for attribute in ("solver_preference_list", "interpolation_preference_list"):
        if _NAME not in getattr(factory, attribute):
            setattr(factory, attribute, [*getattr(factory, attribute), _NAME])
