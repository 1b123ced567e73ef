"""Model checking: a verdict on each property of an AIGER or BTOR2 design, with its evidence."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from html import escape
from typing import NamedTuple, TypeAlias

from . import _files, _native
from ._drawing import printable
from ._files import File, file_input
from .errors import UsageError

Property: TypeAlias = int | str
"""An index from 0, an id such as `b2` or `j0`, a name, or a source line."""

_MOST_SHOWN_WIRES = 60
_MOST_SHOWN_STEPS = 40
_WIDEST_DECIMAL = 64


class Trace:
    """A run of a design that breaks a property. In a notebook it shows as a table."""

    def __init__(self, native: _native.Findings, place: int) -> None:
        self._native, self._place = native, place

    @property
    def loop_start(self) -> int | None:
        """For a justice property, the step that comes again after the last one."""
        return self._native.loop_start(self._place)

    @cached_property
    def values(self) -> dict[str, list[int]]:
        """For each wire, its value at each step. A bit that the model lacks counts as 0."""
        rows = self._native.values(self._place)
        return {name: [int(digits.replace("x", "0"), 2) for digits in row] for name, row in rows}

    def to_text(self, format: str = "witness") -> str:
        """It as a `witness` in the design's own format, a `vcd` waveform, or Yosys's `yw`."""
        if format not in ("witness", "vcd", "yw"):
            raise UsageError("a trace's format is witness, vcd or yw")
        return self._native.write_trace(self._place, format).decode()

    def save(self, path: _files.Path) -> None:
        """Writes a `.vcd` or a `.yw` file, or under any other name a witness."""
        _files.save(path, lambda extension: self._native.write_trace(self._place, extension))

    def _table(self) -> list[list[str]]:
        """The end of a long trace is what breaks the property."""
        length = max(map(len, self.values.values()), default=0)
        steps = range(length)[-_MOST_SHOWN_STEPS:]
        rows = [["step", *(f"{step}{' (loop)' * (step == self.loop_start)}" for step in steps)]]
        for name, values in list(self.values.items())[:_MOST_SHOWN_WIRES]:
            shown = (values[step] for step in steps)
            rows.append([printable(name), *(hex(it) if it >> _WIDEST_DECIMAL else str(it) for it in shown)])
        if len(self.values) > _MOST_SHOWN_WIRES:
            rows.append([f"{len(self.values) - _MOST_SHOWN_WIRES} more", *("…" for _ in steps)])
        return rows

    def __str__(self) -> str:
        rows = self._table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)

    def __repr__(self) -> str:
        return f"<Trace of {self._native.verdicts()[self._place][0]}>"

    def _repr_html_(self) -> str:
        rows = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in self._table())
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


class Certificate:
    """The proof that properties hold, as an AIGER circuit that anyone can check."""

    properties: list[str]
    """The ids of the properties that it proves."""

    def __init__(self, native: _native.Findings, properties: list[str]) -> None:
        self._native, self.properties = native, properties

    def to_text(self) -> str:
        """It as an ASCII AIGER file."""
        return self._native.write_certificate("aag").decode()

    def save(self, path: _files.Path) -> None:
        """Writes it as a `.aig` or `.aag` file."""
        _files.save(path, self._native.write_certificate)

    def save_model(self, path: _files.Path) -> None:
        """Writes the `.aig` or `.aag` model against which other tools can check it."""
        _files.save(path, self._native.write_model)

    def invariant(self, format: str = "text") -> str | None:
        """Its lemmas over the design's names, as `text`, `sv` or `smt2`.

        There are none if it speaks of signals that the design lacks.
        """
        if format not in ("text", "sv", "smt2"):
            raise UsageError("an invariant's format is text, sv or smt2")
        lemmas = self._native.write_invariant(format)
        return None if lemmas is None else lemmas.decode()

    def __repr__(self) -> str:
        return f"<Certificate of {', '.join(self.properties)}>"


class Verdict(NamedTuple):
    """What is known of one property."""

    id: str
    """`b0`, `b1` and so on for safety, and `j0` and so on for justice."""
    name: str | None
    source: str | None
    """Where it was written, if the file tells."""
    status: str
    """`safe`, `unsafe` or `unknown`. A justice property is unsafe if it has a fair loop."""
    step: int | None
    """The step at which it fails, from 0."""
    safe_steps: int
    """It does not fail in this many first steps."""
    trace: Trace | None

    def __str__(self) -> str:
        step = "" if self.step is None else f" at step {self.step}"
        return f"{self.id}{f' {self.name}' if self.name else ''}: {self.status}{step}"


class Findings:
    """The verdicts on a design. It is a collection of them, indexed by place, id or name."""

    certificate: Certificate | None
    """For the properties that hold. It may leave out those of justice, if a safety property holds."""
    reason: str | None
    """Why the check ended early, if it did."""

    def __init__(self, native: _native.Findings, keep_going: bool) -> None:
        self._verdicts = [
            Verdict(*fields, Trace(native, place) if fields[3] == "unsafe" else None)
            for place, fields in enumerate(native.verdicts())
        ]
        holding = [verdict.id for verdict in self if verdict.status == "safe"]
        safety = [id for id in holding if id.startswith("b")]
        proved = safety if keep_going and safety else holding
        self.certificate = Certificate(native, proved) if native.has_proof() else None
        self.reason = native.reason()

    @property
    def status(self) -> str:
        """`unsafe` if any property fails, `safe` if all hold, and else `unknown`."""
        statuses = {verdict.status for verdict in self}
        return next((status for status in ("unsafe", "unknown") if status in statuses), "safe")

    def __len__(self) -> int:
        return len(self._verdicts)

    def __bool__(self) -> bool:
        """Whether all properties hold."""
        return self.status == "safe"

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self._verdicts)

    def __getitem__(self, key: int | str) -> Verdict:
        if not isinstance(key, str):
            return self._verdicts[key]
        found = [it for it in self if key == it.id] or [it for it in self if key == it.name]
        if len(found) != 1:
            raise KeyError(f"{len(found)} properties are called {key!r}")
        return found[0]

    def __repr__(self) -> str:
        return "\n".join(map(str, self)) or "no properties"


def check_model(
    model: File,
    properties: Property | Iterable[Property] = (),
    *,
    keep_going: bool = True,
    depth: int | None = None,
    shortest: bool = False,
    maps: Iterable[File] = (),
    **settings: object,
) -> Findings:
    """Checks these properties of an AIGER or BTOR2 model, or all: safety and liveness, with memories too.

    Without `keep_going`, the first failure ends the check. `depth` is the last step at which to look for
    one, and `shortest` asks for the shortest traces. `maps` are Yosys's `.aim` or `.ywa` files, with names.
    A limit raises nothing: it leaves verdicts `unknown`, and keeps those found so far.

    >>> check_model("aag 1 0 1 0 0 2\\n2 3\\n2\\n0\\n")
    b0: unsafe at step 1
    b1: safe
    """
    source, names = file_input(model, "model"), [file_input(it, "map") for it in maps]
    found = _native.check_model(source, names, property_words(properties), keep_going, depth, shortest, settings)
    return Findings(found, keep_going)


def property_words(properties: Property | Iterable[Property]) -> list[str]:
    """One property or several, for the native module."""
    return [str(it) for it in ([properties] if isinstance(properties, int | str) else properties)]
