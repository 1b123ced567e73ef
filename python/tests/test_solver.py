"""The incremental solver: its answers, the forms of clauses, and its misuse."""

import gzip
import io
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from formulas import dimacs, hard, models, pigeons, random_clauses, satisfies

import drupe


@pytest.mark.parametrize("kind", [drupe.Solver, drupe.Interpolator])
def test_answers_agree_with_truth_tables(kind: type[drupe.Solver]) -> None:
    rng, seen = random.Random(1), set()
    for _ in range(40):
        solver, clauses = kind(), []
        for _ in range(6):
            clauses += (new := random_clauses(rng, range(1, 9), 7))
            solver.append_formula(new)
            [assumed] = random_clauses(rng, range(1, 9), 1)
            units = [[lit] for lit in assumed]
            seen.add(status := solver.solve(assumed))
            assert status == solver.get_status() == bool(models(clauses + units, 8))
            if status:
                model = solver.get_model() or []
                assert [abs(lit) for lit in model] == list(range(1, solver.nof_vars() + 1))
                assert satisfies(model, clauses + units) and solver.get_core() is None
            else:
                core = solver.get_core() or []
                assert set(core) <= set(assumed) and not models(clauses + [[lit] for lit in core], 8)
                assert solver.get_model() is None
    assert seen == {True, False}


CLAUSES = [[1, -2, 3], [2], [-1, -3]]


@pytest.mark.parametrize(
    "form",
    [
        lambda: CLAUSES,
        lambda: tuple(map(tuple, CLAUSES)),
        lambda: ((lit for lit in clause) for clause in CLAUSES),
        lambda: [set(clause) for clause in CLAUSES],
        lambda: [np.array(clause, dtype=np.int16) for clause in CLAUSES],
        lambda: np.array(CLAUSES, dtype=object),
        lambda: np.array([[1, -2, 3], [2, 0, 0], [-1, -3, 0]], dtype=">i4", order="F"),
        lambda: np.array([1, -2, 3, 0, 2, 0, -1, -3, 0], dtype=np.int8),
    ],
)
def test_clauses_come_in_any_form(form: Callable[[], Any]) -> None:
    assert sorted(drupe.Solver(form()).enum_models()) == models(CLAUSES, 3)
    assert drupe.solve(form()) in models(CLAUSES, 3)


def test_a_clause_may_span_the_blocks_of_a_long_array() -> None:
    chain = np.array([[-var, var + 1, 0] for var in range(1, 50_000)])
    for array in (chain, chain.ravel()):
        solver = drupe.Solver(array)
        assert solver.nof_clauses() == 49_999 and not solver.solve([1, -50_000])


@pytest.mark.parametrize(
    ("clauses", "error"),
    [
        ([[1, 0]], ValueError),
        ([[2**31]], ValueError),
        ([[-(2**31)]], ValueError),
        ([[10**5000]], ValueError),
        ([[1.0]], TypeError),
        ([[True]], TypeError),
        ([["1"]], TypeError),
        ([1, 2], TypeError),
        (["12"], TypeError),
        ([b"12"], TypeError),
        ([None], TypeError),
        ("formula.cnf", TypeError),
        (np.array([[1.0, 2.0]]), TypeError),
        (np.array([[True]]), TypeError),
        (np.array([[1, 0, 2]]), ValueError),
        (np.array([[0, 0]]), ValueError),
        (np.array([1, 2]), ValueError),
        (np.ma.array([[1, 2]], mask=[[False, True]]), TypeError),
        (np.array([[2**64 - 1]], dtype=np.uint64), ValueError),
        (np.ones((1, 1, 1), dtype=int), ValueError),
        (np.ones((1, 0), dtype=int), ValueError),
    ],
    ids=lambda _: "",
)
def test_a_bad_clause_is_refused_whole(clauses: Any, error: type[Exception]) -> None:
    solver = drupe.Solver([[-1]])
    with pytest.raises(error):
        solver.append_formula(clauses)
    assert solver.nof_clauses() == 1 and solver.solve() and solver.get_model() == [-1]


def test_the_highest_literal_takes_no_memory() -> None:
    solver = drupe.Solver([[2**31 - 1], [-3]])
    assert solver.solve() and solver.get_model() == [-3, 2**31 - 1]


def test_a_model_has_every_variable_and_outlives_new_clauses() -> None:
    solver = drupe.Solver([[4], [2]])
    assert solver.solve()
    assert solver.add_clause([-4], no_return=False) is False
    assert solver.get_model() == [-1, 2, -3, 4]
    assert not solver.solve() and solver.get_core() is None


def test_projected_models_are_listed_once() -> None:
    assert sorted(drupe.Solver([[1, 2, 3], [-1, -2]]).enum_models([3], [2, 1])) == [[-2, -1], [-2, 1], [2, -1]]
    with pytest.raises(ValueError, match="projection"):
        next(drupe.Solver().enum_models(projection=[-1]))


