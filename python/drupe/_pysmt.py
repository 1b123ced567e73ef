"""pySMT's solver and interpolator classes over a `WordSolver`. Only `pysmt.install` imports this."""

import functools
import io
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from pysmt import operators as op
from pysmt.exceptions import ConvertExpressionError, SolverReturnedUnknownResultError, SolverStatusError
from pysmt.logics import QF_BOOL, QF_BV
from pysmt.smtlib.parser import SmtLibParser, Tokenizer
from pysmt.solvers.eager import EagerModel
from pysmt.solvers.interpolation import Interpolator
from pysmt.solvers.solver import IncrementalTrackingSolver, UnsatCoreSolver

from .errors import LimitReached, StateError
from .words import Term, WordSolver

Formula: TypeAlias = Any
"""pySMT's `FNode`."""

_FUNCTIONS = {
    op.AND: "and",
    op.OR: "or",
    op.NOT: "not",
    op.IMPLIES: "=>",
    op.IFF: "=",
    op.EQUALS: "=",
    op.ITE: "ite",
    op.BV_NOT: "bvnot",
    op.BV_AND: "bvand",
    op.BV_OR: "bvor",
    op.BV_XOR: "bvxor",
    op.BV_CONCAT: "concat",
    op.BV_ULT: "bvult",
    op.BV_ULE: "bvule",
    op.BV_SLT: "bvslt",
    op.BV_SLE: "bvsle",
    op.BV_COMP: "bvcomp",
    op.BV_NEG: "bvneg",
    op.BV_ADD: "bvadd",
    op.BV_SUB: "bvsub",
    op.BV_MUL: "bvmul",
    op.BV_UDIV: "bvudiv",
    op.BV_UREM: "bvurem",
    op.BV_SDIV: "bvsdiv",
    op.BV_SREM: "bvsrem",
    op.BV_LSHL: "bvshl",
    op.BV_LSHR: "bvlshr",
    op.BV_ASHR: "bvashr",
}
_INDEXED: dict[int, tuple[str, Callable[[Formula], list[int]]]] = {
    op.BV_EXTRACT: ("extract", lambda it: [it.bv_extract_end(), it.bv_extract_start()]),
    op.BV_ZEXT: ("zero_extend", lambda it: [it.bv_extend_step()]),
    op.BV_SEXT: ("sign_extend", lambda it: [it.bv_extend_step()]),
    op.BV_ROL: ("rotate_left", lambda it: [it.bv_rotation_step()]),
    op.BV_ROR: ("rotate_right", lambda it: [it.bv_rotation_step()]),
}


class _Converter:
    """Formulas to terms and back. Terms have names of drupe's choosing, so a user's need no quoting."""

    def __init__(self, environment: Any, words: WordSolver) -> None:
        self.environment, self.words = environment, words
        self.symbols: dict[str, Formula] = {}
        self._terms: dict[Formula, Term] = {}

    def convert(self, formula: Formula) -> Term:
        """Formulas can be deeper than Python's stack, so this keeps its own."""
        stack = [formula]
        while stack:
            missing = [operand for operand in stack[-1].args() if operand not in self._terms]
            if missing:
                stack += missing
            elif (top := stack.pop()) not in self._terms:
                self._terms[top] = self._build(top, [self._terms[operand] for operand in top.args()])
        return self._terms[formula]

    def _build(self, formula: Formula, operands: list[Term]) -> Term:
        kind = formula.node_type()
        if kind in _FUNCTIONS:
            return self.words.apply(_FUNCTIONS[kind], *operands)
        if kind in _INDEXED:
            function, indices = _INDEXED[kind]
            return self.words.apply(function, *operands, indices=indices(formula))
        if kind == op.BOOL_CONSTANT:
            return self.words.constant(formula.constant_value())
        if kind == op.BV_CONSTANT:
            return self.words.constant(formula.constant_value(), formula.bv_width())
        if kind == op.SYMBOL and (formula.symbol_type().is_bool_type() or formula.symbol_type().is_bv_type()):
            name, is_bool = f"symbol{len(self.symbols)}", formula.symbol_type().is_bool_type()
            term = self.words.boolean(name) if is_bool else self.words.bit_vector(name, formula.bv_width())
            self.symbols[name] = formula
            return term
        raise ConvertExpressionError(f"drupe has only Booleans and bit-vectors, and not {formula}", formula)

    def back(self, term: Term) -> Formula:
        parser, manager = SmtLibParser(self.environment), self.environment.formula_manager
        parser.cache.update(self.symbols)
        # SMT-LIB lets these take more than two operands, and pySMT's parser does not.
        for name, binary in (("xor", manager.Xor), ("bvxor", manager.BVXor), ("bvsub", manager.BVSub)):
            parser.interpreted[name] = parser._operator_adapter(functools.partial(_from_left, binary))
        return parser.get_expression(Tokenizer(io.StringIO(f"{term}\n")))


