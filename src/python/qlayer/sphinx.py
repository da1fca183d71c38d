"""The Sphinx extension: `extensions = ["qlayer.sphinx"]` fits every graph of `sphinx.ext.graphviz` to the page."""

from __future__ import annotations

import hashlib
import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError
from sphinx.ext import graphviz
from sphinx.util import logging

from ._messages import Error, UsageError, run
from ._options import flags
from ._program import executable

logger = logging.getLogger(__name__)

# The width of the text in Sphinx's default theme.
_COLUMN = "660px"


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.graphviz")
    app.add_config_value("qlayer_page", _COLUMN, "env", types=(str, int, float, tuple, type(None)))
    app.add_config_value("qlayer_min_text", None, "env", types=(str, int, float, type(None)))
    app.add_config_value("qlayer_options", [], "env", types=(list, tuple, str, dict))
    # Late, so that another extension has had its say on `graphviz_dot`.
    stand_ins = _StandIns()
    app.connect("config-inited", stand_ins.for_site, priority=900)
    app.connect("doctree-resolved", stand_ins.for_layout_options)
    app.add_node(
        graphviz.graphviz,
        override=True,
        html=(_naming_source(graphviz.html_visit_graphviz), None),
        latex=(_naming_source(graphviz.latex_visit_graphviz), None),
        texinfo=(_naming_source(graphviz.texinfo_visit_graphviz), None),
    )
    return {"version": metadata.version("qlayer"), "parallel_read_safe": True, "parallel_write_safe": True}


class _StandIns:
    """One for each dot that the site names."""

    def for_site(self, app: Sphinx, config: Config) -> None:
        self.flags = _flags(config)
        self.made: dict[str, str] = {}
        # Sphinx names an image after the path of dot, so that path changes just when the pictures may.
        home = Path(app.doctreedir, "qlayer").absolute()
        self.folder = home / _digest(repr(self.flags).encode() + executable().read_bytes())
        for earlier in set(home.glob("*")) - {self.folder}:
            shutil.rmtree(earlier, ignore_errors=True)
        config.graphviz_dot = self._stand_in(app, str(config.graphviz_dot))

    def for_layout_options(self, app: Sphinx, doctree: Any, docname: str) -> None:
        """Sphinx runs the program of a graph's `:layout:` instead of `graphviz_dot`, in the folder of its source."""
        for node in doctree.findall(graphviz.graphviz):
            options = node.get("options", {})
            dot = options.get("graphviz_dot", "")
            if Path(dot).stem == "dot":
                folder = Path(app.srcdir, node.get("filename") or options.get("docname", docname)).parent
                options["graphviz_dot"] = self._stand_in(app, dot if Path(dot).name == dot else str(folder / dot))

    def _stand_in(self, app: Sphinx, dot: str) -> str:
        if dot not in self.made:
            self.made[dot] = self._make(app, dot)
        return self.made[dot]

    def _make(self, app: Sphinx, dot: str) -> str:
        folder = self.folder / _digest(os.fsencode(dot))
        command = [str(executable()), f"--make-dot={folder}", f"--dot={dot}", *self.flags]
        try:
            # A path is taken from the folder of conf.py.
            _, found = run(command, cwd=str(app.confdir))
        except UsageError as error:
            raise ConfigError(f"qlayer_page, qlayer_min_text or qlayer_options: {error}") from error
        except Error as error:
            # If dot is missing, Sphinx warns as soon as it meets a graph.
            logger.info("qlayer: graphs are not fitted: %s", error)
            return dot
        for warning in found:
            logger.info("qlayer: %s", warning)
        return str(folder / ("dot.exe" if sys.platform == "win32" else "dot"))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _naming_source(visit: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
    """Sphinx gives dot the graph on standard input, so the log learns its place from the environment.

    Sphinx hides what dot says unless it fails, so the stand-in's warnings come back in a file.
    """

    def visit_named(translator: Any, node: graphviz.graphviz) -> None:
        # Of a figure, only the caption has a line.
        located = node.parent[-1] if node.parent.tagname == "figure" else node
        place = logging.get_node_location(located) or ""
        os.environ["QLAYER_SOURCE"] = node.get("filename") or place.removeprefix(f"{translator.builder.srcdir}{os.sep}")
        with tempfile.TemporaryDirectory(prefix="qlayer-") as folder:
            said = Path(folder, "warnings")
            said.touch()
            os.environ["QLAYER_WARNINGS"] = str(said)
            try:
                visit(translator, node)
            finally:
                del os.environ["QLAYER_SOURCE"], os.environ["QLAYER_WARNINGS"]
                _pass_on(said.read_text(encoding="utf-8").splitlines(), place)

    return visit_named


def _pass_on(messages: list[str], place: str) -> None:
    """Only a size that the site has asked for may fail a build under -W."""
    for message in messages:
        if "--min-text asks for" in message:
            logger.warning("qlayer: %s", message, location=place, type="qlayer", subtype="min_text")
        else:
            logger.info("qlayer: %s", message, location=place)


def _flags(config: Config) -> list[str]:
    options = config.qlayer_options
    if isinstance(options, str):
        options = _split(options)
    words = flags(options) if isinstance(options, Mapping) else [str(word) for word in options]
    has_page = any(word.split("=")[0] in ("--page", "--ratio") for word in words)
    return flags({"page": None if has_page else config.qlayer_page, "min_text": config.qlayer_min_text}) + words


def _split(options: str) -> list[str]:
    words = shlex.shlex(options, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        # There a backslash is part of a path.
        words.escape = ""
    try:
        return list(words)
    except ValueError as error:
        raise ConfigError(f"qlayer_options: {error}") from error
