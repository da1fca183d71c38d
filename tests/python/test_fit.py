import dataclasses
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from importlib import metadata
from pathlib import Path

import graphviz
import pydot
import pytest

import qlayer

CHAIN = "digraph { " + " -> ".join(f"n{node}" for node in range(24)) + " }"


def pydot_chain():
    graph = pydot.Dot()
    graph.set_node_defaults(shape="box")
    for node in range(23):
        graph.add_edge(pydot.Edge(f"n{node}", f"n{node + 1}"))
    return graph


def command(*words, text=""):
    return subprocess.run([qlayer.executable(), *words], input=text, capture_output=True, text=True, check=True).stdout


def test_it_gives_what_the_command_does(fan):
    for options, words in [
        ({"ratio": "16:9"}, ["--ratio", "16:9"]),
        ({"ratio": (1, 2), "restyle": True, "wrap": False, "seed": None}, ["--ratio", "1:2", "--restyle"]),
        ({"page": 500, "max_reversed": 0}, ["--page", "500px", "--max-reversed", "0"]),
        ({"page": (500, 300), "node_attr": {"color": "red"}}, ["--page", "500x300px", "-Ncolor=red"]),
        ({"problem": "glp-w", "w_wid": 2.5}, ["--problem", "glp-w", "--w-wid", "2.5"]),
    ]:
        assert qlayer.fit(fan, **options).source == command(*words, text=fan)


def test_min_text_is_reached_or_refused_and_unreadable_text_is_a_warning(fan, text_in):
    fitted = qlayer.fit("digraph { a -> b }", page=800, min_text=28)
    assert fitted.text_after == pytest.approx(28, abs=0.3) and fitted.source.startswith("digraph { a -> b ")
    assert len(fitted.pipe("png")) > len(qlayer.fit("digraph { a -> b }", page=800).pipe("png"))
    assert text_in(qlayer.fit(fan, page=800, min_text="10pt").pipe("png")) > 13.3
    with pytest.raises(qlayer.NoLayeringError, match=r"--min-text asks for 12\.0 px"):
        qlayer.fit(fan, page=(100, 100), min_text=12)
    with pytest.warns(qlayer.LayoutWarning, match="too small to read"):
        qlayer.fit(fan, page=(100, 100))


def test_every_flag_of_the_filter_is_a_keyword():
    flags = set(re.findall(r"(?m)^ +(?:-\w, )?--([a-z-]+)", command("--help")))
    others = {"output", "report", "verbose", "quiet", "make-dot", "run", "log", "completions", "help", "version"}
    keywords = set(qlayer.Options.__annotations__) - {"engine", "graph_attr", "node_attr", "edge_attr"}
    assert {flag.replace("-", "_") for flag in flags - others} == keywords


def test_every_field_of_the_report_is_an_attribute():
    first = qlayer.fit(CHAIN, ratio=2)
    results = [qlayer.fit(CHAIN, ratio=2, like=first), qlayer.fit(CHAIN, problem="glp", sizes="real")]
    results.append(qlayer.fit("digraph { a -> b [qlayer_page_break=true] }", page="a4", split=True))
    for result in results:
        values = {**vars(result), "pages": len(result.pages)}
        assert all(values[key] == value for key, value in result.reports[0].items())
    attributes = {own.name for own in dataclasses.fields(first) if not own.name.startswith("_")} - {"reports"}
    assert attributes | {"pages"} == {key for result in results for key in result.reports[0]}
    assert first.zoom > 2 and first.layers["n0"] == 1 and (results[0].matched, results[0].moved) == (24, 0)


def test_it_takes_text_files_and_the_objects_of_graphviz_and_pydot(tmp_path):
    edges = [(f"é{node}", f"é{node + 1}") for node in range(20)]
    made, by_pydot = graphviz.Digraph(), pydot.Dot(graph_type="digraph")
    made.edges(edges)
    for edge in edges:
        by_pydot.add_edge(pydot.Edge(*edge))
    (path := tmp_path / "-a b.gv").write_text(made.source, encoding="utf-8")
    expected = qlayer.fit(made.source, ratio=2)
    assert expected.status == "feasible" and "é7" in expected.source
    for graph in [made, graphviz.Source(made.source), by_pydot, path, made.source.encode(), expected]:
        assert qlayer.fit(graph, ratio=2).layers == expected.layers
    made.engine = "circo"
    other = qlayer.fit(made, ratio=2)
    assert other.note.startswith("-Kcirco") and other.pipe("plain") == made.pipe("plain")


