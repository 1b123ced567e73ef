"""How an interpolant is found, step by step, for a learner."""

import json
from typing import Any

from . import _drawing, _native
from ._files import File, Problem, group_inputs
from .circuits import Circuits
from .proofs import proof_input


class Story:
    """What drupe did with a problem. It prints as numbered sentences.

    In a notebook it draws its resolution proof, with the partial interpolants of each clause.
    """

    interpolants: Circuits | None
    """The result, unless the groups are satisfiable."""
    record: dict[str, Any]
    """All of it, as `drupe explain --json` gives it."""

    def __init__(self, text: str, record: str, interpolants: _native.Circuit | None) -> None:
        self._text, self.record = text, json.loads(record)
        self.interpolants = None if interpolants is None else Circuits(interpolants)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Story of {len(self.record['steps'])} steps>"

    def _repr_svg_(self) -> str:
        if self.interpolants is None:
            return _drawing.draw([], ["The groups can all hold, so there is no proof."])
        nodes = self.record["nodes"]
        last = [index for index, node in enumerate(nodes) if node["scene"] == nodes[-1]["scene"]]
        if self.record["summary"] or not 0 < len(last) <= _drawing.MOST_BOXES:
            return _drawing.draw([], ["The proof is too large to draw. Print the story for a summary."])
        places = {index: place for place, index in enumerate(last)}
        boxes = [self._box(nodes[index], places) for index in last]
        return _drawing.draw(boxes, ["Each clause has its partial interpolants in brackets."])

    def _box(self, node: dict[str, Any], places: dict[int, int]) -> _drawing.Box:
        group = node["group"] or 0
        owner = f"{self.record['groups'][group - 1]}: " if group else ""
        lines = [owner + node["clause"], *(f"[{label}]" for label in node["labels"])]
        return _drawing.Box(lines, [_drawing.Arrow(places[other]) for other in node["antecedents"]], group)


def explain(*groups: Problem, proof: File | None = None, **settings: object) -> Story:
    """Runs the real solver and interpolator on a small problem, and records what they do.

    The problem is as for `interpolate`, or text with a formula on each line, after its group. With
    `proof`, that takes the place of the solver's.

    >>> print(explain("A: rain\\nA: rain -> wet\\nB: !wet").interpolants)
    I1 = wet
    """
    return Story(*_native.explain(group_inputs(groups), proof_input(proof), settings))
