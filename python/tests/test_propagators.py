"""Propagators with PySAT's protocol."""

import gc
import random
import runpy
import weakref
from collections.abc import Callable, Sequence
from typing import Any

import pytest
from formulas import ROOT, Clauses, assignments, models, random_clauses, satisfies
from pysat.engines import BooleanEngine
from pysat.solvers import Solver

import drupe

drupe.pysat.install()
EXAMPLE = runpy.run_path(str(ROOT / "python" / "examples" / "acyclic.py"))


class Withheld(drupe.Propagator):
    """Clauses that the solver is not given. It asserts that what it hears makes sense."""

    def __init__(self, clauses: Clauses, style: str = "implies") -> None:
        self.clauses, self.style, self.is_lazy = clauses, style, style == "lazy"
        self.levels: list[list[int]] = [[]]
        self.reasons: dict[int, list[int]] = {}
        self.due: list[list[int]] = []

    def true(self) -> set[int]:
        return {lit for level in self.levels for lit in level}

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        assert fixed == (len(self.levels) == 1) and not self.true() & {lit, -lit}
        self.levels[-1].append(lit)

    def on_new_level(self) -> None:
        self.levels.append([])

    def on_backtrack(self, to: int) -> None:
        assert to < len(self.levels) - 1
        del self.levels[to + 1 :]

    def units(self) -> dict[int, list[int]]:
        true = self.true()
        rests = [([lit for lit in it if -lit not in true], it) for it in self.clauses if not true.intersection(it)]
        return {(rest or clause)[0]: clause for rest, clause in rests if len(rest) <= 1}

    def propagate(self) -> Sequence[int]:
        units = self.units() if self.style == "implies" else {}
        self.reasons.update(units)
        return list(units)

    def provide_reason(self, lit: int) -> Sequence[int]:
        return self.reasons[lit]

    def add_clause(self) -> Sequence[int]:
        if self.style == "offers":
            # It offers a clause again and again, until it hears that the clause has had its effect.
            return next(iter(self.units().values()), [])
        return self.due.pop() if self.due else []

    def check_model(self, model: list[int]) -> bool:
        self.due = [clause for clause in self.clauses if not satisfies(model, [clause])]
        return not self.due


def connected(solver: Any, propagator: object, variables: int = 8) -> Any:
    solver.connect_propagator(propagator)
    for var in range(1, variables + 1):
        solver.observe(var)
    return solver


@pytest.mark.parametrize("style", ["implies", "offers", "lazy"])
def test_withheld_clauses_count(style: str) -> None:
    rng = random.Random(6)
    for _ in range(30):
        given, withheld = (random_clauses(rng, range(1, 9), 14) for _ in range(2))
        solver = connected(drupe.Solver(given), Withheld(withheld, style))
        assert sorted(solver.enum_models()) == models(given + withheld, 8)


def test_a_propagator_is_switched_off_and_on() -> None:
    rng = random.Random(7)
    for _ in range(20):
        given, withheld = (random_clauses(rng, range(1, 9), 10) for _ in range(2))
        solver, found = connected(drupe.Solver(given), Withheld(withheld)), []
        for model in solver.enum_models():
            found.append(model)
            (solver.disable_propagator if solver.propagator_active() else solver.enable_propagator)()
        assert sorted(found) == models(given + withheld, 8)


def test_pysats_own_engine_runs() -> None:
    rng = random.Random(8)
    for adaptive in [False, True] * 10:
        clauses, [counted] = random_clauses(rng, range(1, 9), 12), random_clauses(rng, range(1, 9), 1, 8)
        engine = BooleanEngine([("linear", (counted, 3))], adaptive=adaptive)
        with Solver(name="drupe", bootstrap_with=clauses) as solver:
            solver.connect_propagator(engine)
            engine.setup_observe(solver)
            assert sorted(solver.enum_models()) == [it for it in models(clauses, 8) if len({*it} & {*counted}) <= 3]


def test_the_example_counts_the_same_paths_on_cadical() -> None:
    edges = dict(enumerate(((tail, head) for tail in range(6) for head in range(6) if head != tail), 1))
    for name in ("drupe", "cadical195"):
        with connected(Solver(name=name), EXAMPLE["Acyclic"](edges), len(edges)) as solver:
            solver.append_formula(EXAMPLE["path_clauses"](edges, range(6), last=0))
            assert len(list(solver.enum_models())) == 5 * 4 * 3 * 2


def test_the_example_prints_a_tour(capsys: pytest.CaptureFixture[str]) -> None:
    EXAMPLE["main"]()
    squares = {int(step): divmod(place, 6) for place, step in enumerate(capsys.readouterr().out.split())}
    for step in range(1, 36):
        assert sorted(abs(a - b) for a, b in zip(squares[step], squares[step + 1], strict=True)) == [1, 2]