def test_it_renders_and_shows(tmp_path, fan, text_in):
    fitted = qlayer.fit(fan, page="800px")
    assert text_in(fitted.render(tmp_path / "g.PNG").read_bytes()) == pytest.approx(fitted.text_after, rel=0.01)
    assert fitted.text_before < 6 and fitted.text_after > 8
    svg = fitted._repr_svg_()
    assert svg.startswith("<svg") and svg.endswith("</svg>") and "module_23" in svg
    assert svg in fitted.render(tmp_path / "g", format="svg").read_text()
    with pytest.raises(qlayer.Error, match="not recognized"):
        fitted.render(tmp_path / "g", format="nonsense")
    assert svg in (tmp_path / "g").read_text() and sorted(path.name for path in tmp_path.iterdir()) == ["g", "g.PNG"]


def test_errors_carry_the_message_and_the_place():
    with pytest.raises(qlayer.InputError) as caught:
        qlayer.fit("digraph { qlayer_x=1\n a -> ;\n}", ratio=2)
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        assert (error.line, error.column) == (2, 7) and error.message.startswith("expected")
        assert str(error).startswith("<stdin>:2:7: error: expected") and str(error).endswith("^")
    for kind, words, graph, options in [
        (ValueError, "invalid value '--version'", CHAIN, {"ratio": "--version"}),
        (qlayer.UsageError, "cannot be used with", CHAIN, {"ratio": 2, "page": "a4"}),
        (qlayer.UsageError, "no graph", "", {}),
        (qlayer.NoLayeringError, "max-layers", CHAIN, {"max_layers": 1}),
        (TypeError, "'run'", CHAIN, {"run": "true"}),
        (TypeError, "not int", 1, {}),
    ]:
        with pytest.raises(kind, match=words):
            qlayer.fit(graph, **options)


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(qlayer.LayoutWarning, match="did you mean qlayer_ratio") as caught:
        fitted = qlayer.fit("digraph { qlayer_rato=2; a [color=nonsense] }")
    assert (caught[0].filename, caught[0].message.line, caught[0].message.column) == (__file__, 1, 11)
    with pytest.warns(qlayer.LayoutWarning, match="not a known color") as caught:
        fitted.pipe()
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        qlayer.fit(CHAIN, ratio=2).pipe()


def test_the_module_is_the_command():
    def module(*words, text):
        return subprocess.run([sys.executable, "-m", "qlayer", *words], input=text, capture_output=True, text=True)

    assert module("--ratio", "2", text=CHAIN).stdout == qlayer.fit(CHAIN, ratio=2).source
    assert module("--ratio", "wide", text="").returncode == 2


def test_attributes_are_written_as_graphviz_reads_them(fan):
    for options, words in [
        ({"graph_attr": {"size": (7, 7.5), "label": None}}, ["-Gsize=7,7.5"]),
        ({"node_attr": {"style": ["filled", "bold"], "shape": None}}, ["-Nstyle=filled,bold"]),
        ({"edge_attr": {"color": ("red", "blue"), "fontcolor": (0, 1, 1)}}, ["-Ecolor=red:blue", "-Efontcolor=0,1,1"]),
        ({"graph_attr": {"qlayer_page": (500, 300)}}, ["-Gqlayer_page=500x300px"]),
    ]:
        assert qlayer.fit(fan, **options).source == command(*words, text=fan)


def test_like_takes_a_graph_as_well_as_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = qlayer.fit(CHAIN, ratio=2)
    first.render("graph{1}.svg")
    svg, one_line = first.pipe(), re.sub(r"/\*.*?\*/", "", first.source, flags=re.DOTALL).replace("\n", " ")
    for like in [first.source, one_line, graphviz.Source(first.source), svg, svg.decode(), "graph{1}.svg"]:
        assert qlayer.fit(CHAIN, ratio=2, like=like).matched == 24
    assert qlayer.fit(CHAIN, ratio=2, like="graph{2}.svg").layers == first.layers


