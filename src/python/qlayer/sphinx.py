"""The Sphinx extension: `extensions = ["qlayer.sphinx"]` fits every graph of `sphinx.ext.graphviz` to the page."""

from __future__ import annotations

import hashlib
import shlex
import shutil
import sys
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError
from sphinx.util import logging

from ._messages import Error, UsageError, run
from ._options import flags
from ._program import executable

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.graphviz")
    app.add_config_value("qlayer_page", "800px", "env", types=(str, int, float, tuple, type(None)))
    app.add_config_value("qlayer_options", [], "env", types=(list, tuple, str, dict))
    # Late, so that another extension has had its say on `graphviz_dot`.
    app.connect("config-inited", _stand_in, priority=900)
    return {"version": metadata.version("qlayer"), "parallel_read_safe": True, "parallel_write_safe": True}


def _stand_in(app: Sphinx, config: Config) -> None:
    program = executable()
    # A path is taken from the folder of conf.py.
    words = [f"--dot={config.graphviz_dot}", *_flags(config)]
    # Sphinx draws a graph again when the path of dot changes, so that has in it all that a picture depends on.
    depends_on = (words, str(program), program.stat().st_mtime_ns)
    home = Path(app.doctreedir, "qlayer").absolute()
    folder = home / hashlib.sha256(repr(depends_on).encode()).hexdigest()[:16]
    try:
        _, found = run([str(program), f"--make-dot={folder}", *words], cwd=str(app.confdir))
    except UsageError as error:
        raise ConfigError(f"qlayer_page or qlayer_options: {error}") from error
    except Error as error:
        # If dot is missing, Sphinx warns as soon as it meets a graph.
        logger.info("qlayer: graphs are not fitted: %s", error)
        return
    for warning in found:
        logger.info("qlayer: %s", warning)
    for earlier in set(home.iterdir()) - {folder}:
        shutil.rmtree(earlier, ignore_errors=True)
    config.graphviz_dot = str(folder / ("dot.exe" if sys.platform == "win32" else "dot"))


def _flags(config: Config) -> list[str]:
    options = config.qlayer_options
    if isinstance(options, str):
        options = shlex.split(options)
    words = flags(options) if isinstance(options, Mapping) else [str(word) for word in options]
    has_page = any(word.split("=")[0] in ("--page", "--ratio") for word in words)
    return words if has_page else flags({"page": config.qlayer_page}) + words
