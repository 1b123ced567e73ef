"""Formulas for the tests, and judges that share nothing with drupe."""

import random
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
Clauses = list[list[int]]


def random_clauses(rng: random.Random, variables: Iterable[int], count: int, length: int = 3) -> Clauses:
    pool = list(variables)
    return [[rng.choice((var, -var)) for var in rng.sample(pool, length)] for _ in range(count)]


def hard() -> Clauses:
    """No solver decides this within a test."""
    return random_clauses(random.Random(1), range(1, 1001), 4600)


def pigeons(holes: int) -> Clauses:
    rows = [range(pigeon * holes + 1, (pigeon + 1) * holes + 1) for pigeon in range(holes + 1)]
    apart = [[-one, -other] for hole in zip(*rows, strict=True) for one, other in combinations(hole, 2)]
    return [list(row) for row in rows] + apart


def satisfies(model: Iterable[int], clauses: Clauses) -> bool:
    true = set(model)
    return all(true.intersection(clause) for clause in clauses)


def assignments(variables: int) -> Iterator[list[int]]:
    return map(list, product(*((-var, var) for var in range(1, variables + 1))))


def models(clauses: Clauses, variables: int) -> list[list[int]]:
    return [model for model in assignments(variables) if satisfies(model, clauses)]


def dimacs(clauses: Clauses) -> str:
    top = max(abs(lit) for clause in clauses for lit in clause)
    return f"p cnf {top} {len(clauses)}\n" + "".join(f"{' '.join(map(str, it))} 0\n" for it in clauses)
