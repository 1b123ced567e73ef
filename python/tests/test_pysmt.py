"""pySMT on drupe, judged by pySMT on Z3."""

import random
from collections.abc import Iterator
from typing import Any

import pytest
from pysmt import shortcuts as smt
from pysmt.environment import Environment, reset_env
from pysmt.exceptions import ConvertExpressionError, SolverStatusError
from pysmt.typing import INT, BVType

import drupe

WIDTH = 4
ARITHMETIC = "Add Sub Mul UDiv URem SDiv SRem And Or Xor LShl LShr AShr"


@pytest.fixture(autouse=True)
def environment() -> Iterator[None]:
    reset_env()
    drupe.pysmt.install()
    yield
    reset_env()


def word(rng: random.Random, names: str, depth: int) -> Any:
    if depth == 0:
        name = rng.choice(names + "#")
        return smt.BV(rng.randrange(2**WIDTH), WIDTH) if name == "#" else smt.Symbol(f"|{name} (", BVType(WIDTH))
    a, b = word(rng, names, depth - 1), word(rng, names, rng.randrange(depth))
    if rng.random() < 0.6:
        return getattr(smt, "BV" + rng.choice(ARITHMETIC.split()))(a, b)
    return rng.choice(
        [
            smt.BVNot(a),
            smt.BVNeg(a),
            smt.BVRol(a, 1),
            smt.BVRor(a, 3),
            smt.BVConcat(smt.BVExtract(a, 1, 3), smt.BVComp(a, b)),
            smt.BVSExt(smt.BVExtract(a, 0, 1), 2),
            smt.BVZExt(smt.BVExtract(a, 2, 3), 2),
            smt.Ite(smt.Symbol(rng.choice(names)), a, b),
        ]
    )


def formula(rng: random.Random, names: str, atoms: int = 4) -> Any:
    def atom() -> Any:
        relation = rng.choice([smt.Equals, smt.Equals, smt.BVULT, smt.BVULE, smt.BVSLT, smt.BVSLE])
        return relation(word(rng, names, 2), word(rng, names, 1))

    connective = rng.choice([smt.Or, smt.Implies, smt.Iff, smt.Xor])
    return smt.And(connective(atom(), smt.Symbol(rng.choice(names))), *(atom() for _ in range(atoms - 1)))


def test_answers_and_models_agree_with_z3() -> None:
    rng, seen = random.Random(4), set()
    with smt.Solver("drupe") as ours, smt.Solver("z3", logic="QF_BV") as theirs:
        for _ in range(100):
            asked = formula(rng, "xyz")
            seen.add(answer := ours.is_sat(asked))
            assert answer == theirs.is_sat(asked)
            if answer:
                assert theirs.is_sat(smt.And(asked, *(smt.EqualsOrIff(*pair) for pair in ours.get_model())))
                assert ours.get_py_value(asked) is True
    assert seen == {True, False}


def test_interpolants_are_right_by_z3() -> None:
    rng, telling = random.Random(5), 0
    with smt.Interpolator("drupe") as ours, smt.Solver("z3", logic="QF_BV") as judge:
        while telling < 25:
            groups = [formula(rng, names, 3) for names in ("ax", "xy", "yb")]
            found = ours.sequence_interpolant(groups)
            assert (found is None) == judge.is_sat(smt.And(groups))
            if found is not None:
                for before, group, after in zip([smt.TRUE(), *found], groups, [*found, smt.FALSE()], strict=True):
                    assert judge.is_valid(smt.Implies(smt.And(before, group), after))
                for cut, it in enumerate(found, 1):
                    sides = (smt.And(side).get_free_variables() for side in (groups[:cut], groups[cut:]))
                    assert all(it.get_free_variables() <= side for side in sides)
                telling += not all(it.is_constant() for it in found)


def test_the_shortcuts_find_drupe() -> None:
    p, q, r, s = map(smt.Symbol, "pqrs")
    assert smt.binary_interpolant(smt.And(p, smt.Implies(p, q)), smt.And(smt.Implies(q, r), smt.Not(r))) == q
    parity = smt.Xor(p, smt.Xor(q, smt.Xor(r, s)))
    assert smt.is_valid(smt.Iff(smt.binary_interpolant(parity, smt.Not(parity)), parity), solver_name="z3")
    assert smt.binary_interpolant(p, q) is None
    assert smt.get_unsat_core([p, q, smt.Not(p)], solver_name="drupe") == {p, smt.Not(p)}
    assert "drupe" not in Environment().factory.solver_preference_list


def test_scopes_and_named_cores() -> None:
    p, q, r = map(smt.Symbol, "pqr")
    with smt.UnsatCoreSolver("drupe", unsat_cores_mode="named") as solver:
        solver.add_assertion(smt.Implies(p, q))
        solver.add_assertion(r, named="idle")
        solver.add_assertion(p, named="cause")
        solver.push(2)
        solver.add_assertion(smt.Not(q), named="denial")
        assert not solver.solve() and solver.get_named_unsat_core() == {"cause": p, "denial": smt.Not(q)}
        solver.pop(2)
        assert solver.solve() and not solver.solve([smt.Not(q)])
        with pytest.raises(SolverStatusError):
            solver.get_value(p)
        with pytest.raises(SolverStatusError):
            solver.pop()
        solver.reset_assertions()
        assert solver.solve([smt.Not(p)])
        with pytest.raises(ConvertExpressionError):
            solver.add_assertion(smt.LT(smt.Symbol("n", INT), smt.Int(1)))


def test_a_formula_deeper_than_the_stack() -> None:
    chain = smt.Symbol("p0")
    for number in range(1, 3000):
        chain = (smt.And if number % 2 else smt.Or)(smt.Symbol(f"p{number}"), chain)
    assert smt.is_sat(chain, solver_name="drupe")
