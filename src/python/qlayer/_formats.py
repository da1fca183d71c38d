"""What has to be known of dot's formats. The command follows the same rule."""

_LISTS = ("dot", "gv", "canon", "xdot", "xdot1.2", "xdot1.4", "plain", "plain-ext")
_PARTS_OF_A_PAGE = ("cmap", "cmapx", "cmapx_np", "svg_inline")
_SCREENS = ("x11", "xlib", "gtk", "kitty", "vt")
_JSON = ("json", "json0", "dot_json", "xdot_json")


def holds_several_graphs(format: str, output: bytes, is_file: bool) -> bool:
    """Whether dot's output for several graphs, one after the other, is still valid."""
    name, *renderers = format.lower().split(":")
    if name in _JSON:
        return not is_file
    if name in ("ps", "ps2"):
        # Only dot's own renderer makes pages of them, and some versions end the document after each.
        return not {"cairo", "lasi", "quartz", "gdiplus"}.intersection(renderers) and output.count(b"\n%%EOF") == 1
    return name in _LISTS + _PARTS_OF_A_PAGE or name.startswith(_SCREENS)