def test_lemmas_take_part_in_interpolation() -> None:
    rng, refuted = random.Random(9), 0
    while refuted < 15:
        a, b = random_clauses(rng, range(1, 7), 18), random_clauses(rng, range(3, 9), 18)
        lemmas: Clauses = [drupe.Lemma(it, group) for group, side in ((1, a), (2, b)) for it in side[9:]]
        declared = ([[var, -var] for var in range(first, first + 6)] for first in (1, 3))
        solver = drupe.Interpolator(*(side[:9] + more for side, more in zip((a, b), declared, strict=True)))
        if not connected(solver, Withheld(lemmas, rng.choice(["implies", "offers", "lazy"]))).solve():
            [found] = solver.interpolants()
            assert set(found.variables) <= {3, 4, 5, 6}
            assert not any(satisfies(model, b if found.evaluate(model) else a) for model in assignments(8))
            refuted += 1


def test_a_lemma_may_not_share_a_local_variable() -> None:
    solver = connected(drupe.Interpolator([[1]], [[2]]), Withheld([drupe.Lemma([-1, -2], group=2)], "lazy"), 2)
    with pytest.raises(drupe.PropagatorError):
        solver.solve()


@pytest.mark.parametrize(
    "method",
    [
        "on_assignment",
        "on_new_level",
        "on_backtrack",
        "propagate",
        "provide_reason",
        "add_clause",
        "decide",
        "check_model",
    ],
)
@pytest.mark.parametrize("exception", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_reaches_the_caller(method: str, exception: type[BaseException]) -> None:
    rng = random.Random(10)
    given, withheld = (random_clauses(rng, range(1, 9), 14) for _ in range(2))
    propagator = Withheld(withheld)
    solver, original = connected(drupe.Solver(given), propagator), getattr(propagator, method)

    def fail(*arguments: object) -> None:
        if method in ("on_new_level", "on_backtrack"):
            original(*arguments)
        raise exception

    setattr(propagator, method, fail)
    found = []
    with pytest.raises(exception):
        for model in solver.enum_models():
            found += [model]
    setattr(propagator, method, original)
    assert sorted([*found, *solver.enum_models()]) == models(given + withheld, 8) != []


@pytest.mark.parametrize(
    ("methods", "error"),
    [
        ({"check_model": lambda _: False}, drupe.PropagatorError),
        ({"check_model": lambda _: None}, drupe.PropagatorError),
        ({"propagate": lambda: [7]}, drupe.PropagatorError),
        ({"propagate": lambda: [-1], "provide_reason": lambda _: None}, drupe.PropagatorError),
        ({"propagate": lambda: [-1], "provide_reason": lambda _: [2]}, drupe.PropagatorError),
        ({"has_clause": lambda: True, "add_clause": lambda: None}, drupe.PropagatorError),
        ({"propagate": lambda: [0]}, ValueError),
        ({"propagate": lambda: 1}, TypeError),
        ({"decide": lambda: 2**40}, ValueError),
        ({"add_clause": lambda: drupe.Lemma([2], group=-1)}, OverflowError),
    ],
)
def test_a_breach_is_an_error(methods: dict[str, Callable[..., object]], error: type[Exception]) -> None:
    propagator = Withheld([])
    vars(propagator).update(methods)
    solver = connected(drupe.Solver([[1], [2, 3]]), propagator, 3)
    with pytest.raises(error):
        solver.solve()
    solver.disconnect_propagator()
    assert len(list(solver.enum_models())) == 3


def test_callbacks_may_steer_and_ask_but_not_change_the_solver() -> None:
    solver, decisions = drupe.Solver([[-1, 2], [3, 4]]), {}

    class Steering(Withheld):
        def decide(self) -> int:
            return 1

        def check_model(self, model: list[int]) -> bool:
            decisions.update({lit: solver.is_decision(lit) for lit in model})
            calls: list[Callable[[], object]] = [solver.solve, solver.delete, solver.disconnect_propagator]
            calls.append(lambda: solver.add_clause([1]))
            for call in calls:
                with pytest.raises(drupe.StateError, match="busy"):
                    call()
            solver.observe(5)
            self.due = [] if 5 in model else [[5]]
            return not self.due

    assert connected(solver, Steering([]), 2).solve() and {1, 2, 5} <= set(solver.get_model() or [])
    assert decisions == {1: True, 2: False, 5: False}


def test_has_clause_allows_the_empty_clause() -> None:
    propagator = Withheld([])
    vars(propagator).update(has_clause=lambda: True, add_clause=list)
    assert not connected(drupe.Solver(), propagator).solve()


def test_a_solver_and_its_propagator_are_collected() -> None:
    propagator = Withheld([])
    vars(propagator)["solver"] = solver = connected(drupe.Solver(), propagator)
    assert solver.solve()
    watched = weakref.ref(propagator)
    del propagator, solver
    gc.collect()
    assert watched() is None
