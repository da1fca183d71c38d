"""The command's flags as keywords."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from ._fit import Fitted


class Options(TypedDict, total=False):
    """Each is the flag of the same name. None and False leave it out."""

    ratio: str | float | tuple[float, float] | None
    page: str | float | tuple[float, float] | None
    """Numbers are pixels."""
    min_text: str | float | None
    """A number is pixels."""
    split: bool
    prefer: Literal["clarity", "size"] | None
    restyle: bool
    wrap: bool
    rankdir: Literal["keep", "auto"] | None
    fold: Literal["lines", "snake"] | None
    like: str | bytes | os.PathLike[str] | Fitted | None
    """A file, an earlier result, or the DOT or SVG itself."""
    afresh: Literal["auto", "never"] | None
    max_reversed: int | str | None
    mark_reversed: bool
    keep_ends: bool
    max_layers: int | None
    effort: Literal["fast", "normal", "high"] | None
    no_compress: bool
    compare: str | os.PathLike[str] | None
    problem: Literal["dlp", "dlp-w", "glp", "glp-w", "glp-ms", "glp-ms-star"] | None
    sizes: Literal["unit", "real"] | None
    w_len: float | None
    w_rev: float | None
    w_wid: float | None
    w_scl: float | None
    exact: bool
    time_limit: float | None
    model: Literal["qla", "cgl"] | None
    textbook: bool
    write_model: str | os.PathLike[str] | None
    seed: int | None
    threads: int | None
    dot: str | os.PathLike[str] | None
    no_dot: bool
    dot_timeout: float | None
    engine: str | None
    """-K"""
    graph_attr: Mapping[str, object] | None
    """-G"""
    node_attr: Mapping[str, object] | None
    """-N"""
    edge_attr: Mapping[str, object] | None
    """-E"""


_ATTRIBUTES = {"graph_attr": "-G", "node_attr": "-N", "edge_attr": "-E"}


def flags(options: Mapping[str, object]) -> list[str]:
    """A value shares one word with its flag, so that it is never taken for another."""
    words = []
    for key, value in options.items():
        if value is None or value is False:
            continue
        flag = "-K" if key == "engine" else "--" + key.replace("_", "-")
        if key in _ATTRIBUTES and isinstance(value, Mapping):
            given = {name: own for name, own in value.items() if own is not None}
            words += [f"{_ATTRIBUTES[key]}{name}={_attribute(name, own)}" for name, own in given.items()]
        else:
            words.append(flag if value is True else f"{flag}={_text(key, value)}")
    return words


def _attribute(name: str, value: object) -> str:
    if name.startswith("qlayer_"):
        return _text(name.removeprefix("qlayer_"), value)
    if not isinstance(value, (tuple, list)):
        return str(value)
    # Graphviz puts colons between colours and between layers, and commas in points, styles and an HSV colour.
    has_colons = name.endswith(("color", "layers")) and all(isinstance(item, str) for item in value)
    return (":" if has_colons else ",").join(map(str, value))


def _text(key: str, value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    text = "x".join(map(str, value)) if isinstance(value, (tuple, list)) else str(value)
    return text + "px" if key in ("page", "min_text") and not isinstance(value, str) else text
