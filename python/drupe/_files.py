"""What counts as an input, and how a result gets into a file."""

import os
from collections.abc import Callable, Iterable
from typing import IO, SupportsIndex, TypeAlias

from . import _native

Clause: TypeAlias = Iterable[SupportsIndex]
Clauses: TypeAlias = Iterable[Clause]
Path: TypeAlias = str | os.PathLike[str]
File: TypeAlias = Path | bytes | IO[str] | IO[bytes]
Problem: TypeAlias = File | Clauses
Input: TypeAlias = str | tuple[str, bytes]
"""What the native module reads: a path, or a name for messages with the contents."""


def file_input(file: object, name: str) -> Input:
    """`name` stands in messages for a file that has none."""
    if hasattr(file, "read"):
        own_name, contents = getattr(file, "name", None), file.read()
        contents = contents.encode() if isinstance(contents, str) else bytes(contents)
        return own_name if isinstance(own_name, str) else name, contents
    if isinstance(file, bytes):
        return name, file
    if isinstance(file, str) and "\n" in file:
        return name, file.encode()
    if isinstance(file, str | os.PathLike):
        os.stat(file)  # A missing file raises what it does everywhere else in Python.
        return os.fsdecode(file)
    raise TypeError(f"expected a path, a file or its contents, found {type(file).__name__}")


def problem_input(problem: object, name: str = "clauses") -> Input:
    if isinstance(problem, str | bytes | os.PathLike) or hasattr(problem, "read"):
        return file_input(problem, name)
    return name, _native.dimacs(problem)


def group_inputs(groups: tuple[object, ...]) -> list[Input]:
    if len(groups) == 1:
        return [problem_input(groups[0])]
    return [problem_input(group, f"group {number}") for number, group in enumerate(groups, 1)]


def save(path: Path, contents: Callable[[str], bytes]) -> None:
    """Writes what `contents` gives for the path's extension, compressed if the name says so."""
    packed = _native.compress(path, contents(_native.extension(path)))
    with open(path, "wb") as file:
        file.write(packed)
