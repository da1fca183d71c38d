"""These tests run against the installed wheel, and the real dot."""

import struct

import pytest


@pytest.fixture
def fan():
    return "digraph { node [shape=box]; " + "".join(f"app -> module_{leaf}; " for leaf in range(24)) + "}"


@pytest.fixture
def text_in():
    """The pixels that a font of 14 points has when this PNG is shown in a column."""

    def measure(png, column=800, points=14):
        (width,) = struct.unpack(">I", png[16:20])
        return points * 96 / 72 * min(1, column / width)

    return measure
