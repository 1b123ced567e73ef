"""A knight's tour, found with a propagator that keeps a graph free of cycles.

Each move of the knight is a variable. Clauses say that the knight leaves each square but the last once,
and enters each square at most once. That still allows closed loops beside the tour, and there are too
many of those to forbid in advance. So a propagator forbids each loop when the search is about to close it.

It follows PySAT's protocol, and runs on PySAT's `cadical195` unchanged.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations, product

import drupe

Edges = Mapping[int, tuple[int, int]]
"""For each variable, the two nodes that it joins when it is true."""


class Acyclic:
    """The edges whose variables are true must form no cycle."""

    is_lazy = False

    def __init__(self, edges: Edges) -> None:
        self.edges = edges
        self.leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.entering: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for var, (tail, head) in edges.items():
            self.leaving[tail].append((var, head))
            self.entering[head].append((var, tail))
        # Our copy of the assignment: each true literal, with the time at which we heard of it.
        self.true_since: dict[int, int] = {}
        self.clock = 0
        self.levels: list[list[int]] = []
        self.fixed: set[int] = set()
        self.new_edges: list[int] = []
        self.implied_at: dict[int, int] = {}
        self.clause: list[int] = []

    # The solver tells us what it does.

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        if fixed:
            self.fixed.add(lit)
        if lit not in self.true_since:
            self.clock += 1
            self.true_since[lit] = self.clock
            if self.levels:
                self.levels[-1].append(lit)
            if lit > 0:
                self.new_edges.append(lit)

    def on_new_level(self) -> None:
        self.levels.append([])

    def on_backtrack(self, to: int) -> None:
        while len(self.levels) > to:
            for lit in self.levels.pop():
                if lit not in self.fixed:
                    del self.true_since[lit]

    # It asks what follows, and only later, if a conflict needs it, why.

    def propagate(self) -> list[int]:
        """A new edge joins paths, so an edge from the end of one back to its start must be false."""
        implied = []
        while self.new_edges:
            edge = self.new_edges.pop()
            if edge in self.true_since:
                tail, head = self.edges[edge]
                before = reach(tail, self.entering, self.true_since, self.clock)
                for node in reach(head, self.leaving, self.true_since, self.clock):
                    for var, target in self.leaving[node]:
                        if target in before and -var not in self.true_since:
                            self.implied_at[-var] = self.clock
                            implied.append(-var)
        return implied

    def provide_reason(self, lit: int) -> list[int]:
        """The reason may use only the edges that were true when we implied the literal."""
        return self.cycle_clause(-lit, self.true_since, self.implied_at[lit])

    def decide(self) -> int:
        return 0

    # We have the last word on every model.

    def check_model(self, model: list[int]) -> bool:
        chosen = dict.fromkeys((lit for lit in model if lit > 0), 0)
        self.clause = next(filter(None, (self.cycle_clause(edge, chosen, 0) for edge in chosen)), [])
        return not self.clause

    def add_clause(self) -> list[int]:
        clause, self.clause = self.clause, []
        return clause

    def cycle_clause(self, edge: int, true_since: Mapping[int, int], time: int) -> list[int]:
        """The clause that forbids a cycle through this edge and true ones, or [] if there is none."""
        node, head = self.edges[edge]
        came_by = reach(head, self.leaving, true_since, time)
        if node not in came_by:
            return []
        clause = [-edge]
        while node != head:
            clause.append(-came_by[node])
            node = self.edges[came_by[node]][0]
        return clause


def reach(
    start: int, neighbours: Mapping[int, list[tuple[int, int]]], true_since: Mapping[int, int], time: int
) -> dict[int, int]:
    """The nodes that edges which were true at this time lead to, each with its last edge."""
    came_by, queue = {start: 0}, [start]
    for node in queue:
        for var, other in neighbours[node]:
            if var in true_since and true_since[var] <= time and other not in came_by:
                came_by[other] = var
                queue.append(other)
    return came_by


def path_clauses(edges: Edges, nodes: Iterable[int], last: int) -> list[list[int]]:
    """Without a cycle, edges that satisfy these clauses form one path through all nodes."""
    clauses = []
    for node in nodes:
        leaving = [var for var, (tail, _) in edges.items() if tail == node]
        entering = [var for var, (_, head) in edges.items() if head == node]
        clauses += [[-var] for var in leaving] if node == last else [leaving]
        clauses += [[-one, -other] for same in (leaving, entering) for one, other in combinations(same, 2)]
    return clauses


def main(size: int = 6) -> None:
    squares = range(size * size)
    moves = [
        (one, other)
        for one, other in product(squares, squares)
        if abs((one // size - other // size) * (one % size - other % size)) == 2
    ]
    edges = dict(enumerate(moves, 1))

    with drupe.Solver(path_clauses(edges, squares, last=0)) as solver:
        solver.connect_propagator(Acyclic(edges))
        for var in edges:
            solver.observe(var)
        if not solver.solve():
            raise SystemExit("there is no tour")
        came_from = {edges[lit][1]: edges[lit][0] for lit in solver.get_model() or [] if lit > 0}

    tour = [0]
    while tour[0] in came_from:
        tour.insert(0, came_from[tour[0]])
    for row in range(size):
        print(*(f"{tour.index(row * size + column) + 1:3}" for column in range(size)))


if __name__ == "__main__":
    main()
