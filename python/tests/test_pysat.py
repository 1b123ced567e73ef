"""PySAT's own tools on drupe, beside the same tools on PySAT's own solvers."""

import random
from typing import Any

import pytest
from formulas import random_clauses
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU
from pysat.examples.musx import MUSX
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import CNF, WCNF, CNFPlus
from pysat.solvers import Glucose3, NoSuchSolverError, Solver

import drupe

drupe.pysat.install()
SEEDS = range(6)


def weighted(seed: int, most_weight: int, soft: int = 60) -> Any:
    rng, formula = random.Random(seed), WCNF()
    formula.extend(random_clauses(rng, range(1, 13), 15))
    for _ in range(soft):
        formula.append(random_clauses(rng, range(1, 13), 1, rng.randint(1, 3))[0], weight=rng.randint(1, most_weight))
    return formula


def test_drupe_has_the_methods_that_all_solvers_have() -> None:
    theirs = {name for name in dir(Glucose3) if not name.startswith("_")}
    assert theirs - set(dir(drupe.Solver)) == {"new", "get_activities", "set_activities"}


def test_the_front_serves_drupe_and_the_others() -> None:
    drupe.pysat.install()
    with Solver(name="Drupe", bootstrap_with=CNF(from_clauses=[[1], [-1, 2]]), use_timer=True) as solver:
        solver.configure({"vivify": 0})
        assert isinstance(solver.solver, drupe.Solver) and solver.solve() and solver.get_model() == [1, 2]
    with Solver(name="lingeling") as other:
        assert type(other.solver).__name__ == "Lingeling"
        with pytest.raises(NotImplementedError):
            other.observe(1)
    with pytest.raises(NoSuchSolverError):
        Solver(name="absent")
    counted = CNFPlus()
    counted.append([[1, 2], 1], is_atmost=True)
    with pytest.raises(NotImplementedError):
        Solver(name="drupe", bootstrap_with=counted)


@pytest.mark.parametrize("tool", [RC2, RC2Stratified])
@pytest.mark.parametrize("options", [{}, {"adapt": True, "exhaust": True, "minz": True, "trim": 2}])
def test_rc2_finds_the_same_cost(tool: Any, options: dict[str, Any]) -> None:
    for seed in SEEDS:
        formula = weighted(seed, 9)
        with tool(formula.copy(), solver="drupe", **options) as ours, RC2(formula.copy(), solver="g3") as theirs:
            model = set(ours.compute())
            assert theirs.compute() and ours.cost == theirs.cost > 0
            assert all(model.intersection(clause) for clause in formula.hard)
            lost = [it for clause, it in zip(formula.soft, formula.wght, strict=True) if not model.intersection(clause)]
            assert sum(lost) == ours.cost


def test_lsu_finds_the_same_cost() -> None:
    ours, theirs = (LSU(weighted(0, 1), solver=name) for name in ("drupe", "g4"))
    assert ours.solve() and theirs.solve() and ours.cost == theirs.cost


def test_musx_finds_a_minimal_core() -> None:
    for seed in SEEDS:
        formula = weighted(seed, 1)
        with MUSX(formula, solver="drupe", verbosity=0) as musx:
            core = [formula.soft[number - 1] for number in musx.compute()]
        assert not Glucose3(formula.hard + core).solve()
        assert all(Glucose3(formula.hard + core[:at] + core[at + 1 :]).solve() for at in range(len(core)))


@pytest.mark.parametrize("use_cld", [False, True])
def test_lbx_lists_the_same_correction_sets(use_cld: bool) -> None:
    def all_sets(seed: int, name: str) -> list[list[int]]:
        with LBX(weighted(seed, 1, soft=25), solver_name=name, use_cld=use_cld) as lbx:
            found = []
            for correction in lbx.enumerate():
                lbx.block(correction)
                found.append(sorted(correction))
            return sorted(found)

    for seed in SEEDS:
        assert all_sets(seed, "drupe") == all_sets(seed, "m22") != []


@pytest.mark.parametrize("kind", ["sorted", "lbx", "mcsls", "sat"])
def test_hitman_lists_the_same_hitting_sets(kind: str) -> None:
    for seed in SEEDS:
        rng = random.Random(seed)
        sets = [rng.sample(range(12), 3) for _ in range(10)]
        with Hitman(sets, solver="drupe", htype=kind) as ours, Hitman(sets, solver="g3") as theirs:
            assert sorted(map(sorted, ours.enumerate())) == sorted(map(sorted, theirs.enumerate())) != []
