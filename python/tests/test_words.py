"""Terms and scripts."""

import operator
import random

import pytest
from formulas import EXAMPLES

import drupe


@pytest.mark.parametrize(
    "name",
    [
        "add",
        "sub",
        "mul",
        "floordiv",
        "mod",
        "and_",
        "or_",
        "xor",
        "lshift",
        "rshift",
        "lt",
        "le",
        "gt",
        "ge",
        "eq",
        "ne",
    ],
)
def test_operators_mean_what_they_do_on_integers(name: str) -> None:
    rng, solver, function = random.Random(3), drupe.WordSolver(), getattr(operator, name)
    x, y = solver.bit_vector("x", 5), solver.bit_vector("y", 5)
    for _ in range(10):
        a, b = rng.randrange(32), rng.randrange(1, 8)
        assert solver.check(x == a, y == b)
        assert {solver.value(function(*pair)) for pair in [(x, y), (a, y), (x, b)]} == {function(a, b) % 32}


def test_constants_of_any_size_and_sign() -> None:
    solver = drupe.WordSolver()
    x, huge = solver.bit_vector("x", 20_000), 3**10_000
    assert solver.check(-x == -huge) and solver.value(x) == huge
    assert str(solver.constant(-128, 8)) == "#x80"
    for value in (256, -129):
        with pytest.raises(drupe.UsageError, match="fit"):
            solver.constant(value, 8)


def test_scopes_and_cores() -> None:
    solver = drupe.WordSolver()
    p, q, r = map(solver.boolean, "pqr")
    solver.push()
    solver.add(p.implies(q))
    assert not solver.check(r, p, ~q) and [str(it) for it in solver.core()] == ["p", "(not q)"]
    solver.pop()
    assert solver.check(p, ~q) and solver.value(p & ~q) is True
    solver.add(r)
    with pytest.raises(drupe.StateError):
        solver.value(r)
    with pytest.raises(drupe.UsageError, match="scope"):
        solver.pop()


def test_interpolants_and_substitution() -> None:
    solver = drupe.WordSolver(verify=True)
    x, y, z = (solver.bit_vector(name, 8) for name in "xyz")
    first, second = solver.interpolants(x < 5, y == x + 1, y > 9) or []
    assert not solver.check(x < 5, ~first) and not solver.check(first, y == x + 1, ~second)
    assert not solver.check(second.substitute({y: z}), z > 9)
    assert solver.interpolants(x < y, y < z) is None
    assert len(solver.interpolants(x < 3, y < 3, x + y > 9, starts=[0, 1, 0]) or []) == 2


def test_misuse() -> None:
    solver = drupe.WordSolver()
    x, foreign = solver.bit_vector("x", 8), drupe.WordSolver().bit_vector("x", 8)
    for call in (
        lambda: x + foreign,
        lambda: x + solver.bit_vector("y", 9),
        lambda: x.substitute({x: foreign}),
        lambda: x.extract(8, 0),
        lambda: solver.check(x),
        lambda: solver.bit_vector("x", 9),
        lambda: solver.bit_vector("wide", 2**30),
        lambda: solver.constant(0, 0),
        lambda: solver.apply("bvfoo", x),
        lambda: solver.apply("and"),
        lambda: solver.interpolants(),
        lambda: solver.interpolants(x < 1),
        lambda: solver.interpolants(x < 1, x > 1, starts=[5, 0]),
    ):
        with pytest.raises(drupe.UsageError):
            call()
    with pytest.raises(TypeError, match="truth value"):
        _ = 1 < x < 5


def test_scripts() -> None:
    assert drupe.Script().run(EXAMPLES / "smt" / "order.smt2").startswith("unsat\n")
    script = drupe.Script()
    with pytest.raises(drupe.InputError, match="script:2: `q` is not declared"):
        script.run("(declare-const p Bool) (assert p)\n(assert q) (assert (not p))")
    assert script.run("(check-sat) (get-value (p))") == "sat\n((p true))\n"
