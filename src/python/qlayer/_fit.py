"""`fit`, and its result."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._formats import holds_several_graphs
from ._graph import HasSource, Images, Pydot, images_of, is_file_name, program_of, text_of
from ._messages import Error, LayoutWarning, UsageError, run, warn
from ._options import Options, flags
from ._program import executable

if TYPE_CHECKING:
    from typing_extensions import Unpack

_PRESETS = ("-G", "-N", "-E")


@dataclass(frozen=True, repr=False)
class Fitted:
    """A fitted graph. After `reports` come the fields of qlayer's report on it, with None for those that it lacks."""

    _text: bytes
    _dot: tuple[str, ...]
    reports: list[dict[str, Any]] = field(compare=False)
    """One for each graph of the input, or for each page. The fields below are those of the first."""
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
    page: int | None
    overview: bool | None
    contents: str | None
    _images: Images = ()
    _pages: tuple[Fitted, ...] = ()
    _split: tuple[tuple[str, ...], bytes] | None = field(default=None, compare=False)
    """The command that split the graph, and its input."""

    @property
    def pages(self) -> list[Fitted]:
        """One for each page that `split` made. Without a split, it is only this one."""
        return list(self._pages) or [self]

    @property
    def source(self) -> str:
        """The DOT text."""
        try:
            return self._text.decode()
        except UnicodeDecodeError:
            return self._text.decode("latin-1")

    def pipe(self, format: str = "svg") -> bytes:
        """The picture, as dot draws it in this format."""
        picture = self._draw(format)
        self._check_holds_all(format, picture, is_file=False)
        return picture

    def render(self, path: str | os.PathLike[str], format: str | None = None) -> Path:
        """Writes the picture, in the format that the name ends in. The file is replaced in one step, or not at all."""
        path = Path(path)
        format = format or path.suffix[1:].lower()
        if not format:
            raise UsageError(f"{path} has no ending that names a format; give one, or format=")
        target = path.resolve()
        is_stream = target.exists() and not target.is_file()
        if target.is_file():
            # Replacing a file asks only for the folder's permission, so this asks for the file's own.
            target.open("ab").close()
        picture = self._draw(format)
        self._check_holds_all(format, picture, is_file=not is_stream)
        if is_stream:
            target.write_bytes(picture)
            return path
        with tempfile.TemporaryDirectory(prefix=".qlayer-", dir=target.parent) as folder:
            new = Path(folder, "new")
            new.write_bytes(picture)
            if target.exists():
                shutil.copymode(target, new)
            new.replace(target)
        return path

    def _check_holds_all(self, format: str, picture: bytes, is_file: bool) -> None:
        if len(self.reports) == 1 or holds_several_graphs(format, picture, is_file) or self._is_document(format):
            return
        if self._pages:
            raise UsageError(
                f"there are {len(self._pages)} pages, but {format} holds one; draw each of `pages`, or a pdf"
            )
        raise UsageError(f"the input has {len(self.reports)} graphs, but {format} holds one; fit each by itself")

    def _is_document(self, format: str) -> bool:
        return self._split is not None and format.split(":")[0].lower() == "pdf"

    def _draw(self, format: str) -> bytes:
        if self._split and self._is_document(format):
            # Only the command can join pages. It cuts them the same way again.
            words, text = self._split
            with _folder_with(self._images) as folder:
                return run([*words, f"-T{format}"], text, folder)[0]
        # With this variable, a stand-in for dot leaves the graph as it is.
        environment = {**os.environ, "QLAYER_RUNS_DOT": "1"}
        # On Windows, only `which` finds conda's dot.bat.
        command = [shutil.which(self._dot[0]) or self._dot[0], *self._dot[1:], f"-T{format}"]
        try:
            with _folder_with(self._images) as folder:
                done = subprocess.run(
                    command, input=self._text, capture_output=True, env=environment, cwd=folder, check=False
                )
        except OSError as cause:
            raise Error(f"cannot run {self._dot[0]}: {cause}; is Graphviz installed?") from cause
        said = done.stderr.decode(errors="replace").strip()
        if done.returncode != 0:
            raise Error(f"dot failed: {said or f'status {done.returncode}'}")
        warn([LayoutWarning(line) for line in said.splitlines() if line], depth=2)
        return done.stdout

    def _repr_svg_(self) -> str:
        svg = b"".join(page._draw("svg") for page in self.pages).decode(errors="replace")
        return "\n".join(re.findall(r"<svg.*?</svg>", svg, re.DOTALL))

    def __str__(self) -> str:
        return self.source

    def __repr__(self) -> str:
        return f"<qlayer.Fitted status={self.status!r} zoom={self.zoom} note={self.note!r}>"


