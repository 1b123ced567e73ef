"""A CDCL SAT solver with DRUP interpolation and a certifying model checker.

>>> import drupe
>>> print(drupe.interpolant([[1, 2], [1, -2]], [[-1, 3], [-1, -3]]))
x1

A literal is a non-zero integer, and a clause is an iterable of literals. Clauses come as any iterable,
or as a NumPy array of integers: a matrix has one in each row, which zeros may pad, and a vector has a
zero after each.

A function that takes a problem also takes a file: a path, an open file, its `bytes`, or its text as a
`str` with a line break in it. Any file may be compressed.

Further keywords are settings: all that the command `drupe options` lists, and these.

    seconds, megabytes   limits of each call, which raise `LimitReached`
    threads              the most threads that a call may use
    verify               prove interpolants and definitions right with fresh solvers
    lenient              accept a file of clauses that looks truncated

Other threads run while drupe works, and Ctrl-C stops it.
"""

from . import _native, pysat, pysmt
from .circuits import Circuit, Circuits, Definitions, Encoding
from .designs import Certificate, Findings, Trace, Verdict, check_model
from .errors import (
    Error,
    InputError,
    LimitReached,
    PropagatorError,
    Satisfiable,
    StateError,
    Unsupported,
    UsageError,
)
from .evidence import Judgement, check
from .interpolation import Interpolator, define, interpolant, interpolate
from .proofs import Core, Proof, core, prove, solve
from .propagators import Lemma, Propagator
from .solver import Solver
from .stories import Story, explain
from .words import Script, Term, WordSolver

__version__: str = _native.VERSION

__all__ = [
    "Certificate",
    "Circuit",
    "Circuits",
    "Core",
    "Definitions",
    "Encoding",
    "Error",
    "Findings",
    "InputError",
    "Interpolator",
    "Judgement",
    "Lemma",
    "LimitReached",
    "Proof",
    "Propagator",
    "PropagatorError",
    "Satisfiable",
    "Script",
    "Solver",
    "StateError",
    "Story",
    "Term",
    "Trace",
    "Unsupported",
    "UsageError",
    "Verdict",
    "WordSolver",
    "check",
    "check_model",
    "core",
    "define",
    "explain",
    "interpolant",
    "interpolate",
    "prove",
    "pysat",
    "pysmt",
    "solve",
]