@pytest.mark.filterwarnings("error::qlayer.LayoutWarning")
def test_pydots_shape_files_are_measured_and_drawn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("icons").mkdir()
    qlayer.fit("digraph { a [width=3, height=2] }").render("icons/big.png")
    graph = pydot_chain()
    graph.add_node(pydot.Node("n0", image="big.png"))
    graph.set_shape_files("icons/big.png")
    fitted = qlayer.fit(graph, ratio=2, compare="choices.html")
    assert Path("choices.html").exists()
    monkeypatch.chdir("icons")
    beside = qlayer.fit(graph.to_string(), ratio=2)
    picture = beside.pipe("png")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("icons")
    assert fitted.size_before == beside.size_before
    assert fitted.pipe("png") == picture == qlayer.fit(fitted, ratio=2).pipe("png")


def test_pydots_prog_is_the_program_that_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own").mkdir()
    graph = pydot_chain()
    for name in ["dot", "my-dot"]:
        own, calls = Path("own", name), tmp_path / f"{name}.calls"
        own.write_text(f'#!/bin/sh\necho "$@" >> "{calls}"\nexec dot "$@"\n')
        own.chmod(0o755)
        graph.set_prog(str(own))
        fitted = qlayer.fit(graph, ratio=2)
        assert fitted.zoom > 2 and "-Tjson" in calls.read_text()
        with monkeypatch.context() as elsewhere:
            elsewhere.chdir("own")
            fitted.pipe("plain")
        assert calls.read_text().endswith("-Tplain\n")
    for prog in [shutil.which("circo"), "twopi", ["dot", "-Kcirco", "-Ncolor=red", "-y"]]:
        graph.set_prog(prog)
        assert qlayer.fit(graph, ratio=2).pipe("plain") == graph.create(format="plain")


def test_several_graphs_go_only_where_the_command_puts_them(tmp_path):
    text = "digraph { first }\ndigraph { second }"
    both = qlayer.fit(text)
    held = []
    for format in ["pdf", "svg", "png", "eps", "json", "ps:cairo", "ps", "dot", "xdot", "plain"]:
        (path := tmp_path / "out").write_text("old")
        words = [qlayer.executable(), f"-T{format}", "-o", tmp_path / "commands"]
        if subprocess.run(words, input=text.encode(), capture_output=True).returncode == 0:
            assert re.search("first.*second", both.render(path, format).read_text(), re.DOTALL)
            held.append(format)
        else:
            with pytest.raises(qlayer.UsageError, match="2 graphs"):
                both.render(path, format)
            assert path.read_text() == "old"
    # PostScript holds several with some versions of dot.
    assert set(held) - {"ps"} == {"dot", "xdot", "plain"}
    with pytest.raises(qlayer.UsageError, match="2 graphs"):
        both.pipe("pdf")
    assert both._repr_svg_().count("</svg>") == 2


def test_a_write_protected_picture_stays():
    fitted, user = qlayer.fit(CHAIN), os.geteuid()
    # Nothing is protected from root.
    os.seteuid(user or 65534)
    try:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "g.svg")).write_text("old")
            path.chmod(0o444)
            with pytest.raises(PermissionError, match=r"g\.svg"):
                fitted.render(path)
            assert path.read_text() == "old"
    finally:
        os.seteuid(user)


def test_the_wheel_holds_the_licences():
    texts = {file.name: file.read_text() for file in metadata.files("qlayer") if "LICENSE" in file.name}
    assert texts.keys() == {"LICENSE", "THIRD-PARTY-LICENSES"}
    for words in ["HiGHS/LICENSE.txt", "Orson Peters", "Apache License", "- clap "]:
        assert words in texts["THIRD-PARTY-LICENSES"]


def test_a_split_has_pages_and_one_pdf(tmp_path):
    graph = "digraph { a -> b; b -> c [qlayer_page_break=true]; c -> d }"
    fitted = qlayer.fit(graph, page="a5", split=True)
    assert [(page.page, sorted(page.layers)) for page in fitted.pages] == [(1, ["a", "b", "c"]), (2, ["b", "c", "d"])]
    assert b"page 2 of 2" in fitted.pages[1].pipe("svg")
    text = subprocess.run(["pdftotext", fitted.render(tmp_path / "g.pdf"), "-"], capture_output=True, check=True).stdout
    assert re.findall(rb"page \d of \d", text) == [b"page 1 of 2", b"page 2 of 2"]
    with pytest.raises(qlayer.UsageError, match="there are 2 pages"):
        fitted.pipe("svg")
    whole = qlayer.fit(graph, page="a5")
    assert whole.pages == [whole] and whole.page is None