def fit(graph: str | bytes | os.PathLike[str] | HasSource | Pydot, **options: Unpack[Options]) -> Fitted:
    """Fits a graph to a page, such as `ratio="16:9"` or `page="800px"`. `Options` lists the keywords.

    The graph is DOT text, a `Path`, or an object of the package `graphviz` or pydot, which is left as it is.
    """
    if unknown := [key for key in options if key not in Options.__annotations__]:
        raise TypeError(f"fit() got an unexpected keyword argument {unknown[0]!r}")
    program = program_of(graph)
    engine = options.get("engine") or program.engine
    dot = _from_anywhere(options.get("dot") or program.path)
    given: dict[str, Any] = {**options, "engine": engine and Path(engine).stem, "dot": dot}
    presets = [word for word in program.arguments if word.startswith(_PRESETS)]
    files, text = ([os.fspath(graph)], b"") if isinstance(graph, os.PathLike) else ([], _bytes(graph))
    images = graph._images if isinstance(graph, Fitted) else images_of(graph)
    with tempfile.TemporaryDirectory(prefix="qlayer-") as folder, _folder_with(images) as working_folder:
        report, earlier = Path(folder, "report"), Path(folder, "earlier")
        if (like := options.get("like")) and not is_file_name(like):
            earlier.write_bytes(_bytes(like))
            given["like"] = earlier
        if working_folder:
            given |= {key: Path(given[key]).absolute() for key in ("like", "compare", "write_model") if given.get(key)}
        command = (str(executable()), *presets, *flags(given))
        outputs = [f"--report={report}", "--output=-", f"--output={Path(folder, '%d')}"]
        fitted, found = run([*command, *outputs, "--", *files], text, working_folder)
        reports = [json.loads(line) for line in report.read_bytes().splitlines()]
        is_split = any("page" in own for own in reports)
        texts = [Path(folder, str(index + 1)).read_bytes() for index in range(len(reports))] if is_split else []
    if not reports:
        raise UsageError("the input has no graph")
    warn(found)
    arguments = [word for word in program.arguments if word not in presets]
    draw = (dot or "dot", *([f"-K{given['engine']}"] if engine else []), *arguments)
    pages = tuple(Fitted(page, draw, [own], **_fields_of(own), _images=images) for page, own in zip(texts, reports))
    split = (command, Path(files[0]).read_bytes() if files else text) if is_split else None
    return Fitted(fitted, draw, reports, **_fields_of(reports[0]), _images=images, _pages=pages, _split=split)


def _fields_of(report: dict[str, Any]) -> dict[str, Any]:
    names = [own.name for own in fields(Fitted) if not own.name.startswith("_") and own.name != "reports"]
    return {name: report.get(name) for name in names}


def _bytes(graph: object) -> bytes:
    return graph._text if isinstance(graph, Fitted) else text_of(graph)


def _from_anywhere(program: str | os.PathLike[str] | None) -> str | None:
    """A path is made absolute. A bare name stays, to be looked for on the PATH."""
    if not program:
        return None
    name = os.fspath(program)
    return name if Path(name).name == name else str(Path(name).absolute())


@contextmanager
def _folder_with(images: Images) -> Iterator[str | None]:
    """Where dot has to run to find them, as it does under pydot. None is the current folder."""
    if not images:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="qlayer-") as folder:
        for name, contents in images:
            Path(folder, name).write_bytes(contents)
        yield folder
