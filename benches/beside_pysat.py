"""Times drupe beside PySAT's `cadical195`, through the same calls of PySAT's `Solver`.

    python benches/beside_pysat.py [--rounds N] [--seed N] [WORD...]

Words pick the jobs that have one of them in their name. Times are processor seconds, and the least of the
rounds. The exit status is 1 if the solvers' answers differ.
"""

import argparse
import gc
import random
import sys
from collections.abc import Callable, Iterator
from itertools import combinations, permutations
from pathlib import Path
from time import process_time
from typing import Any

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

import drupe

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python" / "examples"))
from acyclic import Acyclic, Edges, path_clauses

SOLVERS = ("drupe", "cadical195")
Graph = tuple[Edges, list[list[int]]]
Job = Callable[[str], object]
"""Does the work on the solver of this name, and returns what both must agree on."""


def random_clause(rng: random.Random, variables: int, length: int = 3) -> list[int]:
    return [rng.choice((var, -var)) for var in rng.sample(range(1, variables + 1), length)]


def loading(rng: random.Random, one_by_one: bool) -> Job:
    clauses = [random_clause(rng, 300_000) for _ in range(1_000_000)]

    def job(name: str) -> object:
        with Solver(name=name) as solver:
            if one_by_one:
                for clause in clauses:
                    solver.add_clause(clause)
            else:
                solver.append_formula(clauses)
            return solver.nof_vars()

    return job


def queries(rng: random.Random) -> Job:
    """Each has ten assumptions, and its model or its core is read."""
    clauses = [random_clause(rng, 100) for _ in range(250)]
    questions = [random_clause(rng, 100, 10) for _ in range(100_000)]

    def job(name: str) -> object:
        answers = []
        with Solver(name=name, bootstrap_with=clauses) as solver:
            for assumptions in questions:
                answers.append(solver.solve(assumptions))
                (solver.get_model if answers[-1] else solver.get_core)()
        return answers

    return job


def weighted(hard: list[list[int]], soft: list[tuple[list[int], int]]) -> Any:
    formula = WCNF()
    formula.extend(hard)
    for clause, weight in soft:
        formula.append(clause, weight=weight)
    return formula


def random_graph(rng: random.Random, nodes: int, edges: int) -> list[tuple[int, int]]:
    return rng.sample(list(combinations(range(1, nodes + 1), 2)), edges)


def vertex_cover(rng: random.Random) -> Any:
    return weighted([list(edge) for edge in random_graph(rng, 110, 330)], [([-node], 1) for node in range(1, 111)])


def set_cover(rng: random.Random) -> Any:
    sets = range(1, 81)
    return weighted([rng.sample(sets, 4) for _ in range(80)], [([-it], rng.randint(1, 5)) for it in sets])


def max_3sat(rng: random.Random) -> Any:
    return weighted([], [(random_clause(rng, 40), 1) for _ in range(240)])


def colouring(rng: random.Random) -> Any:
    """Three colours, with as few edges as can be between equal ones."""
    nodes, edges = 45, random_graph(rng, 45, 135)
    hard = [[3 * node - colour for colour in range(3)] for node in range(1, nodes + 1)]
    clashes = range(3 * nodes + 1, 3 * nodes + 1 + len(edges))
    for clash, (one, other) in zip(clashes, edges, strict=True):
        hard += [[colour - 3 * one, colour - 3 * other, clash] for colour in range(3)]
    return weighted(hard, [([-clash], 1) for clash in clashes])


def maxsat(rng: random.Random, make: Callable[[random.Random], Any], count: int) -> Job:
    """One problem's time is much a matter of luck, so there are many."""
    formulas = [make(rng) for _ in range(count)]

    def job(name: str) -> object:
        costs = []
        for formula in formulas:
            with RC2(formula.copy(), solver=name) as rc2:
                rc2.compute()
                costs.append(rc2.cost)
        return costs

    return job


def hamiltonian_path(rng: random.Random) -> Graph:
    """The graph is three permutations of its nodes, so the clauses alone have a model."""
    nodes = range(150)
    arcs = {arc for _ in range(3) for arc in enumerate(rng.sample(nodes, len(nodes)))}
    edges = dict(enumerate(sorted((tail, head) for tail, head in arcs if tail != head), 1))
    return edges, path_clauses(edges, nodes, last=0)


def precedences(rng: random.Random) -> Graph:
    """An order of tasks that meets one of each two wishes. Some of these problems have none."""
    tasks = range(35)
    edges = dict(enumerate(permutations(tasks, 2), 1))
    wishes = [rng.sample(range(1, len(edges) + 1), 2) for _ in range(170)]
    return {var: edges[var] for wish in wishes for var in wish}, wishes


def acyclicity(rng: random.Random, make: Callable[[random.Random], Graph], count: int) -> Job:
    problems = [make(rng) for _ in range(count)]

    def job(name: str) -> object:
        answers = []
        for edges, clauses in problems:
            with Solver(name=name) as solver:
                solver.connect_propagator(Acyclic(edges))
                for var in edges:
                    solver.observe(var)
                solver.append_formula(clauses)
                answers.append(solver.solve())
        return answers

    return job


def jobs() -> Iterator[tuple[str, Callable[[random.Random], Job]]]:
    yield "load 1,000,000 clauses at once", lambda rng: loading(rng, one_by_one=False)
    yield "load 1,000,000 clauses one by one", lambda rng: loading(rng, one_by_one=True)
    yield "100,000 small queries", queries
    yield "RC2, vertex cover", lambda rng: maxsat(rng, vertex_cover, 60)
    yield "RC2, weighted set cover", lambda rng: maxsat(rng, set_cover, 150)
    yield "RC2, Max-3-SAT", lambda rng: maxsat(rng, max_3sat, 25)
    yield "RC2, graph colouring", lambda rng: maxsat(rng, colouring, 20)
    yield "acyclicity, Hamiltonian paths", lambda rng: acyclicity(rng, hamiltonian_path, 100)
    yield "acyclicity, precedences", lambda rng: acyclicity(rng, precedences, 25)


def main() -> int:
    parser = argparse.ArgumentParser(description="Times drupe beside PySAT's cadical195.")
    parser.add_argument("words", nargs="*")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    drupe.pysat.install()

    print(f"| Job | {' | '.join(SOLVERS)} | Ratio |\n|---|---|---|---|")
    for title, make in jobs():
        if arguments.words and not any(word in title for word in arguments.words):
            continue
        job, times, answers = make(random.Random(arguments.seed)), dict[str, float](), []
        for name in SOLVERS * arguments.rounds:
            gc.collect()
            start = process_time()
            answers.append(job(name))
            times[name] = min(process_time() - start, times.get(name, float("inf")))
        if any(answer != answers[0] for answer in answers):
            print(f"{title}: the answers differ", file=sys.stderr)
            return 1
        ours, theirs = times.values()
        print(f"| {title} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.2f} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
