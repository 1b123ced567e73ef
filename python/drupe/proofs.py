"""One question about a whole formula: a model, a proof, or an unsatisfiable core."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from . import _drawing, _files, _native
from ._files import File, Input, Problem, file_input, group_inputs, problem_input
from .errors import InputError, Satisfiable

_LAST_STEPS = 30
"""Of a proof that is too large to draw, this many clauses are shown."""


class Proof:
    """A DRAT or LRAT refutation, with its clauses. It draws itself in a notebook.

    `steps` is a file, or the lines that `Solver.get_proof` gives. They are checked when they are first
    needed, and wrong ones raise `InputError`.
    """

    def __init__(self, problem: Problem, steps: File | Iterable[str], names: Mapping[int, str] | None = None) -> None:
        self._problem, self._names = _contents(problem_input(problem)), dict(names or {})
        self._steps = _contents(steps_input(steps))

    @cached_property
    def _judgement(self) -> _native.Judgement:
        judgement = _native.check([self._problem], self._steps, [], False, {})
        is_verified, reason, _ = judgement.verdict()
        if judgement.size() is None:
            raise InputError("this evidence is no proof" if is_verified else reason)
        return judgement

    @property
    def core(self) -> list[int]:
        """The places of the clauses that it needs, from 0."""
        return sorted(place for _, place, _ in self._judgement.steps(0) if place is not None)

    @property
    def lemmas(self) -> list[list[int]]:
        """The clauses that it derives and needs, in order. The last one is empty."""
        return [lits for lits, place, _ in self._judgement.steps(0) if place is None]

    def save(self, path: _files.Path) -> None:
        """Writes its steps as they are, or the needed ones as LRAT if the name ends in `.lrat`."""
        _files.save(path, lambda extension: self._judgement.lrat() if extension == "lrat" else self._steps[1])

    def __repr__(self) -> str:
        return f"<Proof of {len(self._steps[1])} bytes>"

    def _repr_svg_(self) -> str:
        given, lemmas = self._judgement.size() or (0, 0)
        is_whole = given + lemmas <= _drawing.MOST_BOXES
        first = 0 if is_whole else given + lemmas - _LAST_STEPS
        boxes = []
        for lits, place, antecedents in self._judgement.steps(first):
            arrows = [_drawing.Arrow(other - first) for other in antecedents if other >= first]
            clause = " | ".join(self._literal(lit) for lit in sorted(lits, key=abs)) or "⊥"
            boxes.append(_drawing.Box([clause], arrows, colour=int(place is not None)))
        remark = "The given ones are blue." if is_whole else f"These are the last {_LAST_STEPS} clauses."
        return _drawing.draw(boxes, [f"Given clauses: {given}. Lemmas: {lemmas}.", remark])

    def _literal(self, lit: int) -> str:
        return "!" * (lit < 0) + self._names.get(abs(lit), f"x{abs(lit)}")


class Core(NamedTuple):
    """A part of a problem that is unsatisfiable by itself."""

    clauses: list[list[int]]
    indices: list[int] | None
    """The places of those clauses, from 0, if the problem has no groups."""
    groups: list[int] | None
    """The groups that it needs, from 1, if the problem has groups."""


def solve(problem: Problem, **settings: object) -> list[int] | None:
    """A model of clauses or of a DIMACS file, or `None` if there is none.

    Since no other query can follow, this may simplify more than a `Solver` does.

    >>> solve([[1, 2], [-1]])
    [-1, 2]
    """
    return _native.solve(problem_input(problem), False, settings)[0]


def prove(problem: Problem, names: Mapping[int, str] | None = None, **settings: object) -> Proof:
    """A proof that clauses are unsatisfiable. Raises `Satisfiable` if they are not.

    It may bring in new variables. With `preset="plain"` it does not, and is easier to read.
    """
    source = _contents(problem_input(problem))
    model, steps = _native.solve(source, True, settings)
    if model is not None:
        raise Satisfiable(model)
    return Proof(source[1], steps, names)


def core(*groups: Problem, minimal: bool = False, proof: Proof | File | None = None, **settings: object) -> Core:
    """Clauses of one problem, or groups of several, that are unsatisfiable together.

    Nothing can be dropped from a `minimal` core. Raises `Satisfiable` if there is no core.

    >>> core([[1], [2], [-1]]).indices
    [0, 2]
    """
    settings.update(minimal=minimal)
    has_groups, members, clauses = _native.core(group_inputs(groups), proof_input(proof), settings)
    if has_groups:
        return Core(clauses, None, members)
    return Core(clauses, [member - 1 for member in members], None)


def steps_input(steps: Proof | File | Iterable[str]) -> Input:
    """Any form of a proof, for the native module."""
    if isinstance(steps, Proof):
        return steps._steps
    if isinstance(steps, Iterable) and not isinstance(steps, str | bytes) and not hasattr(steps, "read"):
        return "proof", "".join(line + "\n" for line in steps).encode()
    return file_input(steps, "proof")


def proof_input(proof: Proof | File | None) -> Input | None:
    """`steps_input`, for a proof that may be left out."""
    return None if proof is None else steps_input(proof)


def _contents(source: Input) -> tuple[str, bytes]:
    """A proof is checked later, and its files may have changed by then."""
    if not isinstance(source, str):
        return source
    with open(source, "rb") as file:
        return source, file.read()
