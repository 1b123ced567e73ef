"""Booleans and bit-vectors: terms with their solver, and SMT-LIB scripts."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence

from . import _native
from ._files import File, file_input
from .errors import StateError, UsageError


class Term:
    """A Boolean or a bit-vector of one `WordSolver`. It prints as SMT-LIB.

    Operators build terms, with integers and truth values as constants. `&`, `|`, `^` and `~` serve both
    sorts. Comparisons, `//`, `%` and `>>` are unsigned; for the others there is `WordSolver.apply`.
    """

    def __init__(self, solver: WordSolver, node: _native.Node) -> None:
        self._solver, self._node = solver, node

    @property
    def width(self) -> int | None:
        """The bits of a bit-vector. A Boolean has none."""
        return self._node.width

    def extract(self, high: int, low: int) -> Term:
        """The bits from `high` down to `low`."""
        return self._solver.apply("extract", self, indices=(high, low))

    def implies(self, other: Operand) -> Term:
        """Whether this Boolean implies the other."""
        return self._solver.apply("=>", self, other)

    def substitute(self, images: Mapping[Term, Operand] | Iterable[tuple[Term, Operand]]) -> Term:
        """The term with each of some terms replaced, all at once."""
        pairs = images.items() if isinstance(images, Mapping) else images
        nodes = [(old._node, self._solver._node(new, old.width)) for old, new in pairs]
        return Term(self._solver, self._solver._words.substitute(self._node, nodes))

    def _logic(self, name: str, *others: Operand) -> Term:
        return self._solver.apply(name if self.width is None else f"bv{name}", self, *others)

    def __invert__(self) -> Term:
        return self._logic("not")

    def __and__(self, other: Operand) -> Term:
        return self._logic("and", other)

    def __or__(self, other: Operand) -> Term:
        return self._logic("or", other)

    def __xor__(self, other: Operand) -> Term:
        return self._logic("xor", other)

    def __neg__(self) -> Term:
        return self._solver.apply("bvneg", self)

    def __add__(self, other: Operand) -> Term:
        return self._solver.apply("bvadd", self, other)

    def __sub__(self, other: Operand) -> Term:
        return self._solver.apply("bvsub", self, other)

    def __rsub__(self, other: int) -> Term:
        return self._solver.apply("bvsub", other, self)

    def __mul__(self, other: Operand) -> Term:
        return self._solver.apply("bvmul", self, other)

    def __floordiv__(self, other: Operand) -> Term:
        return self._solver.apply("bvudiv", self, other)

    def __rfloordiv__(self, other: int) -> Term:
        return self._solver.apply("bvudiv", other, self)

    def __mod__(self, other: Operand) -> Term:
        return self._solver.apply("bvurem", self, other)

    def __rmod__(self, other: int) -> Term:
        return self._solver.apply("bvurem", other, self)

    def __lshift__(self, other: Operand) -> Term:
        return self._solver.apply("bvshl", self, other)

    def __rlshift__(self, other: int) -> Term:
        return self._solver.apply("bvshl", other, self)

    def __rshift__(self, other: Operand) -> Term:
        return self._solver.apply("bvlshr", self, other)

    def __rrshift__(self, other: int) -> Term:
        return self._solver.apply("bvlshr", other, self)

    __rand__, __ror__, __rxor__, __radd__, __rmul__ = __and__, __or__, __xor__, __add__, __mul__

    def __lt__(self, other: Operand) -> Term:
        return self._solver.apply("bvult", self, other)

    def __le__(self, other: Operand) -> Term:
        return self._solver.apply("bvule", self, other)

    def __gt__(self, other: Operand) -> Term:
        return self._solver.apply("bvugt", self, other)

    def __ge__(self, other: Operand) -> Term:
        return self._solver.apply("bvuge", self, other)

    def __eq__(self, other: Operand) -> Term:  # type: ignore[override]
        return self._solver.apply("=", self, other)

    def __ne__(self, other: Operand) -> Term:  # type: ignore[override]
        return self._solver.apply("distinct", self, other)

    def __hash__(self) -> int:
        return hash(self._node)

    def __bool__(self) -> bool:
        """`a < b < c` and `a and b` would drop a term in silence, so only a constant has a truth value."""
        truth = self._node.truth()
        if truth is None:
            raise TypeError("a term has no truth value: use &, | and ~, or `WordSolver.value`")
        return truth

    def __repr__(self) -> str:
        return self._solver._words.text(self._node)


Operand = Term | int


class WordSolver:
    """Builds terms, decides them, and interpolates between them. Keywords are settings.

    >>> solver = WordSolver()
    >>> x, y, z = (solver.bit_vector(name, 32) for name in "xyz")
    >>> solver.add(x * 3 == 1)
    >>> solver.check(), solver.value(x)
    (True, 2863311531)
    >>> solver.interpolants((x < y) & (y <= z), z <= x)
    [(bvult x z)]
    """

    def __init__(self, **settings: object) -> None:
        self._words = _native.Words(settings)
        self._variables: dict[str, _native.Node] = {}
        self._core: list[_native.Node] | None = None

    def boolean(self, name: str) -> Term:
        """The Boolean variable of this name."""
        return self._variable(name, None)

    def bit_vector(self, name: str, width: int) -> Term:
        """The variable of this name, which has this many bits."""
        return self._variable(name, operator.index(width))

    def _variable(self, name: str, width: int | None) -> Term:
        if name not in self._variables:
            self._variables[name] = self._words.variable(name, width)
        if self._variables[name].width != width:
            raise UsageError(f"{name!r} is a variable of another sort already")
        return Term(self, self._variables[name])

    def constant(self, value: int, width: int | None = None) -> Term:
        """A truth value, or a number of `width` bits. A negative one is in two's complement."""
        return Term(self, self._node(value, width))

    def _node(self, operand: Operand, width: int | None) -> _native.Node:
        if isinstance(operand, Term):
            return operand._node
        if isinstance(operand, bool):
            return self._words.truth(operand)
        value = operator.index(operand)
        if width is None:
            raise UsageError("a number needs a width here: use `constant`")
        if (value if value >= 0 else ~value << 1).bit_length() > width:
            raise UsageError(f"{value:#x} does not fit into {width} bits")
        if value < 0:
            return self._words.apply("bvneg", (), [self._words.constant(f"{-value:x}", width)])
        return self._words.constant(f"{value:x}", width)

    def _formulas(self, formulas: Iterable[Term | bool]) -> list[_native.Node]:
        return [self._node(formula, None) for formula in formulas]

    def apply(self, function: str, *operands: Operand, indices: Sequence[int] = ()) -> Term:
        """Any function of SMT-LIB's QF_BV, such as `bvslt`, `ite`, or `sign_extend` with its index.

        An integer takes the width of the last bit-vector among the operands.
        """
        widths = [it.width for it in operands if isinstance(it, Term) and it.width]
        width = widths[-1] if widths and function != "concat" else None
        return Term(self, self._words.apply(function, indices, [self._node(it, width) for it in operands]))

    def add(self, *formulas: Term | bool) -> None:
        """Asserts Booleans, until the innermost open scope is closed."""
        self._words.add(self._formulas(formulas))

    def push(self) -> None:
        """Opens a scope."""
        self._words.push()

    def pop(self) -> None:
        """Closes the innermost scope, and takes its assertions back."""
        self._words.pop()

    def check(self, *assumptions: Term | bool) -> bool:
        """Whether the assertions and these Booleans can all hold."""
        assumed, self._core = self._formulas(assumptions), None
        failed = self._words.check(assumed)
        self._core = None if failed is None else [assumed[place] for place in failed]
        return failed is None

    def value(self, term: Term) -> int:
        """The term's value in the model of the last check: a `bool`, or an unsigned integer."""
        value = int(self._words.value(self._node(term, None)) or "0", 2)
        return bool(value) if term.width is None else value

    def core(self) -> list[Term]:
        """The assumptions that the last check refuted."""
        if self._core is None:
            raise StateError("there is no core: the last check did not answer False")
        return [Term(self, node) for node in self._core]

    def interpolants(
        self, *groups: Term | bool, starts: Sequence[int] | None = None, **settings: object
    ) -> list[Term] | None:
        """An interpolant after each group but the last, or `None` if all can hold. Assertions play no part.

        For a tree, list children before parents: the subtree of group `i` starts at group `starts[i]`.
        """
        starts = [0] * len(groups) if starts is None else starts
        found = self._words.interpolants(self._formulas(groups), starts, settings)
        return None if found is None else [Term(self, node) for node in found]


class Script:
    """Runs SMT-LIB 2.6 in the logic QF_BV, with interpolation. Keywords are settings.

    >>> Script().run("(declare-const p Bool) (assert p) (check-sat)")
    'sat\\n'
    """

    def __init__(self, **settings: object) -> None:
        self._script = _native.Script(settings)

    def run(self, commands: File) -> str:
        """What these commands print. A later call goes on from there.

        A `str` is always commands, so give a path as a `pathlib.Path`. The first faulty command raises
        `InputError`, and those before it stand. A limit makes `check-sat` print `unknown`.
        """
        return self._script.run(file_input(commands.encode() if isinstance(commands, str) else commands, "script"))
