"""Interpolants, of whole problems or of an incremental solver's answers, and definitions."""

from collections.abc import Iterable, Mapping
from typing import SupportsIndex

from . import _native
from ._files import Clause, Clauses, File, Problem, file_input, group_inputs, problem_input
from .circuits import Circuit, Circuits, Definitions
from .errors import StateError, UsageError
from .proofs import Proof, proof_input
from .solver import Solver


def interpolate(
    *groups: Problem,
    names: Mapping[int, str] | None = None,
    cut: int | None = None,
    tree: Mapping[int, int] | None = None,
    proof: Proof | File | None = None,
    **settings: object,
) -> Circuits:
    """The interpolants between groups of clauses, between AIGER circuits, or in one GCNF file.

    Groups count from 1. By default there is an interpolant after each but the last, and each with the
    next group implies the next one. `cut` asks only for the one after that group. `tree` gives each
    group but the root its parent, and asks for the interpolants of those groups, in order.

    `names` are for printing, drawing and saving. `proof` is a refutation of all clauses in order, to
    start from. Raises `Satisfiable` if the groups can all hold.

    >>> print(interpolate([[1]], [[-1, 2]], [[-2]], names={1: "rain", 2: "wet"}))
    I1 = rain
    I2 = wet
    """
    settings.update(cut=cut, tree=tree and dict(tree))
    found = _native.interpolate(group_inputs(groups), proof_input(proof), dict(names or {}), settings)
    return Circuits(found)


def interpolant(a: Problem, b: Problem, names: Mapping[int, str] | None = None, **settings: object) -> Circuit:
    """A circuit over the shared variables that follows from `a` and contradicts `b`.

    Raises `Satisfiable` if both can hold. This is `interpolate` for two groups.
    """
    found = Circuits(_native.interpolate(group_inputs((a, b)), None, dict(names or {}), settings))
    if len(found) != 1:
        raise UsageError(f"these circuits have {len(found)} outputs: use `interpolate`")
    return found[0]


def define(
    problem: Problem,
    inputs: Iterable[SupportsIndex] | None = None,
    outputs: Iterable[SupportsIndex] | None = None,
    *,
    names: Mapping[int, str] | None = None,
    minimal: bool = False,
    conflicts: int | None = None,
    **settings: object,
) -> Definitions:
    """Finds the variables that clauses or a QDIMACS file make functions of others.

    The functions read `inputs`, or as few of them as will do if `minimal`. By default drupe chooses a
    small set, or follows the quantifiers. `outputs` are the variables to try, and `conflicts` the most
    to spend on one.

    >>> print(define([[-3, 1], [-3, 2], [3, -1, -2]], inputs=[1, 2]))
    x3 = x1 & x2
    """
    settings.update(minimal=minimal)
    source, known = problem_input(problem), dict(names or {})
    circuit, variables = _native.define(source, inputs, outputs, conflicts, known, settings)
    return Definitions(circuit, *variables)


class Interpolator(Solver):
    """A `Solver` whose clauses are in groups, and which interpolates whenever it answers `False`.

    Its arguments are the clauses of groups 1, 2 and so on.

    >>> solver = Interpolator([[1, 2], [1, -2]])
    >>> solver.add_clause([-1, 3], group=2)
    >>> solver.solve(groups={2: [-3]})
    False
    >>> print(solver.interpolants())
    I1 = x1
    """

    def __init__(self, *groups: Clauses, use_timer: bool = False, **settings: object) -> None:
        self._start(_native.Session(True, False, settings), use_timer)
        for number, clauses in enumerate(groups, 1):
            self.append_formula(clauses, group=number)

    def add_clause(self, clause: Clause, no_return: bool = True, *, group: int = 1) -> bool | None:
        """Adds a clause to a group."""
        self._session.add(clause, _admitted(group, no_return))
        return None if no_return else self.propagate()[0]

    def append_formula(self, formula: Clauses, no_return: bool = True, *, group: int = 1) -> bool | None:
        """Adds clauses to a group, which exists from now on even if there are none."""
        self._session.reserve_groups(_admitted(group, no_return))
        self._append(formula, group)
        return None if no_return else self.propagate()[0]

    def load(self, file: File, *, group: int | None = None) -> None:
        """Adds the clauses of a DIMACS file to a group, or those of a GCNF file to their own."""
        groups = self._session.load(file_input(file, "clauses"), group if group is None else _admitted(group))
        self._session.reserve_groups(group or groups)

    def solve(self, assumptions: Clause = (), *, groups: Mapping[int, Clause] | None = None) -> bool:
        """Whether the clauses are satisfiable with these literals true.

        `assumptions` hold in every group, and stay out of the interpolants. The literals of `groups`
        count as unit clauses of those groups.
        """
        return self._solve(assumptions, _pairs(groups), None) is True

    def solve_limited(
        self,
        assumptions: Clause = (),
        expect_interrupt: bool = False,
        *,
        groups: Mapping[int, Clause] | None = None,
    ) -> bool | None:
        """As `solve`, but a budget, a limit or `interrupt` ends it with `None`."""
        return self._solve(assumptions, _pairs(groups), self._budgets)

    def interpolants(
        self,
        *,
        names: Mapping[int, str] | None = None,
        cut: int | None = None,
        tree: Mapping[int, int] | None = None,
        **settings: object,
    ) -> Circuits:
        """The interpolants of the last solve, as `interpolate` gives them. No clause may have come since."""
        if self._status is not False:
            raise StateError("there is no refutation: the last solve did not answer False")
        settings.update(cut=cut, tree=tree and dict(tree))
        return Circuits(self._session.interpolants(dict(names or {}), settings))


def _admitted(group: int, no_return: bool = True) -> int:
    # `add_clause(clause, 2)` must not put the clause into group 1 in silence.
    if not isinstance(no_return, bool):
        raise TypeError("the second argument is `no_return`: give the group as `group=`")
    if group < 1:
        raise UsageError(f"groups count from 1, not from {group}")
    return group


def _pairs(groups: Mapping[int, Clause] | None) -> list[tuple[int, SupportsIndex]]:
    return [(_admitted(group), lit) for group, lits in (groups or {}).items() for lit in lits]
