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
    assert text_in(default) > 8 > text_in(default, column=450)
    assert text_in(sphinx(line, "qlayer_page = '450px'"), column=450) > 8
    forms = ["['--prefer', 'size']", "'--prefer size'", "{'prefer': 'size'}"]
    (largest,) = {sphinx(line, f"qlayer_options = {options}") for options in forms}
    assert text_in(largest) > 14 and sphinx(line, "qlayer_options = {'ratio': 1}") != default
    assert sphinx(line) == default
    with pytest.raises(AssertionError, match="qlayer_page or qlayer_options: invalid value 'wide'"):
        sphinx(line, "qlayer_page = 'wide'")


def test_sphinx_keeps_the_sites_own_dot(sphinx, text_in):
    own = sphinx.site / "own-dot"
    own.write_text(f'#!/bin/sh\necho "$@" >> "{sphinx.site}/calls"\nexec dot "$@"\n')
    own.chmod(0o755)
    settings = ["graphviz_dot = './own-dot'", "graphviz_dot_args = ['-Nfontsize=20']"]
    assert text_in(sphinx(recipe("extensions ="), *settings), points=20) == pytest.approx(10.5, abs=2.5)
    assert "-Tpng" in (sphinx.site / "calls").read_text()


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