@pytest.mark.parametrize("budget", ["conf_budget", "dec_budget", "prop_budget"])
def test_a_budget_limits_the_next_limited_solve(budget: str) -> None:
    solver = drupe.Solver(pigeons(7), use_timer=True, preset="plain")
    getattr(solver, budget)(10)
    assert solver.solve_limited() is None and solver.get_status() is None
    assert solver.solve_limited() is False
    assert solver.accum_stats()["conflicts"] > 10 and 0 < solver.time() < solver.time_accum()


def test_easy_queries_are_not_preprocessed_again() -> None:
    """Each batch is a chain, whose inner variables preprocessing eliminates."""
    eliminated = []
    for solver in (drupe.Solver(), drupe.Solver(preprocess=True)):
        for first, last in ((1, 100), (101, 1000)):
            solver.append_formula([-var, var + 1] for var in range(first, last))
            assert not solver.solve([first, -last])
        eliminated.append(solver.statistics()["eliminated"])
    assert 0 < eliminated[0] < 100 < eliminated[1]


def test_limits_raise_and_leave_the_solver_usable() -> None:
    solver = drupe.Solver(hard(), seconds=0)
    with pytest.raises(drupe.LimitReached, match="time limit"):
        solver.solve()
    assert solver.solve_limited() is None
    solver.configure({"seconds": float("inf"), "megabytes": 0})
    with pytest.raises(drupe.LimitReached, match="memory limit"):
        solver.solve()
    assert not solver.solve([1, -1])


@pytest.mark.parametrize(
    "settings", [{"speed": 1}, {"stable": 9}, {"seconds": -1}, {"seconds": float("nan")}, {"megabytes": -1}]
)
def test_a_bad_setting_is_named(settings: dict[str, Any]) -> None:
    with pytest.raises(drupe.UsageError, match=next(iter(settings))):
        drupe.Solver(**settings)


def test_phases_and_propagation() -> None:
    solver = drupe.Solver([[-1, 2], [-2, 3], [4, 5], [-3, -6]])
    assert solver.propagate([1]) == (True, [1, 2, 3, -6])
    assert solver.propagate([1, 6])[0] is False
    for phases in ([-1, -2, -3, 4, -5, 6], [1, 2, 3, -4, 5, -6]):
        solver.set_phases(phases)
        assert solver.solve() and solver.get_model() == phases


def test_the_proof_is_checked_against_the_clauses() -> None:
    clauses = pigeons(4)
    solver = drupe.Solver(clauses[1:], with_proof=True)
    assert solver.solve() and solver.get_proof() is not None
    solver.add_clause(clauses[0])
    assert not solver.solve()
    proof = solver.get_proof() or []
    assert proof[-1] == "0" and drupe.check(clauses, evidence=proof)
    assert not drupe.check(clauses[1:], evidence=proof)
    assert drupe.Solver().get_proof() is None


def test_files_come_in_any_form(tmp_path: Path) -> None:
    text, path = "\ufeff" + dimacs(CLAUSES).replace("\n", "\r\n"), tmp_path / "größe.cnf.gz"
    path.write_bytes(gzip.compress(text.encode()))
    for file in (path, str(path), text, text.encode(), io.StringIO(text), io.BytesIO(path.read_bytes())):
        solver = drupe.Solver()
        solver.load(file)
        assert solver.nof_clauses() == 3 and sorted(solver.enum_models()) == models(CLAUSES, 3)
    with pytest.raises(FileNotFoundError):
        drupe.solve(tmp_path / "absent.cnf")
    with pytest.raises(drupe.InputError, match="clauses:2: expected a literal"):
        drupe.solve("p cnf 1 1\n1 x 0\n")
    with pytest.warns(UserWarning, match="clauses"):
        assert drupe.solve("p cnf 1 2\n1 0\n", lenient=True) == [1]


def test_a_deleted_solver_refuses_calls() -> None:
    with drupe.Solver([[1]]) as solver:
        assert solver.solve()
    calls: list[Callable[[], object]] = [solver.get_model, solver.solve, solver.nof_vars, solver.propagate]
    calls += [lambda: solver.add_clause([1]), lambda: solver.append_formula([]), lambda: solver.observe(1)]
    for call in calls:
        with pytest.raises(drupe.StateError, match="deleted"):
            call()
    solver.delete()


def test_a_generator_may_use_the_solver_that_reads_it() -> None:
    solver = drupe.Solver([[1]])

    def clauses() -> Iterator[list[int]]:
        for _ in range(3):
            assert solver.solve()
            yield [-solver.nof_vars(), solver.nof_vars() + 1]
        assert solver.solve() and solver.get_model() == [1, 2, 3, 4]
        solver.delete()
        yield [5]

    with pytest.raises(drupe.StateError, match="deleted"):
        solver.append_formula(clauses())
