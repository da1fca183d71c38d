"""What `fit` takes from a graph: its text, its images, and the program that is to draw it."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable

_ENGINES = ("dot", "neato", "twopi", "circo", "fdp", "sfdp", "osage", "patchwork")

Images = tuple[tuple[str, bytes], ...]
"""The name and the contents of each file."""


@runtime_checkable
class HasSource(Protocol):
    @property
    def source(self) -> str: ...


@runtime_checkable
class Pydot(Protocol):
    def to_string(self) -> str: ...


class Program(NamedTuple):
    path: str | None
    engine: str | None
    arguments: list[str]


def text_of(graph: object) -> bytes:
    if isinstance(graph, bytes):
        return graph
    if isinstance(graph, str):
        return graph.encode()
    if isinstance(graph, Pydot):
        return graph.to_string().encode()
    if isinstance(graph, HasSource):
        return graph.source.encode(getattr(graph, "encoding", None) or "utf-8")
    raise TypeError(f"fit() takes DOT text, a Path, or a graphviz or pydot object, not {type(graph).__name__}")


def images_of(graph: object) -> Images:
    """pydot's `set_shape_files`. The graph names each without its folder."""
    return tuple((path.name, path.read_bytes()) for path in map(Path, getattr(graph, "shape_files", ())))


def program_of(graph: object) -> Program:
    """pydot's `prog` is an engine or a program's path, or a list of that and its arguments."""
    prog = getattr(graph, "prog", None)
    if not prog:
        return Program(None, getattr(graph, "engine", None), [])
    name, *arguments = map(os.fspath, prog if isinstance(prog, (list, tuple)) else [prog])
    engines = [Path(name).stem] if Path(name).stem in _ENGINES else []
    engines += [word[2:] for word in arguments if word.startswith("-K")]
    others = [word for word in arguments if not word.startswith("-K")]
    return Program(None if name in _ENGINES else name, engines[-1] if engines else None, others)


def is_file_name(like: object) -> bool:
    """The file of `like` need not exist yet, so a string is told from a graph's text by its form."""
    if isinstance(like, str):
        return not re.search(r"\n|graph\b.*\{.*\}\s*$|<svg\b", like, re.IGNORECASE)
    return isinstance(like, os.PathLike)
