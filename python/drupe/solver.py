"""The incremental solver, with the methods of PySAT's."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from time import process_time
from typing import TYPE_CHECKING, NoReturn, SupportsIndex

from . import _native
from ._files import Clause, Clauses, File, file_input
from .errors import StateError, UsageError

if TYPE_CHECKING:
    from typing_extensions import Self

_Budgets = tuple[int | None, int | None, int | None]
_NO_BUDGETS: _Budgets = (None, None, None)
_LARGEST_BUDGET = 2**64 - 1


def _budget(budget: int) -> int | None:
    return min(operator.index(budget), _LARGEST_BUDGET) if budget > 0 else None


class Solver:
    """An incremental SAT solver. Variables need no declaring, and clauses may come at any time.

    >>> with Solver([[-1, 2], [-2, 3]]) as solver:
    ...     solver.solve([1]), solver.get_model(), solver.solve([1, -3]), solver.get_core()
    (True, [1, 2, 3], False, [1, -3])

    `use_timer` makes `time` count, and `with_proof` makes `get_proof` answer. PySAT's `name`, `incr`
    and `warm_start` are accepted and change nothing. Other keywords are settings.

    A solver serves one call at a time. A second one, from a thread or a callback, raises `StateError`.
    Only `interrupt` is for other threads.
    """

    def __init__(
        self,
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        *,
        with_proof: bool = False,
        name: str = "drupe",
        incr: bool = False,
        warm_start: bool = False,
        **settings: object,
    ) -> None:
        self._start(_native.Session(False, bool(with_proof), settings), use_timer)
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def _start(self, session: _native.Session, use_timer: bool) -> None:
        self._session = session
        self._status: bool | None = None
        self._budgets = _NO_BUDGETS
        self._propagator: object = None
        self._use_timer = use_timer
        self._time = self._total_time = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Frees the solver now. It takes no more clauses or queries."""
        self._session.close()
        self._propagator = None

    def configure(self, parameters: Mapping[str, object]) -> None:
        """Changes settings from now on."""
        self._session.configure(dict(parameters))

    def start_mode(self, warm: bool = False) -> None:
        """Changes nothing: a solve always starts from the assumptions that it shares with the last."""

    def add_clause(self, clause: Clause, no_return: bool = True) -> bool | None:
        """Adds a clause. Without `no_return`, says whether unit propagation finds no conflict."""
        self._session.add(clause, 1)
        return None if no_return else self.propagate()[0]

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Adds each clause as `add_clause` does. If one is refused, those before it stay."""
        self._append(formula, 1)
        return None if no_return else self.propagate()[0]

    def _append(self, formula: Clauses, group: int) -> None:
        if getattr(formula, "atmosts", None):
            self.add_atmost()
        self._session.add_all(formula, group)

    def load(self, file: File) -> None:
        """Adds the clauses of a DIMACS file."""
        self._session.load(file_input(file, "clauses"), 1)

    def supports_atmost(self) -> bool:
        """False: cardinality constraints must come as clauses, or from a propagator."""
        return False

    def add_atmost(self, *constraint: object, **details: object) -> NoReturn:
        """Raises `NotImplementedError`, as most of PySAT's solvers do."""
        raise NotImplementedError("drupe takes cardinality constraints as clauses: see `pysat.card`")

    def add_xor_clause(self, *constraint: object, **details: object) -> NoReturn:
        """Raises `NotImplementedError`, as most of PySAT's solvers do."""
        raise NotImplementedError("drupe takes parity constraints as clauses, and finds them there")

    def nof_vars(self) -> int:
        """The highest variable so far."""
        return self._session.variables()

    def nof_clauses(self) -> int:
        """How many clauses have been added."""
        return self._session.clauses()

    def solve(self, assumptions: Clause = ()) -> bool:
        """Whether the clauses are satisfiable with these literals true."""
        return self._solve(assumptions, None, None) is True

    def solve_limited(self, assumptions: Clause = (), expect_interrupt: bool = False) -> bool | None:
        """As `solve`, but a budget, a limit or `interrupt` ends it with `None`."""
        return self._solve(assumptions, None, self._budgets)

    def _solve(
        self,
        assumptions: Clause,
        grouped: Sequence[tuple[int, SupportsIndex]] | None,
        budgets: _Budgets | None,
    ) -> bool | None:
        start = process_time() if self._use_timer else None
        self._status = None
        self._status = status = self._session.solve(assumptions, grouped, budgets, self._propagator)
        if budgets is not None:
            self._budgets = _NO_BUDGETS
        if start is not None:
            self._time = process_time() - start
            self._total_time += self._time
        return status

    def conf_budget(self, budget: int = -1) -> None:
        """Limits the conflicts of the next `solve_limited`. 0 or -1 lifts the limit."""
        self._budgets = (_budget(budget), self._budgets[1], self._budgets[2])

    def dec_budget(self, budget: int = -1) -> None:
        """Limits its decisions."""
        self._budgets = (self._budgets[0], _budget(budget), self._budgets[2])

    def prop_budget(self, budget: int = -1) -> None:
        """Limits its propagations. They are counted about every millisecond."""
        self._budgets = (self._budgets[0], self._budgets[1], _budget(budget))

    def interrupt(self) -> None:
        """Ends the running `solve_limited`, and each later one until `clear_interrupt`."""
        self._session.interrupt(True)

    def clear_interrupt(self) -> None:
        """Undoes `interrupt`."""
        self._session.interrupt(False)

    def get_status(self) -> bool | None:
        """The answer of the last solve."""
        return self._status

    def get_model(self) -> list[int] | None:
        """The model of the last solve, if it found one: `model[v - 1]` is `v` or `-v`.

        If millions of variables occur nowhere, the model leaves those out.
        """
        return self._session.evidence() if self._status else None

    def get_core(self) -> list[int] | None:
        """The assumptions that the last solve refuted, if it refuted any."""
        return self._session.evidence() or None if self._status is False else None

    def get_proof(self) -> list[str] | None:
        """The lines of the DRUP proof so far, if the solver was made `with_proof`."""
        proof = self._session.proof()
        return None if proof is None else proof.decode().splitlines()

    def enum_models(self, assumptions: Clause = (), projection: Iterable[SupportsIndex] = ()) -> Iterator[list[int]]:
        """Lists the models, or their values on some variables. Each is blocked by a lasting clause."""
        assumed, shown = list(assumptions), [operator.index(var) for var in projection]
        if len(set(shown)) < len(shown) or any(var <= 0 for var in shown):
            raise UsageError("a projection takes distinct positive variables")
        while self.solve(assumed):
            model = self._session.evidence()
            if shown:
                true = set(model)
                model = [var if var in true else -var for var in shown]
            self.add_clause([-lit for lit in model])
            yield model

    def propagate(self, assumptions: Clause = (), phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether unit propagation from these literals ends without conflict, and what it sets.

        It leaves out fixed literals, and variables that an earlier solve has eliminated. With
        `phase_saving`, later decisions start from the values found.
        """
        return self._session.propagate(assumptions, phase_saving > 0)

    def set_phases(self, literals: Clause = (), hard: bool = False) -> None:
        """Makes every decision on one of these literals' variables make the literal true."""
        self._session.set_phases(literals)

    def statistics(self) -> dict[str, int]:
        """All counters, over the solver's life."""
        return dict(self._session.statistics())

    def accum_stats(self) -> dict[str, int]:
        """The four `statistics` that PySAT has."""
        counters = self.statistics()
        return {name: counters[name] for name in ("restarts", "conflicts", "decisions", "propagations")}

    def time(self) -> float:
        """The processor seconds of the last solve, under `use_timer`."""
        return self._time

    def time_accum(self) -> float:
        """Those of all solves."""
        return self._total_time

    def connect_propagator(self, propagator: object) -> None:
        """Lets an object with the methods of `Propagator` take part in every solve."""
        if self._propagator is not None:
            raise StateError("a propagator is connected already")
        if not callable(getattr(propagator, "check_model", None)):
            raise TypeError("a propagator needs the method `check_model`")
        self._session.connect()
        self._propagator = propagator

    def disconnect_propagator(self) -> None:
        """Goes on without the propagator, and observes nothing. Its clauses stay."""
        self._session.reset_observed()
        self._propagator = None

    def enable_propagator(self) -> None:
        """Undoes `disable_propagator`, from when the search is next at its root."""
        self._session.set_active(True)

    def disable_propagator(self) -> None:
        """Asks the propagator only to check models. A callback may call this, and the next three."""
        self._session.set_active(False)

    def propagator_active(self) -> bool:
        """Whether a propagator is connected and enabled."""
        return self._propagator is not None and self._session.is_active()

    def observe(self, var: SupportsIndex) -> None:
        """Lets the propagator hear and speak of this variable."""
        self._session.observe(var)

    def is_decision(self, lit: SupportsIndex) -> bool:
        """Whether the running search has decided this literal's variable, which is observed."""
        return self._session.is_decision(lit)

    def ignore(self, var: SupportsIndex) -> None:
        """Undoes `observe`."""
        self._session.ignore(var)

    def reset_observed(self) -> None:
        """Ignores all variables."""
        self._session.reset_observed()
