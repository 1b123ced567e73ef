"""Interpolants and definitions as objects: to print, evaluate, turn into clauses, save and draw."""

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, SupportsIndex, TypeAlias, overload

from . import _drawing, _files, _native
from .errors import UsageError

Assignment: TypeAlias = Mapping[Any, object] | Iterable[SupportsIndex]
"""True literals, as in a model, or the value of each variable by its number or its name."""


class Encoding(NamedTuple):
    """Clauses that give each output of a circuit a literal."""

    clauses: list[list[int]]
    literals: list[int]
    """For each output, the literal that the clauses make equal to it."""
    top: int
    """The highest variable, from which the next encoding can go on."""


class Netlist:
    """What circuits of one output and of several have in common."""

    def __init__(self, native: _native.Circuit) -> None:
        self._native = native

    @property
    def variables(self) -> list[int]:
        """The variables that are its inputs."""
        return sorted(self.names)

    @property
    def names(self) -> dict[int, str]:
        """What each of those is called."""
        return dict(self._native.inputs())

    @property
    def gates(self) -> int:
        """Its size, in AND gates of two inputs. Negations are free."""
        return self._native.gates()

    def encode(self, top: int = 0) -> Encoding:
        """Clauses that define its outputs. New variables are above `top` and above the problem's."""
        return Encoding(*self._native.encode(top))

    def to_text(self, format: str = "aag") -> str:
        """It as a file of the format `aag`, `cnf`, `smt2`, `v`, `blif` or `dot`."""
        if format == "aig":
            raise UsageError("the format aig is no text: use aag, or `save`")
        return self._native.write(format).decode()

    def save(self, path: _files.Path) -> None:
        """Writes a `.aig`, `.aag`, `.cnf`, `.smt2`, `.v`, `.blif` or `.dot` file. `.gz` and its like may follow."""
        _files.save(path, self._native.write)

    def _evaluate(self, assignment: Assignment) -> list[bool]:
        given = assignment if isinstance(assignment, Mapping) else _values_of(assignment)
        values = []
        for var, name in self._native.inputs():
            if var not in given and name not in given:
                raise UsageError(f"the assignment gives {name} no value")
            values.append(bool(given[var if var in given else name]))
        return self._native.evaluate(values)

    def __str__(self) -> str:
        lines = zip(self._native.outputs(), self._native.formulas(), strict=True)
        return "\n".join(f"{name} = {formula}" for name, formula in lines)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {'; '.join(str(self).splitlines())}>"

    def _repr_svg_(self) -> str:
        inputs, outputs = [name for _, name in self._native.inputs()], self._native.outputs()
        if len(inputs) + self.gates + len(outputs) > _drawing.MOST_BOXES:
            sizes = f"gates: {self.gates}, inputs: {len(inputs)}, outputs: {len(outputs)}"
            return _drawing.draw([], ["This circuit is too large to draw.", sizes])
        return _draw(self._native, inputs, outputs)


class Circuit(Netlist):
    """One Boolean function, such as an interpolant. It prints as a formula if that is short."""

    def evaluate(self, assignment: Assignment) -> bool:
        """Its value under a model, or under a dict from variables or their names to truth values."""
        return self._evaluate(assignment)[0]

    def to_clauses(self, top: int = 0, *, negated: bool = False) -> list[list[int]]:
        """Clauses that say that it is true, or that it is false. New variables are as for `encode`."""
        clauses, [literal], _ = self.encode(top)
        return [*clauses, [-literal if negated else literal]]

    def __str__(self) -> str:
        return self._native.formulas()[0]


