"""Checks anyone's evidence, drupe's own or another tool's."""

import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from . import _native
from ._files import File, Input, Problem, group_inputs
from .circuits import Definitions, Netlist
from .designs import Certificate, Property, Trace, property_words
from .errors import UsageError
from .proofs import Proof, steps_input

Evidence: TypeAlias = Proof | Netlist | Trace | Certificate | Sequence[int] | Sequence[str] | File


class Judgement(NamedTuple):
    """The result of `check`. It is true if the evidence is right."""

    is_verified: bool
    reason: str
    """What the evidence shows, or what is wrong with it."""
    assignment: list[int]
    """For wrong interpolants or definitions of clauses, the literals that break their condition."""

    def __bool__(self) -> bool:
        return self.is_verified


def check(
    *problem: Problem,
    evidence: Evidence,
    properties: Property | Iterable[Property] | None = None,
    definitions: bool = False,
    **settings: object,
) -> Judgement:
    """Whether evidence is right for clauses, groups, circuits or a model.

    It is one of drupe's results, a model as a list of literals, the lines of a proof, or a file. A file
    that holds `definitions` must be announced. Interpolants are for the settings `cut` or `tree`, and a
    trace or certificate is for `properties`. Wrong or malformed evidence is an answer, not an exception.

    >>> check([[1, 2], [-1]], evidence=[1, 2]).is_verified
    False
    """
    if properties is None:
        properties = evidence.properties if isinstance(evidence, Certificate) else ()
    words, is_definitions = property_words(properties), definitions or isinstance(evidence, Definitions)
    judgement = _native.check(group_inputs(problem), _input(evidence), words, is_definitions, settings)
    return Judgement(*judgement.verdict())


def _input(evidence: object) -> Input:
    if isinstance(evidence, Netlist):
        return "circuit", evidence.to_text("aag").encode()
    if isinstance(evidence, Trace | Certificate):
        return type(evidence).__name__.lower(), evidence.to_text().encode()
    if hasattr(evidence, "dtype") or isinstance(evidence, list | tuple):
        items = list(evidence)  # type: ignore[call-overload]
        if not any(isinstance(item, str) for item in items):
            lits = [operator.index(item) for item in items]
            if 0 in lits:
                raise UsageError("0 is not a literal")
            return "model", f"s SATISFIABLE\nv {' '.join(map(str, [*lits, 0]))}\n".encode()
    return steps_input(evidence)  # type: ignore[arg-type]
