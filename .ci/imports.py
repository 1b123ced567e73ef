#!/usr/bin/env python3
"""Fails if the top-level modules of a crate import each other in a circle that runs through a folder."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

Graph = dict[str, set[str]]
ROOTS = ("lib.rs", "main.rs")


def code(file: Path) -> str:
    """The file without comments, whose links are no imports, and without its unit tests."""
    return re.sub(r"//.*", "", file.read_text(encoding="utf-8")).partition("#[cfg(test)]\nmod tests {")[0]


def first_names(text: str, start: int) -> Iterator[str]:
    """The first name of each path in the tree at `start`: a and d for `{a::{b, c}, d}`."""
    depth, is_first = 0, True
    for token in re.compile(r"\w+|[{},*]").finditer(text, start):
        word = token[0]
        depth += (word == "{") - (word == "}")
        if is_first and word not in "{},":
            yield word
        if depth == 0:
            return
        is_first = depth == 1 and word in "{,"


def homes(source: Path) -> dict[str, str]:
    """The top-level module of each name that the crate's root offers."""
    modules = {path.stem for path in source.iterdir() if path.name not in ROOTS}
    found = {}
    for root in (source / name for name in ROOTS if (source / name).exists()):
        for statement in re.findall(r"\buse ([^;]*);", code(root)):
            home = None
            for word in re.findall(r"\w+", statement):
                if home is not None:
                    found[word] = home
                home = word if word in modules and f"{word}::" in statement else home
    return found | {module: module for module in modules}


def imports(source: Path) -> Graph:
    home_of = homes(source)
    graph: Graph = {}
    for file in source.rglob("*.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        if parts in (("lib",), ("main",)) or parts[-1] == "tests":
            continue
        depth = len(parts) - (parts[-1] == "mod")
        text = code(file)
        for root in re.finditer(rf"(?<![\w:])(crate::|(super::){{{depth}}})", text):
            used = {home_of[name] for name in first_names(text, root.end()) if name in home_of}
            graph.setdefault(parts[0], set()).update(used - {parts[0]})
    return graph


def circle_through(graph: Graph, start: str) -> list[str] | None:
    """A shortest one, by breadth-first search."""
    paths = [[start]]
    seen: set[str] = set()
    for path in paths:
        for module in sorted(graph.get(path[-1], set()) - seen):
            if module == start:
                return [*path, start]
            seen.add(module)
            paths.append([*path, module])
    return None


def main() -> int:
    manifests = subprocess.check_output(["git", "ls-files", "*Cargo.toml"], text=True).split()
    circles = 0
    for source in (Path(manifest).with_name("src") for manifest in manifests):
        graph = imports(source)
        for folder in sorted(path.name for path in source.iterdir() if path.is_dir()):
            if circle := circle_through(graph, folder):
                print(f"{source}: {' -> '.join(circle)}")
                circles += 1
    return int(circles > 0)


if __name__ == "__main__":
    sys.exit(main())
