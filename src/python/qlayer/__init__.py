"""Fit a Graphviz graph to a page.

import qlayer
qlayer.fit("digraph { a -> b -> c }", ratio="16:9").render("g.svg")
"""

from ._fit import Fitted, fit
from ._messages import Error, InputError, LayoutWarning, NoLayeringError, UsageError
from ._options import Options
from ._program import executable

__all__ = [
    "Error",
    "Fitted",
    "InputError",
    "LayoutWarning",
    "NoLayeringError",
    "Options",
    "UsageError",
    "executable",
    "fit",
]
