"""A theory of your own inside the search, through PySAT's form of IPASIR-UP."""

from collections.abc import Iterable, Sequence


class Lemma(list[int]):
    """A propagator's clause that says more than its literals.

    In an `Interpolator` it joins `group`, and is refused if that would make a variable of other groups
    shared. A clause without a group joins the first that has all its variables. The solver may drop a
    `forgettable` clause, so the propagator must be able to find it again.
    """

    def __init__(self, lits: Iterable[int] = (), group: int | None = None, forgettable: bool = False) -> None:
        super().__init__(lits)
        self.group, self.forgettable = group, forgettable


class Propagator:
    """The methods that `Solver.connect_propagator` looks for. Any object with `check_model` will do.

    Every literal is of a variable that has been given to `Solver.observe`. An exception in a method ends
    the solve and reaches its caller, and a breach of the contract raises `PropagatorError`.

    An object may also have `has_clause()`. Then `add_clause` is called only if that is true, and may
    give the empty clause.
    """

    is_lazy: bool = False
    """If true, only `check_model` is called, and `add_clause` after a rejection."""

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        """A literal has become true. A fixed one stays so for good, and is announced once."""

    def on_new_level(self) -> None:
        """A decision level has been opened."""

    def on_backtrack(self, to: int) -> None:
        """Only the first `to` levels remain. Every solve ends at level 0."""

    def propagate(self) -> Sequence[int]:
        """Literals that follow from the assignment. A false one is a conflict."""
        return []

    def provide_reason(self, lit: int) -> Sequence[int]:
        """A clause with this propagated literal, whose other literals were false before it."""
        raise NotImplementedError("a propagator that propagates needs `provide_reason`")

    def add_clause(self) -> Sequence[int]:
        """Any clause of the theory, or an empty list if there is none to add."""
        return []

    def decide(self) -> int:
        """The next decision, or 0 to leave it to the solver."""
        return 0

    def check_model(self, model: list[int]) -> bool:
        """Whether the theory allows these values. If not, `add_clause` must give a false clause."""
        raise NotImplementedError("a propagator needs `check_model`")
