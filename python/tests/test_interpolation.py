"""Interpolants, definitions, proofs and cores, judged by truth tables."""

import gzip
import pickle
import random
from pathlib import Path

import pytest
from formulas import EXAMPLES, Clauses, assignments, models, pigeons, random_clauses, satisfies

import drupe

# Over the inputs a, b and c: a and b, and neither b nor c.
ON = "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a\ni1 b\no0 out\n"
OFF = "aag 3 2 0 1 1\n2\n4\n6\n6 3 5\ni0 b\ni1 c\no0 out\n"


def clashing_pairs(count: int) -> list[tuple[Clauses, Clauses]]:
    """They share the variables 3 to 6."""
    rng, pairs = random.Random(2), list[tuple[Clauses, Clauses]]()
    while len(pairs) < count:
        a, b = random_clauses(rng, range(1, 7), 18), random_clauses(rng, range(3, 9), 18)
        if not models(a + b, 8):
            pairs.append((a, b))
    return pairs


@pytest.mark.parametrize("system", [None, "mcmillan", "pudlak"])
def test_an_interpolant_separates_and_its_clauses_mean_the_same(system: str | None) -> None:
    for a, b in clashing_pairs(8):
        found = drupe.interpolant(a, b, system=system, verify=True)
        assert set(found.variables) <= {3, 4, 5, 6} and drupe.check(a, b, evidence=found)
        holds, fails = drupe.Solver(found.to_clauses()), drupe.Solver(found.to_clauses(20, negated=True))
        for model in assignments(8):
            value = found.evaluate(model)
            assert not satisfies(model, b if value else a)
            assert (holds.solve(model), fails.solve(model)) == (value, not value)


def test_an_interpolant_prints_and_evaluates_by_name() -> None:
    found = drupe.interpolant([[1], [-1, 2], [3]], [[-2, -3]], names={2: "wet", 3: "cold"})
    assert sorted(str(found).split(" & ")) == ["cold", "wet"] and found.gates == 1
    assert found.evaluate({"wet": True, 3: 1}) and not found.evaluate([2, -3])
    with pytest.raises(drupe.UsageError, match="cold"):
        found.evaluate([2])
    with pytest.raises(drupe.UsageError, match="both"):
        found.evaluate([2, 3, -3])


def test_constant_interpolants() -> None:
    cases: list[tuple[Clauses, Clauses, str]] = [([[]], [[1]], "false"), ([[1]], [[]], "true")]
    for a, b, text in cases:
        found = drupe.interpolant(a, b)
        assert str(found) == text and found.evaluate([]) == (text == "true")
        assert drupe.Solver(found.to_clauses()).solve() == (text == "true")


def test_satisfiable_groups_raise_with_their_model() -> None:
    with pytest.raises(drupe.Satisfiable) as raised:
        drupe.interpolant([[1]], [[-1, -2]])
    assert pickle.loads(pickle.dumps(raised.value)).model == [1, -2]


def test_sequences_cuts_and_trees() -> None:
    path = EXAMPLES / "counter.gcnf"
    sequence = drupe.interpolate(path)
    assert len(sequence) == 4 and drupe.check(path, evidence=sequence)
    assert [f"I{number} = {it}" for number, it in enumerate(sequence, 1)][1] == str(sequence).splitlines()[1]
    model = list(range(1, 16))
    assert sequence.evaluate(model) == [it.evaluate(model) for it in sequence[:]]
    assert drupe.check(path, evidence=sequence[1], cut=2) and not drupe.check(path, evidence=sequence[1], cut=3)
    assert drupe.check(path, evidence=drupe.interpolate(path, cut=3), cut=3)
    assert str(drupe.interpolate([[1]], [[2]], [[-1, -2]], tree={1: 3, 2: 3})) == "I1 = x1\nI2 = x2"
    with pytest.raises(drupe.UsageError):
        drupe.interpolate(path, cut=9)


def test_circuits_are_matched_by_name() -> None:
    found = drupe.interpolate(ON, OFF)
    assert str(found) == "out = b" and drupe.check(ON, OFF, evidence=found)
    assert drupe.interpolant(ON, OFF).evaluate({"b": True})
    with pytest.raises(drupe.Satisfiable) as raised:
        drupe.interpolate(ON, ON)
    assert raised.value.inputs == {"a": True, "b": True}


