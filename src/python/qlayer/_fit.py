"""`fit`, and its result."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from ._messages import Error, LayoutWarning, UsageError, run, warn
from ._options import Options, flags
from ._program import executable

if TYPE_CHECKING:
    from typing_extensions import Unpack


@runtime_checkable
class _HasSource(Protocol):
    @property
    def source(self) -> str: ...


@runtime_checkable
class _Pydot(Protocol):
    def to_string(self) -> str: ...


@dataclass(frozen=True, repr=False)
class Fitted:
    """A fitted graph. After `reports` come the fields of qlayer's report on it, with None for those that it lacks."""

    _text: bytes
    _dot: tuple[str, ...]
    reports: list[dict[str, Any]] = field(compare=False)
    """One for each graph of the input. The fields below are those of the first."""
    graph: str | None
    problem: str
    status: str
    width: int
    height: int
    reversed: int
    length: int
    objective: float | None
    bound: float | None
    seconds: float = field(compare=False)
    layers: dict[str, int]
    note: str | None
    weights: dict[str, float] | None
    extent: dict[str, float] | None
    merit: float | None
    zoom: float | None
    text_before: float | None
    text_after: float | None
    size_before: dict[str, float] | None
    size_after: dict[str, float] | None
    upward_before: int | None
    upward_after: int | None
    crossings_before: int | None
    crossings_after: int | None
    strategy: str | None
    rankdir: str | None
    measured: bool | None
    matched: int | None
    moved: int | None
    afresh: str | None

    @property
    def source(self) -> str:
        """The DOT text."""
        try:
            return self._text.decode()
        except UnicodeDecodeError:
            return self._text.decode("latin-1")

    def pipe(self, format: str = "svg") -> bytes:
        """The picture, as dot draws it in this format."""
        return self._draw(format)

    def render(self, path: str | os.PathLike[str], format: str | None = None) -> Path:
        """Writes the picture, in the format that the name ends in. The file is replaced in one step, or not at all."""
        path = Path(path)
        format = format or path.suffix[1:].lower()
        if not format:
            raise UsageError(f"{path} has no ending that names a format; give one, or format=")
        picture, target = self._draw(format), path.resolve()
        if target.exists() and not target.is_file():
            target.write_bytes(picture)
            return path
        with tempfile.TemporaryDirectory(prefix=".qlayer-", dir=target.parent) as folder:
            new = Path(folder, "new")
            new.write_bytes(picture)
            if target.exists():
                shutil.copymode(target, new)
            new.replace(target)
        return path

    def _draw(self, format: str) -> bytes:
        # With this variable, a stand-in for dot leaves the graph as it is.
        environment = {**os.environ, "QLAYER_RUNS_DOT": "1"}
        try:
            command = [*self._dot, f"-T{format}"]
            done = subprocess.run(command, input=self._text, capture_output=True, env=environment, check=False)
        except OSError as cause:
            raise Error(f"cannot run {self._dot[0]}: {cause}; is Graphviz installed?") from cause
        said = done.stderr.decode(errors="replace").strip()
        if done.returncode != 0:
            raise Error(f"dot failed: {said or f'status {done.returncode}'}")
        warn([LayoutWarning(line) for line in said.splitlines() if line], depth=2)
        return done.stdout

    def _repr_svg_(self) -> str:
        svg = self._draw("svg").decode(errors="replace")
        return svg[svg.index("<svg") : svg.index("</svg>")] + "</svg>"

    def __str__(self) -> str:
        return self.source

    def __repr__(self) -> str:
        return f"<qlayer.Fitted status={self.status!r} zoom={self.zoom} note={self.note!r}>"


def fit(graph: str | bytes | os.PathLike[str] | _HasSource | _Pydot, **options: Unpack[Options]) -> Fitted:
    """Fits a graph to a page, such as `ratio="16:9"` or `page="800px"`. `Options` lists the keywords.

    The graph is DOT text, a `Path`, or an object of the package `graphviz` or pydot, which is left as it is.
    """
    if unknown := [key for key in options if key not in Options.__annotations__]:
        raise TypeError(f"fit() got an unexpected keyword argument {unknown[0]!r}")
    engine = options.get("engine") or getattr(graph, "engine", None) or getattr(graph, "prog", None)
    given = {**options, "engine": engine and Path(engine).stem}
    files, text = ([os.fspath(graph)], b"") if isinstance(graph, os.PathLike) else ([], _bytes(graph))
    with tempfile.TemporaryDirectory(prefix="qlayer-") as folder:
        report, earlier = Path(folder, "report"), Path(folder, "earlier.gv")
        if isinstance(like := options.get("like"), Fitted):
            earlier.write_bytes(like._text)
            given["like"] = earlier
        fitted, found = run([str(executable()), *flags(given), f"--report={report}", "--", *files], text)
        reports = [json.loads(line) for line in report.read_bytes().splitlines()]
    warn(found)
    if not reports:
        raise UsageError("the input has no graph")
    dot = (os.fspath(options.get("dot") or "dot"), *([f"-K{given['engine']}"] if engine else []))
    return Fitted(fitted, dot, reports, **{own.name: reports[0].get(own.name) for own in fields(Fitted)[3:]})


def _bytes(graph: str | bytes | _HasSource | _Pydot) -> bytes:
    if isinstance(graph, bytes):
        return graph
    if isinstance(graph, Fitted):
        return graph._text
    if isinstance(graph, str):
        return graph.encode()
    if isinstance(graph, _Pydot):
        return graph.to_string().encode()
    if isinstance(graph, _HasSource):
        return graph.source.encode(getattr(graph, "encoding", None) or "utf-8")
    raise TypeError(f"fit() takes DOT text, a Path, or a graphviz or pydot object, not {type(graph).__name__}")
