"""What the command says, as exceptions and warnings."""

from __future__ import annotations

import re
import subprocess
import warnings
from collections.abc import Sequence


class _Message(Exception):
    """It prints as qlayer wrote it. `line` and `column` count from 1, and are None if it is about no place."""

    def __init__(self, text: str, message: str = "", line: int | None = None, column: int | None = None) -> None:
        super().__init__(text)
        self.message = message or text
        self.line = line
        self.column = column


class Error(_Message):
    """qlayer or dot failed."""


class InputError(Error):
    """The graph is not valid DOT, or a file or a program cannot be used."""


class UsageError(Error, ValueError):
    """An option has a bad value, or contradicts another."""


class NoLayeringError(Error):
    """No layering meets the limits, such as `min_text`."""


class LayoutWarning(_Message, UserWarning):
    """There is a result, but qlayer or dot had something to say."""


_BY_EXIT_CODE = {1: InputError, 2: UsageError, 3: NoLayeringError}
_LINE = re.compile(r"(?:.*?:(\d+):(\d+): |qlayer: )?(error|warning): (.*)")


def run(command: Sequence[str], stdin: bytes = b"", cwd: str | None = None) -> tuple[bytes, list[LayoutWarning]]:
    """Runs qlayer, and returns its output and its warnings."""
    try:
        done = subprocess.run(command, input=stdin, capture_output=True, cwd=cwd, check=False)
    except OSError as cause:
        raise Error(f"cannot run {command[0]}: {cause}") from cause
    lines = done.stderr.decode(errors="replace").split("\n")
    found = []
    for at, line in enumerate(lines):
        if not (match := _LINE.fullmatch(line)):
            continue
        row, column = (int(number) if number else None for number in match.group(1, 2))
        if match[3] == "error":
            # After a place come the line and a caret; after bad usage, hints that are for a shell.
            text = "\n".join(lines[at:]).rstrip() if row else match[4]
            raise _BY_EXIT_CODE.get(done.returncode, Error)(text, match[4], row, column)
        found.append(LayoutWarning(line if row else match[4], match[4], row, column))
    if done.returncode != 0:
        raise Error("\n".join(lines).strip() or f"qlayer ended with status {done.returncode}")
    return done.stdout, found


def warn(found: Sequence[LayoutWarning], depth: int = 1) -> None:
    """They point at whoever is `depth` calls above the caller."""
    for warning in found:
        warnings.warn(warning, stacklevel=2 + depth)