def test_saved_circuits(tmp_path: Path) -> None:
    a, b = clashing_pairs(1)[0]
    found = drupe.interpolant(a, b, names={3: "two\nlines", 4: "a|b", 5: 'say "so"', 6: "I1"})
    for name in ("i.aig", "i.AAG", "i.aig.xz"):
        found.save(tmp_path / name)
        assert drupe.check(a, b, evidence=tmp_path / name)
    for format in ("cnf", "smt2", "v", "blif", "dot"):
        found.save(tmp_path / f"i.{format}.gz")
        assert gzip.decompress((tmp_path / f"i.{format}.gz").read_bytes()).decode() == found.to_text(format)
    assert drupe.Script().run(found.to_text("smt2") + "(check-sat)").splitlines()[-1] == "sat"
    with pytest.raises(drupe.UsageError, match="format"):
        found.save(tmp_path / "i.png")
    assert not (tmp_path / "i.png").exists()


def test_an_interpolator_answers_many_queries() -> None:
    solver = drupe.Interpolator([[-1, 2]], [[-9, -2, 3]])
    assert not solver.solve([9], groups={1: [1], 2: [-3]}) and str(solver.interpolants()) == "I1 = x2"
    assert solver.solve(groups={1: [1]})
    with pytest.raises(drupe.StateError):
        solver.interpolants()
    solver.add_clause([-3], group=3)
    assert not solver.solve([9], groups={1: [1]})
    assert str(solver.interpolants(names={3: "c"})) == "I1 = x2\nI2 = c"
    assert str(solver.interpolants(cut=2)) == "I1 = x3"
    solver.add_clause([4])
    with pytest.raises(drupe.StateError):
        solver.interpolants()
    with pytest.raises(TypeError, match="group="):
        solver.add_clause([1], 2)  # type: ignore[arg-type]
    for group in (0, 2**31):
        with pytest.raises(drupe.UsageError):
            solver.add_clause([1], group=group)


def test_an_interpolator_loads_groups() -> None:
    solver = drupe.Interpolator()
    solver.load(EXAMPLES / "counter.gcnf")
    assert not solver.solve() and drupe.check(EXAMPLES / "counter.gcnf", evidence=solver.interpolants())


def test_definitions_hold_in_every_model() -> None:
    path = EXAMPLES / "adder.cnf"
    found, solver = drupe.define(path, verify=True), drupe.Solver()
    solver.load(path)
    assert found and drupe.check(path, evidence=found)
    for model in solver.enum_models():
        values = {var: var in model for var in found}
        assert found.evaluate(model) == values == {var: it.evaluate(model) for var, it in found.items()}
    assert list(drupe.define([[-3, 1], [3, -1], [2, 4]], [1, 2], minimal=True).inputs) == [1]


def test_proofs_are_checked_saved_and_reused(tmp_path: Path) -> None:
    clauses = [*pigeons(3), [13, 14]]
    proof = drupe.prove(clauses)
    assert proof.lemmas[-1] == [] and not models([clauses[place] for place in proof.core], 12)
    for name in ("p.drat", "p.lrat.zst"):
        proof.save(tmp_path / name)
        assert drupe.check(clauses, evidence=tmp_path / name)
        assert not drupe.check([[1, -1], *clauses[1:]], evidence=tmp_path / name)
    a, b = clauses[:4], clauses[4:]
    assert drupe.check(a, b, evidence=drupe.interpolate(a, b, proof=proof))
    with pytest.raises(drupe.InputError, match="proof"):
        _ = drupe.Proof(clauses, ["0"]).core
    with pytest.raises(drupe.Satisfiable):
        drupe.prove(clauses[1:])


def test_minimal_cores() -> None:
    for a, b in clashing_pairs(3):
        core = drupe.core(a + b, minimal=True)
        assert core.clauses == [(a + b)[place] for place in core.indices or []] and not models(core.clauses, 8)
        assert all(models(core.clauses[:at] + core.clauses[at + 1 :], 8) for at in range(len(core.clauses)))
    assert drupe.core([[1]], [[2]], [[-1]]) == ([[1], [-1]], None, [1, 3])


def test_models_are_checked() -> None:
    assert drupe.check([[1, 2], [-1]], evidence=[-1, 2])
    assert "clause" in drupe.check([[1, 2], [-1]], evidence=[1, 2]).reason
