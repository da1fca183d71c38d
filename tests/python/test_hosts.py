"""Real sites and scripts, each with its one line from the recipes."""

import base64
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from sphinx.errors import ConfigError

import qlayer
from qlayer.sphinx import _split

RECIPES = (Path(__file__).parents[2] / "docs/recipes.md").read_text()
SCRIPTS = Path(sys.executable).parent


def recipe(start):
    return next(line for line in re.split("[`\n]", RECIPES) if line.startswith(start))


def run(folder, line):
    environment = {**os.environ, "PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(shlex.split(line), cwd=folder, env=environment, check=True)


@pytest.fixture
def sphinx(tmp_path, fan):
    """Builds a site of eight pages, in parallel and without qlayer on the PATH, and returns the first one's picture."""
    site = tmp_path / "my sité"
    (site / "part").mkdir(parents=True)
    (site / "index.rst").write_text("Top\n===\n\n.. toctree::\n   :glob:\n\n   part/*\n")
    for page in range(7):
        (site / f"part/{page}.rst").write_text(
            f"Page\n====\n\n.. graphviz::\n\n   {fan.replace('app', f'app{page}')}\n"
        )
    path = str(Path(shutil.which("dot")).parent)
    assert not shutil.which("qlayer", path=path)

    def build(*settings):
        (site / "conf.py").write_text("\n".join(settings))
        command = [sys.executable, "-m", "sphinx", "-q", "-W", "-j2", site, site / "_build"]
        done = subprocess.run(command, env={**os.environ, "PATH": path}, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        name = re.search(r"_images/graphviz-\w+\.png", (site / "_build/part/0.html").read_text())[0]
        return (site / "_build" / name).read_bytes()

    build.site = site
    return build


def test_sphinx_draws_again_when_the_settings_change(sphinx, text_in):
    line = recipe("extensions =")
    assert text_in(sphinx("extensions = ['sphinx.ext.graphviz']")) < 6
    default = sphinx(line)
    assert text_in(default, column=660) > 10 > text_in(default, column=450)
    assert sphinx(line, "qlayer_page = 660") == default
    assert text_in(sphinx(line, "qlayer_page = '450px'"), column=450) > 8
    forms = ["['--prefer', 'size']", "'--prefer size'", "{'prefer': 'size'}"]
    (largest,) = {sphinx(line, f"qlayer_options = {options}") for options in forms}
    assert text_in(largest) > 14 and sphinx(line, "qlayer_options = {'ratio': 1}") != default
    assert sphinx(line) == default
    with pytest.raises(AssertionError, match="qlayer_min_text or qlayer_options: invalid value 'wide'"):
        sphinx(line, "qlayer_page = 'wide'")


def test_sphinx_fails_under_w_only_for_a_size_that_was_asked_for(sphinx, text_in):
    line = recipe("extensions =")
    assert text_in(sphinx(line, "qlayer_min_text = 13"), column=660) >= 12.95
    assert text_in(sphinx(line, "qlayer_page = '60px'"), column=60) < 8
    with pytest.raises(AssertionError, match=r"part/0.rst:\d: WARNING: qlayer: the text has .* asks for 12.0 px"):
        sphinx(line, "qlayer_page = '60px'", "qlayer_min_text = '9pt'")


def test_sphinx_keeps_the_sites_own_dot(sphinx, text_in):
    own = sphinx.site / "own-dot"
    own.write_text(f'#!/bin/sh\necho "$@" >> "{sphinx.site}/calls"\nexec dot "$@"\n')
    own.chmod(0o755)
    settings = ["graphviz_dot = './own-dot'", "graphviz_dot_args = ['-Nfontsize=20']"]
    assert text_in(sphinx(recipe("extensions ="), *settings), column=660, points=20) == pytest.approx(12.5, abs=3)
    assert "-Tpng" in (sphinx.site / "calls").read_text()


def test_sphinx_fits_a_graph_whose_layout_is_dot(sphinx, fan, text_in):
    def with_layout(layout, *settings):
        (sphinx.site / "part/0.rst").write_text(f"Page\n====\n\n.. graphviz::\n   :layout: {layout}\n\n   {fan}\n")
        return sphinx(*settings)

    line = recipe("extensions =")
    fitted = with_layout("dot", line)
    assert text_in(fitted) > 8
    assert with_layout(shutil.which("dot"), line) == fitted == with_layout("dot", line, "graphviz_dot = 'circo'")
    assert with_layout("circo", line) == with_layout("circo", "extensions = ['sphinx.ext.graphviz']")


def test_sphinx_keeps_the_names_of_images_after_a_reinstall(sphinx):
    def names():
        shutil.rmtree(sphinx.site / "_build", ignore_errors=True)
        sphinx(recipe("extensions ="))
        return {path.name for path in sphinx.site.glob("_build/_images/*.png")}

    before = names()
    qlayer.executable().touch()
    assert len(before) == 7 and names() == before


def test_the_log_says_where_sphinx_found_each_graph(sphinx, fan):
    (sphinx.site / "part/own.gv").write_text(fan)
    (sphinx.site / "part/1.rst").write_text(
        "Page\n====\n\n.. graphviz:: own.gv\n\nText.\n\n"
        ".. digraph:: g\n   :caption: Words\n\n   a -> b\n   b -> c\n\nText.\n"
    )
    sphinx(recipe("extensions ="), "qlayer_options = '--log qlayer.log'")
    names = sorted(line.split(": ")[0] for line in (sphinx.site / "qlayer.log").read_text().splitlines())
    assert names == [f"part/{page}.rst:{8 if page == 1 else 6}" for page in range(7)] + ["part/own.gv"]


def test_a_string_of_options_keeps_the_backslashes_of_windows(monkeypatch):
    assert _split(r"--log a\ b#c") == ["--log", "a b#c"]
    with pytest.raises(ConfigError, match="qlayer_options: No closing quotation"):
        _split("--log 'a")
    monkeypatch.setattr(sys, "platform", "win32")
    assert _split(r'--log C:\new\q.log --dot "\\host\my tools\dot"')[1::2] == [r"C:\new\q.log", r"\\host\my tools\dot"]


def test_mkdocs(tmp_path, fan):
    (tmp_path / "docs").mkdir()
    (tmp_path / "mkdocs.yml").write_text("site_name: x\nplugins: [mkdocs_graphviz]\n")
    (tmp_path / "docs/index.md").write_text(f"# Top\n\n```dot\n{fan}\n```\n")

    def text_after(line):
        run(tmp_path, line)
        page = (tmp_path / "site/index.html").read_text()
        if encoded := re.search(r"svg\+xml;base64,([\w+/=]+)", page):
            page = base64.b64decode(encoded[1]).decode()
        return 14 * 800 / float(re.search(r'<svg[^>]* width="([\d.]+)pt"', page)[1])

    assert text_after("mkdocs build") < 6 and text_after(recipe("qlayer --page 800px --run mkdocs")) > 8


def test_diagrams(tmp_path, text_in):
    (tmp_path / "draw.py").write_text(
        "from diagrams import Diagram\n"
        "from diagrams.onprem.compute import Server\n"
        "with Diagram('g', show=False):\n"
        "    last = Server('first')\n"
        "    for step in range(14):\n"
        "        last = last >> Server(f'step {step}')\n"
    )

    def text_after(line):
        run(tmp_path, line)
        return text_in((tmp_path / "g.png").read_bytes(), points=13)

    assert text_after("python draw.py") < 6 and text_after(recipe("qlayer --page 800px --run python")) > 8


def test_the_manuals_example(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text()
    (tmp_path / "draw.py").write_text(manual.split("```python\n")[1].split("```")[0])
    run(tmp_path, "python draw.py")
    assert "</svg>" in (tmp_path / "g.svg").read_text()