def _from_left(binary: Callable[[Formula, Formula], Formula], *operands: Formula) -> Formula:
    return functools.reduce(binary, operands)


class DrupeSolver(IncrementalTrackingSolver, UnsatCoreSolver):
    """`solver_options` are drupe's settings."""

    LOGICS = (QF_BOOL, QF_BV)

    def __init__(self, environment: Any, logic: Any, **options: object) -> None:
        super().__init__(environment, logic, **options)
        self._reset_assertions()

    def _reset_assertions(self) -> None:
        self._words = WordSolver(**{"seed": self.options.random_seed, **self.options.solver_options})
        self.converter = _Converter(self.environment, self._words)
        # A core needs the assertions as assumptions, each with its name.
        self._tracked: list[tuple[str | None, Formula]] = []
        self._scopes: list[int] = []
        self._backtrack_points: list[int] = []
        self.pending_pop = False

    def _finish_is_sat(self) -> None:
        """`is_sat` leaves its scope open, so that the model can still be read."""
        if self.pending_pop:
            self.pending_pop = False
            self.pop()

    def _add_assertion(self, formula: Formula, named: str | None = None) -> Formula:
        self._finish_is_sat()
        self._assert_is_boolean(formula)
        term, mode = self.converter.convert(formula), self.options.unsat_cores_mode
        if mode == "all" or (mode == "named" and named is not None):
            self._tracked.append((named, formula))
        else:
            self._words.add(term)
        return formula

    def _push(self, levels: int = 1) -> None:
        self._finish_is_sat()
        for _ in range(levels):
            self._words.push()
            self._scopes.append(len(self._tracked))

    def _pop(self, levels: int = 1) -> None:
        self._finish_is_sat()
        if levels > len(self._scopes):
            raise SolverStatusError(f"cannot pop {levels} levels, as there are {len(self._scopes)}")
        for _ in range(levels):
            self._words.pop()
            del self._tracked[self._scopes.pop() :]

    def _solve(self, assumptions: Iterable[Formula] | None = None) -> bool:
        self._finish_is_sat()
        self._assumed = [*self._tracked, *((None, formula) for formula in assumptions or ())]
        try:
            return self._words.check(*(self.converter.convert(formula) for _, formula in self._assumed))
        except LimitReached as limit:
            raise SolverReturnedUnknownResultError(str(limit)) from limit

    def get_value(self, formula: Formula) -> Formula:
        term, manager = self.converter.convert(formula), self.environment.formula_manager
        try:
            value = self._words.value(term)
        except StateError as error:
            raise SolverStatusError(str(error)) from error
        return manager.Bool(value) if term.width is None else manager.BV(value, term.width)

    def get_model(self) -> Any:
        values = {symbol: self.get_value(symbol) for symbol in self.converter.symbols.values()}
        return EagerModel(values, self.environment)

    def print_model(self, name_filter: Callable[[str], bool] | None = None) -> None:
        for symbol, value in self.get_model():
            if name_filter is None or name_filter(symbol.symbol_name()):
                print(f"{symbol.symbol_name()} = {value}")

    def get_named_unsat_core(self) -> dict[str, Formula]:
        self._check_unsat_core_config()
        failed = set(self._words.core())
        return {
            f"_a_{place}" if name is None else name: formula
            for place, (name, formula) in enumerate(self._assumed)
            if self.converter.convert(formula) in failed
        }

    def get_unsat_core(self) -> set[Formula]:
        return set(self.get_named_unsat_core().values())

    def _exit(self) -> None:
        self._reset_assertions()


class DrupeInterpolator(Interpolator):
    """Each call has a solver of its own, so nothing piles up."""

    LOGICS = (QF_BOOL, QF_BV)

    def __init__(self, environment: Any, logic: Any = None) -> None:
        super().__init__()
        self.environment, self.logic = environment, logic

    def binary_interpolant(self, a: Formula, b: Formula) -> Formula | None:
        found = self.sequence_interpolant([a, b])
        return None if found is None else found[0]

    def sequence_interpolant(self, formulas: Iterable[Formula]) -> list[Formula] | None:
        converter = _Converter(self.environment, WordSolver())
        found = converter.words.interpolants(*map(converter.convert, formulas))
        return None if found is None else [converter.back(term) for term in found]

    def _exit(self) -> None:
        """There is nothing to free."""
