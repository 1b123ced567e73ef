"""Long calls let other threads run, and stop at Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, repeat

import pytest
from formulas import dimacs, hard

import drupe

# Only a test that has failed waits this long.
PATIENCE = 60
PRIME = 2**89 - 1
FACTORING = f"""1 sort bitvec 1
2 sort bitvec 64
3 sort bitvec 128
4 input 2
5 input 2
6 uext 3 4 64
7 uext 3 5 64
8 mul 3 6 7
9 constd 3 {PRIME}
10 eq 1 8 9
11 bad 10
"""


@contextmanager
def ctrl_c() -> Iterator[None]:
    """The timer's thread can only send its signal if the call has released the interpreter lock."""
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)


def factoring(solver: drupe.WordSolver) -> tuple[drupe.Term, drupe.Term]:
    x, y = (solver.apply("zero_extend", solver.bit_vector(name, 64), indices=[64]) for name in "xy")
    product = solver.bit_vector("product", 128)
    return x * y == product, product == PRIME


def word_interpolants() -> object:
    solver = drupe.WordSolver()
    return solver.interpolants(*factoring(solver))


LONG_CALLS: dict[str, Callable[[], object]] = {
    "solve": lambda: drupe.solve(hard()),
    "solve on threads": lambda: drupe.solve(hard(), threads=2),
    "prove": lambda: drupe.prove(hard()),
    "core": lambda: drupe.core(hard()),
    "interpolate": lambda: drupe.interpolate(hard()[:2000], hard()[2000:]),
    "explain": lambda: drupe.explain(hard()[:2000], hard()[2000:]),
    "define": lambda: drupe.define(hard()),
    "check": lambda: drupe.check(hard(), [[1]], evidence="aag 0 0 0 1 0\n0\n"),
    "check_model": lambda: drupe.check_model(FACTORING),
    "check_model on threads": lambda: drupe.check_model(FACTORING, threads=2),
    "terms": word_interpolants,
    "endless clauses": lambda: drupe.Solver(repeat([1, -1])),
    "an endless clause": lambda: drupe.Solver([count(1)]),
}

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="there, a process cannot send itself Ctrl-C")


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops(name: str) -> None:
    with ctrl_c():
        LONG_CALLS[name]()


@pytest.mark.parametrize("kind", [drupe.Solver, drupe.Interpolator])
def test_a_solver_goes_on_after_ctrl_c(kind: type[drupe.Solver]) -> None:
    solver = kind(hard())
    for call in (solver.solve, solver.solve_limited):
        with ctrl_c():
            call()
        assert solver.get_status() is None
    assert solver.solve([-lit for lit in hard()[0]]) is False


@pytest.mark.parametrize("is_lazy", [False, True])
def test_ctrl_c_stops_a_solve_with_a_propagator(is_lazy: bool) -> None:
    solver, propagator = drupe.Solver(hard()), drupe.Propagator()
    propagator.is_lazy = is_lazy
    solver.connect_propagator(propagator)
    solver.observe(1)
    with ctrl_c():
        solver.solve()
    assert solver.solve([-lit for lit in hard()[0]]) is False


def test_python_may_exit_while_a_thread_solves() -> None:
    code = f"""import threading, time, drupe
threading.Thread(target=drupe.solve, args=[{hard()}], daemon=True).start()
time.sleep(0.3)"""
    result = subprocess.run([sys.executable], input=code, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


def test_terms_and_scripts_go_on_after_ctrl_c() -> None:
    solver = drupe.WordSolver()
    with ctrl_c():
        solver.check(*factoring(solver))
    assert solver.check(solver.bit_vector("x", 64) == 7)

    script, product = drupe.Script(), "(bvmul ((_ zero_extend 64) x) ((_ zero_extend 64) y))"
    script.run("(declare-const x (_ BitVec 64)) (declare-const y (_ BitVec 64)) (push 1)")
    with ctrl_c():
        script.run(f"(assert (= {product} (_ bv{PRIME} 128))) (check-sat) (push 1)")
    assert script.run("(pop 1) (check-sat)") == "sat\n"


def test_ctrl_c_stops_a_read_that_waits() -> None:
    reader, writer = os.pipe()
    os.write(writer, b"p cnf 2 2\n1 2 0\n")
    with ctrl_c():
        drupe.solve(f"/dev/fd/{reader}")
    os.close(reader)
    os.close(writer)


def test_a_time_limit_in_a_file_is_no_verdict_on_it() -> None:
    with pytest.raises(drupe.LimitReached):
        drupe.check(dimacs(hard()), evidence="0\n", seconds=0)
    findings = drupe.check_model(FACTORING, seconds=0.5)
    assert (findings.status, findings.reason) == ("unknown", "the time limit was reached")


def test_another_thread_is_refused_but_may_interrupt() -> None:
    solver, answers = drupe.Solver(hard(), seconds=PATIENCE), []
    worker = threading.Thread(target=lambda: answers.append(solver.solve_limited(expect_interrupt=True)))
    worker.start()
    with pytest.raises(drupe.StateError, match="busy"):
        while worker.is_alive():
            solver.nof_vars()
    calls: list[Callable[[], object]] = [solver.solve, solver.delete, lambda: solver.add_clause([1])]
    for call in calls:
        with pytest.raises(drupe.StateError, match="busy"):
            call()
    solver.interrupt()
    worker.join()
    assert answers == [None] and solver.solve_limited([1, -1]) is None
    solver.clear_interrupt()
    assert solver.solve_limited([1, -1]) is False