class Circuits(Netlist, Sequence[Circuit]):
    """A sequence of interpolants, which share their gates."""

    def evaluate(self, assignment: Assignment) -> list[bool]:
        """The value of each, as `Circuit.evaluate` gives it."""
        return self._evaluate(assignment)

    def __init__(self, native: _native.Circuit) -> None:
        super().__init__(native)
        self._places = range(len(native.outputs()))

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, place: int) -> Circuit: ...
    @overload
    def __getitem__(self, place: slice) -> list[Circuit]: ...
    def __getitem__(self, place: int | slice) -> Circuit | list[Circuit]:
        if isinstance(place, slice):
            return [self[one] for one in self._places[place]]
        return Circuit(self._native.only(self._places[place]))


class Definitions(Netlist, Mapping[int, Circuit]):
    """For each defined variable, the function that equals it in every model."""

    inputs: list[int]
    """The variables that the functions may read."""
    undecided: list[int]
    """The variables on which the limit of conflicts was reached."""

    def __init__(self, native: _native.Circuit, inputs: list[int], defined: list[int], undecided: list[int]) -> None:
        super().__init__(native)
        self.inputs, self.undecided = inputs, undecided
        self._places = {var: place for place, var in enumerate(defined)}

    def evaluate(self, assignment: Assignment) -> dict[int, bool]:
        """The value of each defined variable, as `Circuit.evaluate` gives it."""
        return dict(zip(self, self._evaluate(assignment), strict=True))

    def __len__(self) -> int:
        return len(self._places)

    def __iter__(self) -> Iterator[int]:
        return iter(self._places)

    def __getitem__(self, var: int) -> Circuit:
        return Circuit(self._native.only(self._places[var]))


def _values_of(model: Iterable[SupportsIndex]) -> dict[object, bool]:
    values: dict[object, bool] = {}
    for item in model:
        if isinstance(item, bool):
            raise TypeError("expected a literal, found bool: give truth values in a dict")
        lit = operator.index(item)
        if values.setdefault(abs(lit), lit > 0) != (lit > 0):
            raise UsageError(f"the assignment has both {lit} and {-lit}")
    return values


def _draw(circuit: _native.Circuit, inputs: list[str], outputs: list[str]) -> str:
    """Draws each tree of ANDs as one gate, and as an OR where that takes fewer negations."""
    input_nodes, gates, wires = circuit.graph()
    operands = {gate: [left, right] for gate, left, right in gates}
    uses: dict[int, list[bool]] = {}
    for node, is_negated in [*wires, *(wire for pair in operands.values() for wire in pair)]:
        uses.setdefault(node, []).append(is_negated)
    for gate, left, right in gates:
        operands[gate] = []
        for node, is_negated in (left, right):
            is_inner = node in operands and uses[node] == [False]
            operands[gate] += operands.pop(node) if is_inner else [(node, is_negated)]

    boxes: list[_drawing.Box] = []
    drawn: dict[int, tuple[int, bool]] = {}  # A node's box, and whether that shows its negation.

    def add(node: int, box: _drawing.Box, shows_negation: bool = False) -> None:
        drawn[node] = (len(boxes), shows_negation)
        boxes.append(box)

    def arrow(node: int, is_negated: bool) -> _drawing.Arrow:
        return _drawing.Arrow(drawn[node][0], is_negated != drawn[node][1])

    if 0 in uses:
        add(0, _drawing.Box(["true" if all(uses[0]) else "false"]), all(uses[0]))
    for node, name in zip(input_nodes, inputs, strict=True):
        add(node, _drawing.Box([name], colour=1))
    for gate, parts in operands.items():
        negations = sum(uses[gate]) + sum(arrow(*part).negates for part in parts)
        is_or = 2 * negations > len(uses[gate]) + len(parts)
        arrows = [arrow(node, is_negated != is_or) for node, is_negated in parts]
        add(gate, _drawing.Box(["or" if is_or else "and"], arrows), is_or)
    boxes += [_drawing.Box([name], [arrow(*wire)], colour=2) for name, wire in zip(outputs, wires, strict=True)]
    has_negation = any(arrow.negates for box in boxes for arrow in box.arrows)
    return _drawing.draw(boxes, ["A dashed line negates."] if has_negation else [])
