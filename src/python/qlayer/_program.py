"""Finds the binary that came in the same wheel, whether or not it is on the PATH."""

from __future__ import annotations

import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from ._messages import Error

NAME = "qlayer.exe" if sys.platform == "win32" else "qlayer"


@cache
def executable() -> Path:
    """The full path of the qlayer command."""
    for path in _places():
        if path.is_file():
            return path.resolve()
    raise Error(f"the package is installed without its {NAME}; install it again from the wheel")


def _places() -> Iterator[Path]:
    packages = Path(__file__).parent.parent
    # `pip install --target` puts it here, and records another place.
    yield packages / "bin" / NAME
    for installed in metadata.distributions(name="qlayer", path=[str(packages)]):
        yield from (Path(file.locate()) for file in installed.files or [] if file.name == NAME)
    yield Path(sysconfig.get_path("scripts")) / NAME
